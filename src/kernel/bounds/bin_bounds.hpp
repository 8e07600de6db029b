// Lower bounds from bin packing, which show that some times cannot fit even without the arcs.
#pragma once

#include <array>
#include <numeric>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

// A weight for each task, such that no station can hold more than `capacity` of it.
struct Weighting {
  std::vector<Time> weights;
  Time capacity;

  Time total() const { return std::accumulate(weights.begin(), weights.end(), Time{0}); }
  double stations() const { return static_cast<double>(total()) / capacity; }
};

constexpr int kWeightings = 3;

// What some tasks weigh under each of an instance's weightings.
inline std::array<Time, kWeightings> weights_of(const TaskSet& tasks,
                                                const std::vector<Weighting>& weightings) {
  std::array<Time, kWeightings> totals{};
  tasks.for_each([&](Task task) {
    for (int i = 0; i < kWeightings; ++i) totals[i] += weightings[i].weights[task];
  });
  return totals;
}

// The `count` dual feasible functions under which the times need the most stations.
std::vector<Weighting> strongest_weightings(const std::vector<Time>& times, Time capacity,
                                            int count);

// The strongest of Burdett and Johnson's functions whose period is one of the times, or `unit`.
// It sees what follows from how many tasks of about one length fit a station.
Weighting strongest_rounding(const std::vector<Time>& times, Time capacity, Time unit);

// These take the times in descending order.

// Tasks above a third of the capacity stand alone or in pairs, and too few pairs fit.
bool leaves_too_many_single(const std::vector<Time>& times, Time capacity, int stations);

// Some stations must take more than their share of the longest tasks.
// `sums[k]` is the sum of the first k times.
bool crowds_a_station(const std::vector<Time>& sums, Time capacity, int stations);

}  // namespace stabrad
