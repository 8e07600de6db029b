// Sets a task aside for each later station that must not stay empty: a bipartite matching,
// mended along an augmenting path whenever the load being built wants one of those tasks.
#pragma once

#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

class Staffing {
 public:
  explicit Staffing(const PackingInstance& instance) : instance_(instance) {}

  // False if the tasks cannot staff the stations after the slot.
  bool start(const TaskSet& rest, Slot slot);

  bool is_needed() const { return first_ <= last_; }

  // Whether a task's window reaches one of those stations.
  bool could_use(Task task) const;

  // Whether they can be staffed without this task, and without those taken.
  bool can_spare(Task task);

  // Only for a task that can be spared.
  void take(Task task);
  void give_back(Task task) { post_[task] = kFree; }

  Steps steps() const { return steps_; }

 private:
  static constexpr int kFree = 0;
  static constexpr int kTaken = -1;

  bool staff(int station);

  const PackingInstance& instance_;
  int first_ = 1;  // The stations to staff, counted from the front.
  int last_ = 0;
  Load pool_;              // The least urgent first, as loads want those last.
  std::vector<int> post_;  // Each task's station, or kFree or kTaken.

  // A station that would have to give its task to the one at `from` in the queue.
  struct Visit {
    int station;
    Task task;
    int from;
  };
  std::vector<Visit> queue_;
  std::vector<char> is_queued_;
  Steps steps_ = 0;
};

}  // namespace stabrad
