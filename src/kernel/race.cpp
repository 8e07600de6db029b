#include "race.hpp"

#include <algorithm>
#include <future>
#include <mutex>
#include <utility>

namespace stabrad {
namespace {

// Laps grow until a strategy can keep its data in the processor's cache.
constexpr Steps kShortLap = 1000;
constexpr Steps kShortLaps = 10;
constexpr Steps kLapSteps = kShortLap * kShortLaps;

constexpr Steps kExtraShares = 7;
constexpr Steps kLastingShares = 2;
constexpr Steps kHeadStart = 2'000'000;

// Months of work. Steps that were really done cannot come near overflow, but a request could.
constexpr Steps kMostStepsAtOnce = Steps{1} << 50;

Steps steps_after(Steps laps) {
  return laps <= kShortLaps ? laps * kShortLap : (laps - kShortLaps + 1) * kLapSteps;
}

Steps due_after(const Race::Runner& runner, Steps laps) {
  const Steps share = steps_after(laps) - steps_after(runner.first_lap);
  if (!runner.is_favourite) return share;
  return share + std::min(kExtraShares * share, kHeadStart + kLastingShares * share);
}

Verdict run_lap(const Race::Runner& runner) {
  Verdict verdict = Verdict::kUndecided;
  const Steps goal = due_after(runner, runner.laps + 1);
  Strategy& strategy = *runner.strategy;
  while (verdict == Verdict::kUndecided && strategy.steps() < goal) verdict = strategy.step();
  return verdict;
}

}  // namespace

void Race::enter(std::unique_ptr<Strategy> strategy, int lane, bool is_favourite) {
  if (runners_.empty()) laps_ = 0;
  runners_.push_back({std::move(strategy), lane, is_favourite, laps_, laps_});
}

void Race::drop_largest() {
  runners_.erase(std::max_element(runners_.begin(), runners_.end(), [](auto& one, auto& other) {
    return one.strategy->bytes() < other.strategy->bytes();
  }));
}

const Race::Runner* Race::run(Steps steps, int threads) {
  const auto retired = [](const Runner& runner) { return runner.verdict == Verdict::kGivenUp; };
  runners_.erase(std::remove_if(runners_.begin(), runners_.end(), retired), runners_.end());
  const Steps goal = steps_due() + std::clamp<Steps>(steps, 0, kMostStepsAtOnce);
  const Steps longest_lap = kLapSteps * (static_cast<Steps>(runners_.size()) + kExtraShares);
  while (steps_due() < goal) laps_ += std::max<Steps>(1, (goal - steps_due()) / longest_lap);

  std::mutex mutex;
  const auto work = [&] {
    std::unique_lock lock(mutex);
    while (Runner* runner = next_to_run(laps_)) {
      runner->busy = true;
      lock.unlock();
      const Verdict verdict = run_lap(*runner);
      lock.lock();
      runner->verdict = verdict;
      runner->busy = false;
      ++runner->laps;
    }
  };
  std::vector<std::future<void>> others;
  for (int i = 1; i < std::min(threads, static_cast<int>(runners_.size())); ++i) {
    // With both policies, a thread that cannot be started is no error.
    others.push_back(std::async(std::launch::async | std::launch::deferred, work));
  }
  work();
  for (auto& other : others) other.get();
  return winner();
}

Steps Race::steps_due() const {
  Steps steps = 0;
  for (const Runner& runner : runners_) steps += due_after(runner, laps_);
  return steps;
}

// The one furthest behind, among those that can still win.
Race::Runner* Race::next_to_run(Steps laps) {
  const Runner* leader = winner();
  Runner* next = nullptr;
  for (Runner& runner : runners_) {
    const Steps last = leader ? leader->laps - (leader < &runner) : laps;
    if (runner.busy || runner.verdict != Verdict::kUndecided || runner.laps >= last) continue;
    if (!next || runner.laps < next->laps) next = &runner;
  }
  return next;
}

const Race::Runner* Race::winner() const {
  const Runner* first = nullptr;
  for (const Runner& runner : runners_) {
    const bool decided = runner.verdict == Verdict::kPacked || runner.verdict == Verdict::kRefuted;
    if (decided && (!first || runner.laps < first->laps)) first = &runner;
  }
  return first;
}

bool Race::has_complete_strategy() const {
  return std::any_of(runners_.begin(), runners_.end(),
                     [](const Runner& runner) { return runner.strategy->is_complete(); });
}

std::size_t Race::bytes() const {
  std::size_t bytes = 0;
  for (const Runner& runner : runners_) bytes += runner.strategy->bytes();
  return bytes;
}

}  // namespace stabrad
