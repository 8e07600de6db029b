// A subset-sum table that prunes the listing of loads. It tells whether a partial load can still be
// completed with little enough idle time. It is built backwards through the candidates, and heeds
// only some of the arcs.
#pragma once

#include <cstddef>
#include <vector>

#include "basics/bits.hpp"
#include "basics/graph.hpp"
#include "basics/types.hpp"
#include "bounds/lattice.hpp"

namespace stabrad {

class Guide {
 public:
  static Steps cost(const Lattice& lattice, std::size_t candidates);

  // Returns the set of codes that a finished load may have: empty, for the caller to fill.
  Word* reset(const Lattice& lattice, std::size_t candidates);

  // Each candidate is reached from its side. Those that are `required` cannot be passed over.
  void build(const Lattice& lattice, const Graph& graph, const std::vector<Task>& candidates,
             const std::vector<Side>& sides, const std::vector<char>& required);

  // Whether a load with this code can be finished with the candidates from `next` on.
  bool allows(std::size_t next, Time code) const { return has_bit(&rows_[next * words_], code); }

  std::size_t bytes() const { return rows_.capacity() * sizeof(Word); }

 private:
  std::size_t words_ = 0;
  std::vector<Word> rows_;
  std::vector<std::size_t> past_followers_;  // Where to go on after leaving a candidate out.
};

}  // namespace stabrad
