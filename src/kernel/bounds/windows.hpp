// How near to either end of the line each task can stand.
#pragma once

#include <vector>

#include "basics/graph.hpp"
#include "basics/types.hpp"
#include "bounds/bin_bounds.hpp"

namespace stabrad {

struct Head {
  Time finish;  // Earliest end, with the stations laid end to end on one time axis.
  int station;  // Earliest station, counted from 1.
};

// Each task's head, counted from `side`.
std::vector<Head> find_heads(const Graph& graph, Side side, const std::vector<Time>& times,
                             Time capacity, const std::vector<Weighting>& weightings);

}  // namespace stabrad
