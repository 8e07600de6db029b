// The loads that the times can add up to, and the idle time that follows from that.
//
// Drifted times are whole units plus a few equal steps, so loads are sparse: how much of
// a station must stay idle depends on the number of steps in it.
#pragma once

#include <cstddef>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

// Each time is a multiple of `unit` plus `moves[task] * step`. Any times fit the default.
struct Grid {
  Time unit = 1;
  Time step = 0;
  std::vector<int> moves;
};

class Lattice {
 public:
  // Ignores a grid that is too fine to be of use.
  Lattice(const std::vector<Time>& times, Time capacity, int stations, Grid grid);

  Time unit() const { return grid_.unit; }
  int moves(Task task) const { return grid_.moves[task]; }

  // The least idle time in all of some stations whose tasks have `moves` in sum.
  Time least_idle(int stations, int moves) const {
    return least_idle_[stations * all_.count() + moves - all_.least];
  }

  // A small number for each task. A load's code is the sum of its tasks' codes.
  Time code(Task task) const { return codes_[task]; }

  // The length of a set of bits that has one for each code.
  std::size_t code_words() const { return code_words_; }

  // Sets the bit of every load whose idle time, with the least of the `later` stations,
  // is at most `allowed`. The load and those stations share `moves`.
  void mark_loads(Word* codes, int later, int moves, Time allowed) const;

  Steps steps() const { return steps_; }

 private:
  struct Range {
    int least = 0;
    int most = 0;
    std::size_t count() const { return static_cast<std::size_t>(most - least) + 1; }
    bool has(int moves) const { return least <= moves && moves <= most; }
  };

  bool adopt_grid(const std::vector<Time>& times, int stations);
  int most_moves(const std::vector<Time>& times, int sign) const;
  void choose_codes(const std::vector<Time>& times);
  Time code_of(Time load, int moves) const;
  Time fullest(int moves) const;
  std::vector<Time> idle_by_moves();
  void tabulate(int stations);

  Time capacity_;
  Grid grid_;
  Range one_;  // The moves that one station can hold.
  Range all_;  // The moves that any set of tasks can have.
  std::vector<Time> least_idle_;

  std::vector<Time> codes_;
  std::size_t code_words_ = 0;
  bool counts_moves_ = false;  // Codes count units and moves, or else time...
  int cut_bits_ = 0;           // ...without so many low bits.
  Steps steps_ = 0;
};

}  // namespace stabrad
