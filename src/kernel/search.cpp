#include "search.hpp"

#include <memory>
#include <utility>

#include "basics/tuning.hpp"
#include "loads/node_bounds.hpp"
#include "strategies/best_first.hpp"
#include "strategies/depth_first.hpp"
#include "strategies/heuristics/exchange.hpp"
#include "strategies/heuristics/repair.hpp"
#include "strategies/heuristics/sweep.hpp"
#include "strategies/narrow_ends.hpp"
#include "strategies/relaxation/knapsack_pricing.hpp"
#include "strategies/relaxation/pair_pricing.hpp"
#include "strategies/task_by_task.hpp"

namespace stabrad {

// A search of some tasks alone, as a strategy. The others stay in the graph, and take no time.
class Search::OfMiddle : public Strategy {
 public:
  OfMiddle(const Search& whole, const TaskSet& tasks, int stations)
      : search_(whole.instance_.graph, only(tasks, whole.instance_.times), whole.instance_.capacity,
                stations, whole.instance_.exact, Rules(), whole.memory_, kNoDirection) {
    search_.is_middle_ = true;
    search_.deepen({whole.grid_->unit, whole.grid_->step, only(tasks, whole.grid_->moves)}, {});
  }

  Verdict step() override {
    steps_ += kMiddleTurn;
    return search_.run(kMiddleTurn, 1);
  }

  Steps steps() const override { return steps_; }
  std::size_t bytes() const override { return search_.bytes(); }
  Packing packing() const override { return search_.packing(); }

 private:
  template <class Number>
  static std::vector<Number> only(const TaskSet& tasks, std::vector<Number> values) {
    for (Task task = 0; task < static_cast<Task>(values.size()); ++task)
      values[task] *= tasks.has(task);
    return values;
  }

  Search search_;
  Steps steps_ = 0;
};

Search::Search(const Graph& graph, std::vector<Time> times, Time capacity, int stations,
               ExactTimes exact, Rules rules, std::size_t memory, int favourite,
               RobustKnapsack robust)
    : instance_(graph, std::move(times), capacity, stations, std::move(exact), std::move(rules),
                std::move(robust)),
      memory_(memory),
      favourite_(favourite) {
  start();
}

void Search::deepen(Grid grid, Packing hint) {
  portfolio_.clear();
  hint_ = std::move(hint);
  grid_ = grid;
  instance_.deepen(std::move(grid));
  start();
  relax();
}

// The relaxations take turns, the quicker first.
void Search::relax() {
  const Graph& graph = instance_.graph;
  const Switches& switches = instance_.switches;
  const bool is_small = graph.size() <= kMostTasksToRelax;
  if (verdict_ != Verdict::kUndecided || !(is_small || has_many_alike())) return;
  if (relaxations_ == 0 && !switches.allows(Part::kKnapsackRelaxation)) ++relaxations_;
  const bool has_pairs =
      graph.arcs() > 0 && !graph.is_u() && graph.size() <= kFewTasksPerStation * instance_.stations;
  std::unique_ptr<Pricing> pricing;
  const Part part = ++relaxations_ == 1 ? Part::kKnapsackRelaxation : Part::kPairRelaxation;
  if (relaxations_ == 1) {
    pricing = std::make_unique<KnapsackPricing>(instance_);
  } else if (relaxations_ == 2 && graph.has_closure() && switches.uses(part, has_pairs)) {
    pricing = std::make_unique<PairPricing>(instance_);
  } else {
    return;
  }
  auto relaxation = std::make_unique<Relaxation>(instance_, std::move(pricing), relaxed_);
  if (!switches.forces(part)) return portfolio_.enter(std::move(relaxation));
  // In the portfolio it would lose to a search that an easy instance hardly delays.
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided) verdict = relaxation->step();
  if (verdict == Verdict::kRefuted) verdict_ = verdict;
}

// Such jobs have a small relaxation, whose cover is a packing but for a few of them.
bool Search::has_many_alike() const {
  const int lengths = instance_.size_class[instance_.longest_first.front()] + 1;
  return instance_.graph.arcs() == 0 && instance_.robust.empty() && instance_.rules.empty() &&
         lengths <= kMostTasksToRelax && instance_.graph.size() > kMostTasksToRelax;
}

