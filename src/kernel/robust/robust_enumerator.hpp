// Lists the loads worth trying in the next station, where each must pass a `RobustKnapsack`.
// The instance's times are then only sizes for the bounds. A load is maximal if no task can join it
// and still pass. Under Jackson's rule a task gives way only to one that is no shorter and rises no
// less, at every type of station that is left.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"
#include "loads/candidates.hpp"
#include "loads/load_listing.hpp"
#include "loads/node_bounds.hpp"
#include "loads/rule_tracker.hpp"
#include "robust/type_bound.hpp"

namespace stabrad {

// A `RobustEnumerator` if the instance has a robust knapsack, and else a `LoadEnumerator`.
std::unique_ptr<LoadListing> listing_for(const PackingInstance& instance);

class RobustEnumerator final : public LoadListing {
 public:
  explicit RobustEnumerator(const PackingInstance& instance);

  // It is never given a kind set.
  void start(const TaskSet& rest, Slot slot, const Load& bookmark, int kind_set) override;
  bool advance(Steps pause_at) override;
  bool finished() const override { return finished_; }
  const Load& load() const override { return load_; }
  Time excess() const override { return types_.most() - now_.value; }
  Steps steps() const override { return steps_ + tracker_.steps(); }
  std::size_t bytes() const override { return 0; }

 private:
  // What changes as the candidates are taken or left, one after another.
  struct Progress {
    std::size_t next = 0;  // The first candidate not yet decided.
    Time time = 0;
    Time protection = 0;
    Time value = 0;           // See `TypeBound`.
    Time undecided_time = 0;  // Of the candidates that may still join.
    Time undecided_value = 0;
    Time least_time = 0;  // With less, the load is not maximal, or is dominated.
    bool is_dead = false;
  };

  // The state just before a task was taken.
  struct Choice {
    Progress progress;
    std::size_t blocked;
    std::size_t left_out;
  };

  Time time_of(Task task) const { return robust_.time(type_, task); }
  Time idle() const { return robust_.capacity() - now_.time - now_.protection; }
  void gather_candidates(const TaskSet& rest);
  bool follow_debug_solution();
  Task next_candidate();
  bool can_complete() const;
  bool has_room_for(Task task);
  bool fits(Task task);
  void take(Task task);
  void leave(Task task);
  void close(Task task);
  bool backtrack();
  bool dominates(Task outside, Task inside) const;
  bool surely_fits_rules(Task task) const;
  void forbid_room_for(Time growth);
  void forbid_swap(Task outside, Task inside);
  bool passes_bounds() const;
  bool is_improvable();
  void gather_rises_without(std::size_t place);

  const PackingInstance& instance_;
  const RobustKnapsack& robust_;
  const bool has_rules_;
  RuleTracker tracker_;
  NodeBounds bounds_;
  TypeBound types_;

  Slot slot_{};
  StationType type_ = kOrdinary;
  std::array<bool, 2> is_type_later_{};
  Steps steps_ = 0;
  bool finished_ = true;
  bool at_load_ = false;

  Reach reach_;
  std::vector<Task> candidates_;
  std::vector<double> density_;  // The most value for its time, of the candidates from each on.
  Time timeless_ = 0;            // Candidates of no time. For the density, each takes a unit.
  TaskSet open_;                 // Candidates that no left-out task precedes.

  Progress now_;
  Load load_;
  std::vector<Rises> rises_;  // Those that count, of the first so many tasks of the load.
  std::vector<Choice> choices_;
  std::vector<Task> blocked_;
  std::vector<Task> left_out_;
  Load changed_;
  Rises others_, merged_;
};

}  // namespace stabrad
