// Runs strategies side by side. The first to decide, counted in steps and not in
// seconds, wins; so the winner is the same on any number of threads.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "basics/types.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

constexpr int kNoLane = -1;

class Race {
 public:
  struct Runner {
    std::unique_ptr<Strategy> strategy;
    int lane = kNoLane;  // The caller's name for it.
    bool is_favourite = false;
    Steps first_lap = 0;
    Steps laps = 0;  // Finished.
    bool busy = false;
    Verdict verdict = Verdict::kUndecided;
  };

  // A favourite gets most of the steps at first, and a triple share later.
  void enter(std::unique_ptr<Strategy> strategy, int lane = kNoLane, bool is_favourite = false);
  void clear() { runners_.clear(); }
  void drop_largest();

  // Shares about `steps` among the strategies, and returns the winner if there is one yet.
  const Runner* run(Steps steps, int threads);

  bool has_complete_strategy() const;
  std::size_t bytes() const;

 private:
  Steps steps_due() const;
  Runner* next_to_run(Steps laps);
  const Runner* winner() const;

  std::vector<Runner> runners_;
  Steps laps_ = 0;
};

}  // namespace stabrad
