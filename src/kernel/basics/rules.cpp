#include "basics/rules.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

void demand(bool condition) {
  if (!condition) throw std::invalid_argument("rules out of range");
}

bool rises_within(const std::vector<int>& numbers, int least, int most) {
  return numbers.empty() || (least <= numbers.front() && numbers.back() <= most &&
                             std::adjacent_find(numbers.begin(), numbers.end(),
                                                std::greater_equal<>()) == numbers.end());
}

int count_distinct(std::vector<int>& numbers) {
  std::sort(numbers.begin(), numbers.end());
  return static_cast<int>(std::unique(numbers.begin(), numbers.end()) - numbers.begin());
}

std::vector<std::vector<int>> list_kind_sets(int kinds, int size) {
  if (size < 1 || size >= kinds) return {};
  std::vector<std::vector<int>> kind_sets;
  std::vector<char> is_chosen(kinds);
  std::fill_n(is_chosen.begin(), size, true);
  do {
    if (kind_sets.size() == kMostKindSets) return {};
    std::vector<int>& kind_set = kind_sets.emplace_back();
    for (int kind = 0; kind < kinds; ++kind) {
      if (is_chosen[kind]) kind_set.push_back(kind);
    }
  } while (std::prev_permutation(is_chosen.begin(), is_chosen.end()));
  return kind_sets;
}

}  // namespace

Rules::Rules(int tasks, std::vector<Load> apart, std::vector<std::vector<int>> kinds, int max_kinds,
             const Pins& pins, int staffed, std::vector<Load> together)
    : together_(std::move(together)),
      tie_(kinds.size(), kNoTie),
      apart_(std::move(apart)),
      groups_(kinds.size()),
      kinds_(std::move(kinds)),
      pins_(kinds_.size()),
      max_kinds_(max_kinds),
      staffed_(staffed),
      last_station_(staffed) {
  demand(tasks > 0 && static_cast<int>(kinds_.size()) == tasks && staffed >= 0 && max_kinds >= 0);
  for (int group = 0; group < static_cast<int>(apart_.size()); ++group) {
    demand(rises_within(apart_[group], 0, tasks - 1));
    for (Task task : apart_[group]) groups_[task].push_back(group);
  }
  for (int group = 0; group < static_cast<int>(together_.size()); ++group) {
    demand(rises_within(together_[group], 0, tasks - 1));
    for (Task task : together_[group]) demand(std::exchange(tie_[task], group) == kNoTie);
  }
  for (const std::vector<int>& own : kinds_) {
    demand(rises_within(own, 0, kMaxTasks) && static_cast<int>(own.size()) <= max_kinds);
    if (!own.empty()) kind_count_ = std::max(kind_count_, own.back() + 1);
  }
  for (const auto& [task, stations] : pins) {
    demand(0 <= task && task < tasks && !stations.empty() &&
           rises_within(stations, 1, kMaxStations));
    pins_[task] = stations;
    last_station_ = std::max(last_station_, stations.back());
  }
  kind_sets_ = list_kind_sets(kind_count_, max_kinds_);
}

bool Rules::suit(int tasks, int stations) const {
  return empty() || (static_cast<int>(kinds_.size()) == tasks && last_station_ <= stations);
}

bool Rules::obeyed_by(const Load& load, int station) const {
  if (empty()) return true;
  if (load.empty()) return station > staffed_;
  std::vector<int> groups, kinds;
  for (Task task : load) {
    if (!allows(task, station)) return false;
    groups.insert(groups.end(), groups_[task].begin(), groups_[task].end());
    kinds.insert(kinds.end(), kinds_[task].begin(), kinds_[task].end());
  }
  return count_distinct(groups) == static_cast<int>(groups.size()) &&
         count_distinct(kinds) <= max_kinds_;
}

bool Rules::must_part(Task one, Task other) const {
  if (empty()) return false;
  for (int group : groups_[one]) {
    if (std::binary_search(groups_[other].begin(), groups_[other].end(), group)) return true;
  }
  int kinds = static_cast<int>(kinds_[other].size());
  for (int kind : kinds_[one]) {
    kinds += !std::binary_search(kinds_[other].begin(), kinds_[other].end(), kind);
  }
  return kinds > max_kinds_;
}

bool Rules::allows(Task task, int station) const {
  return empty() || !is_pinned(task) ||
         std::binary_search(pins_[task].begin(), pins_[task].end(), station);
}

int Rules::first_allowed(Task task, Side side, int position, int stations) const {
  if (empty() || !is_pinned(task) || position > stations) return position;
  const std::vector<int>& pins = pins_[task];
  if (side == kFront) {
    const auto found = std::lower_bound(pins.begin(), pins.end(), position);
    return found == pins.end() ? stations + 1 : *found;
  }
  const auto past = std::upper_bound(pins.begin(), pins.end(), mirrored(kBack, position, stations));
  return past == pins.begin() ? stations + 1 : mirrored(kBack, past[-1], stations);
}

bool Rules::can_replace(Task task, Task other) const {
  return !is_pinned(task) && groups_[task].empty() && !is_tied(task) && !is_tied(other) &&
         std::includes(kinds_[other].begin(), kinds_[other].end(), kinds_[task].begin(),
                       kinds_[task].end());
}

}  // namespace stabrad
