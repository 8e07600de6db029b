// A greedy heuristic for long lines. It fills each station with the fullest of some greedy loads,
// and never backtracks. It can find a packing, but never refute one.
#pragma once

#include <cstddef>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class Sweep : public Strategy {
 public:
  // The rules name no stations.
  explicit Sweep(const PackingInstance& instance) : instance_(instance) {}

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_; }
  std::size_t bytes() const override { return 64 * ready_.size(); }
  Packing packing() const override;

 private:
  using Ready = std::set<std::pair<Time, Task>>;

  void begin_pass();
  Verdict close_station();
  void try_load(bool is_greedy);
  Ready::iterator longest_within(Time time, const Load& load);
  void place(Task task);
  void take_back(Task task);

  const PackingInstance& instance_;
  int passes_ = 0;
  Side side_ = kBack;
  Steps tries_allowed_ = 0;  // For each station. It doubles once both ends have had a pass.
  Steps tries_ = 0;
  Time spare_ = -1;  // The idle time that the stations left may have.
  Ready ready_;
  std::vector<int> waits_;  // Each task's direct predecessors that are not yet placed.
  Packing filled_;
  Load best_;
  Time best_idle_ = 0;
  double best_cost_ = 0;
  std::mt19937_64 random_;
  Steps steps_ = 0;
};

}  // namespace stabrad
