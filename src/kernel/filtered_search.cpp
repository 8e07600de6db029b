#include "filtered_search.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {

FilteredSearch::FilteredSearch(PackingInstance instance, RivalFilter& filter, Time light,
                               std::size_t memory)
    : instance_(std::move(instance)), filter_(filter), memory_(memory) {
  if (instance_.rules.has_positions() || filter.size() != instance_.times.size()) {
    throw std::invalid_argument("the rules name stations, or the filter is for other tasks");
  }
  instance_.refusable_idle = instance_.capacity - std::clamp<Time>(light, -1, instance_.capacity);
  instance_.deepen({});
  start_ends();
  spent_.resize(ends_.size() + 1);
}

void FilteredSearch::start_ends() {
  ends_.clear();
  for (Side side : {kFront, kBack}) {
    ends_.push_back(std::make_unique<DepthFirst>(instance_, side, memory_ / 2, &filter_));
    if (instance_.graph.arcs() == 0) break;
  }
}

void FilteredSearch::seek_heavy(Time least, Time least_fallen, bool may_make_rivals) {
  heavy_.reset();
  if (instance_.graph.has_closure() && least > 0 &&
      instance_.switches.allows(Part::kHeavyStation)) {
    heavy_.emplace(instance_, filter_, least, least_fallen, may_make_rivals);
  }
}

Verdict FilteredSearch::run(Steps steps) {
  is_about_heavy_ = false;
  if (instance_.is_refuted_by_windows()) return Verdict::kRefuted;
  for (auto& end : ends_) end->leave_refused_loads();
  Verdict verdict = Verdict::kUndecided;
  for (const Steps before = this->steps();
       verdict == Verdict::kUndecided && this->steps() - before < steps;) {
    auto next = std::min_element(spent_.begin(), spent_.end() - 1);
    is_about_heavy_ = heavy_ && spent_.back() <= kHeavyShare * *next;
    if (is_about_heavy_) next = spent_.end() - 1;
    verdict = is_about_heavy_ ? after_heavy_turn(take_turn(*heavy_, *next))
                              : take_turn(*ends_[next - spent_.begin()], *next);
  }
  return verdict;
}

// Once loads have passed and been lightened, the listing can only end in a weighting.
Verdict FilteredSearch::after_heavy_turn(Verdict verdict) {
  Weighting weighting = heavy_->weighting();
  if (weighting.weights == instance_.times) return verdict;
  const bool is_of_use =
      weighting.capacity > 0 &&
      weighting.stations() > Weighting{instance_.times, instance_.capacity}.stations();
  if (is_of_use && verdict != Verdict::kRefuted) return verdict;
  heavy_.reset();
  is_about_heavy_ = false;
  if (!is_of_use) return Verdict::kUndecided;
  if (instance_.adopt(std::move(weighting))) start_ends();
  return instance_.is_refuted_by_windows() ? Verdict::kRefuted : Verdict::kUndecided;
}

Verdict FilteredSearch::take_turn(Strategy& strategy, Steps& spent) {
  const auto done = [&] { return strategy.steps() + filter_.steps(); };
  const Steps before = done();
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided && done() - before < kTurnSteps) verdict = strategy.step();
  spent += done() - before;
  if (verdict != Verdict::kPacked) return verdict;
  // The caller's look at a find takes about as long as a turn.
  spent += kTurnSteps;
  found_ = strategy.packing();
  return verdict;
}

Steps FilteredSearch::steps() const {
  return std::accumulate(spent_.begin(), spent_.end(), Steps{0});
}

}  // namespace stabrad
