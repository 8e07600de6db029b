// Gilmore and Gomory's bound: cover the tasks with fractions of loads, by column generation.
// The simplex works in floating point, but only proposes weights. `Pricing` proves in
// whole numbers how much of them a station can hold, so rounding cannot refute wrongly.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "strategies/relaxation/pricing.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class Relaxation : public Strategy {
 public:
  // What it leaves if it gives up.
  struct Outcome {
    Weighting strongest;
    Packing draft;  // The whole loads of its cover. It lacks some tasks, and ignores the arcs.
  };

  Relaxation(const PackingInstance& instance, std::unique_ptr<Pricing> pricing,
             std::optional<Outcome>& outcome);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_ + pricing_->steps(); }
  std::size_t bytes() const override { return inverse_.size() * sizeof(double); }
  Packing packing() const override { return {}; }

 private:
  std::vector<Time> smoothed_weights() const;
  bool can_gain() const;
  bool pivot(const std::vector<int>& rows, double sign, double reduced_cost);
  Packing draft() const;
  Verdict give_up();

  const PackingInstance& instance_;
  std::unique_ptr<Pricing> pricing_;
  std::optional<Outcome>& outcome_;
  std::vector<int> row_of_;  // A row for each kind of task.
  std::size_t size_ = 0;
  std::vector<double> inverse_;          // Of the basis, row by row.
  std::vector<std::vector<int>> basis_;  // The rows of each column that is a load.
  std::vector<double> values_;
  std::vector<double> prices_;
  Weighting strongest_;
  std::size_t rounds_ = 0;
  std::size_t misses_ = 0;  // Rounds in a row whose load did not improve the cover.
  Steps steps_ = 0;
};

}  // namespace stabrad
