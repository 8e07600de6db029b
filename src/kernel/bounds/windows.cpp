#include "bounds/windows.hpp"

#include <algorithm>
#include <numeric>

namespace stabrad {
namespace {

// The first position after every task that precedes this one and must stay apart from it.
int past_those_apart(const Graph& graph, Side side, const Rules& rules,
                     const std::vector<Head>& heads, Task task) {
  int position = 1;
  const auto consider = [&](Task before) {
    if (rules.must_part(before, task)) position = std::max(position, heads[before].station + 1);
  };
  if (graph.has_closure()) {
    graph.followers(opposite(side), task).for_each(consider);
  } else {
    for (Task before : graph.next(opposite(side), task)) consider(before);
  }
  return position;
}

}  // namespace

std::vector<Head> find_heads(const Graph& graph, Side side, const std::vector<Time>& times,
                             Time capacity, const std::vector<Weighting>& weightings,
                             const Rules& rules, int stations) {
  std::vector<Head> heads(graph.size());
  std::vector<Time> starts(graph.size());
  std::vector<Task> by_start;
  by_start.reserve(graph.size());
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
        const Time counts = ancestors.has(before);  // A branch here could not be foreseen.
        busy_until = std::max(busy_until, counts * starts[before]) + counts * times[before];
      }
      start = std::max(start, busy_until);
      const auto weights = weights_of(ancestors, weightings);
      for (int i = 0; i < kWeightings; ++i) {
        const Time weight = weights[i] + weightings[i].weights[task];
        station = std::max(station, divide_up(weight, weightings[i].capacity));
      }
    }
    station = std::max(station, divide_up(start + times[task], capacity));
    if (!rules.empty()) {
      station = std::max<Time>(station, past_those_apart(graph, side, rules, heads, task));
      station = rules.first_allowed(task, side, static_cast<int>(station), stations);
    }
    starts[task] = std::max(start, (station - 1) * capacity);
    heads[task] = {starts[task] + times[task], static_cast<int>(station)};
    if (graph.has_closure()) {
      const auto earlier = [&](Task one, Task other) { return starts[one] < starts[other]; };
      by_start.insert(std::upper_bound(by_start.begin(), by_start.end(), task, earlier), task);
    }
  }
  return heads;
}

std::vector<Head> find_heads_on_u(const Graph& graph, Side side, const std::vector<Time>& times,
                                  Time capacity, const std::vector<Weighting>& weightings,
                                  const Rules& rules, int stations) {
  std::vector<Head> heads = find_heads(graph, side, times, capacity, weightings, {}, stations);
  for (Task task = 0; task < graph.size(); ++task) {
    heads[task].station = rules.first_allowed(task, side, 1, stations);
  }
  return heads;
}

bool overfills_a_stretch(const std::array<std::vector<Head>, 2>& heads,
                         const std::vector<Time>& times, Time capacity, int stations) {
  const auto first = [&](Task task) { return heads[kFront][task].station; };
  const auto last = [&](Task task) {
    return mirrored(kBack, heads[kBack][task].station, stations);
  };
  std::vector<Task> by_last(times.size());
  std::iota(by_last.begin(), by_last.end(), 0);
  std::sort(by_last.begin(), by_last.end(),
            [&](Task one, Task other) { return last(one) < last(other); });
  std::vector<char> is_tried(stations + 1);
  for (Task opener : by_last) {
    const int start = first(opener);
    if (is_tried[start]) continue;
    is_tried[start] = true;
    Time time = 0;
    for (Task task : by_last) {
      if (first(task) < start) continue;
      time += times[task];
      if (time > (last(task) - start + 1) * capacity) return true;
    }
  }
  return false;
}

}  // namespace stabrad
