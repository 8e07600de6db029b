// A lower bound on idle time where only a few tasks, the odd ones, are not multiples of the unit. A
// dynamic program shares those among the stations, within their arcs and windows, as if all other
// tasks could be cut into units. Each odd task has one bit in a sum of moves.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "basics/graph.hpp"
#include "bounds/lattice.hpp"
#include "bounds/windows.hpp"

namespace stabrad {

class SharingLattice : public Lattice {
 public:
  // Returns nothing if the odd tasks are none, or have too many orders.
  static std::unique_ptr<Lattice> make(const Graph& graph, const std::vector<Time>& times,
                                       Time capacity, int stations, Time unit,
                                       const std::array<std::vector<Head>, 2>& heads);

  using Lattice::Lattice;

  const char* name() const override { return "odd tasks"; }
  Time least_idle(Span span, Time moves) const override;
  void mark_loads(Word* codes, const Load& candidates, Side side, Span later, Time moves,
                  Time allowed) const override;

 private:
  // The sets of odd tasks that can be left when stations are filled from one side.
  struct Rests {
    struct Growth {
      std::uint32_t odd;
      std::uint32_t from;  // The same set without that task.
    };
    static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

    Time followers_of(Time set) const;

    // Where `index` has, or would have, the place of a set.
    std::size_t entry_of(Time set) const;
    std::uint32_t place(Time set) const { return index[entry_of(set)]; }

    std::vector<Time> followers;  // Of each odd task, among them.
    std::vector<Time> sets;       // Each comes after its parts.
    std::vector<Time> remainders;
    std::vector<Growth> growths;            // Set by set.
    std::vector<std::size_t> first_growth;  // Of each set, and the end of the last.
    std::vector<std::uint32_t> index;       // A hash table of places, with open addressing.
    std::vector<Time> least_idle;           // By the number of stations left, then by set.
  };

  // A span with all the stations past it, and their odd tasks.
  struct Whole {
    const Time* least_idle;  // By set.
    std::size_t place;
    Time idle_past;
  };

  bool list_rests(const Graph& graph, Side side);
  void link_rests(Side side);
  void tabulate(Side side, const std::array<std::vector<Head>, 2>& heads);
  Whole whole_of(Side side, Span span, Time moves) const;

  int stations_ = 0;
  Load odd_;
  std::vector<Time> remainders_;  // Of the odd tasks' times.
  std::array<Rests, 2> rests_;
};

}  // namespace stabrad
