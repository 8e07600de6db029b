// The pricing problem of column generation: finds the load of greatest weight, among a set of loads
// that includes all those that a packing can have.
#pragma once

#include <vector>

#include "basics/types.hpp"

namespace stabrad {

class Pricing {
 public:
  virtual ~Pricing() = default;

  // The name of its relaxation, as in `kPartNames`.
  virtual const char* name() const = 0;

  // Tasks that it cannot tell apart have one kind. Kinds are numbered from 0, without gaps.
  virtual int kind(Task task) const = 0;

  // Returns whether `best` is proved the heaviest. It may stop early with a load
  // that weighs more than `enough`, and always stops within some hundredths of a second.
  virtual bool solve(const std::vector<Time>& weights, Time enough) = 0;

  const Load& best() const { return best_; }
  Time best_weight() const { return best_weight_; }
  Steps steps() const { return steps_; }

 protected:
  Load best_;
  Time best_weight_ = 0;
  Steps steps_ = 0;
};

}  // namespace stabrad
