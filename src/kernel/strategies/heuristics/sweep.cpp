#include "strategies/heuristics/sweep.hpp"

#include <algorithm>
#include <array>

#include "basics/tuning.hpp"

namespace stabrad {

Verdict Sweep::step() {
  if (spare_ < 0) {
    if (passes_ == kMostPasses) return Verdict::kGivenUp;
    begin_pass();
    return Verdict::kUndecided;
  }
  try_load(tries_++ == 0);
  const Time stations_left = instance_.stations - static_cast<Time>(filled_.size());
  const bool will_do = tries_ >= tries_allowed_ / 4 && 2 * best_idle_ <= spare_ / stations_left;
  return will_do || tries_ == tries_allowed_ ? close_station() : Verdict::kUndecided;
}

void Sweep::begin_pass() {
  tries_allowed_ = kFirstTries << (passes_++ / 2);
  side_ = opposite(side_);
  spare_ = instance_.stations * instance_.capacity - instance_.total;
  filled_.clear();
  ready_.clear();
  waits_.clear();
  for (Task task = 0; task < instance_.graph.size(); ++task) {
    waits_.push_back(static_cast<int>(instance_.graph.next(opposite(side_), task).size()));
    if (waits_.back() == 0) ready_.emplace(instance_.times[task], task);
  }
  steps_ += instance_.graph.size() + kStepsPerMove * static_cast<Steps>(ready_.size());
}

Verdict Sweep::close_station() {
  for (Task task : best_) place(task);
  filled_.push_back(best_);
  tries_ = 0;
  if (ready_.empty()) return Verdict::kPacked;
  const bool is_stuck = best_.empty() || static_cast<int>(filled_.size()) == instance_.stations;
  spare_ = is_stuck ? -1 : spare_ - best_idle_;
  return Verdict::kUndecided;
}

// Takes the longest task that fits or, half of the time if not greedy, one of a random length.
void Sweep::try_load(bool is_greedy) {
  Load load;
  Time idle = instance_.capacity;
  for (auto next = longest_within(idle, load); next != ready_.end();
       next = longest_within(idle, load)) {
    if (!is_greedy && next->first < idle && random_() % 2 == 0) {
      const auto other = longest_within(static_cast<Time>(random_() % (next->first + 1)), load);
      if (other != ready_.end()) next = other;
    }
    idle -= next->first;
    load.push_back(next->second);
    place(load.back());
  }
  std::for_each(load.rbegin(), load.rend(), [&](Task task) { take_back(task); });
  for (; !instance_.fits(load); load.pop_back()) idle += instance_.times[load.back()];
  double cost = static_cast<double>(idle);
  for (Task task : load) {
    const double time = static_cast<double>(instance_.times[task]);
    cost -= kSweepBias * time * time / static_cast<double>(instance_.capacity);
  }
  if (is_greedy || cost < best_cost_) {
    best_cost_ = cost;
    best_ = std::move(load);
    best_idle_ = idle;
  }
}

Sweep::Ready::iterator Sweep::longest_within(Time time, const Load& load) {
  ++steps_;
  auto found = ready_.upper_bound({time, kMaxTasks});
  for (int barred = 0; barred < kMostBarred && found != ready_.begin(); ++barred) {
    --found;
    if (instance_.rules.empty() || instance_.rules.is_free(found->second)) return found;
    Load grown = load;
    grown.push_back(found->second);
    steps_ += static_cast<Steps>(grown.size());
    if (instance_.rules.obeyed_by(grown, 1)) return found;
  }
  return ready_.end();
}

void Sweep::place(Task task) {
  ready_.erase({instance_.times[task], task});
  for (Task after : instance_.graph.next(side_, task)) {
    if (--waits_[after] == 0) ready_.emplace(instance_.times[after], after);
  }
  steps_ += kStepsPerMove + static_cast<Steps>(instance_.graph.next(side_, task).size());
}

void Sweep::take_back(Task task) {
  for (Task after : instance_.graph.next(side_, task)) {
    if (waits_[after]++ == 0) ready_.erase({instance_.times[after], after});
  }
  ready_.emplace(instance_.times[task], task);
  steps_ += kStepsPerMove;
}

Packing Sweep::packing() const {
  std::array<Packing, 2> ends;
  ends[side_] = filled_;
  return instance_.join(std::move(ends), instance_.stations);
}

}  // namespace stabrad
