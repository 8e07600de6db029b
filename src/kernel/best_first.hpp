// Cyclic best-first search: the most promising state of each depth in turn.
// It finds packings early and visits no state twice, at the price of memory.
#pragma once

#include <cstddef>
#include <unordered_map>
#include <vector>

#include "load_enumerator.hpp"
#include "question.hpp"
#include "state_table.hpp"
#include "strategy.hpp"

namespace stabrad {

enum class Direction { kFromFront, kFromBack, kFromBothEnds };

class BestFirst : public Strategy {
 public:
  BestFirst(const Question& question, Direction direction);

  Verdict step() override;
  Steps steps() const override { return loads_.steps() + storing_steps_; }
  std::size_t bytes() const override { return states_.bytes() + queue_bytes_; }
  Packing packing() const override;

 private:
  struct Entry {
    float cost;
    StateId state;

    // The heap's top is the least cost and, among equals, the oldest state.
    bool operator<(const Entry& other) const {
      return cost != other.cost ? cost > other.cost : state > other.state;
    }
  };

  Verdict expand(Entry entry);
  Slot slot_at_depth();
  Slot next_slot(Side side) const;
  Steps effort_to_fill(Slot slot);
  Load take_bookmark(StateId state);
  void enqueue(int depth, Entry entry);

  const Question& question_;
  Direction direction_;
  LoadEnumerator loads_;
  StateTable states_;
  std::vector<double> burden_;  // What leaving each task for later adds to a state's cost.

  std::vector<Slot> slots_;                 // The station filled at each depth.
  std::vector<std::vector<Entry>> queues_;  // A heap for each depth.
  std::unordered_map<StateId, Load> bookmarks_;
  std::size_t queued_ = 0;
  std::size_t queue_bytes_ = 0;
  Steps storing_steps_ = 0;

  int depth_ = 0;
  TaskSet rest_;
  StateId last_ = 0;  // The state with no task left.
};

}  // namespace stabrad
