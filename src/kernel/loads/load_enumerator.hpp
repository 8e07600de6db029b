// The branching step: lists the loads worth trying in the next station. They are maximal, not
// dominated by Jackson's rule, and leave remaining tasks that the bounds do not refute.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"
#include "loads/guide.hpp"
#include "loads/load_listing.hpp"
#include "loads/node_bounds.hpp"
#include "loads/rule_tracker.hpp"

namespace stabrad {

class LoadEnumerator final : public LoadListing {
 public:
  explicit LoadEnumerator(const PackingInstance& instance);

  void start(const TaskSet& rest, Slot slot, const Load& bookmark,
             int kind_set = kAnyKinds) override;
  bool advance(Steps pause_at) override;
  bool finished() const override { return finished_; }
  const Load& load() const override { return load_; }
  Time excess() const override { return bounds_.excess(load_, now_.idle); }
  Steps steps() const override { return steps_ + tracker_.steps(); }
  std::size_t bytes() const override { return guide_.bytes(); }

  // The idle time that the stations left may have, beyond what they cannot avoid.
  Time spare() const { return bounds_.spare(); }

 private:
  static constexpr Steps kNever = std::numeric_limits<Steps>::max();

  // What changes as the candidates are taken or left, one after another.
  struct Progress {
    std::size_t next = 0;  // The first candidate not yet decided.
    Time idle = 0;
    Time undecided = 0;  // The time of the candidates that may still join.
    Time max_idle = 0;   // With more, the load is wasteful, not maximal or dominated.
    Time code = 0;       // See `Lattice`.
  };

  // The state just before a task was taken.
  struct Choice {
    Progress progress;
    std::size_t blocked;
    std::size_t left_out;
    std::size_t maybe_barred;
  };

  void gather_candidates(const TaskSet& rest);
  void require_longest();
  void plan_guide(bool is_resumed);
  void build_guide();
  void replay(const Load& bookmark);
  bool postpones_debug_solution(int kind_set);
  bool can_fill() const;
  bool can_complete() const;
  Task next_candidate();
  void forbid_room_for(Task task);
  void review_maybe_barred();
  bool surely_fits_rules(Task task) const;
  bool may_come(Task task) const { return open_.has(task) && place_[task] >= now_.next; }
  void block_barred(Task taken, bool brings_kind);
  void block(Task task);
  void block_followers(Task task);

  // The inner loop is compiled twice, so that a line without rules does not pay for them.
  template <bool kHasRules>
  bool find_load(Steps pause_at);
  template <bool kHasRules>
  bool follow_debug_solution();
  template <bool kHasRules>
  bool fits(Task task);
  template <bool kHasRules>
  void take(Task task);
  template <bool kHasRules>
  void leave(Task task);
  template <bool kHasRules>
  void forbid_swap(Task outside, Task inside);
  template <bool kHasRules>
  bool is_worth_trying();
  template <bool kHasRules>
  bool backtrack();

  const PackingInstance& instance_;
  Slot slot_{};
  Steps steps_ = 0;
  bool finished_ = true;
  bool at_load_ = false;

  const bool has_rules_;
  RuleTracker tracker_;

  NodeBounds bounds_;

  Guide guide_;
  bool is_guided_ = false;
  Steps guide_cost_ = 0;
  Steps guide_due_ = 0;

  std::vector<Task> rest_in_order_;
  std::vector<Task> candidates_;
  std::vector<Time> chain_;  // The longest chain of remaining tasks before each task.
  TaskSet open_;             // Candidates that no left-out task precedes and no rule bars.
  std::vector<char> required_;

  Progress now_;
  Load load_;
  std::vector<Choice> choices_;
  std::vector<Task> blocked_;
  std::vector<Task> left_out_;
  std::vector<Task> maybe_barred_;  // Left out, and tasks still to come may bar them by a rule.
  std::vector<std::size_t> place_;  // Of each candidate among them. Kept under rules only.
};

}  // namespace stabrad
