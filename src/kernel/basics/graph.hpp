// The precedence digraph, prepared once for all the instances asked about a line.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "basics/switches.hpp"
#include "basics/task_set.hpp"
#include "basics/tuning.hpp"
#include "basics/types.hpp"

namespace stabrad {

class Graph {
 public:
  // Tasks are numbered in a topological order: every arc points to a higher number.
  Graph(int tasks, const std::vector<std::pair<Task, Task>>& arcs, Switches switches,
        bool is_u = false);

  int size() const { return size_; }
  int arcs() const { return arcs_; }

  // Whether the line is a U, on which a station takes tasks from both ends of the remaining graph.
  // An arc then says nothing by itself about the stations of its tasks.
  bool is_u() const { return is_u_; }

  // They hold for all instances about the line.
  const Switches& switches() const { return switches_; }

  // The transitive closure takes quadratic time and space, so long lines go without.
  bool has_closure() const { return has_closure_; }

  // The task at `position` in a topological order that starts from `side`.
  Task at(Side side, int position) const {
    return side == kFront ? position : size_ - 1 - position;
  }

  // The tasks that come directly after `task`, seen from `side`.
  const std::vector<Task>& next(Side side, Task task) const { return next_[side][task]; }

  // All the tasks that come after `task`, seen from `side`. Needs the closure.
  const TaskSet& followers(Side side, Task task) const { return followers_[side][task]; }

  // True only if every follower of `task` also follows `other`.
  bool covers(Side side, Task other, Task task) const {
    return has_closure() ? covered_by_[side][task].has(other) : next_[side][task].empty();
  }

 private:
  void close(Side side);
  void find_covers(Side side);

  int size_;
  int arcs_;
  bool is_u_;
  Switches switches_;
  bool has_closure_;
  std::array<std::vector<std::vector<Task>>, 2> next_;
  std::array<std::vector<TaskSet>, 2> followers_;
  std::array<std::vector<TaskSet>, 2> covered_by_;
};

}  // namespace stabrad
