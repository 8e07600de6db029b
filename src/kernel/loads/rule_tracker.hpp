// Keeps track of the rules while tasks are added to a load and removed from it, and tells which
// tasks may still join.
#pragma once

#include <algorithm>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"
#include "bounds/rule_bounds.hpp"
#include "loads/staffing.hpp"

namespace stabrad {

class RuleTracker {
 public:
  explicit RuleTracker(const PackingInstance& instance)
      : instance_(instance), rules_(instance.rules), bounds_(instance), staffing_(instance) {}

  // Begins an empty load, or returns false if the rules refute `rest`. `idle` is that of all the
  // stations left. A kind set is only for lines with arcs.
  bool start(const TaskSet& rest, Slot slot, Time idle, int kind_set);

  bool may_stay_empty() const { return rules_.has_positions() && station_ > rules_.staffed(); }
  bool may_stand_here(Task task) const { return rules_.allows(task, station_) && admits(task); }
  bool may_stand_later(Task task) const;

  // Whether the loads of the stations left could be put in any order, arcs aside.
  bool are_stations_alike() const { return !has_pins_left_ && !staffing_.is_needed(); }

  // Whether a task could be all that keeps a later station from being empty.
  // A load that has room for such a task is still worth trying.
  bool may_be_needed_later(Task task) const {
    return staffing_.is_needed() && instance_.capacity - instance_.times[task] <= idle_ &&
           staffing_.could_use(task);
  }

  // Whether the later stations can do without a task, besides those taken.
  bool can_spare(Task task) { return !staffing_.is_needed() || staffing_.can_spare(task); }

  // Whether a task can join the load as it is.
  bool admits(Task task) const;

  // True only if it still can after any tasks that `may_come` have joined.
  template <class MayCome>
  bool surely_admits(Task task, MayCome may_come) const {
    for (int kind : rules_.kinds(task)) {
      if (of_kind_[kind] == 0) return false;
    }
    for (int group : rules_.groups(task)) {
      if (has_group_[group]) return false;
      for (Task other : rules_.apart()[group]) {
        if (may_come(other)) return false;
      }
    }
    return true;
  }

  // Whether the load has a task that this one must stay together with.
  bool holds_partner(Task task) const {
    return rules_.is_tied(task) && of_tie_[rules_.tie(task)] > 0;
  }

  // Whether the load can come to hold all that a task must stay together with.
  template <class MayCome>
  bool may_get_partners(Task task, MayCome may_come) const {
    if (!rules_.is_tied(task) || holds_partner(task)) return true;
    const Load& group = rules_.together()[rules_.tie(task)];
    return std::all_of(group.begin(), group.end(), may_come);
  }

  // Returns whether the task is the first of some kind.
  bool take(Task task);
  void give_back(Task task);

  Steps steps() const { return steps_ + staffing_.steps(); }

 private:
  const PackingInstance& instance_;
  const Rules& rules_;
  RuleBounds bounds_;
  Staffing staffing_;

  Slot slot_{};
  int station_ = 0;  // Counted from the front.
  Time idle_ = 0;
  bool has_pins_left_ = false;

  std::vector<char> has_group_;
  std::vector<int> of_kind_;  // The number of tasks in the load, and 1 for the kind set.
  std::vector<int> of_tie_;   // The same for each group that stays together.
  int kinds_ = 0;
  Steps steps_ = 0;
};

}  // namespace stabrad
