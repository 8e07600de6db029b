#include "vector_search.hpp"

#include <memory>

#include "vectors/vector_strategies.hpp"

namespace stabrad {

VectorSearch::VectorSearch(VectorInstance& instance, std::size_t memory, int favourite)
    : instance_(instance), memory_(memory), favourite_(favourite) {
  start();
}

void VectorSearch::start() {
  portfolio_.clear();
  if (instance_.is_refuted_by_windows()) {
    verdict_ = Verdict::kRefuted;
    return;
  }
  if (instance_.graph.switches().forces(Part::kDepthFirst)) return start_depth_first();
  for (Direction direction :
       {Direction::kFromFront, Direction::kFromBack, Direction::kFromBothEnds}) {
    const int number = static_cast<int>(direction);
    portfolio_.enter(std::make_unique<VectorBestFirst>(instance_, direction), number,
                     number == favourite_);
    if (!instance_.can_fill_from(kBack)) break;
  }
}

Verdict VectorSearch::run(Steps steps, int threads) {
  if (verdict_ != Verdict::kUndecided) return verdict_;
  while (!depth_first_ && portfolio_.bytes() > memory_) {
    portfolio_.drop_largest();
    if (!portfolio_.has_complete_strategy()) start_depth_first();
  }
  if (const Portfolio::Member* winner = portfolio_.run(steps, threads)) {
    verdict_ = winner->verdict;
    winner_ = winner->direction;
    if (verdict_ == Verdict::kPacked) packing_ = winner->strategy->packing();
  }
  return verdict_;
}

void VectorSearch::start_depth_first() {
  portfolio_.clear();
  depth_first_ = true;
  for (Side side : {kFront, kBack}) {
    if (!instance_.can_fill_from(side)) break;
    portfolio_.enter(std::make_unique<VectorDepthFirst>(instance_, side, memory_ / 2));
  }
}

}  // namespace stabrad
