#include "loads/load_enumerator.hpp"

#include <algorithm>
#include <limits>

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
      has_rules_(!question.rules.empty()),
      watch_(question),
      outlook_(question),
      chain_(question.times.size()),
      open_(question.times.size()),
      required_(question.times.size()),
      place_(has_rules_ ? question.times.size() : 0) {}

void LoadEnumerator::start(const TaskSet& rest, Slot slot, const Load& bookmark, double share) {
  slot_ = slot;
  load_.clear();
  choices_.clear();
  blocked_.clear();
  left_out_.clear();
  doubtful_.clear();
  at_load_ = is_guided_ = false;
  steps_ += question_.graph.size() + question_.graph.arcs() / 8;
  finished_ = !outlook_.assess(rest, slot.left) ||
              (has_rules_ && !watch_.start(rest, slot, outlook_.unavoidable() + spare()));
  if (finished_) return;
  max_excess_ = share < 1 ? static_cast<Time>(spare() * share) : spare();
  now_ = {0, question_.capacity, 0, outlook_.unavoidable() + max_excess_};
  gather_candidates(rest);
  plan_guide(!bookmark.empty());
  replay(bookmark);
}

// A guide is built once the listing has cost half as much, and only if it rules out most loads.
void LoadEnumerator::plan_guide(bool is_resumed) {
  guide_due_ = std::numeric_limits<Steps>::max();
  const Time count = static_cast<Time>(candidates_.size());
  if (!question_.lattice || count == 0 || max_excess_ >= divide_up(now_.undecided, count)) return;
  guide_cost_ = Guide::cost(*question_.lattice, candidates_.size());
  guide_due_ = steps_ + (is_resumed ? 0 : guide_cost_ / 2);
}

void LoadEnumerator::build_guide() {
  const Lattice& lattice = *question_.lattice;
  outlook_.mark_loads(guide_.reset(lattice, candidates_.size()), max_excess_);
  guide_.build(lattice, question_.graph, slot_.side, candidates_, required_);
  is_guided_ = true;
  guide_due_ = std::numeric_limits<Steps>::max();
  steps_ += guide_cost_;
}

void LoadEnumerator::gather_candidates(const TaskSet& rest) {
  const Side side = slot_.side;
  const Time out_of_reach = question_.capacity + 1;
  candidates_.clear();
  std::fill(chain_.begin(), chain_.end(), 0);
  std::fill(open_.begin(), open_.end(), false);
  for (Task task : question_.order[side]) {
    if (!rest.has(task)) continue;
    const bool is_barred = question_.heads[side][task].station > slot_.position ||
                           (has_rules_ && !watch_.may_stand_here(task));
    const Time chain = is_barred ? out_of_reach : chain_[task] + question_.times[task];
    for (Task after : question_.graph.next(side, task)) {
      chain_[after] = std::max(chain_[after], chain);
    }
    const int latest = question_.stations + 1 - question_.heads[opposite(side)][task].station;
    required_[task] = latest <= slot_.position || slot_.left == 1 ||
                      (has_rules_ && !watch_.may_stand_later(task));
    if (chain < out_of_reach) {
      if (has_rules_) place_[task] = candidates_.size();
      candidates_.push_back(task);
      open_[task] = true;
      now_.undecided += question_.times[task];
    } else if (required_[task]) {
      finished_ = true;
    }
  }
  if (question_.graph.arcs() == 0 && (!has_rules_ || watch_.are_stations_alike()))
    require_longest();
}

// Where stations are alike, this one may be the one with the longest task.
void LoadEnumerator::require_longest() {
  if (candidates_.empty()) return;
  const std::vector<int>& rank = question_.rank[slot_.side];
  const auto lower = [&](Task one, Task other) { return rank[one] < rank[other]; };
  required_[*std::max_element(candidates_.begin(), candidates_.end(), lower)] = true;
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
    if (++steps_ > guide_due_) build_guide();
    const Task task = next_candidate();
    if (!can_complete()) {
      finished_ = !backtrack();
    } else if (task == kNoTask) {
      at_load_ = is_worth_trying();
      if (at_load_) return true;
      finished_ = !backtrack();
    } else if (fits(task)) {
      take(task);
      // Only here does the load alone tell where to go on.
      if (steps() >= pause_at + (is_guided_ ? guide_cost_ : 0)) return false;
    } else {
      leave(task);
    }
  }
  return false;
}

