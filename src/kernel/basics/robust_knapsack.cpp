#include "basics/robust_knapsack.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace stabrad {
namespace {

void demand(bool condition) {
  if (!condition) throw std::invalid_argument("robust knapsack out of range");
}

}  // namespace

RobustKnapsack::RobustKnapsack(std::vector<Time> numbers, Time capacity, ExactTimes exact,
                   std::array<std::vector<Rises>, 2> rises, int whole,
                   const std::vector<int>& uncertain, std::vector<Time> sizes)
    : numbers_(std::move(numbers)),
      capacity_(capacity),
      exact_(std::move(exact)),
      rises_(std::move(rises)),
      whole_(whole),
      ranks_(static_cast<int>(numbers_.size() / 2) - static_cast<int>(sizes.size())),
      sizes_(std::move(sizes)),
      margin_(exact_.empty() ? 0 : Time{2} + tasks() + whole) {
  const auto in_range = [](Time number) { return 0 <= number && number >> kCapacityBits == 0; };
  demand(tasks() > 0 && ranks_ >= 0 && numbers_.size() % 2 == 0 && in_range(capacity) &&
         0 <= whole && whole <= kMaxTasks &&
         std::all_of(numbers_.begin(), numbers_.end(), in_range) &&
         std::all_of(sizes_.begin(), sizes_.end(), in_range));
  for (StationType type : {kOrdinary, kUncertain}) {
    demand(rises_[type].size() == sizes_.size());
    Rises all;
    for (const Rises& own : rises_[type]) {
      demand(std::is_sorted(own.begin(), own.end()) &&
             (own.empty() || (0 <= own.front() && own.back() < ranks_)));
      all.insert(all.end(), own.begin(), own.end());
    }
    std::sort(all.begin(), all.end());
    most_protection_[type] = protection(all, {});
  }
  for (int station : uncertain) {
    demand(1 <= station && station <= kMaxStations);
    uncertain_before_.resize(std::max<std::size_t>(uncertain_before_.size(), station + 1));
    uncertain_before_[station] = 1;
  }
  std::partial_sum(uncertain_before_.begin(), uncertain_before_.end(), uncertain_before_.begin());
}

void RobustKnapsack::merge(const Rises& some, const Rises& more, Rises& merged) const {
  merged.clear();
  std::merge(some.begin(), some.end(), more.begin(), more.end(), std::back_inserter(merged));
  merged.resize(std::min<std::size_t>(merged.size(), whole_ + 1));
}

bool RobustKnapsack::passes(StationType type, const Load& load) const {
  if (load.empty()) return true;
  Rises all;
  Load places;
  for (Task task : load) {
    all.insert(all.end(), rises_[type][task].begin(), rises_[type][task].end());
    places.push_back(type * tasks() + task);
  }
  std::sort(all.begin(), all.end());
  for_each_counted(all, {}, [&](int number) { places.push_back(number); });
  Time idle = capacity_;
  for (int place : places) idle -= numbers_[place];
  if (idle < 0 || idle >= margin_) return idle >= 0;
  const int last = places.back();
  places.pop_back();
  return exact_.fit(places, last);
}

bool RobustKnapsack::is_no_larger(StationType type, Task task, Task other) const {
  const int first = type * tasks();
  const Rises &own = rises_[type][task], &others = rises_[type][other];
  return time(type, task) <= time(type, other) &&
         (exact_.empty() || !exact_.shorter(first + other, first + task)) &&
         own.size() <= others.size() &&
         std::equal(own.begin(), own.end(), others.begin(), std::greater_equal<>());
}

}  // namespace stabrad
