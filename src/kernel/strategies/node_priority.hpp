// The priority of a node in best-first search: an estimate, in stations, of what its last load has
// wasted. It only orders the search, and proves nothing.
#pragma once

#include <algorithm>

#include "basics/tuning.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

class NodePriority {
 public:
  // Time counts for less where the strongest weighting leaves fewer stations to spare.
  explicit NodePriority(const PackingInstance& instance)
      : instance_(instance), weighting_(instance.weightings.front()) {
    const double by_time =
        instance.stations - Weighting{instance.times, instance.capacity}.stations();
    const double by_weight = instance.stations - weighting_.stations();
    if (by_weight < by_time * kTightWeighting)
      time_share_ = std::max(by_weight / by_time, kLeastTimeShare);
    per_idle_ = time_share_ / static_cast<double>(instance.capacity);
    if (instance.lattice) per_idle_ = std::max(per_idle_, kCostOfAllSpare / spare(instance));
  }

  float cost(const Load& load, Time idle) const {
    double squares = 0, unused_weight = 1;
    for (Task task : load) {
      const double share = static_cast<double>(instance_.times[task]) / instance_.capacity;
      squares += share * share;
      unused_weight -= static_cast<double>(weighting_.weights[task]) / weighting_.capacity;
    }
    const double others = (1 - time_share_) * unused_weight - kLongTaskBias * squares +
                          kCostPerTask * static_cast<double>(load.size());
    return static_cast<float>(per_idle_ * static_cast<double>(idle)) + static_cast<float>(others);
  }

 private:
  static double spare(const PackingInstance& instance) {
    const Lattice& lattice = *instance.lattice;
    Time moves = 0;
    for (Task task = 0; task < instance.graph.size(); ++task) moves += lattice.moves(task);
    const Time idle = instance.stations * instance.capacity - instance.total;
    const Time unavoidable = lattice.least_idle({1, instance.stations}, moves);
    return static_cast<double>(std::max(idle - unavoidable, lattice.unit()));
  }

  const PackingInstance& instance_;
  const Weighting& weighting_;
  double time_share_ = 1;
  double per_idle_;
};

}  // namespace stabrad
