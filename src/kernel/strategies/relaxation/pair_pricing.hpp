// Pricing by branch and bound, for stations of few tasks. Of the arcs and the rules it heeds
// that some pairs of tasks cannot share a station.
#pragma once

#include <cstddef>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"
#include "strategies/relaxation/pricing.hpp"

namespace stabrad {

class PairPricing : public Pricing {
 public:
  // A load must also fit the `others`, which are the same line and capacity with other times.
  explicit PairPricing(const PackingInstance& instance,
                       std::vector<const PackingInstance*> others = {});

  const char* name() const override { return "pair relaxation"; }
  int kind(Task task) const override { return task; }
  bool solve(const std::vector<Time>& weights, Time enough) override;

 private:
  static bool must_part(const PackingInstance& instance, Task before, Task after);
  void heed_others(std::size_t depth, Task task);
  void extend(std::size_t depth, Time room, double bulk_room, Time weight);

  const PackingInstance& instance_;
  std::vector<const PackingInstance*> others_;
  std::vector<TaskSet> conflicts_;
  std::vector<Time> other_rooms_;  // By depth, then by instance.
  std::vector<double> bulk_;       // The time of each task in all instances together.

  std::vector<Time> weights_;
  std::vector<double> density_;
  std::vector<Load> open_;  // At each depth, the tasks that may still join, the densest first.
  Load load_;
  Time enough_ = 0;
  Steps started_ = 0;
  bool stopped_ = false;
};

}  // namespace stabrad
