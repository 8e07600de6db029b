#include "portfolio.hpp"

#include <algorithm>
#include <future>
#include <mutex>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr Steps kRoundSteps = kShortRound * kShortRounds;

// Months of work. Steps that were really done cannot come near overflow, but a request could.
constexpr Steps kMostStepsAtOnce = Steps{1} << 50;

Steps steps_after(Steps rounds) {
  return rounds <= kShortRounds ? rounds * kShortRound : (rounds - kShortRounds + 1) * kRoundSteps;
}

Steps due_after(const Portfolio::Member& member, Steps rounds) {
  const Steps share = steps_after(rounds) - steps_after(member.first_round);
  if (!member.is_favourite) return share;
  return share + std::min(kExtraShares * share, kHeadStart + kLastingShares * share);
}

Verdict run_round(const Portfolio::Member& member) {
  Verdict verdict = Verdict::kUndecided;
  const Steps goal = due_after(member, member.rounds + 1);
  Strategy& strategy = *member.strategy;
  while (verdict == Verdict::kUndecided && strategy.steps() < goal) verdict = strategy.step();
  return verdict;
}

}  // namespace

void Portfolio::enter(std::unique_ptr<Strategy> strategy, int direction, bool is_favourite) {
  if (members_.empty()) rounds_ = 0;
  members_.push_back({std::move(strategy), direction, is_favourite, rounds_, rounds_});
}

void Portfolio::drop_largest() {
  members_.erase(std::max_element(members_.begin(), members_.end(), [](auto& one, auto& other) {
    return one.strategy->bytes() < other.strategy->bytes();
  }));
}

const Portfolio::Member* Portfolio::run(Steps steps, int threads) {
  const auto retired = [](const Member& member) { return member.verdict == Verdict::kGivenUp; };
  members_.erase(std::remove_if(members_.begin(), members_.end(), retired), members_.end());
  const Steps goal = steps_due() + std::clamp<Steps>(steps, 0, kMostStepsAtOnce);
  const Steps longest_round = kRoundSteps * (static_cast<Steps>(members_.size()) + kExtraShares);
  while (steps_due() < goal) rounds_ += std::max<Steps>(1, (goal - steps_due()) / longest_round);

  std::mutex mutex;
  const auto work = [&] {
    std::unique_lock lock(mutex);
    while (Member* member = next_to_run(threads > 1 ? kLeadRounds : 0)) {
      member->busy = true;
      lock.unlock();
      const Verdict verdict = run_round(*member);
      lock.lock();
      member->verdict = verdict;
      member->busy = false;
      ++member->rounds;
    }
  };
  std::vector<std::future<void>> others;
  for (int i = 1; i < std::min(threads, static_cast<int>(members_.size())); ++i) {
    // With both policies, a thread that cannot be started is no error.
    others.push_back(std::async(std::launch::async | std::launch::deferred, work));
  }
  work();
  for (auto& other : others) other.get();
  return winner();
}

Steps Portfolio::steps_due() const {
  Steps steps = 0;
  for (const Member& member : members_) steps += due_after(member, rounds_);
  return steps;
}

// The one furthest behind, among those that can still win. A favourite should be `lead` rounds
// ahead.
Portfolio::Member* Portfolio::next_to_run(Steps lead) {
  const auto progress = [&](const Member& member) {
    return member.rounds - (member.is_favourite ? lead : 0);
  };
  const Member* leader = winner();
  Member* next = nullptr;
  for (Member& member : members_) {
    const Steps last = leader ? leader->rounds - (leader < &member) : rounds_;
    if (member.busy || member.verdict != Verdict::kUndecided || member.rounds >= last) continue;
    if (!next || progress(member) < progress(*next)) next = &member;
  }
  return next;
}

const Portfolio::Member* Portfolio::winner() const {
  const Member* first = nullptr;
  for (const Member& member : members_) {
    const bool decided = member.verdict == Verdict::kPacked || member.verdict == Verdict::kRefuted;
    if (decided && (!first || member.rounds < first->rounds)) first = &member;
  }
  return first;
}

bool Portfolio::has_complete_strategy() const {
  return std::any_of(members_.begin(), members_.end(),
                     [](const Member& member) { return member.strategy->is_complete(); });
}

std::size_t Portfolio::bytes() const {
  std::size_t bytes = 0;
  for (const Member& member : members_) bytes += member.strategy->bytes();
  return bytes;
}

}  // namespace stabrad
