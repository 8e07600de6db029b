// The complete searches with crews and products. Their depth counts people, not stations, and they
// remember the fewest people that have left each set of tasks.
#pragma once

#include <cstddef>
#include <optional>
#include <unordered_map>
#include <vector>

#include "strategies/cyclic_queue.hpp"
#include "strategies/state_table.hpp"
#include "strategies/strategy.hpp"
#include "vectors/vector_enumerator.hpp"
#include "vectors/vector_instance.hpp"

namespace stabrad {

// A `StateTable` in which the same tasks are another state after another number of stations, if the
// rules name stations. That number stands in a further word of the set.
class CrewStates {
 public:
  explicit CrewStates(const VectorInstance& instance);

  std::optional<StateId> insert(const TaskSet& rest, Stage stage, StateId parent) {
    return table_.insert(key(rest, stage), stage.depth(), parent);
  }
  bool has(const TaskSet& rest, Stage stage) { return table_.has(key(rest, stage), stage.depth()); }

  // Returns the number of stations.
  int read(StateId state, TaskSet& rest) const;
  const StateTable& table() const { return table_; }

 private:
  const TaskSet& key(const TaskSet& rest, Stage stage);

  bool has_positions_;
  mutable TaskSet key_;
  std::vector<Word> words_;
  StateTable table_;
};

// Cyclic best-first search, as in `BestFirst`. Each crew of a state has a listing of its own.
class VectorBestFirst : public Strategy {
 public:
  VectorBestFirst(const VectorInstance& instance, Direction direction);

  Verdict step() override;
  Steps steps() const override { return loads_.steps() + storing_steps_; }
  std::size_t bytes() const override;
  Packing packing() const override;

 private:
  struct Entry {
    float cost;
    StateId state;
    int at_front;  // People.
    int crew;      // Whose listing has paused, or 0 if none has begun.
  };

  bool has_easier_state(Stage stage, Side side);
  bool list(Entry entry, Stage stage, Side side, const Load& bookmark);
  float cost(int people_left) const;
  Steps turn_steps() const;
  Side side_at_depth(Stage stage);
  Steps effort_to_fill(Stage stage, Side side);

  const VectorInstance& instance_;
  Direction direction_;
  bool compares_states_;
  VectorEnumerator loads_;
  CrewStates states_;
  std::vector<char> reached_from_;          // By state: the side of its last station.
  std::vector<std::optional<Side>> sides_;  // The end that is filled at each depth.
  CyclicQueue<Entry> queue_;
  std::unordered_map<Word, Load> bookmarks_;  // By state and crew.
  std::vector<double> bulks_;                 // What speaks for placing each task early.
  std::size_t bookmark_bytes_ = 0;
  Steps storing_steps_ = 0;

  int depth_ = 0;
  TaskSet rest_;
  double bulk_ = 0;   // Of `rest_`.
  StateId last_ = 0;  // The state with no task left.
};

// Depth-first search, for when memory runs out. It may forget the states that it has refuted.
class VectorDepthFirst : public Strategy {
 public:
  VectorDepthFirst(const VectorInstance& instance, Side side, std::size_t memory);

  Verdict step() override;
  Steps steps() const override { return loads_.steps() + walking_steps_; }
  std::size_t bytes() const override { return refuted_.table().bytes(); }
  Packing packing() const override;

 private:
  // One station on the path. Its crews are tried from the largest down.
  struct Level {
    Stage stage;
    int crew;
    bool listed = false;  // All loads of that crew.
    Packing untried = {};
    Load current = {};
    Load bookmark = {};
  };

  void list_more(Level& level);

  const VectorInstance& instance_;
  Side side_;
  std::size_t memory_;
  VectorEnumerator loads_;
  CrewStates refuted_;
  TaskSet rest_;
  std::vector<Level> path_;
  Steps walking_steps_ = 0;
};

}  // namespace stabrad
