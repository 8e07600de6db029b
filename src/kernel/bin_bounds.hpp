// Bin-packing bounds: reasons why times cannot fit, whatever the arcs.
#pragma once

#include <vector>

#include "types.hpp"

namespace stabrad {

// A weight for each task, such that no station can hold more than `capacity` of it.
struct Weighting {
  std::vector<Time> weights;
  Time capacity;
};

// The `count` dual feasible functions under which the times need the most stations.
std::vector<Weighting> strongest_weightings(const std::vector<Time>& times, Time capacity,
                                            int count);

// Both take the times in descending order.

// Room beside the long tasks that no shorter task can use is lost.
bool wastes_too_much(const std::vector<Time>& times, Time capacity, int stations);

// Some stations must take more than their share of the longest tasks.
// `sums[k]` is the sum of the first k times.
bool crowds_a_station(const std::vector<Time>& sums, Time capacity, int stations);

}  // namespace stabrad
