// Held, Karp and Shareshian's dynamic program, which places one task at a time, with a beam as in
// Bautista and Pereira's. A label is a set of remaining tasks, the station reached and what that
// holds so far. Of the labels of one set, only those stay that no other beats. So the many loads
// that lead to a set are never listed, which pays where the bounds are weak.
//
// Each layer keeps its most promising labels, and each pass has a wider beam. A pass that had to
// drop none is a proof.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/tuning.hpp"
#include "bounds/packing_instance.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class TaskByTask : public Strategy {
 public:
  // Whether a time and one rise tell all of a load, and stations may stay empty.
  static bool suits(const PackingInstance& instance);

  TaskByTask(const PackingInstance& instance, Side side);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return work_ / kWorkPerStep; }
  std::size_t bytes() const override;
  Packing packing() const override;

 private:
  // `TypeBound` is applied at so many prices. The first is the best for the whole line.
  static constexpr int kPrices = 3;
  using Values = std::array<Time, kPrices>;

  // The last task placed, where, and the move before it.
  struct Move {
    std::uint32_t before;
    Task task;
    int position;
  };

  struct Label {
    Word hash;
    Time time;  // This and the next two are of the station reached.
    Time rise;
    Time size;
    Values left;  // The value of the remaining tasks.
    Move move;
    float promise;
  };

  struct Layer {
    std::vector<Label> labels;
    std::vector<Word> sets;
  };

  struct Interval {
    Time time, rise, size;
  };

  struct Station {
    StationType type;
    Values later;  // The most value that the stations after it hold.
    TaskSet due;   // The tasks that can stand in none of those.
  };

  void set_prices();
  void begin_pass();
  void expand(std::size_t index);
  bool fits(const Label& label, Task task) const;
  bool follows_debug_solution(const Label& label, Task task) const;
  bool assess(Label& label) const;
  void offer(const Label& label);
  void index_next(std::size_t slots);
  void next_layer();

  const PackingInstance& instance_;
  Side side_;
  std::size_t words_;
  std::array<std::vector<Interval>, 2> intervals_;  // At each type of station.
  std::array<double, 2> density_{};                 // The most size that a task has for its time.
  std::vector<Word> keys_;                          // Zobrist's, for the hash of a set.
  std::vector<Word> before_;                        // The set of each task's direct predecessors.
  std::vector<Station> stations_;                   // By position, from 1.
  Values prices_{};
  std::vector<Values> values_;
  double allowance_ = 0;  // The value that the line may waste for each unit that it places.

  std::size_t width_;
  bool has_dropped_ = false;
  int placed_ = 0;
  std::size_t expanded_ = 0;
  Layer now_, next_;
  std::vector<std::uint32_t> index_;  // Of `next_`, by hash.
  std::vector<Move> moves_;           // Those of all layers so far, with `now_` last.
  TaskSet rest_;
  Load available_;
  Steps work_ = 0;
};

}  // namespace stabrad
