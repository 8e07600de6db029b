#include "search.hpp"

#include <algorithm>
#include <utility>

#include "best_first.hpp"
#include "depth_first.hpp"

namespace stabrad {
namespace {

// Long enough for a strategy to keep its data in the processor's cache.
constexpr Steps kTurnSteps = 20000;

}  // namespace

Search::Search(const Graph& graph, std::vector<Time> times, Time capacity, int stations,
               ExactTimes exact, std::size_t memory)
    : question_(graph, std::move(times), capacity, stations, std::move(exact)), memory_(memory) {
  if (question_.has_empty_window()) {
    verdict_ = Verdict::kRefuted;
    return;
  }
  for (Direction direction :
       {Direction::kFromFront, Direction::kFromBack, Direction::kFromBothEnds}) {
    strategies_.push_back(std::make_unique<BestFirst>(question_, direction));
    if (graph.arcs() == 0) break;
  }
}

Verdict Search::run(Steps steps) {
  allowed_ += steps;
  while (verdict_ == Verdict::kUndecided && spent_ < allowed_) {
    keep_within_memory();
    Strategy& strategy = **std::min_element(
        strategies_.begin(), strategies_.end(),
        [](const auto& one, const auto& other) { return one->steps() < other->steps(); });
    const Steps before = strategy.steps();
    while (verdict_ == Verdict::kUndecided && strategy.steps() < before + kTurnSteps) {
      verdict_ = strategy.step();
    }
    spent_ += strategy.steps() - before;
    if (verdict_ == Verdict::kPacked) packing_ = strategy.packing();
  }
  return verdict_;
}

// Each strategy is complete by itself, so the largest can go. When the last is
// too large, depth-first searches take over.
void Search::keep_within_memory() {
  if (depth_first_) return;
  std::size_t bytes = 0;
  for (const auto& strategy : strategies_) bytes += strategy->bytes();
  if (bytes <= memory_) return;
  strategies_.erase(std::max_element(
      strategies_.begin(), strategies_.end(),
      [](const auto& one, const auto& other) { return one->bytes() < other->bytes(); }));
  if (!strategies_.empty()) return;
  depth_first_ = true;
  for (Side side : {kFront, kBack}) {
    strategies_.push_back(std::make_unique<DepthFirst>(question_, side, memory_ / 2));
  }
}

}  // namespace stabrad
