// A lower bound on idle time for times of the form `a * unit + b * step`, as a drift makes them. A
// table gives the least idle time of some stations for each sum of the b, which are called moves.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "bounds/bin_bounds.hpp"
#include "bounds/lattice.hpp"

namespace stabrad {

// Each time is a multiple of `unit` plus `moves[task] * step`. Without moves, it is only
// known that most times are multiples of the unit.
struct Grid {
  Time unit = 1;
  Time step = 0;
  std::vector<int> moves;
};

// Where some tasks have moved by one step, all the same way, a station's idle time depends on how
// many of them it holds, and so few of them hold only so much of their time. This weighting says
// so: a moved task weighs (1 + a) * time + b, and any other its time. It has fewer than `bits`
// bits.
std::optional<Weighting> moved_weighting(const std::vector<Time>& times, Time capacity,
                                         int stations, const Grid& grid, int bits);

class GridLattice : public Lattice {
 public:
  // Returns nothing if the grid is too fine to be of use.
  static std::unique_ptr<Lattice> make(const std::vector<Time>& times, Time capacity, int stations,
                                       const Grid& grid);

  using Lattice::Lattice;

  const char* name() const override { return "sparse sums"; }
  Time least_idle(Span span, Time moves) const override {
    return least_idle_[span.count() * all_.count() + moves - all_.least];
  }
  void mark_loads(Word* codes, const Load& candidates, Side side, Span later, Time moves,
                  Time allowed) const override;

 private:
  struct Range {
    Time least = 0;
    Time most = 0;
    Time count() const { return most - least + 1; }
    bool has(Time moves) const { return least <= moves && moves <= most; }
  };

  bool adopt_grid(const std::vector<Time>& times, const Grid& grid);
  Time most_moves(const std::vector<Time>& times, int sign) const;
  void choose_codes(const std::vector<Time>& times);
  Time code_of(Time load, Time moves) const;
  Time fullest(Time moves) const { return capacity_ - idle_beside(moves * step_); }
  Time idle_of(Time moves, const std::vector<Word>& sums) const;
  bool tabulate(int stations, Time spare);

  Time step_ = 0;
  Range one_;  // The moves that one station can hold.
  Range all_;  // The moves that any set of tasks can have.
  std::vector<Time> least_idle_;
  enum class Coding { kRounded, kTime, kUnitsAndMoves } coding_ = Coding::kRounded;
};

}  // namespace stabrad