bool LoadEnumerator::is_worth_trying() {
  if (load_.empty() && !(has_rules_ && watch_.may_stay_empty())) return false;
  for (Task task : doubtful_) {
    if (watch_.admits(task)) forbid_room_for(task);
  }
  return can_fill() && excess() <= max_excess_ && outlook_.carries_enough_weight(load_);
}

bool LoadEnumerator::fits(Task task) {
  const Time idle = now_.idle - question_.times[task];
  if (idle < 0) return false;
  if (has_rules_ && !(watch_.admits(task) && watch_.can_spare(task))) return false;
  if (idle >= question_.margin) return true;
  steps_ += static_cast<Steps>(load_.size()) * question_.exact.width() / 4;
  return question_.exact.fit(load_, task);
}

bool LoadEnumerator::can_fill() const {
  return now_.max_idle >= 0 && now_.idle - now_.undecided <= now_.max_idle;
}

bool LoadEnumerator::can_complete() const {
  return can_fill() && (!is_guided_ || guide_.allows(now_.next, now_.code));
}

Task LoadEnumerator::next_candidate() {
  while (now_.next < candidates_.size() && !open_[candidates_[now_.next]]) ++now_.next;
  return now_.next < candidates_.size() ? candidates_[now_.next] : kNoTask;
}

void LoadEnumerator::take(Task task) {
  choices_.push_back({now_, blocked_.size(), left_out_.size(), doubtful_.size()});
  load_.push_back(task);
  if (has_rules_) watch_.take(task);
  ++now_.next;
  now_.idle -= question_.times[task];
  now_.undecided -= question_.times[task];
  if (question_.lattice) now_.code += question_.lattice->code(task);
  for (std::size_t i = first_in_reach(left_out_); i < left_out_.size(); ++i) {
    forbid_swap(left_out_[i], task);
  }
  if (has_rules_) review_doubtful();
}

void LoadEnumerator::leave(Task task) {
  ++now_.next;
  now_.undecided -= question_.times[task];
  if (required_[task]) {
    now_.max_idle = -1;
  } else if (!has_rules_) {
    forbid_room_for(task);
  } else if (watch_.admits(task) && !watch_.may_be_needed_later(task)) {
    is_welcome(task) ? forbid_room_for(task) : doubtful_.push_back(task);
  }
  left_out_.push_back(task);
  if (!can_fill()) return;
  for (std::size_t i = first_in_reach(load_); i < load_.size(); ++i) forbid_swap(task, load_[i]);
  if (can_fill()) block_followers(task);
  if (has_rules_) review_doubtful();
}

// A maximal load has no room for a task that it left out.
void LoadEnumerator::forbid_room_for(Task task) {
  now_.max_idle = std::min(now_.max_idle, question_.times[task] + question_.margin - 1);
}

void LoadEnumerator::review_doubtful() {
  steps_ += static_cast<Steps>(doubtful_.size() / 4);
  for (Task task : doubtful_) {
    if (question_.times[task] <= now_.max_idle && is_welcome(task)) forbid_room_for(task);
  }
}

// Whether the rules let a task join the load, whichever candidates are still taken.
bool LoadEnumerator::is_welcome(Task task) const {
  return watch_.surely_admits(
      task, [&](Task other) { return open_[other] && place_[other] >= now_.next; });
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
  const Time growth = question_.times[outside] - question_.times[inside];
  if (static_cast<Word>(growth) > static_cast<Word>(now_.max_idle)) return;  // Or it is negative.
  if (!question_.dominates(slot_.side, outside, inside)) return;
  if (has_rules_ && !(question_.rules.can_replace(inside, outside) && is_welcome(outside))) return;
  const bool same_time = question_.size_class[outside] == question_.size_class[inside];
  now_.max_idle = same_time ? -1 : std::min(now_.max_idle, growth + question_.margin - 1);
}

// Leaves out the task taken last. False if there is none.
bool LoadEnumerator::backtrack() {
  if (choices_.empty()) return false;
  const Choice& choice = choices_.back();
  for (; blocked_.size() > choice.blocked; blocked_.pop_back()) open_[blocked_.back()] = true;
  left_out_.resize(choice.left_out);
  doubtful_.resize(choice.doubtful);
  now_ = choice.progress;
  choices_.pop_back();
  const Task task = load_.back();
  load_.pop_back();
  if (has_rules_) watch_.give_back(task);
  leave(task);
  return true;
}

}  // namespace stabrad
