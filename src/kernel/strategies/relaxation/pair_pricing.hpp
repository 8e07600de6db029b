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
  explicit PairPricing(const PackingInstance& instance);

  const char* name() const override { return "pair relaxation"; }
  int kind(Task task) const override { return task; }
  bool solve(const std::vector<Time>& weights, Time enough) override;

 private:
  bool must_part(Task before, Task after) const;
  void extend(std::size_t depth, Time room, Time weight);

  const PackingInstance& instance_;
  std::vector<TaskSet> conflicts_;

  std::vector<Time> weights_;
  std::vector<double> density_;
  std::vector<Load> open_;  // At each depth, the tasks that may still join, the densest first.
  Load load_;
  Time enough_ = 0;
  Steps started_ = 0;
  bool stopped_ = false;
};

}  // namespace stabrad
