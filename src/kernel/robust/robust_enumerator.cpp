#include "robust/robust_enumerator.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"
#include "loads/load_enumerator.hpp"

namespace stabrad {

std::unique_ptr<LoadListing> listing_for(const PackingInstance& instance) {
  if (instance.robust.empty()) return std::make_unique<LoadEnumerator>(instance);
  return std::make_unique<RobustEnumerator>(instance);
}

RobustEnumerator::RobustEnumerator(const PackingInstance& instance)
    : instance_(instance),
      robust_(instance.robust),
      has_rules_(!instance.rules.empty()),
      tracker_(instance),
      bounds_(instance),
      types_(instance),
      reach_(instance, tracker_),
      open_(instance.graph.size()),
      rises_(instance.times.size() + 1) {}

void RobustEnumerator::start(const TaskSet& rest, Slot slot, const Load& bookmark, int) {
  slot_ = slot;
  type_ = robust_.type_of(mirrored(slot.side, slot.position, instance_.stations));
  const Span later = slot.span(instance_.stations).without_one_at(slot.side);
  const int uncertain = robust_.count_uncertain(later);
  is_type_later_ = {uncertain < later.count(), uncertain > 0};
  load_.clear();
  choices_.clear();
  blocked_.clear();
  left_out_.clear();
  at_load_ = false;
  steps_ += instance_.graph.size() + instance_.graph.arcs() / 8;
  finished_ = !types_.assess(rest, slot) || !bounds_.assess(rest, slot) ||
              (has_rules_ &&
               !tracker_.start(rest, slot, bounds_.unavoidable() + bounds_.spare(), kAnyKinds));
  if (finished_) return;
  now_ = {};
  gather_candidates(rest);
  for (Task taken : bookmark) {
    while (next_candidate() != taken) leave(candidates_[now_.next]);
    take(taken);
  }
}

void RobustEnumerator::gather_candidates(const TaskSet& rest) {
  open_.clear();
  candidates_.clear();
  const Time* times = robust_.times(type_);
  reach_.find(rest, slot_, slot_.side, times, robust_.capacity(), [&](Task task, bool can_join) {
    if (can_join) {
      candidates_.push_back(task);
      open_.add(task);
      now_.undecided_time += time_of(task);
      now_.undecided_value += types_.value(task);
    } else if (reach_.required[task]) {
      finished_ = instance_.prunes("candidates");
    }
  });
  timeless_ = 0;
  density_.assign(candidates_.size() + 1, 0);
  for (std::size_t i = candidates_.size(); i-- > 0;) {
    const double time = static_cast<double>(std::max<Time>(1, time_of(candidates_[i])));
    const double value = static_cast<double>(types_.value(candidates_[i]));
    density_[i] = std::max(density_[i + 1], value / time * kRoundedUp);
    timeless_ += time_of(candidates_[i]) == 0;
  }
  // Where stations are alike, this one may be the one with the largest task.
  const bool are_alike = instance_.graph.arcs() == 0 && !is_type_later_[1 - type_] &&
                         (!has_rules_ || tracker_.are_stations_alike());
  if (!are_alike || candidates_.empty() || instance_.debug_solution) return;
  reach_.required[longest_of(instance_, slot_.side, candidates_)] = true;
}

bool RobustEnumerator::advance(Steps pause_at) {
  if (instance_.debug_solution) return follow_debug_solution();
  if (std::exchange(at_load_, false)) finished_ = !backtrack();
  while (!finished_) {
    ++steps_;
    const Task task = next_candidate();
    if (!can_complete()) {
      finished_ = !backtrack();
    } else if (task == kNoTask) {
      at_load_ = passes_bounds() && !is_improvable();
      if (at_load_) return true;
      finished_ = !backtrack();
    } else if (fits(task)) {
      take(task);
      // Only here does the load alone tell where to go on.
      if (steps() >= pause_at) return false;
    } else {
      leave(task);
    }
  }
  return false;
}

// Walks the one branch of `advance` that leads to the known load, with all of its bounds.
bool RobustEnumerator::follow_debug_solution() {
  finished_ |= std::exchange(at_load_, false);
  if (finished_) return false;
  const Load& known = instance_.debug_solution->load_at(slot_);
  for (Task task = next_candidate();; task = next_candidate()) {
    if (!can_complete()) instance_.prunes("required tasks and the value to hold");
    if (task == kNoTask) break;
    if (std::find(known.begin(), known.end(), task) == known.end()) {
      leave(task);
    } else if (fits(task)) {
      take(task);
    } else {
      instance_.prunes("the margin test or staffing");
    }
  }
  if (load_.size() < known.size()) instance_.prunes("candidates");
  if (!passes_bounds()) instance_.prunes("weightings or total size");
  return at_load_ = true;
}

Task RobustEnumerator::next_candidate() {
  while (now_.next < candidates_.size() && !open_.has(candidates_[now_.next])) ++now_.next;
  return now_.next < candidates_.size() ? candidates_[now_.next] : kNoTask;
}

bool RobustEnumerator::can_complete() const {
  const Time missing = types_.least() - now_.value;
  return !now_.is_dead && now_.time + std::min(now_.undecided_time, idle()) >= now_.least_time &&
         missing <= now_.undecided_value &&
         static_cast<double>(missing) <=
             static_cast<double>(idle() + timeless_) * density_[now_.next];
}

bool RobustEnumerator::has_room_for(Task task) {
  if (time_of(task) > idle()) return false;
  const Time protection = robust_.protection(rises_[load_.size()], robust_.rises(type_, task));
  const Time left = robust_.capacity() - now_.time - time_of(task) - protection;
  if (left < 0 || left >= robust_.margin()) return left >= 0;
  steps_ += static_cast<Steps>(load_.size());
  changed_ = load_;
  changed_.push_back(task);
  return robust_.passes(type_, changed_);
}

bool RobustEnumerator::fits(Task task) {
  return has_room_for(task) && (!has_rules_ || (tracker_.admits(task) && tracker_.can_spare(task)));
}

void RobustEnumerator::take(Task task) {
  choices_.push_back({now_, blocked_.size(), left_out_.size()});
  const Rises &before = rises_[load_.size()], &own = robust_.rises(type_, task);
  now_.protection = robust_.protection(before, own);
  robust_.merge(before, own, rises_[load_.size() + 1]);
  load_.push_back(task);
  if (has_rules_) tracker_.take(task);
  ++now_.next;
  now_.time += time_of(task);
  now_.value += types_.value(task);
  now_.undecided_time -= time_of(task);
  now_.undecided_value -= types_.value(task);
  for (std::size_t i = first_in_reach(left_out_); i < left_out_.size(); ++i) {
    forbid_swap(left_out_[i], task);
  }
}

void RobustEnumerator::leave(Task task) {
  ++now_.next;
  close(task);
  left_out_.push_back(task);
  if (surely_fits_rules(task) && !(has_rules_ && tracker_.may_be_needed_later(task))) {
    forbid_room_for(time_of(task));
  }
  now_.is_dead = !can_complete();
  if (now_.is_dead) return;
  block_followers(instance_.graph, slot_.side, task, open_, blocked_, [&](Task after) {
    close(after);
    ++steps_;
  });
  if (!can_complete()) return;
  for (std::size_t i = first_in_reach(load_); i < load_.size(); ++i) forbid_swap(task, load_[i]);
}

void RobustEnumerator::close(Task task) {
  now_.undecided_time -= time_of(task);
  now_.undecided_value -= types_.value(task);
  now_.is_dead |= reach_.required[task] != 0;
}

// Leaves out the task taken last. False if there is none.
bool RobustEnumerator::backtrack() {
  if (choices_.empty()) return false;
  const Choice& choice = choices_.back();
  for (; blocked_.size() > choice.blocked; blocked_.pop_back()) open_.add(blocked_.back());
  left_out_.resize(choice.left_out);
  now_ = choice.progress;
  choices_.pop_back();
  const Task task = load_.back();
  load_.pop_back();
  if (has_rules_) tracker_.give_back(task);
  leave(task);
  return true;
}

// Whether the rules let a task join the load, whichever candidates are still taken.
bool RobustEnumerator::surely_fits_rules(Task task) const {
  return !has_rules_ || tracker_.surely_admits(task, [](Task) { return true; });
}

bool RobustEnumerator::dominates(Task outside, Task inside) const {
  if (!instance_.dominates(slot_.side, outside, inside)) return false;
  for (StationType type : {kOrdinary, kUncertain}) {
    if (is_type_later_[type] && !robust_.is_no_larger(type, inside, outside)) return false;
  }
  return !has_rules_ || instance_.rules.can_replace(inside, outside);
}

// A load is of no use if it could grow by this time, even with the largest protection that there
// is.
void RobustEnumerator::forbid_room_for(Time growth) {
  if (instance_.debug_solution) return;
  const Time sure = robust_.capacity() - robust_.most_protection(type_) - robust_.margin();
  now_.least_time = std::max(now_.least_time, sure - growth + 1);
}

void RobustEnumerator::forbid_swap(Task outside, Task inside) {
  if (instance_.debug_solution || !dominates(outside, inside) || !surely_fits_rules(outside))
    return;
  now_.is_dead |= robust_.is_no_larger(type_, outside, inside);
  forbid_room_for(time_of(outside) - time_of(inside));
}

bool RobustEnumerator::passes_bounds() const {
  if (load_.empty() && !(has_rules_ && tracker_.may_stay_empty())) return false;
  return bounds_.excess(load_, instance_.capacity - instance_.time_of(load_)) <= bounds_.spare() &&
         bounds_.carries_enough_weight(load_);
}

// Whether a task that was left out can join the finished load, or replace one that it dominates.
bool RobustEnumerator::is_improvable() {
  steps_ += static_cast<Steps>(left_out_.size() / 2);
  for (Task task : left_out_) {
    if (!has_room_for(task)) continue;
    if (!has_rules_ || (tracker_.admits(task) && !tracker_.may_be_needed_later(task))) return true;
  }
  // Without rises, `forbid_swap` has done all that follows.
  if (robust_.most_protection(type_) == 0) return false;
  for (std::size_t i = first_in_reach(load_); i < load_.size(); ++i) {
    bool has_others = false;
    for (std::size_t k = first_in_reach(left_out_); k < left_out_.size(); ++k) {
      const Task outside = left_out_[k];
      const Time growth = time_of(outside) - time_of(load_[i]);
      if (growth > idle() || !dominates(outside, load_[i])) continue;
      if (has_rules_ && !tracker_.admits(outside)) continue;
      if (!std::exchange(has_others, true)) gather_rises_without(i);
      const Time protection = robust_.protection(others_, robust_.rises(type_, outside));
      if (now_.time + growth + protection + robust_.margin() <= robust_.capacity()) return true;
    }
  }
  return false;
}

void RobustEnumerator::gather_rises_without(std::size_t place) {
  others_ = rises_[place];
  for (std::size_t i = place + 1; i < load_.size(); ++i) {
    robust_.merge(others_, robust_.rises(type_, load_[i]), merged_);
    others_.swap(merged_);
    ++steps_;
  }
}

}  // namespace stabrad
