// How much a load spoils a state's prospects, in stations. It orders the search, and proves
// nothing.
#pragma once

#include <algorithm>

#include "basics/types.hpp"
#include "bounds/question.hpp"

namespace stabrad {

class Appraisal {
 public:
  // Time counts for less where the strongest weighting leaves fewer stations to spare.
  explicit Appraisal(const Question& question)
      : question_(question), weighting_(question.weightings.front()) {
    const double by_time =
        question.stations - Weighting{question.times, question.capacity}.stations();
    const double by_weight = question.stations - weighting_.stations();
    if (by_weight < by_time * kTighter)
      time_share_ = std::max(by_weight / by_time, kLeastTimeShare);
  }

  float cost_of_idle(double idle) const {
    return static_cast<float>(time_share_ * idle / question_.capacity);
  }

  float cost(const Load& load, Time idle) const {
    double squares = 0, unused_weight = 1;
    for (Task task : load) {
      const double share = static_cast<double>(question_.times[task]) / question_.capacity;
      squares += share * share;
      unused_weight -= static_cast<double>(weighting_.weights[task]) / weighting_.capacity;
    }
    const double others = (1 - time_share_) * unused_weight - kLongTaskBias * squares;
    return cost_of_idle(static_cast<double>(idle)) + static_cast<float>(others);
  }

 private:
  // Short tasks fill gaps, so long ones are better placed early.
  static constexpr double kLongTaskBias = 0.02;
  static constexpr double kTighter = 0.9;
  static constexpr double kLeastTimeShare = 0.1;

  const Question& question_;
  const Weighting& weighting_;
  double time_share_ = 1;
};

}  // namespace stabrad
