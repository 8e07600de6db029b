#include "loads/load_enumerator.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {

template <class Act>
auto LoadEnumerator::for_this_line(Act act) {
  if (is_u_) return has_rules_ ? act(LineKind<true, true>()) : act(LineKind<false, true>());
  return has_rules_ ? act(LineKind<true, false>()) : act(LineKind<false, false>());
}

void LoadEnumerator::replay(const Load& bookmark) {
  for_this_line([&](auto line) {
    using Line = decltype(line);
    for (Task taken : bookmark) {
      while (next_candidate<Line>() != taken) leave<Line>(candidates_[now_.next]);
      take<Line>(taken);
    }
  });
}

bool LoadEnumerator::advance(Steps pause_at) {
  return for_this_line([&](auto line) {
    using Line = decltype(line);
    return instance_.debug_solution ? follow_debug_solution<Line>() : find_load<Line>(pause_at);
  });
}

template <class Line>
bool LoadEnumerator::find_load(Steps pause_at) {
  if (at_load_) finished_ = !backtrack<Line>();
  at_load_ = false;
  while (!finished_) {
    if (++steps_ > guide_due_) build_guide();
    const Task task = next_candidate<Line>();
    if (!can_complete()) {
      finished_ = !backtrack<Line>();
    } else if (task == kNoTask) {
      at_load_ = is_worth_trying<Line>();
      if (at_load_) return true;
      finished_ = !backtrack<Line>();
    } else if (fits<Line>(task)) {
      take<Line>(task);
      // Only here does the load alone tell where to go on.
      if ((Line::kHasRules ? steps() : steps_) >= pause_at + (is_guided_ ? guide_cost_ : 0))
        return false;
    } else {
      leave<Line>(task);
    }
  }
  return false;
}

// Walks the one branch of `find_load` that leads to the known load, with all of its tests.
template <class Line>
bool LoadEnumerator::follow_debug_solution() {
  finished_ |= std::exchange(at_load_, false);
  if (finished_) return false;
  if (guide_due_ != kNever) build_guide();
  const Load& known = instance_.debug_solution->load_at(slot_);
  for (Task task = next_candidate<Line>();; task = next_candidate<Line>()) {
    if (is_guided_ && !guide_.allows(now_.next, now_.code)) instance_.prunes("guide");
    if (!can_fill()) instance_.prunes("required tasks and the idle time to spare");
    if (task == kNoTask) break;
    if (std::find(known.begin(), known.end(), task) == known.end()) {
      leave<Line>(task);
    } else if (fits<Line>(task)) {
      take<Line>(task);
    } else {
      instance_.prunes(Line::kHasRules && !tracker_.can_spare(task) ? "staffing"
                       : is_guided_                                 ? "guide"
                                                                    : "capacity");
    }
  }
  if (load_.size() < known.size()) instance_.prunes("candidates");
  if (excess() > spare())
    instance_.prunes(instance_.lattice ? instance_.lattice->name() : "total time");
  if (!is_worth_trying<Line>()) instance_.prunes("weightings");
  return at_load_ = true;
}

template <class Line>
bool LoadEnumerator::is_worth_trying() {
  if (load_.empty() && !(Line::kHasRules && tracker_.may_stay_empty())) return false;
  if (Line::kHasRules) {
    for (Task task : maybe_barred_) {
      if (tracker_.admits(task)) forbid_room_for(task);
    }
    if (!can_fill()) return false;
  }
  return excess() <= spare() && bounds_.carries_enough_weight(load_);
}

