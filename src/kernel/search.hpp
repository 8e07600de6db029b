// Answers one question by giving several strategies equal work. A line is often
// far easier from one end than from the other, and nothing tells which beforehand.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "question.hpp"
#include "strategy.hpp"

namespace stabrad {

class Search {
 public:
  // `memory` caps the bytes of stored states.
  Search(const Graph& graph, std::vector<Time> times, Time capacity, int stations, ExactTimes exact,
         std::size_t memory);

  // The strategies refer to the question, so it must stay where it is.
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  // Works on for about `steps`. The caller watches the clock between calls.
  Verdict run(Steps steps);

  const Packing& packing() const { return packing_; }

 private:
  void keep_within_memory();

  Question question_;
  std::size_t memory_;
  std::vector<std::unique_ptr<Strategy>> strategies_;
  bool depth_first_ = false;
  Steps allowed_ = 0;
  Steps spent_ = 0;
  Verdict verdict_ = Verdict::kUndecided;
  Packing packing_;
};

}  // namespace stabrad
