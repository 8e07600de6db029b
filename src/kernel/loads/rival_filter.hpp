// A station filter. It refuses a load if a known rival balance beats it when the load's own tasks
// rise and all others fall. It passes any part of a load that no rival beats.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

class RivalFilter {
 public:
  struct Rival {
    std::vector<int> homes;
    std::vector<Time> loads;  // At the fallen times.
    Time peak;
  };

  // Each task's fallen time, and what it has more when risen. A rival must lead by more than
  // `allowance`. All stay below 2^kCapacityBits.
  RivalFilter(std::vector<Time> fallen, std::vector<Time> rises, Time allowance);

  // `homes` has a station, from 0, for each task.
  void add_rival(std::vector<int> homes);
  Rival rival_of(std::vector<int> homes) const;

  // Refuses one load, whatever the rivals say.
  void refuse(Load load);

  bool passes(const Load& load);

  std::size_t size() const { return fallen_.size(); }
  const std::vector<Time>& fallen() const { return fallen_; }
  const std::vector<Time>& rises() const { return rises_; }
  Time allowance() const { return allowance_; }
  const std::vector<Rival>& rivals() const { return rivals_; }
  Steps steps() const { return steps_; }

 private:
  // The rivals before `next` do not beat the load with this hash. A wrong one only loses pruning.
  struct Progress {
    Word hash = 0;
    std::size_t next = 0;
  };

  Time level_of(const Load& load, Time fallen) const;
  bool is_beaten_lately(const Load& load, Time level);
  bool is_beaten(const Load& load, Time level, std::size_t& next);
  bool beats(const Rival& rival, const Load& load, Time level);

  std::vector<Time> fallen_;
  std::vector<Time> rises_;
  Time allowance_;
  std::vector<Rival> rivals_;
  Time lowest_peak_;
  std::vector<std::size_t> recent_;  // The rivals that won last, the latest first.
  std::vector<Word> hashes_;
  std::vector<Progress> progress_;
  std::set<Load> refused_;
  std::vector<Time> risen_;  // Of each station of a rival; zero between calls.
  Steps steps_ = 0;
};

}  // namespace stabrad
