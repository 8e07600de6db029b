// An instance of the decision problem "do these times fit this many stations of this capacity?",
// with the windows, weightings and task orders that are computed before the search starts.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "basics/debug_solution.hpp"
#include "basics/exact_times.hpp"
#include "basics/graph.hpp"
#include "basics/robust_knapsack.hpp"
#include "basics/rules.hpp"
#include "basics/types.hpp"
#include "bounds/bin_bounds.hpp"
#include "bounds/grid_lattice.hpp"
#include "bounds/windows.hpp"

namespace stabrad {

struct PackingInstance {
  // Where `exact` is not empty, `times` and `capacity` are its numbers with the
  // same low bits cut off. What fits exactly still fits then, so all bounds hold.
  PackingInstance(const Graph& graph, std::vector<Time> times, Time capacity, int stations,
                  ExactTimes exact, Rules rules, RobustKnapsack robust = {});

  // Adds what is worth its cost on a hard instance only.
  void deepen(Grid grid);

  // Takes a weighting in place of the weakest. False if it is too weak to matter.
  bool adopt(Weighting weighting);

  // Makes the searches follow a known packing, and checks the windows and weightings against it.
  void follow(Packing known);

  // A rule calls this when it prunes. Returns true, unless there is a debug solution to exclude.
  bool prunes(const char* rule) const {
    if (debug_solution) DebugSolution::fail(rule);
    return true;
  }

  // The verdict of a complete search that has nothing left to try.
  Verdict exhausted() const {
    if (debug_solution) debug_solution->fail_at_end();
    return Verdict::kRefuted;
  }

  // Asserts that no station of the debug solution, if there is one, outweighs the capacity.
  void check(const Weighting& weighting, const char* rule) const;

  Time time_of(const Load& load) const;
  bool fits(Load load) const;
  bool fits(const Load& load, int station) const {
    return robust.empty() ? fits(load) : robust.passes(robust.type_of(station), load);
  }

  // Jackson's rule: in a load filled from `side`, `other` may take the place of `task`.
  bool dominates(Side side, Task other, Task task) const {
    return outranks(side, other, task) && graph.covers(side, other, task);
  }

  // The same, arcs aside. Where loads may be refused, the station that gets `task` instead must
  // become too light for that.
  bool outranks(Side side, Task other, Task task) const {
    return rank[side][other] > rank[side][task] &&
           (refusable_idle == 0 || times[other] - times[task] >= refusable_idle + margin);
  }

  // Whether a station, counted from the front, is in a task's window and open to it.
  bool may_stand(Task task, int station) const {
    return heads[kFront][task].station <= station &&
           station <= mirrored(kBack, heads[kBack][task].station, stations) &&
           rules.allows(task, station);
  }

  // Whether the windows alone show that there is no packing.
  bool is_refuted_by_windows() const;

  // The loads filled from each end, in line order. Where the rules name stations, those
  // between are left empty, so that there are `count`.
  Packing join(std::array<Packing, 2> ends, int count) const;

  const Graph& graph;
  Switches switches;
  std::vector<Time> times;
  Time capacity;
  int stations;
  ExactTimes exact;
  Rules rules;

  // If there is one, it decides what fits. The times are then sizes, of which no load that passes
  // has more than the capacity, so all bounds hold. Uncertain stations need rules with positions.
  RobustKnapsack robust;

  // A load that leaves this much of the rounded capacity surely fits exactly.
  Time margin;

  // A load with less idle time than this may be refused, so it stands in for no other.
  Time refusable_idle = 0;

  Time total = 0;
  std::vector<Task> longest_first;
  std::vector<int> size_class;        // Equal for tasks of exactly equal times.
  std::vector<Weighting> weightings;  // The strongest first.
  std::array<std::vector<Head>, 2> heads;
  std::array<std::vector<Task>, 2> order;  // Topological, the most urgent task first.
  std::array<std::vector<int>, 2> rank;    // By time, then urgency; breaks ties in dominance.

  // For a U, by direction: each task on each leg. Those on one leg are in its topological order.
  std::array<std::vector<Placement>, kDirections> placements;

  std::unique_ptr<Lattice> lattice;
  std::unique_ptr<DebugSolution> debug_solution;

 private:
  void sort_by_time();
  void order_from(Side side);
  void order_placements();
  void find_windows();
  void check_windows() const;
};

}  // namespace stabrad
