// Cyclic best-first search with memory, as in Sewell and Jacobson's branch, bound and remember
// (2012). It expands the most promising state of each depth in turn, and no state twice.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <unordered_map>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "loads/load_listing.hpp"
#include "strategies/cyclic_queue.hpp"
#include "strategies/node_priority.hpp"
#include "strategies/state_table.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

// Some tasks, and the stations between those already filled from each end.
struct Subproblem {
  TaskSet tasks;
  std::array<int, 2> filled;
  Load inner = {};  // On a U, the tasks of the stations filled from the back.
};

class BestFirst : public Strategy {
 public:
  BestFirst(const PackingInstance& instance, Direction direction, Subproblem stretch);

  Verdict step() override;
  Steps steps() const override { return loads_->steps() + storing_steps_; }
  std::size_t bytes() const override {
    return states_.bytes() + queue_.bytes() + bookmark_bytes_ + loads_->bytes();
  }
  Packing packing() const override;

 private:
  struct Entry {
    float cost;
    StateId state;
  };

  // How far the listing of a state's loads has come.
  struct Bookmark {
    Load load;
    float cost = 0;  // The state's own, without what its requeueing added.
    int kind_set = kAnyKinds;
    float queued_at = 0;  // The cost of its entry. A state has one for each kind set.
  };

  Verdict expand(Entry entry);
  void requeue(Entry entry, Bookmark bookmark);
  bool may_split(const Bookmark& bookmark) const;
  void split(Entry entry, const Bookmark& bookmark);
  void enqueue_again(Entry entry, Bookmark bookmark);
  Steps turn_steps() const;
  Slot slot_at_depth();
  Steps effort_to_fill(Slot slot);
  Bookmark take_bookmark(Entry entry);

  const PackingInstance& instance_;
  Direction direction_;
  std::array<int, 2> filled_;  // From each end, at the last depth that has a slot.
  int stations_;
  std::unique_ptr<LoadListing> loads_;
  StateTable states_;
  NodePriority priority_;

  std::vector<Slot> slots_;  // The station filled at each depth.
  CyclicQueue<Entry> queue_;
  std::unordered_multimap<StateId, Bookmark> bookmarks_;
  std::size_t bookmark_bytes_ = 0;
  Steps storing_steps_ = 0;

  int depth_ = 0;
  TaskSet rest_;
  StateId last_ = 0;  // The state with no task left.
};

}  // namespace stabrad
