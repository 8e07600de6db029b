// Computes each task's window: the earliest and the latest station at which it can stand. These are
// the heads and tails of Johnson (1988) and Scholl and Klein (1997).
#pragma once

#include <array>
#include <vector>

#include "basics/graph.hpp"
#include "basics/rules.hpp"
#include "basics/types.hpp"
#include "bounds/bin_bounds.hpp"

namespace stabrad {

struct Head {
  Time finish;  // Earliest end, with the stations laid end to end on one time axis.
  int station;  // Earliest station, counted from 1.
};

// Each task's head, counted from `side`.
std::vector<Head> find_heads(const Graph& graph, Side side, const std::vector<Time>& times,
                             Time capacity, const std::vector<Weighting>& weightings,
                             const Rules& rules, int stations);

// The same on a U. There the arcs keep no task from any station, so only the pins count. `finish`
// is that of the straight line, and serves only to order the tasks.
std::vector<Head> find_heads_on_u(const Graph& graph, Side side, const std::vector<Time>& times,
                                  Time capacity, const std::vector<Weighting>& weightings,
                                  const Rules& rules, int stations);

// Whether the tasks whose windows lie within some stretch of stations are too much for it.
// No window may be empty.
bool overfills_a_stretch(const std::array<std::vector<Head>, 2>& heads,
                         const std::vector<Time>& times, Time capacity, int stations);

}  // namespace stabrad
