// The branching step: lists the loads worth trying in the next station. They are maximal, not
// dominated by Jackson's rule, and leave remaining tasks that the bounds do not refute.
//
// On a U, as in Scholl and Klein's ULINO, a task can be a candidate on each leg. It is taken
// or left for good at the first of them that it is available on, so no load is listed twice.
#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"
#include "loads/candidates.hpp"
#include "loads/guide.hpp"
#include "loads/load_listing.hpp"
#include "loads/node_bounds.hpp"
#include "loads/rule_tracker.hpp"

namespace stabrad {

class LoadEnumerator final : public LoadListing {
 public:
  // On a U, the tasks of `inner` stand past the stations to fill, and so between the two legs.
  explicit LoadEnumerator(const PackingInstance& instance, Load inner = {});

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
  void gather_from_both_legs(const TaskSet& rest);
  void require_longest();
  void plan_guide(bool is_resumed);
  void build_guide();
  void replay(const Load& bookmark);
  bool postpones_debug_solution(int kind_set);
  bool can_fill() const;
  bool can_complete() const;
  void close(Task task, Side leg);
  void forbid_room_for(Task task);
  void review_maybe_barred();
  bool surely_fits_rules(Task task) const;
  bool may_come(Task task) const {
    return is_u_ ? open_[kFront].has(task) || open_[kBack].has(task)
                 : open_[kFront].has(task) && place_[task] >= now_.next;
  }

  // The inner loop is compiled for each kind of line, so that none pays for what it does not have.
  template <bool kRules, bool kU>
  struct LineKind {
    static constexpr bool kHasRules = kRules;
    static constexpr bool kIsU = kU;
  };
  template <class Act>
  auto for_this_line(Act act);

  template <class Line>
  Task next_candidate();
  template <class Line>
  bool is_required(Task task) const;
  template <class Line>
  void decide(Task task);
  template <class Line>
  void block_barred(Task taken, bool brings_kind);
  template <class Line>
  void block(Task task, Side leg);
  template <class Line>
  void block_followers(Task task, Side leg);
  template <class Line>
  bool dominates(Task outside, Task inside) const;
  template <class Line>
  bool find_load(Steps pause_at);
  template <class Line>
  bool follow_debug_solution();
  template <class Line>
  bool fits(Task task);
  template <class Line>
  void take(Task task);
  template <class Line>
  void leave(Task task);
  template <class Line>
  void forbid_swap(Task outside, Task inside);
  template <class Line>
  bool is_worth_trying();
  template <class Line>
  bool backtrack();

  const PackingInstance& instance_;
  Slot slot_{};
  Steps steps_ = 0;
  bool finished_ = true;
  bool at_load_ = false;

  const bool is_u_;
  const bool has_rules_;
  RuleTracker tracker_;

  NodeBounds bounds_;

  Guide guide_;
  bool is_guided_ = false;
  Steps guide_cost_ = 0;
  Steps guide_due_ = 0;

  Reach reach_;
  std::vector<Task> candidates_;

  // By leg, the candidates that no left-out task precedes and no rule bars. A straight line has
  // only the front leg, whichever end it is filled from. On a U, a task leaves both once it is
  // decided.
  std::array<TaskSet, 2> open_;

  std::vector<Side> legs_;    // Of each candidate. A straight line fills it in only for the guide.
  std::vector<Side> leg_of_;  // For a U, the leg on which each task was taken or left.
  std::array<TaskSet, 2> waits_;  // For a U, the tasks that come after a remaining one on each leg.

  Progress now_;
  Load load_;
  std::vector<Choice> choices_;
  std::vector<Placement> blocked_;
  std::vector<Task> left_out_;
  std::vector<Task> maybe_barred_;  // Left out, and tasks still to come may bar them by a rule.
  std::vector<std::size_t> place_;  // Of each candidate among them. Kept under rules only.
};

}  // namespace stabrad
