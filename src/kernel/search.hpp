// Decides one packing instance: chooses the strategies of the portfolio, and keeps them within the
// memory limit. A line is often far easier from one end than from the other, so the direction that
// decided the last instance gets most of the work.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "portfolio.hpp"
#include "strategies/relaxation/relaxation.hpp"

namespace stabrad {

class Search {
 public:
  // `memory` caps the bytes of stored states. `favourite` is the `winner` of an earlier
  // search on the same line, or kNoDirection.
  Search(const Graph& graph, std::vector<Time> times, Time capacity, int stations, ExactTimes exact,
         Rules rules, std::size_t memory, int favourite, RobustKnapsack robust = {});

  // The strategies refer to the instance, so it must stay where it is.
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  // Starts again, with preparations that would be wasted on an easy instance.
  // The hint is empty, or keeps the arcs and the number of stations but not the capacity.
  void deepen(Grid grid, Packing hint);

  // Works on for about `steps`. The caller watches the clock between calls.
  // The number of threads changes nothing but the time taken.
  Verdict run(Steps steps, int threads);

  const Packing& packing() const { return packing_; }

  // The number of the direction that decided, or kNoDirection if another strategy did.
  int winner() const { return winner_; }

  std::size_t bytes() const { return portfolio_.bytes(); }

 private:
  class OfMiddle;

  void start();
  void start_depth_first();
  void relax();
  bool has_many_alike() const;
  void keep_within_memory();

  PackingInstance instance_;
  std::size_t memory_;
  int favourite_;
  int winner_ = kNoDirection;
  Packing hint_;
  std::optional<Grid> grid_;  // Once it is deepened.
  bool is_middle_ = false;
  int relaxations_ = 0;
  std::optional<Relaxation::Outcome> relaxed_;  // What one of them has just left.
  Portfolio portfolio_;
  bool depth_first_ = false;
  Verdict verdict_ = Verdict::kUndecided;
  Packing packing_;
};

}  // namespace stabrad
