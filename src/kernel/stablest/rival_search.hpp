// A local search that changes a rival, by moving one task or swapping two, so that fewer loads
// escape it. It keeps the arcs and the number of stations, and knows no rules.
#pragma once

#include <random>
#include <vector>

#include "basics/graph.hpp"
#include "basics/types.hpp"
#include "loads/rival_filter.hpp"

namespace stabrad {

// One station of a rival, as a load in the making sees it.
struct RivalStation {
  Time load = 0;       // With the tasks of that load risen, and all others fallen.
  Time open_rise = 0;  // Of its tasks that may yet join that load,
  int open_count = 0;  // and their number.
};

// What holds for all the loads that can still be made.
struct Outlook {
  Time level = 0;       // A rival wins if all its stations stay below this.
  Time own_level = 0;   // The same without the rises of the tasks yet to join.
  double fraction = 0;  // About this share of the open tasks must join.

  // Tasks that join lift the level as much as any station, so one that trails now always will.
  bool can_escape_by(const RivalStation& station) const {
    return station.load >= own_level && station.load + station.open_rise >= level;
  }

  // About how many ways a random load has to lift a station that is below the level up to it.
  // It is 0 only if there is none; any other value merely guides the search.
  double chance_by(const RivalStation& station) const;
};

class RivalSearch {
 public:
  RivalSearch(const Graph& graph, const RivalFilter& filter) : graph_(graph), filter_(filter) {}

  // Changes a rival's `homes` in up to so many tries, against the loads made of `load` and some
  // `open` tasks. True if all its stations are then below the level.
  bool improve(std::vector<int>& homes, const Load& load, const Load& open, const Outlook& outlook,
               int tries);

  Steps steps() const { return steps_; }

 private:
  void start(const Load& load, const Load& open);
  Task draw_task();
  void try_task(Task task);
  void move(Task task, int station);
  void find_range(Task task);
  double cost_of(int station, const RivalStation& state) const;

  const Graph& graph_;
  const RivalFilter& filter_;
  Outlook outlook_;
  std::vector<int> homes_;
  std::vector<RivalStation> shares_;  // What each task adds to its station.
  std::vector<int> first_, last_;     // The stations that its neighbours' places leave each task.
  std::vector<RivalStation> stations_;
  std::vector<double> costs_;
  std::vector<double> penalties_;  // For each unit of overload. They grow while it lasts.
  std::vector<Load> members_;
  std::minstd_rand random_;
  Steps steps_ = 0;
};

}  // namespace stabrad
