// Applies the lower bounds to one node of the search, which is a set of remaining tasks and
// stations. They give the most idle time and the least weight that the next station can have.
#pragma once

#include <array>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

class NodeBounds {
 public:
  explicit NodeBounds(const PackingInstance& instance) : instance_(instance) {}

  // False if the bounds show that `rest` does not fit the stations left.
  bool assess(const TaskSet& rest, Slot slot) {
    const char* bound = refuting_bound(rest, slot);
    return !(bound && instance_.prunes(bound));
  }

  // The idle time that those stations cannot avoid, and how much more they may have.
  Time unavoidable() const { return unavoidable_; }
  Time spare() const { return spare_; }

  // How much of the spare a load with this idle time uses up.
  Time excess(const Load& load, Time idle) const;

  // Whether the other stations can hold the weight that a load leaves.
  bool carries_enough_weight(const Load& load) const;

  // Sets the `Lattice` codes of all loads of some candidates whose excess is within the spare.
  void mark_loads(Word* codes, const Load& candidates) const;

 private:
  // The name of a bound that refutes `rest`, or null.
  const char* refuting_bound(const TaskSet& rest, Slot slot);

  const PackingInstance& instance_;
  Side side_ = kFront;
  Span later_{};  // The stations after the next.
  Time moves_ = 0;
  Time unavoidable_ = 0;
  Time spare_ = 0;
  std::vector<Task> longest_first_;
  std::vector<Time> times_;  // In descending order.
  std::vector<Time> sums_;
  std::array<Time, kWeightings> min_weight_{};
};

}  // namespace stabrad
