#include "loads/load_enumerator.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr Task kNoTask = -1;

std::size_t first_in_reach(const std::vector<Task>& tasks) {
  return tasks.size() - std::min(tasks.size(), kDominanceReach);
}

}  // namespace

void LoadEnumerator::replay(const Load& bookmark) {
  for (Task taken : bookmark) {
    while (next_candidate() != taken) {
      const Task task = candidates_[now_.next];
      has_rules_ ? leave<true>(task) : leave<false>(task);
    }
    has_rules_ ? take<true>(taken) : take<false>(taken);
  }
}

bool LoadEnumerator::advance(Steps pause_at) {
  if (instance_.debug_solution)
    return has_rules_ ? follow_debug_solution<true>() : follow_debug_solution<false>();
  return has_rules_ ? find_load<true>(pause_at) : find_load<false>(pause_at);
}

template <bool kHasRules>
bool LoadEnumerator::find_load(Steps pause_at) {
  if (at_load_) finished_ = !backtrack<kHasRules>();
  at_load_ = false;
  while (!finished_) {
    if (++steps_ > guide_due_) build_guide();
    const Task task = next_candidate();
    if (!can_complete()) {
      finished_ = !backtrack<kHasRules>();
    } else if (task == kNoTask) {
      at_load_ = is_worth_trying<kHasRules>();
      if (at_load_) return true;
      finished_ = !backtrack<kHasRules>();
    } else if (fits<kHasRules>(task)) {
      take<kHasRules>(task);
      // Only here does the load alone tell where to go on.
      if ((kHasRules ? steps() : steps_) >= pause_at + (is_guided_ ? guide_cost_ : 0)) return false;
    } else {
      leave<kHasRules>(task);
    }
  }
  return false;
}

// Walks the one branch of `find_load` that leads to the known load, with all of its tests.
template <bool kHasRules>
bool LoadEnumerator::follow_debug_solution() {
  finished_ |= std::exchange(at_load_, false);
  if (finished_) return false;
  if (guide_due_ != kNever) build_guide();
  const Load& known = instance_.debug_solution->load_at(slot_);
  for (Task task = next_candidate();; task = next_candidate()) {
    if (is_guided_ && !guide_.allows(now_.next, now_.code)) instance_.prunes("guide");
    if (!can_fill()) instance_.prunes("required tasks and the idle time to spare");
    if (task == kNoTask) break;
    if (std::find(known.begin(), known.end(), task) == known.end()) {
      leave<kHasRules>(task);
    } else if (fits<kHasRules>(task)) {
      take<kHasRules>(task);
    } else {
      instance_.prunes(kHasRules && !tracker_.can_spare(task) ? "staffing"
                       : is_guided_                           ? "guide"
                                                              : "capacity");
    }
  }
  if (load_.size() < known.size()) instance_.prunes("candidates");
  if (excess() > spare())
    instance_.prunes(instance_.lattice ? instance_.lattice->name() : "total time");
  if (!is_worth_trying<kHasRules>()) instance_.prunes("weightings");
  return at_load_ = true;
}

template <bool kHasRules>
bool LoadEnumerator::is_worth_trying() {
  if (load_.empty() && !(kHasRules && tracker_.may_stay_empty())) return false;
  if (kHasRules) {
    for (Task task : maybe_barred_) {
      if (tracker_.admits(task)) forbid_room_for(task);
    }
    if (!can_fill()) return false;
  }
  return excess() <= spare() && bounds_.carries_enough_weight(load_);
}

template <bool kHasRules>
bool LoadEnumerator::fits(Task task) {
  const Time idle = now_.idle - instance_.times[task];
  if (idle < 0) return false;
  if (is_guided_ && !guide_.allows(now_.next + 1, now_.code + instance_.lattice->code(task))) {
    return false;
  }
  if (kHasRules && !tracker_.can_spare(task)) return false;
  if (idle >= instance_.margin) return true;
  steps_ += static_cast<Steps>(load_.size()) * instance_.exact.width() / 4;
  return instance_.exact.fit(load_, task);
}

bool LoadEnumerator::can_fill() const {
  return now_.max_idle >= 0 && now_.idle - now_.undecided <= now_.max_idle;
}

bool LoadEnumerator::can_complete() const {
  return can_fill() && (!is_guided_ || guide_.allows(now_.next, now_.code));
}

Task LoadEnumerator::next_candidate() {
  while (now_.next < candidates_.size() && !open_.has(candidates_[now_.next])) ++now_.next;
  return now_.next < candidates_.size() ? candidates_[now_.next] : kNoTask;
}

