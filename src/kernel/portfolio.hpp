// An algorithm portfolio: runs several strategies on one instance, round by round. The first to
// decide wins. That is counted in steps, not in seconds, so the winner is the same on any number of
// threads.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "basics/types.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

constexpr int kNoDirection = -1;

class Portfolio {
 public:
  struct Member {
    std::unique_ptr<Strategy> strategy;
    int direction = kNoDirection;  // The caller's name for it.
    bool is_favourite = false;
    Steps first_round = 0;
    Steps rounds = 0;  // Finished.
    bool busy = false;
    Verdict verdict = Verdict::kUndecided;
  };

  // A favourite gets most of the steps at first, and a triple share later.
  void enter(std::unique_ptr<Strategy> strategy, int direction = kNoDirection,
             bool is_favourite = false);
  void clear() { members_.clear(); }
  void drop_largest();

  // Shares about `steps` among the strategies, and returns the winner if there is one yet.
  const Member* run(Steps steps, int threads);

  bool has_complete_strategy() const;
  std::size_t bytes() const;

 private:
  Steps steps_due() const;
  Member* next_to_run(Steps lead);
  const Member* winner() const;

  std::vector<Member> members_;
  Steps rounds_ = 0;
};

}  // namespace stabrad
