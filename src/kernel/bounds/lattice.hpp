// A lower bound on idle time from divisibility, and the base class of two stronger ones.
//
// Drifted times are mostly multiples of one unit. A station of such tasks leaves at least
// `capacity % unit` idle, and each other task relieves one station at most.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

class Lattice {
 public:
  Lattice(const std::vector<Time>& times, Time capacity, Time unit);
  virtual ~Lattice() = default;

  Time unit() const { return unit_; }

  // The name of its bound on the idle time, as in `kPartNames`.
  virtual const char* name() const { return "remainders"; }

  // How far a task is off the whole units, in a measure that adds up.
  Time moves(Task task) const { return moves_[task]; }

  // The least idle time in all of some stations whose tasks have `moves` in sum.
  virtual Time least_idle(Span span, Time moves) const {
    return std::max<Time>(0, span.count() * (capacity_ % unit_) - moves);
  }

  // A small number for each task. A load's code is the sum of its tasks' codes.
  Time code(Task task) const { return codes_[task]; }

  // The length of a set of bits that has one for each code.
  std::size_t code_words() const { return code_words_; }

  // Sets the bit of every load of `candidates` whose idle time, with the least of the `later`
  // stations, is at most `allowed`. It is filled from `side`, and shares `moves` with them.
  virtual void mark_loads(Word* codes, const Load& candidates, Side side, Span later, Time moves,
                          Time allowed) const;

 protected:
  // More than the idle time of any line, and two of them can be added.
  static constexpr Time kImpossible = Time{1} << 61;

  // This keeps a guide to a few megabytes.
  Time most_codes() const { return (Time{1} << 28) / static_cast<Time>(codes_.size()); }

  // The least idle time of a station that holds this much besides whole units.
  Time idle_beside(Time time) const { return ((capacity_ - time) % unit_ + unit_) % unit_; }

  // Marks the codes of all loads of `candidates` from one time to another.
  void mark_between(Word* codes, const Load& candidates, Time lightest, Time heaviest) const;

  Time capacity_;
  Time unit_;
  std::vector<Time> moves_;
  std::vector<Time> codes_;
  std::size_t code_words_;

 private:
  // A code is time * stretch / divisor, rounded down, and so much of the product is lost.
  Time stretch_ = 1;
  Time divisor_;
  std::vector<Time> lost_;
};

}  // namespace stabrad
