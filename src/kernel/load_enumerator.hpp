// Lists the loads worth trying in the next station: maximal, undominated, and
// leaving a rest that the bounds do not refute.
#pragma once

#include <array>
#include <vector>

#include "question.hpp"
#include "task_set.hpp"
#include "types.hpp"

namespace stabrad {

// The station to fill next.
struct Slot {
  Side side;
  int position;  // Counted from that side, from 1.
  int left;      // Stations still empty, this one included.
};

class LoadEnumerator {
 public:
  explicit LoadEnumerator(const Question& question);

  // Begins on the tasks in `rest`. With the bookmark of an earlier pause on the
  // same tasks and slot, it goes on from there.
  void start(const TaskSet& rest, Slot slot, const Load& bookmark);

  // Moves to the next load. False at the end, or on a pause, which comes soon
  // after `steps()` reaches `pause_at`.
  bool advance(Steps pause_at);

  bool finished() const { return finished_; }

  // The load that `advance` found or, after a pause, the bookmark.
  const Load& load() const { return load_; }

  Steps steps() const { return steps_; }

 private:
  // What changes as the candidates are taken or left, one after another.
  struct Progress {
    std::size_t next = 0;  // The first candidate not yet decided.
    Time idle = 0;
    Time undecided = 0;  // The time of the candidates that may still join.
    Time max_idle = 0;   // With more, the load is wasteful, not maximal or dominated.
  };

  // The state just before a task was taken.
  struct Choice {
    Progress progress;
    std::size_t blocked;
    std::size_t left_out;
  };

  bool bounds_allow(const TaskSet& rest);
  void gather_candidates(const TaskSet& rest);
  void replay(const Load& bookmark);
  bool fits(Task task);
  bool can_complete() const;
  bool carries_enough_weight() const;
  Task next_candidate();
  void take(Task task);
  void leave(Task task);
  void block_followers(Task task);
  void forbid_swap(Task outside, Task inside);
  bool backtrack();

  const Question& question_;
  Slot slot_{};
  Steps steps_ = 0;
  bool finished_ = true;
  bool at_load_ = false;

  std::vector<Time> rest_times_;
  std::vector<Time> rest_sums_;
  std::array<Time, kWeightings> min_weight_{};

  std::vector<Task> candidates_;
  std::vector<Time> chain_;  // The longest chain of remaining tasks before each task.
  std::vector<char> open_;   // Candidates that no left-out task precedes.
  std::vector<char> required_;

  Progress now_;
  Load load_;
  std::vector<Choice> choices_;
  std::vector<Task> blocked_;
  std::vector<Task> left_out_;
};

}  // namespace stabrad
