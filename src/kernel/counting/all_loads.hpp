// Lists every load of one station, maximal or not, that the windows and the idle time allow.
// Unlike the packing search it uses no dominance, since each load is another balance.
#pragma once

#include <cstddef>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

class AllLoads {
 public:
  // Starts on a station whose load must be at least `least`. `chains` is scratch space, with a
  // place for each task.
  void start(const PackingInstance& instance, const TaskSet& rest, Slot slot, Time least,
             std::vector<Time>& chains);

  // Moves to the next load, and keeps its tasks out of `rest`. It returns kPacked at a load,
  // kRefuted after the last, with `rest` as it was, and kUndecided once `steps` are used up.
  Verdict advance(const PackingInstance& instance, TaskSet& rest, Steps& steps);

  const Load& load() const { return load_; }
  Time time() const { return time_; }
  std::size_t bytes() const;

 private:
  struct Candidate {
    Task task;
    bool is_due;  // This station is the last of its window.
    Time time;
    Time ahead;  // The time of this candidate and of all later ones.
  };

  bool can_join(const PackingInstance& instance, const TaskSet& rest, Task task);

  Side side_ = kFront;
  int station_ = 0;  // Counted from the front.
  Time least_ = 0;
  std::vector<Candidate> candidates_;  // In a topological order.
  std::size_t past_due_ = 0;           // No candidate from here on is due.
  std::size_t next_ = 0;
  std::vector<std::size_t> chosen_;
  Load load_;
  Time time_ = 0;
};

}  // namespace stabrad
