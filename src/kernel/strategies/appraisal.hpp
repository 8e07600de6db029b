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
    per_idle_ = time_share_ / static_cast<double>(question.capacity);
    if (question.lattice) per_idle_ = std::max(per_idle_, kCostOfAllSpare / spare(question));
  }

  float cost_of_idle(double idle) const { return static_cast<float>(per_idle_ * idle); }

  float cost(const Load& load, Time idle) const {
    double squares = 0, unused_weight = 1;
    for (Task task : load) {
      const double share = static_cast<double>(question_.times[task]) / question_.capacity;
      squares += share * share;
      unused_weight -= static_cast<double>(weighting_.weights[task]) / weighting_.capacity;
    }
    const double others = (1 - time_share_) * unused_weight - kLongTaskBias * squares +
                          kCostPerTask * static_cast<double>(load.size());
    return cost_of_idle(static_cast<double>(idle)) + static_cast<float>(others);
  }

 private:
  static double spare(const Question& question) {
    const Lattice& lattice = *question.lattice;
    Time moves = 0;
    for (Task task = 0; task < question.graph.size(); ++task) moves += lattice.moves(task);
    const Time idle = question.stations * question.capacity - question.total;
    const Time unavoidable = lattice.least_idle({1, question.stations}, moves);
    return static_cast<double>(std::max(idle - unavoidable, lattice.unit()));
  }

  // Short tasks fill gaps, so long ones are better placed early, and few at a time.
  static constexpr double kLongTaskBias = 0.02;
  static constexpr double kCostPerTask = 0.005;

  // Where there is little idle time to spare, each part of it counts for more.
  static constexpr double kCostOfAllSpare = 0.3;
  static constexpr double kTighter = 0.9;
  static constexpr double kLeastTimeShare = 0.1;

  const Question& question_;
  const Weighting& weighting_;
  double time_share_ = 1;
  double per_idle_;
};

}  // namespace stabrad
