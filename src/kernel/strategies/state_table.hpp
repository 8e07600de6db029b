// Remembers each set of remaining tasks met, and the fewest stations that reached it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "basics/task_set.hpp"

namespace stabrad {

using StateId = std::uint32_t;

class StateTable {
 public:
  // Where rules name stations, the same tasks are another state after another number of them.
  StateTable(int tasks, bool by_position);

  // Stores the state, unless the same tasks were left with no more stations filled.
  std::optional<StateId> insert(const TaskSet& rest, int filled, StateId parent);

  // Whether it holds the same tasks, left with no more stations filled.
  bool has(const TaskSet& rest, int filled) const;

  void read(StateId state, TaskSet& rest) const { rest.assign(record(state) + 1); }
  StateId parent(StateId state) const { return static_cast<StateId>(*record(state)); }

  // Whether the same tasks have since been left with fewer stations filled.
  bool superseded(StateId state) const { return *record(state) >> 63; }

  // At least the memory held, even while the index is being doubled.
  std::size_t bytes() const;

 private:
  struct Slot {
    std::uint32_t hash = 0;
    StateId state = kEmpty;
  };

  static constexpr StateId kEmpty = ~StateId{0};
  static constexpr StateId kBlockStates = 256;

  // One word of flag, stations filled and parent; then the set.
  const Word* record(StateId state) const {
    return &blocks_[state / kBlockStates][state % kBlockStates * record_words_];
  }
  Word& header(StateId state) {
    return blocks_[state / kBlockStates][state % kBlockStates * record_words_];
  }
  int filled_by(StateId state) const { return static_cast<int>(*record(state) >> 32); }

  // The place in the index of the same tasks, or else the free one for them.
  std::size_t find(const TaskSet& rest, int filled, std::uint32_t hash) const;
  StateId append(const TaskSet& rest, int filled, StateId parent);
  void double_index();

  std::size_t record_words_;
  bool by_position_;
  StateId size_ = 0;
  std::vector<std::vector<Word>> blocks_;  // Growing never copies the states.
  std::vector<Slot> index_;
};

}  // namespace stabrad
