// Counts the ways to fill exactly so many stations, none of them empty, and the stable ways.
//
// With R the remaining tasks and k the stations filled, N(R, k) is the sum of N(R - L, k + 1) over
// all loads L of the next station. The search is depth-first, so its sums are lower bounds at every
// moment. It remembers each N, and when the memory is full it forgets them, which costs only time.
#pragma once

#include <cstddef>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "counting/all_loads.hpp"
#include "counting/count_table.hpp"
#include "counting/natural.hpp"
#include "counting/stability_test.hpp"
#include "loads/node_bounds.hpp"

namespace stabrad {

class Counter {
 public:
  // A listing pauses at each packing, and remembers only the states that lead to none.
  Counter(PackingInstance instance, StabilityTest test, Side side, bool is_listing,
          std::size_t memory);

  // The bounds refer to the instance, so it must stay where it is.
  Counter(const Counter&) = delete;
  Counter& operator=(const Counter&) = delete;

  // Works on for about `steps`, and tells whether the search has ended.
  // It throws std::bad_alloc if even its path does not fit the memory.
  bool run(Steps steps);

  // The numbers of packings, and of stable ones, that are proved so far.
  Natural count() const;
  Natural stable() const;

  // The packing at which a listing has paused, or else no stations.
  const Packing& packing() const { return packing_; }

 private:
  // A station on the path, with the sums over the loads that it has finished with.
  struct Node {
    AllLoads loads;
    bool is_safe = true;  // Whether its present load passes the test.
    Natural all;
    Natural stable;

    void add(Completions completions) {
      all.add(completions.all);
      if (is_safe) stable.add(completions.stable);
    }
  };

  void follow_load(Steps& steps);
  void enter();
  void leave();

  PackingInstance instance_;
  NodeBounds bounds_;
  StabilityTest test_;
  Side side_;
  bool is_listing_;
  std::size_t memory_;
  std::size_t path_bytes_ = 0;
  TaskSet rest_;
  std::vector<Time> chains_;
  std::vector<Node> path_;
  int depth_ = 0;  // So many nodes of the path are open. The first keeps its sums at the end.
  CountTable table_;
  Packing packing_;
};

}  // namespace stabrad