void Search::start() {
  portfolio_.clear();
  depth_first_ = false;
  const Subproblem whole{TaskSet::all(instance_.graph.size()), {0, 0}};
  if (instance_.is_refuted_by_windows() ||
      !NodeBounds(instance_).assess(whole.tasks, {kFront, 1, instance_.stations})) {
    verdict_ = Verdict::kRefuted;
  }
  if (verdict_ != Verdict::kUndecided) return;
  const Switches& switches = instance_.switches;
  if (switches.forces(Part::kDepthFirst)) return start_depth_first();
  const bool has_arcs = instance_.graph.arcs() > 0;
  // A complete search reads all tasks for each station. On a long line it comes second.
  const bool is_long = instance_.graph.size() > kMostTasksOfAShortLine;
  // The exchange and the sweep only add times up.
  const bool is_plain = instance_.robust.empty();
  if (is_plain && !has_arcs && switches.uses(Part::kExchange, instance_.lattice || is_long)) {
    portfolio_.enter(std::make_unique<Exchange>(instance_, hint_), kNoDirection, is_long);
  } else if (!hint_.empty() && switches.allows(Part::kRepair)) {
    portfolio_.enter(std::make_unique<Repair>(instance_, hint_));
  }
  if (is_plain && switches.uses(Part::kSweep, is_long) && !instance_.rules.has_positions() &&
      instance_.rules.together().empty()) {
    portfolio_.enter(std::make_unique<Sweep>(instance_), kNoDirection, has_arcs);
  }
  if (grid_ && !is_middle_ && switches.uses(Part::kNarrowEnds, !is_long) &&
      NarrowEnds::suits(instance_)) {
    const auto searcher = [this](const TaskSet& tasks, int stations) {
      return std::make_unique<OfMiddle>(*this, tasks, stations);
    };
    portfolio_.enter(std::make_unique<NarrowEnds>(instance_, searcher), kNoDirection, true);
    // Forced, it never gives up, and would lose to the others on an easy instance.
    if (switches.forces(Part::kNarrowEnds)) return;
  }
  const bool by_tasks = switches.allows(Part::kTaskByTask) && TaskByTask::suits(instance_);
  if (by_tasks) {
    for (Side side : {kFront, kBack}) {
      const int number = kDirections + side;
      portfolio_.enter(std::make_unique<TaskByTask>(instance_, side), number, number == favourite_);
      if (!has_arcs) break;
    }
  }
  for (Direction direction :
       {Direction::kFromFront, Direction::kFromBack, Direction::kFromBothEnds}) {
    // Beside the dynamic program, one complete search is enough.
    if (by_tasks && has_arcs && direction != Direction::kFromBothEnds) continue;
    const int number = static_cast<int>(direction);
    portfolio_.enter(std::make_unique<BestFirst>(instance_, direction, whole), number,
                     number == favourite_);
    if (!has_arcs) break;
  }
}

Verdict Search::run(Steps steps, int threads) {
  while (relaxed_) {
    Relaxation::Outcome outcome = *std::exchange(relaxed_, std::nullopt);
    if (instance_.adopt(std::move(outcome.strongest))) start();
    if (has_many_alike() && verdict_ == Verdict::kUndecided &&
        instance_.switches.allows(Part::kExchange)) {
      portfolio_.enter(std::make_unique<Exchange>(instance_, std::move(outcome.draft)),
                       kNoDirection, true);
    }
    relax();
  }
  if (verdict_ != Verdict::kUndecided) return verdict_;
  keep_within_memory();
  if (const Portfolio::Member* winner = portfolio_.run(steps, threads)) {
    verdict_ = winner->verdict;
    winner_ = winner->direction;
    if (verdict_ == Verdict::kPacked) packing_ = winner->strategy->packing();
  }
  return verdict_;
}

// One complete strategy is enough, so the largest can go. When the last is
// too large, depth-first searches take over.
void Search::keep_within_memory() {
  while (!depth_first_ && portfolio_.bytes() > memory_) {
    portfolio_.drop_largest();
    if (!portfolio_.has_complete_strategy()) start_depth_first();
  }
}

void Search::start_depth_first() {
  portfolio_.clear();
  depth_first_ = true;
  for (Side side : {kFront, kBack}) {
    portfolio_.enter(std::make_unique<DepthFirst>(instance_, side, memory_ / 2));
  }
}

}  // namespace stabrad