template <class Line>
inline bool LoadEnumerator::fits(Task task) {
  const Time idle = now_.idle - instance_.times[task];
  if (idle < 0) return false;
  if (is_guided_ && !guide_.allows(now_.next + 1, now_.code + instance_.lattice->code(task))) {
    return false;
  }
  if (Line::kHasRules && !tracker_.can_spare(task)) return false;
  if (Line::kHasRules && Line::kIsU &&
      !tracker_.may_get_partners(task, [&](Task other) { return may_come(other); })) {
    return false;
  }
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

template <class Line>
inline Task LoadEnumerator::next_candidate() {
  for (; now_.next < candidates_.size(); ++now_.next) {
    const Task task = candidates_[now_.next];
    if (open_[Line::kIsU ? legs_[now_.next] : kFront].has(task)) return task;
  }
  return kNoTask;
}

template <class Line>
inline bool LoadEnumerator::is_required(Task task) const {
  return reach_.required[task] || (Line::kHasRules && Line::kIsU && tracker_.holds_partner(task));
}

inline void LoadEnumerator::close(Task task, Side leg) {
  const Placement placement{task, leg};
  open_[leg].remove(task);
  blocked_.push_back(placement);
}

// Moves past the next candidate, which is being taken or left.
template <class Line>
inline void LoadEnumerator::decide(Task task) {
  if (Line::kIsU) {
    leg_of_[task] = legs_[now_.next];
    for (Side leg : {kFront, kBack}) {
      if (open_[leg].has(task)) close(task, leg);
    }
  }
  ++now_.next;
  now_.undecided -= instance_.times[task];
}

template <class Line>
inline void LoadEnumerator::take(Task task) {
  choices_.push_back(
      {now_, blocked_.size(), left_out_.size(), Line::kHasRules ? maybe_barred_.size() : 0});
  load_.push_back(task);
  const bool brings_kind = Line::kHasRules && tracker_.take(task);
  decide<Line>(task);
  now_.idle -= instance_.times[task];
  if (instance_.lattice) now_.code += instance_.lattice->code(task);
  for (std::size_t i = first_in_reach(left_out_); i < left_out_.size(); ++i) {
    forbid_swap<Line>(left_out_[i], task);
  }
  if (!Line::kHasRules) return;
  block_barred<Line>(task, brings_kind);
  review_maybe_barred();
}

// Candidates that a task bars by a rule are closed at once, so that their time is not counted on.
template <class Line>
void LoadEnumerator::block_barred(Task taken, bool brings_kind) {
  const auto bar = [&](Task task) {
    if (!may_come(task) || tracker_.admits(task)) return;
    for (Side leg : {kFront, kBack}) {
      if (!open_[leg].has(task)) continue;
      block<Line>(task, leg);
      block_followers<Line>(task, leg);
    }
  };
  for (int group : instance_.rules.groups(taken)) {
    for (Task task : instance_.rules.apart()[group]) bar(task);
  }
  if (!brings_kind) return;
  for (std::size_t i = now_.next; i < candidates_.size(); ++i) bar(candidates_[i]);
  steps_ += static_cast<Steps>(candidates_.size() - now_.next) / 4;
}

template <class Line>
inline void LoadEnumerator::leave(Task task) {
  decide<Line>(task);
  if (is_required<Line>(task)) {
    now_.max_idle = -1;
  } else if (!Line::kHasRules) {
    forbid_room_for(task);
  } else if (!tracker_.may_be_needed_later(task) &&
             !(Line::kIsU && instance_.rules.is_tied(task))) {
    surely_fits_rules(task) ? forbid_room_for(task) : maybe_barred_.push_back(task);
  }
  left_out_.push_back(task);
  if (!can_complete()) {
    now_.max_idle = -1;
    return;
  }
  block_followers<Line>(task, Line::kIsU ? leg_of_[task] : kFront);
  if (!can_fill()) return;
  for (std::size_t i = first_in_reach(load_); i < load_.size(); ++i)
    forbid_swap<Line>(task, load_[i]);
  if (Line::kHasRules) review_maybe_barred();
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

template <class Line>
inline void LoadEnumerator::block(Task task, Side leg) {
  close(task, leg);
  ++steps_;
  if (Line::kIsU && open_[opposite(leg)].has(task)) return;
  now_.undecided -= instance_.times[task];
  if (is_required<Line>(task)) now_.max_idle = -1;
}

template <class Line>
inline void LoadEnumerator::block_followers(Task task, Side leg) {
  const Side side = Line::kIsU ? leg : slot_.side;
  if (instance_.graph.has_closure()) {
    const TaskSet& followers = instance_.graph.followers(side, task);
    return open_[leg].for_each_in(followers, [&](Task after) { block<Line>(after, leg); });
  }
  for (std::size_t spread = blocked_.size();; task = blocked_[spread++].task) {
    for (Task after : instance_.graph.next(side, task)) {
      if (open_[leg].has(after)) block<Line>(after, leg);
    }
    if (spread == blocked_.size()) return;
  }
}

// On a U, the followers that count are those on the leg of the task that gives way. If none of them
// remains, it can stand anywhere later.
template <class Line>
inline bool LoadEnumerator::dominates(Task outside, Task inside) const {
  if (!Line::kIsU) return instance_.dominates(slot_.side, outside, inside);
  const Side leg = leg_of_[inside];
  if (!waits_[opposite(leg)].has(inside)) return instance_.outranks(leg, outside, inside);
  return instance_.dominates(leg, outside, inside);
}

// An undominated load has no room to exchange a task for one that dominates it.
template <class Line>
inline void LoadEnumerator::forbid_swap(Task outside, Task inside) {
  const Time growth = instance_.times[outside] - instance_.times[inside];
  if (static_cast<Word>(growth) > static_cast<Word>(now_.max_idle)) return;  // Or it is negative.
  if (!dominates<Line>(outside, inside)) return;
  if (Line::kHasRules &&
      !(instance_.rules.can_replace(inside, outside) && surely_fits_rules(outside)))
    return;
  const bool same_time = instance_.size_class[outside] == instance_.size_class[inside];
  const Time needed = same_time ? 0 : growth + instance_.margin;
  now_.max_idle = std::min(now_.max_idle, needed + instance_.refusable_idle - 1);
}

// Leaves out the task taken last. False if there is none.
template <class Line>
inline bool LoadEnumerator::backtrack() {
  if (choices_.empty()) return false;
  const Choice& choice = choices_.back();
  for (; blocked_.size() > choice.blocked; blocked_.pop_back()) {
    open_[Line::kIsU ? blocked_.back().leg : kFront].add(blocked_.back().task);
  }
  left_out_.resize(choice.left_out);
  if (Line::kHasRules) maybe_barred_.resize(choice.maybe_barred);
  now_ = choice.progress;
  choices_.pop_back();
  const Task task = load_.back();
  load_.pop_back();
  if (Line::kHasRules) tracker_.give_back(task);
  leave<Line>(task);
  return true;
}

}  // namespace stabrad
