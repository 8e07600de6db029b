#include "bounds/windows.hpp"

#include <algorithm>

namespace stabrad {

std::vector<Head> find_heads(const Graph& graph, Side side, const std::vector<Time>& times,
                             Time capacity, const std::vector<Weighting>& weightings) {
  std::vector<Head> heads(graph.size());
  std::vector<Time> starts(graph.size());
  std::vector<Task> by_start;
  for (int position = 0; position < graph.size(); ++position) {
    const Task task = graph.at(side, position);
    Time start = 0;
    Time station = 1;
    for (Task before : graph.next(opposite(side), task)) {
      start = std::max(start, heads[before].finish);
      station = std::max<Time>(station, heads[before].station);
    }
    if (graph.has_closure()) {
      // The tasks before it cannot overlap, nor start before their own heads.
      const TaskSet& ancestors = graph.followers(opposite(side), task);
      Time busy_until = 0;
      for (Task before : by_start) {
        if (!ancestors.has(before)) continue;
        busy_until = std::max(busy_until, starts[before]) + times[before];
      }
      start = std::max(start, busy_until);
      for (const Weighting& weighting : weightings) {
        Time weight = weighting.weights[task];
        ancestors.for_each([&](Task before) { weight += weighting.weights[before]; });
        station = std::max(station, divide_up(weight, weighting.capacity));
      }
    }
    station = std::max(station, divide_up(start + times[task], capacity));
    starts[task] = std::max(start, (station - 1) * capacity);
    heads[task] = {starts[task] + times[task], static_cast<int>(station)};
    if (graph.has_closure()) {
      const auto earlier = [&](Task one, Task other) { return starts[one] < starts[other]; };
      by_start.insert(std::upper_bound(by_start.begin(), by_start.end(), task, earlier), task);
    }
  }
  return heads;
}

}  // namespace stabrad
