// Depth-first search, for when memory runs out: it may forget the task sets
// that it has refuted, and stays complete.
#pragma once

#include <cstddef>
#include <vector>

#include "bounds/question.hpp"
#include "loads/load_enumerator.hpp"
#include "strategies/state_table.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class DepthFirst : public Strategy {
 public:
  DepthFirst(const Question& question, Side side, std::size_t memory);

  Verdict step() override;
  Steps steps() const override { return loads_.steps() + walking_steps_; }
  std::size_t bytes() const override { return visited_.bytes() + loads_.bytes(); }
  Packing packing() const override;

 private:
  // One station on the path.
  struct Level {
    Packing untried;
    Load current;
    Load bookmark;
    bool listed = false;
  };

  void list_more(Level& level);

  const Question& question_;
  Side side_;
  std::size_t memory_;
  LoadEnumerator loads_;
  StateTable visited_;
  TaskSet rest_;
  std::vector<Level> path_;
  Steps walking_steps_ = 0;
};

}  // namespace stabrad
