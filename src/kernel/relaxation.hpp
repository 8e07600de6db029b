// Gilmore and Gomory's bound: cover the tasks with fractions of loads, by column generation.
// The simplex works in floating point, but only proposes weights. `Pricing` proves in
// whole numbers how much of them a station can hold, so rounding cannot refute wrongly.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "pricing.hpp"
#include "question.hpp"
#include "strategy.hpp"

namespace stabrad {

class Relaxation : public Strategy {
 public:
  // The basis is dense, and pricing is slow where a station holds many tasks.
  static bool suits(const Question& question);

  // If it gives up, it leaves its strongest weighting in `outcome`.
  Relaxation(const Question& question, std::optional<Weighting>& outcome);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_ + pricing_.steps(); }
  std::size_t bytes() const override { return inverse_.size() * sizeof(double); }
  Packing packing() const override { return {}; }

 private:
  bool pivot(const Load& rows, double sign, double reduced_cost);
  Verdict give_up();

  const Question& question_;
  std::optional<Weighting>& outcome_;
  std::size_t size_;
  Pricing pricing_;
  std::vector<double> inverse_;  // Of the basis, row by row.
  std::vector<double> values_;
  std::vector<double> prices_;
  std::optional<Weighting> strongest_;
  std::size_t pivots_ = 0;
  Steps steps_ = 0;
};

}  // namespace stabrad
