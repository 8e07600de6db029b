// A lower bound on idle time where only a few tasks, the odd ones, are not multiples of the unit. A
// dynamic program shares those among the stations, within their arcs and windows, as if all other
// tasks could be cut into units. Each odd task has one bit in a sum of moves.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <unordered_map>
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
      std::size_t odd;
      std::size_t from;  // The same set without that task.
    };
    std::vector<Time> followers;  // Of each odd task, among them.
    std::vector<Time> sets;       // Each comes after its parts.
    std::vector<Time> remainders;
    std::vector<std::vector<Growth>> growths;
    std::unordered_map<Time, std::size_t> place;
    std::vector<Time> least_idle;  // By the number of stations left, then by set.
  };

  // A span with all the stations past it, and their odd tasks.
  struct Whole {
    const Time* least_idle;  // By set.
    std::size_t place;
    Time idle_past;
  };

  bool list_rests(const Graph& graph, Side side);
  void tabulate(Side side, const std::array<std::vector<Head>, 2>& heads);
  Whole whole_of(Side side, Span span, Time moves) const;

  int stations_ = 0;
  Load odd_;
  std::vector<Time> remainders_;  // Of the odd tasks' times.
  std::array<Rests, 2> rests_;
};

}  // namespace stabrad
