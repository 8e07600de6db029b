// What all listings of loads do with their candidates, which are the tasks that may join the load.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "basics/graph.hpp"
#include "basics/task_set.hpp"
#include "basics/tuning.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"
#include "loads/rule_tracker.hpp"

namespace stabrad {

constexpr Task kNoTask = -1;

// The place of the oldest task against which Jackson's rule is still tried.
inline std::size_t first_in_reach(const Load& tasks) {
  return tasks.size() - std::min(tasks.size(), kDominanceReach);
}

// Finds the remaining tasks that can stand in the next station, and those that must.
class Reach {
 public:
  // On a U, the tasks in `inner` stand further in, and so keep their followers out.
  Reach(const PackingInstance& instance, const RuleTracker& tracker, Load inner = {})
      : required(instance.times.size()),
        instance_(instance),
        tracker_(tracker),
        inner_(std::move(inner)),
        chains_(instance.times.size()) {}

  // Visits the tasks in the order of a leg, which on a straight line is the slot's side. It tells
  // whether each may stand here, and fits together with the longest chain of those before it.
  template <class Visit>
  void find(const TaskSet& rest, Slot slot, Side leg, const Time* times, Time capacity,
            Visit visit) {
    const bool has_rules = !instance_.rules.empty();
    const Time out_of_reach = capacity + 1;
    std::fill(chains_.begin(), chains_.end(), 0);
    for (Task task : inner_) {
      for (Task after : instance_.graph.next(leg, task)) chains_[after] = out_of_reach;
    }
    rest.select(instance_.order[leg], in_order);
    for (Task task : in_order) {
      const bool is_barred = instance_.heads[slot.side][task].station > slot.position ||
                             (has_rules && !tracker_.may_stand_here(task));
      const Time chain = is_barred ? out_of_reach : chains_[task] + times[task];
      for (Task after : instance_.graph.next(leg, task)) {
        chains_[after] = std::max(chains_[after], chain);
      }
      const int latest =
          instance_.stations + 1 - instance_.heads[opposite(slot.side)][task].station;
      required[task] = latest <= slot.position || slot.left == 1 ||
                       (has_rules && !tracker_.may_stand_later(task));
      visit(task, chain < out_of_reach);
    }
  }

  const Load& inner() const { return inner_; }

  Load in_order;  // The remaining tasks.
  std::vector<char> required;

 private:
  const PackingInstance& instance_;
  const RuleTracker& tracker_;
  Load inner_;
  std::vector<Time> chains_;
};

// Where stations are alike, the next one may be the one with this task.
inline Task longest_of(const PackingInstance& instance, Side side, const Load& tasks) {
  const std::vector<int>& rank = instance.rank[side];
  const auto lower = [&](Task one, Task other) { return rank[one] < rank[other]; };
  return *std::max_element(tasks.begin(), tasks.end(), lower);
}

// Moves the open followers of a task that was left out to `blocked`, and calls `close` for each.
template <class Close>
void block_followers(const Graph& graph, Side side, Task task, TaskSet& open, Load& blocked,
                     Close close) {
  const auto block = [&](Task after) {
    open.remove(after);
    blocked.push_back(after);
    close(after);
  };
  if (graph.has_closure()) return open.for_each_in(graph.followers(side, task), block);
  for (std::size_t spread = blocked.size();; task = blocked[spread++]) {
    for (Task after : graph.next(side, task)) {
      if (open.has(after)) block(after);
    }
    if (spread == blocked.size()) return;
  }
}

}  // namespace stabrad
