// The branching step with crews and products: lists the loads worth trying for one crew in the next
// station. A load is maximal if no task can join it and still fit in every product. Under Jackson's
// rule a task gives way only to one that is no shorter, and rises no less, in every product.
#pragma once

#include <cstddef>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "loads/node_bounds.hpp"
#include "loads/rule_tracker.hpp"
#include "vectors/vector_instance.hpp"

namespace stabrad {

class VectorEnumerator {
 public:
  explicit VectorEnumerator(const VectorInstance& instance);

  // Takes up a state, and returns the largest crew worth trying. It is 0 if the bounds refute it.
  int assess(const TaskSet& rest, Stage stage, Side side);

  // Begins on the loads of one crew. The rest is as in `LoadListing`.
  void start(int crew, const Load& bookmark);
  bool advance(Steps pause_at);
  bool finished() const { return finished_; }
  const Load& load() const { return load_; }
  Steps steps() const { return steps_ + tracker_.steps(); }

  // How much more of a weighting the people after the load could hold than it leaves them.
  Time spare(std::size_t weighting) const { return carried_[weighting] - least_[weighting]; }

 private:
  // What a partial load has of one product.
  struct Account {
    Time idle;       // Before any protection.
    Time undecided;  // The time of the candidates that may still join.
    Time max_idle;   // With more, the load is wasteful, not maximal or dominated.
  };

  // The state just before a task was taken.
  struct Choice {
    std::size_t next;
    std::size_t blocked;
    std::size_t left_out;
  };

  const Time* times_of(Task task) const { return times_ + task * products_; }
  Rises* rises_at(std::size_t tasks) { return &rises_[tasks * products_]; }
  bool misses_a_deadline();
  void gather_candidates();
  bool follow_debug_solution();
  Task next_candidate();
  bool can_fill() const;
  bool has_room_for(Task task);
  bool passes_with(Task task);
  bool fits(Task task);
  void take(Task task);
  void leave(Task task);
  void close(Task task);
  bool backtrack();
  bool surely_fits_rules(Task task) const;
  void forbid_room_for(const Time* outside, const Time* inside);
  bool passes_bounds();
  bool is_improvable();
  bool can_swap(Task outside, Task inside);

  const VectorInstance& instance_;
  const int products_;
  const bool has_rules_;
  const bool prunes_;  // Whether a load may be dropped for one that is as good.
  RuleTracker tracker_;
  std::vector<NodeBounds> bounds_;  // Without crews, those of each product.

  TaskSet rest_;
  Stage stage_;
  Slot slot_{};
  int left_ = 0;  // People.
  int crew_ = 0;
  StationType type_ = kOrdinary;
  const Time* times_ = nullptr;
  std::vector<Time> totals_, least_, carried_;  // By weighting: of `rest_`, and of a load.
  std::vector<Time> reserves_;                  // By product: the most that protection can take.
  std::vector<Time> zeros_, sums_;
  Steps steps_ = 0;
  bool finished_ = true;
  bool at_load_ = false;

  std::vector<Task> rest_in_order_;
  std::vector<Task> candidates_;
  std::vector<Time> chains_;  // By task and product: the longest chain of remaining tasks before.
  TaskSet open_;              // Candidates that no left-out task precedes.
  std::vector<char> required_;

  std::vector<Account> accounts_;  // For each product, after each task of the load.
  Account* now_ = nullptr;
  std::vector<Rises> rises_;  // Likewise: those that count.
  std::size_t next_ = 0;      // The first candidate not yet decided.
  bool is_dead_ = false;
  Load load_;
  std::vector<Choice> choices_;
  std::vector<Task> blocked_;
  std::vector<Task> left_out_;
  TaskSet is_taken_, is_left_out_;
};

}  // namespace stabrad
