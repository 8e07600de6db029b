// Remembers, for a set of remaining tasks and a number of stations filled, in how many ways the
// line can be completed, and how many of those are stable.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "basics/task_set.hpp"
#include "counting/natural.hpp"

namespace stabrad {

struct Completions {
  Digits all;
  Digits stable;
};

class CountTable {
 public:
  CountTable() { clear(); }

  // The digits last until the next `clear`.
  std::optional<Completions> find(const TaskSet& rest, int filled) const;

  // The state must not be in the table yet.
  void insert(const TaskSet& rest, int filled, Completions completions);

  void clear();

  // At least the memory held, even while the index is being doubled.
  std::size_t bytes() const { return block_bytes_ + 3 * index_.size() * sizeof(Entry); }

 private:
  // A record is one word of stations filled and the two sizes; then the set and the two numbers.
  struct Entry {
    Word hash = 0;
    const Word* record = nullptr;
  };

  void place(Entry entry);

  std::size_t size_ = 0;
  std::size_t block_bytes_ = 0;
  std::vector<std::vector<Word>> blocks_;  // None grows past its capacity, so no record moves.
  std::vector<Entry> index_;
};

}  // namespace stabrad
