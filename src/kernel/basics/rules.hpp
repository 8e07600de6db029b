// What a station must obey besides its capacity. Tasks that must share a station arrive merged,
// except on a U, where they may stand on different legs.
#pragma once

#include <utility>
#include <vector>

#include "basics/types.hpp"

namespace stabrad {

constexpr int kAnyKinds = -1;  // In the place of a kind set's number.

class Rules {
 public:
  // Some tasks, each with the rising numbers of the only stations that it may use, from 1.
  using Pins = std::vector<std::pair<Task, std::vector<int>>>;

  Rules() = default;

  // No two tasks of a group in `apart` share a station. `kinds` has a rising list for each task,
  // and no station holds more than `max_kinds`. The first `staffed` stations must not be empty.
  // The groups in `together` have no task in common.
  Rules(int tasks, std::vector<Load> apart, std::vector<std::vector<int>> kinds, int max_kinds,
        const Pins& pins, int staffed, std::vector<Load> together);

  bool empty() const { return kinds_.empty(); }
  bool suit(int tasks, int stations) const;

  // Whether the numbers of the stations matter. Packings then list the empty ones too.
  bool has_positions() const { return last_station_ > 0; }
  int staffed() const { return staffed_; }

  const std::vector<Load>& together() const { return together_; }

  // It does not look at `together`, so any part of a load that obeys does too.
  bool obeyed_by(const Load& load, int station) const;
  bool must_part(Task one, Task other) const;
  bool allows(Task task, int station) const;

  // The first position from `side`, at or after `position`, that a task may use.
  // It is past the end of the line if there is none.
  int first_allowed(Task task, Side side, int position, int stations) const;

  // Each way to choose as many kinds as a station may hold, or none if the ways are many.
  const std::vector<std::vector<int>>& kind_sets() const { return kind_sets_; }

  // The rest is only for rules that are not empty.

  const std::vector<Load>& apart() const { return apart_; }
  const std::vector<int>& groups(Task task) const { return groups_[task]; }
  const std::vector<int>& kinds(Task task) const { return kinds_[task]; }
  int kind_count() const { return kind_count_; }
  int max_kinds() const { return max_kinds_; }
  bool is_pinned(Task task) const { return !pins_[task].empty(); }
  bool is_tied(Task task) const { return tie_[task] != kNoTie; }
  int tie(Task task) const { return tie_[task]; }  // Its group in `together`.
  bool is_free(Task task) const {
    return !is_pinned(task) && groups_[task].empty() && kinds_[task].empty();
  }

  // True only if `task` breaks no rule in the place of `other`, wherever that is.
  bool can_replace(Task task, Task other) const;

 private:
  static constexpr int kNoTie = -1;

  std::vector<Load> together_;
  std::vector<int> tie_;
  std::vector<Load> apart_;
  std::vector<std::vector<int>> groups_;  // Those of `apart_` that each task is in, rising.
  std::vector<std::vector<int>> kinds_;
  std::vector<std::vector<int>> pins_;
  std::vector<std::vector<int>> kind_sets_;
  int kind_count_ = 0;
  int max_kinds_ = 0;
  int staffed_ = 0;
  int last_station_ = 0;  // The highest that a rule names.
};

}  // namespace stabrad
