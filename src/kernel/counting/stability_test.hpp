// The test that each station of a stable balance passes: it is not full, or else its drifting
// tasks are one of the safe sets.
#pragma once

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>
#include <vector>

#include "basics/exact_times.hpp"
#include "basics/types.hpp"

namespace stabrad {

class StabilityTest {
 public:
  // `full` is the load of a full station, or negative if there is none. Where the times are
  // rounded, `less_one` has the exact ones with a capacity that is one unit less.
  StabilityTest(int tasks, Time full, ExactTimes less_one, const Load& drifting,
                const std::vector<Load>& safe)
      : full_(full),
        less_one_(std::move(less_one)),
        drifts_(tasks),
        safe_(safe.begin(), safe.end()) {
    for (Task task : drifting) drifts_.at(task) = true;
  }

  int tasks() const { return static_cast<int>(drifts_.size()); }

  // The load is not empty, fits the capacity, and takes `time`.
  bool passes(const Load& load, Time time) {
    if (!is_full(load, time)) return true;
    part_.clear();
    for (Task task : load) {
      if (drifts_[task]) part_.push_back(task);
    }
    std::sort(part_.begin(), part_.end());
    return safe_.count(part_) > 0;
  }

 private:
  bool is_full(const Load& load, Time time) {
    if (less_one_.empty() || full_ < 0) return time == full_;
    // Rounding takes less than one unit from each time.
    if (full_ - time > static_cast<Time>(load.size())) return false;
    part_.assign(load.begin(), load.end() - 1);
    return !less_one_.fit(part_, load.back());
  }

  Time full_;
  ExactTimes less_one_;
  std::vector<char> drifts_;
  std::set<Load> safe_;
  Load part_;
};

}  // namespace stabrad
