#include "vector_search.hpp"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "basics/tuning.hpp"
#include "strategies/relaxation/pair_pricing.hpp"
#include "vectors/annealing.hpp"
#include "vectors/vector_strategies.hpp"

namespace stabrad {

VectorSearch::VectorSearch(VectorInstance& instance, std::size_t memory, int favourite)
    : instance_(instance), memory_(memory), favourite_(favourite) {
  start();
}

void VectorSearch::start() {
  depth_first_ = false;
  if (instance_.is_refuted_by_windows()) {
    verdict_ = Verdict::kRefuted;
    return;
  }
  if (instance_.graph.switches().forces(Part::kDepthFirst)) return start_depth_first();
  enter_annealing();
  for (Direction direction :
       {Direction::kFromFront, Direction::kFromBack, Direction::kFromBothEnds}) {
    const int number = static_cast<int>(direction);
    portfolio_.enter(std::make_unique<VectorBestFirst>(instance_, direction), number,
                     number == favourite_);
    if (!instance_.can_fill_from(kBack)) break;
  }
}

void VectorSearch::deepen() {
  is_deepened_ = true;
  enter_annealing();
  relax();
}

// The relaxation counts stations, so it cannot serve a line with crews.
void VectorSearch::relax() {
  const PackingInstance& fullest = instance_.fullest();
  const Graph& graph = instance_.graph;
  const bool has_pairs = graph.size() <= kFewTasksPerStation * instance_.people;
  if (verdict_ != Verdict::kUndecided || instance_.max_crew > 1 || !graph.has_closure() ||
      graph.size() > kMostTasksToRelax ||
      !graph.switches().uses(Part::kPairRelaxation, has_pairs)) {
    return;
  }
  std::vector<const PackingInstance*> others;
  for (const PackingInstance& each : instance_.relaxed) {
    if (&each != &fullest) others.push_back(&each);
  }
  auto relaxation = std::make_unique<Relaxation>(
      fullest, std::make_unique<PairPricing>(fullest, std::move(others)), relaxed_);
  if (!graph.switches().forces(Part::kPairRelaxation))
    return portfolio_.enter(std::move(relaxation));
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided) verdict = relaxation->step();
  if (verdict == Verdict::kRefuted) verdict_ = verdict;
}

// A listing of long loads varies only their last tasks, and so evens the products out badly.
void VectorSearch::enter_annealing() {
  const bool has_long_loads = instance_.graph.size() > 2 * kFewTasksPerStation * instance_.people;
  if (is_deepened_ && Annealing::suits(instance_) &&
      instance_.graph.switches().uses(Part::kAnnealing, has_long_loads)) {
    portfolio_.enter(std::make_unique<Annealing>(instance_), kDirections,
                     favourite_ == kDirections);
  }
}

// Starts again with a weighting, unless it is too weak to matter.
void VectorSearch::adopt(Weighting weighting) {
  const PackingInstance& fullest = instance_.fullest();
  const double to_spare = fullest.stations - Weighting{fullest.times, fullest.capacity}.stations();
  if (fullest.stations - weighting.stations() >= kUsefulWeighting * to_spare) return;
  portfolio_.clear();
  instance_.adopt({std::move(weighting.weights), {0, weighting.capacity}, instance_.people},
                  "pair relaxation");
  start();
}

Verdict VectorSearch::run(Steps steps, int threads) {
  if (relaxed_ && verdict_ == Verdict::kUndecided) {
    adopt(std::move(std::exchange(relaxed_, std::nullopt)->strongest));
  }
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
