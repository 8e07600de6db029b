#include "search.hpp"

#include <memory>
#include <utility>

#include "loads/outlook.hpp"
#include "strategies/best_first.hpp"
#include "strategies/depth_first.hpp"
#include "strategies/heuristics/exchange.hpp"
#include "strategies/heuristics/repair.hpp"
#include "strategies/heuristics/sweep.hpp"
#include "strategies/relaxation/knapsack_pricing.hpp"
#include "strategies/relaxation/pair_pricing.hpp"

namespace stabrad {
namespace {

// A relaxation's basis is dense.
constexpr int kMostTasksToRelax = 320;
constexpr int kMostTasksOfAShortLine = 1500;
constexpr int kFewTasksPerStation = 4;

}  // namespace

Search::Search(const Graph& graph, std::vector<Time> times, Time capacity, int stations,
               ExactTimes exact, Rules rules, std::size_t memory, int favourite)
    : question_(graph, std::move(times), capacity, stations, std::move(exact), std::move(rules)),
      memory_(memory),
      favourite_(favourite) {
  start();
}

void Search::deepen(Grid grid, Packing hint) {
  race_.clear();
  hint_ = std::move(hint);
  question_.deepen(std::move(grid));
  start();
  relax();
}

// The relaxations take turns, the quicker first.
void Search::relax() {
  const Graph& graph = question_.graph;
  const Switches& switches = question_.switches;
  const bool is_small = graph.size() <= kMostTasksToRelax;
  if (verdict_ != Verdict::kUndecided || !(is_small || has_many_alike())) return;
  if (relaxations_ == 0 && !switches.allows(Part::kKnapsackRelaxation)) ++relaxations_;
  const bool has_pairs =
      graph.arcs() > 0 && graph.size() <= kFewTasksPerStation * question_.stations;
  std::unique_ptr<Pricing> pricing;
  const Part part = ++relaxations_ == 1 ? Part::kKnapsackRelaxation : Part::kPairRelaxation;
  if (relaxations_ == 1) {
    pricing = std::make_unique<KnapsackPricing>(question_);
  } else if (relaxations_ == 2 && graph.has_closure() && switches.uses(part, has_pairs)) {
    pricing = std::make_unique<PairPricing>(question_);
  } else {
    return;
  }
  auto relaxation = std::make_unique<Relaxation>(question_, std::move(pricing), relaxed_);
  if (!switches.forces(part)) return race_.enter(std::move(relaxation));
  // In the race it would lose to a search that an easy question hardly delays.
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided) verdict = relaxation->step();
  if (verdict == Verdict::kRefuted) verdict_ = verdict;
}

// Such jobs have a small relaxation, whose cover is a packing but for a few of them.
bool Search::has_many_alike() const {
  const int lengths = question_.size_class[question_.longest_first.front()] + 1;
  return question_.graph.arcs() == 0 && question_.rules.empty() && lengths <= kMostTasksToRelax &&
         question_.graph.size() > kMostTasksToRelax;
}

void Search::start() {
  race_.clear();
  depth_first_ = false;
  const Stretch whole{TaskSet::all(question_.graph.size()), {0, 0}};
  if (question_.is_refuted_by_windows() ||
      !Outlook(question_).assess(whole.tasks, {kFront, 1, question_.stations})) {
    verdict_ = Verdict::kRefuted;
  }
  if (verdict_ != Verdict::kUndecided) return;
  const Switches& switches = question_.switches;
  if (switches.forces(Part::kDepthFirst)) return start_depth_first();
  const bool has_arcs = question_.graph.arcs() > 0;
  // A complete search reads all tasks for each station. On a long line it comes second.
  const bool is_long = question_.graph.size() > kMostTasksOfAShortLine;
  if (!has_arcs && switches.uses(Part::kExchange, question_.lattice || is_long)) {
    race_.enter(std::make_unique<Exchange>(question_, hint_), kNoLane, is_long);
  } else if (!hint_.empty() && switches.allows(Part::kRepair)) {
    race_.enter(std::make_unique<Repair>(question_, hint_));
  }
  if (switches.uses(Part::kSweep, is_long) && !question_.rules.has_positions()) {
    race_.enter(std::make_unique<Sweep>(question_), kNoLane, has_arcs);
  }
  for (Direction direction :
       {Direction::kFromFront, Direction::kFromBack, Direction::kFromBothEnds}) {
    const int lane = static_cast<int>(direction);
    race_.enter(std::make_unique<BestFirst>(question_, direction, whole), lane, lane == favourite_);
    if (!has_arcs) break;
  }
}

Verdict Search::run(Steps steps, int threads) {
  while (relaxed_) {
    Relaxation::Outcome outcome = *std::exchange(relaxed_, std::nullopt);
    if (question_.adopt(std::move(outcome.strongest))) start();
    if (has_many_alike() && verdict_ == Verdict::kUndecided &&
        question_.switches.allows(Part::kExchange)) {
      race_.enter(std::make_unique<Exchange>(question_, std::move(outcome.draft)), kNoLane, true);
    }
    relax();
  }
  if (verdict_ != Verdict::kUndecided) return verdict_;
  keep_within_memory();
  if (const Race::Runner* winner = race_.run(steps, threads)) {
    verdict_ = winner->verdict;
    winner_ = winner->lane;
    if (verdict_ == Verdict::kPacked) packing_ = winner->strategy->packing();
  }
  return verdict_;
}

// One complete strategy is enough, so the largest can go. When the last is
// too large, depth-first searches take over.
void Search::keep_within_memory() {
  while (!depth_first_ && race_.bytes() > memory_) {
    race_.drop_largest();
    if (!race_.has_complete_strategy()) start_depth_first();
  }
}

void Search::start_depth_first() {
  race_.clear();
  depth_first_ = true;
  for (Side side : {kFront, kBack}) {
    race_.enter(std::make_unique<DepthFirst>(question_, side, memory_ / 2));
  }
}

}  // namespace stabrad
