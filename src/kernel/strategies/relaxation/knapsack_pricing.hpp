// Pricing that ignores the arcs: Nemhauser and Ullmann's list of the loads that no lighter one
// outweighs.
#pragma once

#include <cstddef>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "strategies/relaxation/pricing.hpp"

namespace stabrad {

class KnapsackPricing : public Pricing {
 public:
  explicit KnapsackPricing(const PackingInstance& instance) : instance_(instance), entries_(1) {}

  const char* name() const override { return "knapsack relaxation"; }
  int kind(Task task) const override { return instance_.size_class[task]; }
  bool solve(const std::vector<Time>& weights, Time enough) override;

 private:
  // A load is its last task, and the link of the load before that.
  struct Link {
    Task task;
    int before;
  };

  struct Entry {
    Time time;
    Time weight;
    int link;
  };

  void offer(Task task, Time weight);

  const PackingInstance& instance_;
  std::vector<Entry> entries_, merged_;  // By rising time, and so by rising weight.
  std::size_t size_ = 0;                 // The entries in use.
  std::vector<Link> links_;
};

}  // namespace stabrad
