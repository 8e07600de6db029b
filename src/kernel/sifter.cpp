#include "sifter.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace stabrad {
namespace {

constexpr Steps kTurnSteps = 20'000;
constexpr Steps kHeavyShare = 3;  // Beside one for each end.

}  // namespace

Sifter::Sifter(Question question, Sieve& sieve, Time light, std::size_t memory)
    : question_(std::move(question)), sieve_(sieve) {
  if (question_.rules.has_positions() || sieve.size() != question_.times.size()) {
    throw std::invalid_argument("the rules name stations, or the sieve is for other tasks");
  }
  question_.doubt = question_.capacity - std::clamp<Time>(light, -1, question_.capacity);
  question_.deepen({});
  for (Side side : {kFront, kBack}) {
    ends_.push_back(std::make_unique<DepthFirst>(question_, side, memory / 2, &sieve_));
    if (question_.graph.arcs() == 0) break;
  }
  spent_.resize(ends_.size() + 1);
}

void Sifter::seek_heavy(Time least, Time least_fallen) {
  heavy_.reset();
  if (question_.graph.has_closure() && least > 0 &&
      question_.switches.allows(Part::kHeavyStation)) {
    heavy_.emplace(question_, sieve_, least, least_fallen);
  }
}

Verdict Sifter::run(Steps steps) {
  is_about_heavy_ = false;
  if (question_.is_refuted_by_windows()) return Verdict::kRefuted;
  for (auto& end : ends_) end->leave_refused_loads();
  Verdict verdict = Verdict::kUndecided;
  for (const Steps before = this->steps();
       verdict == Verdict::kUndecided && this->steps() - before < steps;) {
    auto next = std::min_element(spent_.begin(), spent_.end() - 1);
    is_about_heavy_ = heavy_ && spent_.back() <= kHeavyShare * *next;
    if (is_about_heavy_) next = spent_.end() - 1;
    verdict = is_about_heavy_ ? take_turn(*heavy_, *next)
                              : take_turn(*ends_[next - spent_.begin()], *next);
  }
  return verdict;
}

Verdict Sifter::take_turn(Strategy& strategy, Steps& spent) {
  const auto done = [&] { return strategy.steps() + sieve_.steps(); };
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

Steps Sifter::steps() const { return std::accumulate(spent_.begin(), spent_.end(), Steps{0}); }

}  // namespace stabrad
