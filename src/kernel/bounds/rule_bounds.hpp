// Lower bounds from the rules (tasks kept apart, kinds and pins), which show that the remaining
// tasks cannot fit the remaining stations.
#pragma once

#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

class RuleBounds {
 public:
  explicit RuleBounds(const PackingInstance& instance) : instance_(instance) {}

  bool refute(const TaskSet& rest, Slot slot) {
    return (has_too_many_apart(rest, slot.left) && instance_.prunes("tasks apart")) ||
           (has_too_many_kinds(rest, slot.left) && instance_.prunes("kinds")) ||
           (instance_.rules.has_positions() && misses_a_deadline(rest, slot) &&
            instance_.prunes("deadlines"));
  }

 private:
  bool has_too_many_apart(const TaskSet& rest, int stations) const;
  bool has_too_many_kinds(const TaskSet& rest, int stations);
  bool misses_a_deadline(const TaskSet& rest, Slot slot);

  const PackingInstance& instance_;
  std::vector<Time> sums_;
};

}  // namespace stabrad
