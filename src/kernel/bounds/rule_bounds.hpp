// Reasons in the rules why the tasks that are left cannot fit the stations that are left.
#pragma once

#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/question.hpp"

namespace stabrad {

class RuleBounds {
 public:
  explicit RuleBounds(const Question& question) : question_(question) {}

  bool refute(const TaskSet& rest, Slot slot) {
    return (has_too_many_apart(rest, slot.left) && question_.prunes("tasks apart")) ||
           (has_too_many_kinds(rest, slot.left) && question_.prunes("kinds")) ||
           (question_.rules.has_positions() && misses_a_deadline(rest, slot) &&
            question_.prunes("deadlines"));
  }

 private:
  bool has_too_many_apart(const TaskSet& rest, int stations) const;
  bool has_too_many_kinds(const TaskSet& rest, int stations);
  bool misses_a_deadline(const TaskSet& rest, Slot slot);

  const Question& question_;
  std::vector<Time> sums_;
};

}  // namespace stabrad
