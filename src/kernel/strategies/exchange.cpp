#include "strategies/exchange.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <functional>
#include <limits>
#include <queue>
#include <utility>

namespace stabrad {
namespace {

// Each station gives up to this many tasks, and all splits of them are compared.
constexpr std::size_t kFewestDrawn = 4;
constexpr std::size_t kMostDrawn = 10;

}  // namespace

Exchange::Exchange(const Question& question, Packing hint)
    : question_(question), stations_(std::move(hint)) {
  const bool is_hinted = !stations_.empty();
  stations_.resize(question.stations);
  for (const Load& load : stations_) loads_.push_back(question.time_of(load));
  if (!is_hinted) place_longest_first();
  for (std::size_t station = 0; station < stations_.size(); ++station)
    has_start_ &= obeys_rules(station);
}

bool Exchange::obeys_rules(std::size_t station) const {
  return question_.rules.obeyed_by(stations_[station], static_cast<int>(station) + 1);
}

void Exchange::place_longest_first() {
  using Entry = std::pair<Time, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> lightest;
  for (std::size_t station = 0; station < loads_.size(); ++station) lightest.emplace(0, station);
  for (Task task : question_.longest_first) {
    const std::size_t station = lightest.top().second;
    lightest.pop();
    put(task, station);
    lightest.emplace(loads_[station], station);
  }
}

Verdict Exchange::step() {
  if (!has_start_) return Verdict::kGivenUp;
  const std::size_t count = loads_.size();
  const std::size_t start = random_() % count;
  std::size_t one = start;
  for (; loads_[one] <= question_.capacity - question_.margin; ++steps_) {
    one = (one + 1) % count;
    if (one == start) return Verdict::kPacked;
  }
  if (count == 1) return Verdict::kGivenUp;
  const std::size_t other = (one + 1 + random_() % (count - 1)) % count;
  question_.rules.empty() ? share_out(one, other) : share_out_by_rules(one, other);
  return Verdict::kUndecided;
}

void Exchange::share_out(std::size_t one, std::size_t other) {
  const std::size_t drawn = kFewestDrawn + random_() % (kMostDrawn - kFewestDrawn + 1);
  pool_.clear();
  draw(one, drawn);
  draw(other, drawn);
  const std::uint32_t chosen =
      nearest_subset(loads_[other] + question_.time_of(pool_) - loads_[one]);
  for (std::size_t i = 0; i < pool_.size(); ++i) put(pool_[i], chosen >> i & 1 ? one : other);
}

// Half of the time, only tasks that no rule binds may move. A split that breaks a rule is undone.
void Exchange::share_out_by_rules(std::size_t one, std::size_t other) {
  const std::array pair{one, other};
  const std::array before{stations_[one], stations_[other]};
  const Rules& rules = question_.rules;
  const bool is_bold = random_() % 2 == 0;
  std::array<Load, 2> staying;
  for (int i : {0, 1}) {
    stations_[pair[i]].clear();
    for (Task task : before[i]) {
      const bool may_move =
          is_bold ? rules.allows(task, static_cast<int>(pair[1 - i]) + 1) : rules.is_free(task);
      (may_move ? stations_[pair[i]] : staying[i]).push_back(task);
    }
    steps_ += 4 + static_cast<Steps>(before[i].size());
  }
  share_out(one, other);
  for (int i : {0, 1}) {
    stations_[pair[i]].insert(stations_[pair[i]].end(), staying[i].begin(), staying[i].end());
  }
  if (obeys_rules(one) && obeys_rules(other)) return;
  for (int i : {0, 1}) {
    stations_[pair[i]] = before[i];
    loads_[pair[i]] = question_.time_of(before[i]);
  }
}

void Exchange::draw(std::size_t station, std::size_t count) {
  Load& load = stations_[station];
  for (; count > 0 && !load.empty(); --count) {
    std::swap(load[random_() % load.size()], load.back());
    pool_.push_back(load.back());
    loads_[station] -= question_.times[load.back()];
    load.pop_back();
  }
}

void Exchange::put(Task task, std::size_t station) {
  stations_[station].push_back(task);
  loads_[station] += question_.times[task];
}

// The subsets of a part of the pool, by rising sum.
void Exchange::list_subsets(std::size_t first, std::size_t last, std::vector<Subset>& subsets) {
  subsets.assign(1, {0, 0});
  for (std::size_t i = first; i < last; ++i) {
    shifted_ = subsets;
    for (Subset& subset : shifted_) {
      subset = {subset.sum + question_.times[pool_[i]], subset.members | std::uint32_t{1} << i};
    }
    merged_.resize(2 * subsets.size());
    std::merge(subsets.begin(), subsets.end(), shifted_.begin(), shifted_.end(), merged_.begin());
    subsets.swap(merged_);
  }
  steps_ += 10 + static_cast<Steps>(subsets.size());
}

// Horowitz and Sahni's meeting in the middle. Ties are broken at random, to cross plateaus.
std::uint32_t Exchange::nearest_subset(Time twice_wanted) {
  list_subsets(0, pool_.size() / 2, low_);
  list_subsets(pool_.size() / 2, pool_.size(), high_);
  Time least = std::numeric_limits<Time>::max();
  std::uint32_t best = 0, ties = 0;
  auto high = high_.rbegin();
  for (auto low = low_.begin(); low != low_.end() && high != high_.rend();) {
    const Time error = 2 * (low->sum + high->sum) - twice_wanted;
    if (std::abs(error) < least) {
      least = std::abs(error);
      ties = 0;
    }
    if (std::abs(error) == least && random_() % ++ties == 0) best = low->members | high->members;
    error < 0 ? void(++low) : void(++high);
  }
  return best;
}

}  // namespace stabrad