template <bool kHasRules>
inline void LoadEnumerator::take(Task task) {
  choices_.push_back(
      {now_, blocked_.size(), left_out_.size(), kHasRules ? maybe_barred_.size() : 0});
  load_.push_back(task);
  const bool brings_kind = kHasRules && tracker_.take(task);
  ++now_.next;
  now_.idle -= instance_.times[task];
  now_.undecided -= instance_.times[task];
  if (instance_.lattice) now_.code += instance_.lattice->code(task);
  for (std::size_t i = first_in_reach(left_out_); i < left_out_.size(); ++i) {
    forbid_swap<kHasRules>(left_out_[i], task);
  }
  if (!kHasRules) return;
  block_barred(task, brings_kind);
  review_maybe_barred();
}

// Candidates that a task bars by a rule are closed at once, so that their time is not counted on.
void LoadEnumerator::block_barred(Task taken, bool brings_kind) {
  const auto bar = [&](Task task) {
    if (!may_come(task) || tracker_.admits(task)) return;
    block(task);
    block_followers(task);
  };
  for (int group : instance_.rules.groups(taken)) {
    for (Task task : instance_.rules.apart()[group]) bar(task);
  }
  if (!brings_kind) return;
  for (std::size_t i = now_.next; i < candidates_.size(); ++i) bar(candidates_[i]);
  steps_ += static_cast<Steps>(candidates_.size() - now_.next) / 4;
}

template <bool kHasRules>
inline void LoadEnumerator::leave(Task task) {
  ++now_.next;
  now_.undecided -= instance_.times[task];
  if (required_[task]) {
    now_.max_idle = -1;
  } else if (!kHasRules) {
    forbid_room_for(task);
  } else if (!tracker_.may_be_needed_later(task)) {
    surely_fits_rules(task) ? forbid_room_for(task) : maybe_barred_.push_back(task);
  }
  left_out_.push_back(task);
  if (!can_complete()) {
    now_.max_idle = -1;
    return;
  }
  block_followers(task);
  if (!can_fill()) return;
  for (std::size_t i = first_in_reach(load_); i < load_.size(); ++i)
    forbid_swap<kHasRules>(task, load_[i]);
  if (kHasRules) review_maybe_barred();
}

// A maximal load has no room for a task that it left out.
void LoadEnumerator::forbid_room_for(Task task) {
  now_.max_idle = std::min(now_.max_idle,
                           instance_.times[task] + instance_.refusable_idle + instance_.margin - 1);
}

void LoadEnumerator::review_maybe_barred() {
  steps_ += static_cast<Steps>(maybe_barred_.size() / 4);
  for (Task task : maybe_barred_) {
    if (instance_.times[task] <= now_.max_idle && surely_fits_rules(task)) forbid_room_for(task);
  }
}

// Whether the rules let a task join the load, whichever candidates are still taken.
bool LoadEnumerator::surely_fits_rules(Task task) const {
  return tracker_.surely_admits(task, [&](Task other) { return may_come(other); });
}

inline void LoadEnumerator::block(Task task) {
  open_.remove(task);
  blocked_.push_back(task);
  now_.undecided -= instance_.times[task];
  if (required_[task]) now_.max_idle = -1;
  ++steps_;
}

void LoadEnumerator::block_followers(Task task) {
  if (instance_.graph.has_closure()) {
    const TaskSet& followers = instance_.graph.followers(slot_.side, task);
    return open_.for_each_in(followers, [&](Task after) { block(after); });
  }
  for (std::size_t spread = blocked_.size();; task = blocked_[spread++]) {
    for (Task after : instance_.graph.next(slot_.side, task)) {
      if (open_.has(after)) block(after);
    }
    if (spread == blocked_.size()) return;
  }
}

// An undominated load has no room to exchange a task for one that dominates it.
template <bool kHasRules>
void LoadEnumerator::forbid_swap(Task outside, Task inside) {
  const Time growth = instance_.times[outside] - instance_.times[inside];
  if (static_cast<Word>(growth) > static_cast<Word>(now_.max_idle)) return;  // Or it is negative.
  if (!instance_.dominates(slot_.side, outside, inside)) return;
  if (kHasRules && !(instance_.rules.can_replace(inside, outside) && surely_fits_rules(outside)))
    return;
  const bool same_time = instance_.size_class[outside] == instance_.size_class[inside];
  const Time needed = same_time ? 0 : growth + instance_.margin;
  now_.max_idle = std::min(now_.max_idle, needed + instance_.refusable_idle - 1);
}

// Leaves out the task taken last. False if there is none.
template <bool kHasRules>
inline bool LoadEnumerator::backtrack() {
  if (choices_.empty()) return false;
  const Choice& choice = choices_.back();
  for (; blocked_.size() > choice.blocked; blocked_.pop_back()) open_.add(blocked_.back());
  left_out_.resize(choice.left_out);
  if (kHasRules) maybe_barred_.resize(choice.maybe_barred);
  now_ = choice.progress;
  choices_.pop_back();
  const Task task = load_.back();
  load_.pop_back();
  if (kHasRules) tracker_.give_back(task);
  leave<kHasRules>(task);
  return true;
}

}  // namespace stabrad
