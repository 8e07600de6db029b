#include "load_enumerator.hpp"

#include <algorithm>

namespace stabrad {
namespace {

constexpr Task kNoTask = -1;

// Dominance is tried against this many recent tasks, or long stations would take quadratic time.
constexpr std::size_t kDominanceReach = 24;

std::size_t first_in_reach(const std::vector<Task>& tasks) {
  return tasks.size() - std::min(tasks.size(), kDominanceReach);
}

}  // namespace

LoadEnumerator::LoadEnumerator(const Question& question)
    : question_(question),
      chain_(question.times.size()),
      open_(question.times.size()),
      required_(question.times.size()) {}

void LoadEnumerator::start(const TaskSet& rest, Slot slot, const Load& bookmark) {
  slot_ = slot;
  load_.clear();
  choices_.clear();
  blocked_.clear();
  left_out_.clear();
  at_load_ = false;
  steps_ += question_.graph.size() + question_.graph.arcs() / 8;
  finished_ = !bounds_allow(rest);
  if (finished_) return;
  gather_candidates(rest);
  replay(bookmark);
}

// Also notes how much this station must take for the others to hold what is left.
bool LoadEnumerator::bounds_allow(const TaskSet& rest) {
  const Time capacity = question_.capacity;
  rest_times_.clear();
  rest_sums_.assign(1, 0);
  for (Task task : question_.longest_first) {
    if (!rest.has(task)) continue;
    rest_times_.push_back(question_.times[task]);
    rest_sums_.push_back(rest_sums_.back() + question_.times[task]);
  }
  now_ = {0, capacity, 0, slot_.left * capacity - rest_sums_.back()};
  if (slot_.left == 0) return false;
  for (int i = 0; i < kWeightings; ++i) {
    const Weighting& weighting = question_.weightings[i];
    Time weight = -(slot_.left - 1) * weighting.capacity;
    rest.for_each([&](Task task) { weight += weighting.weights[task]; });
    if (weight > weighting.capacity) return false;
    min_weight_[i] = weight;
  }
  return !wastes_too_much(rest_times_, capacity, slot_.left) &&
         !crowds_a_station(rest_sums_, capacity, slot_.left);
}

void LoadEnumerator::gather_candidates(const TaskSet& rest) {
  const Side side = slot_.side;
  const Time out_of_reach = question_.capacity + 1;
  candidates_.clear();
  std::fill(chain_.begin(), chain_.end(), 0);
  std::fill(open_.begin(), open_.end(), false);
  for (Task task : question_.order[side]) {
    if (!rest.has(task)) continue;
    const bool too_early = question_.heads[side][task].station > slot_.position;
    const Time chain = too_early ? out_of_reach : chain_[task] + question_.times[task];
    for (Task after : question_.graph.next(side, task)) {
      chain_[after] = std::max(chain_[after], chain);
    }
    const int latest = question_.stations + 1 - question_.heads[opposite(side)][task].station;
    required_[task] = latest <= slot_.position || slot_.left == 1;
    if (chain < out_of_reach) {
      candidates_.push_back(task);
      open_[task] = true;
      now_.undecided += question_.times[task];
    } else if (required_[task]) {
      finished_ = true;
    }
  }
  if (question_.graph.arcs() == 0 && !candidates_.empty()) {
    // Stations are then alike, so this one may be the one with the longest task.
    const std::vector<int>& rank = question_.rank[side];
    const auto lower = [&](Task one, Task other) { return rank[one] < rank[other]; };
    required_[*std::max_element(candidates_.begin(), candidates_.end(), lower)] = true;
  }
}

void LoadEnumerator::replay(const Load& bookmark) {
  for (Task taken : bookmark) {
    while (next_candidate() != taken) leave(candidates_[now_.next]);
    take(taken);
  }
}

bool LoadEnumerator::advance(Steps pause_at) {
  if (at_load_) finished_ = !backtrack();
  at_load_ = false;
  while (!finished_) {
    ++steps_;
    if (!can_complete()) {
      finished_ = !backtrack();
    } else if (const Task task = next_candidate(); task == kNoTask) {
      at_load_ = !load_.empty() && carries_enough_weight();
      if (at_load_) return true;
      finished_ = !backtrack();
    } else if (fits(task)) {
      take(task);
      // Only here does the load alone tell where to go on.
      if (steps_ >= pause_at) return false;
    } else {
      leave(task);
    }
  }
  return false;
}

bool LoadEnumerator::fits(Task task) {
  const Time idle = now_.idle - question_.times[task];
  if (idle < 0) return false;
  if (idle >= question_.margin) return true;
  steps_ += static_cast<Steps>(load_.size()) * question_.exact.width() / 4;
  return question_.exact.fit(load_, task);
}

bool LoadEnumerator::can_complete() const {
  return now_.max_idle >= 0 && now_.idle - now_.undecided <= now_.max_idle;
}

bool LoadEnumerator::carries_enough_weight() const {
  for (int i = 0; i < kWeightings; ++i) {
    Time missing = min_weight_[i];
    if (missing <= 0) continue;
    for (Task task : load_) missing -= question_.weightings[i].weights[task];
    if (missing > 0) return false;
  }
  return true;
}

Task LoadEnumerator::next_candidate() {
  while (now_.next < candidates_.size() && !open_[candidates_[now_.next]]) ++now_.next;
  return now_.next < candidates_.size() ? candidates_[now_.next] : kNoTask;
}

void LoadEnumerator::take(Task task) {
  choices_.push_back({now_, blocked_.size(), left_out_.size()});
  load_.push_back(task);
  ++now_.next;
  now_.idle -= question_.times[task];
  now_.undecided -= question_.times[task];
  for (std::size_t i = first_in_reach(left_out_); i < left_out_.size(); ++i) {
    forbid_swap(left_out_[i], task);
  }
}

void LoadEnumerator::leave(Task task) {
  const Time time = question_.times[task];
  ++now_.next;
  now_.undecided -= time;
  // A maximal load has no room for a task that it left out.
  now_.max_idle = required_[task] ? -1 : std::min(now_.max_idle, time + question_.margin - 1);
  left_out_.push_back(task);
  for (std::size_t i = first_in_reach(load_); i < load_.size(); ++i) forbid_swap(task, load_[i]);
  block_followers(task);
}

void LoadEnumerator::block_followers(Task task) {
  for (std::size_t spread = blocked_.size();; task = blocked_[spread++]) {
    for (Task after : question_.graph.next(slot_.side, task)) {
      if (!open_[after]) continue;
      open_[after] = false;
      blocked_.push_back(after);
      now_.undecided -= question_.times[after];
      if (required_[after]) now_.max_idle = -1;
      ++steps_;
    }
    if (spread == blocked_.size()) return;
  }
}

// An undominated load has no room to exchange a task for one that dominates it.
void LoadEnumerator::forbid_swap(Task outside, Task inside) {
  if (!question_.dominates(slot_.side, outside, inside)) return;
  const bool same_time = question_.size_class[outside] == question_.size_class[inside];
  const Time growth = question_.times[outside] - question_.times[inside] + question_.margin;
  now_.max_idle = same_time ? -1 : std::min(now_.max_idle, growth - 1);
}

// Leaves out the task taken last. False if there is none.
bool LoadEnumerator::backtrack() {
  if (choices_.empty()) return false;
  const Choice& choice = choices_.back();
  for (; blocked_.size() > choice.blocked; blocked_.pop_back()) open_[blocked_.back()] = true;
  left_out_.resize(choice.left_out);
  now_ = choice.progress;
  choices_.pop_back();
  const Task task = load_.back();
  load_.pop_back();
  leave(task);
  return true;
}

}  // namespace stabrad
