// What all listings of loads do with their candidates, which are the tasks that may join the load.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "basics/graph.hpp"
#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

constexpr Task kNoTask = -1;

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
