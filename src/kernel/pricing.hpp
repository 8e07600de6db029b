// Finds the load of greatest weight, by branch and bound. Of the arcs it heeds only
// that some pairs of tasks cannot share a station.
#pragma once

#include <cstddef>
#include <vector>

#include "question.hpp"
#include "task_set.hpp"
#include "types.hpp"

namespace stabrad {

class Pricing {
 public:
  explicit Pricing(const Question& question);

  // Returns whether `best` is proved the heaviest. It stops early once it has passed
  // `enough` and searched for a while, and at the latest after a few hundredths of a second.
  bool solve(const std::vector<Time>& weights, Time enough);

  const Load& best() const { return best_; }
  Time best_weight() const { return best_weight_; }
  Steps steps() const { return steps_; }

 private:
  bool must_part(Task before, Task after) const;
  void extend(std::size_t depth, Time room, Time weight);

  const Question& question_;
  std::vector<TaskSet> conflicts_;

  std::vector<Time> weights_;
  std::vector<double> density_;
  std::vector<Load> open_;  // At each depth, the tasks that may still join, the densest first.
  Load load_, best_;
  Time best_weight_ = 0;
  Time enough_ = 0;
  Steps steps_ = 0;
  Steps started_ = 0;
  bool stopped_ = false;
};

}  // namespace stabrad
