#include "vectors/vector_enumerator.hpp"

#include <algorithm>
#include <utility>

#include "loads/candidates.hpp"

namespace stabrad {

bool VectorEnumerator::advance(Steps pause_at) {
  if (!prunes_) return follow_debug_solution();
  if (std::exchange(at_load_, false)) finished_ = !backtrack();
  while (!finished_) {
    steps_ += 1 + products_ / 2;
    if (!can_fill()) {
      finished_ = !backtrack();
    } else if (const Task task = next_candidate(); task == kNoTask) {
      at_load_ = !is_improvable() && passes_bounds();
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
bool VectorEnumerator::follow_debug_solution() {
  finished_ |= std::exchange(at_load_, false);
  if (finished_) return false;
  const int station = instance_.known_station(stage_, slot_.side);
  const Load& known = instance_.fullest().debug_solution->stations()[station];
  for (Task task = next_candidate();; task = next_candidate()) {
    if (!can_fill()) instance_.prunes("required tasks and the idle time to spare");
    if (task == kNoTask) break;
    if (std::find(known.begin(), known.end(), task) == known.end()) {
      leave(task);
    } else if (fits(task)) {
      take(task);
    } else {
      instance_.prunes("room or staffing");
    }
  }
  if (load_.size() < known.size()) instance_.prunes("candidates");
  if (!passes_bounds()) instance_.prunes("weightings");
  return at_load_ = true;
}

Task VectorEnumerator::next_candidate() {
  while (next_ < candidates_.size() && !open_.has(candidates_[next_])) ++next_;
  return next_ < candidates_.size() ? candidates_[next_] : kNoTask;
}

// The signs of all products are tested at once.
inline bool VectorEnumerator::can_fill() const {
  Time signs = 0;
  for (const Account* own = now_; own < now_ + products_; ++own) {
    signs |= own->max_idle | (own->max_idle + own->undecided - own->idle);
  }
  return signs >= 0 && !is_dead_;
}

inline bool VectorEnumerator::has_room_for(Task task) {
  const Time* times = times_of(task);
  Time signs = 0;
  for (int product = 0; product < products_; ++product) signs |= now_[product].idle - times[product];
  return signs >= 0 && ((!instance_.has_rises && instance_.margin == 0) || passes_with(task));
}

bool VectorEnumerator::passes_with(Task task) {
  bool is_sure = true;
  for (int product = 0; product < products_; ++product) {
    const RobustKnapsack& knapsack = instance_.knapsacks[product];
    Time idle = now_[product].idle - times_of(task)[product];
    if (instance_.has_rises) {
      idle -= knapsack.protection(rises_at(load_.size())[product], knapsack.rises(type_, task));
    }
    if (idle < 0) return false;
    is_sure &= idle >= instance_.margin;
  }
  if (is_sure) return true;
  steps_ += static_cast<Steps>((8 + load_.size()) * products_);
  Load fuller = load_;
  fuller.push_back(task);
  return instance_.fits(std::move(fuller), crew_, type_);
}

inline bool VectorEnumerator::fits(Task task) {
  return has_room_for(task) && (!has_rules_ || (tracker_.admits(task) && tracker_.can_spare(task)));
}

void VectorEnumerator::take(Task task) {
  choices_.push_back({next_++, blocked_.size(), left_out_.size()});
  const Time* times = times_of(task);
  for (int product = 0; product < products_; ++product, ++now_) {
    now_[products_] = {now_->idle - times[product], now_->undecided - times[product],
                       now_->max_idle};
  }
  for (int product = 0; instance_.has_rises && product < products_; ++product) {
    const RobustKnapsack& knapsack = instance_.knapsacks[product];
    knapsack.merge(rises_at(load_.size())[product], knapsack.rises(type_, task),
                   rises_at(load_.size() + 1)[product]);
    ++steps_;
  }
  load_.push_back(task);
  is_taken_.add(task);
  if (has_rules_) tracker_.take(task);
  if (!prunes_ || !instance_.graph.has_closure()) return;
  is_left_out_.for_each_in(instance_.stronger[slot_.side][task], [&](Task outside) {
    if (surely_fits_rules(outside)) forbid_room_for(times_of(outside), times);
  });
}

void VectorEnumerator::leave(Task task) {
  ++next_;
  close(task);
  left_out_.push_back(task);
  is_left_out_.add(task);
  const bool may_come = prunes_ && surely_fits_rules(task);
  if (may_come && !(has_rules_ && tracker_.may_be_needed_later(task))) {
    forbid_room_for(times_of(task), zeros_.data());
  }
  is_dead_ = !can_fill();
  if (is_dead_) return;
  block_followers(instance_.graph, slot_.side, task, open_, blocked_, [&](Task after) {
    close(after);
    ++steps_;
  });
  if (!may_come || !instance_.graph.has_closure()) return;
  is_taken_.for_each_in(instance_.weaker[slot_.side][task],
                        [&](Task inside) { forbid_room_for(times_of(task), times_of(inside)); });
}

inline void VectorEnumerator::close(Task task) {
  const Time* times = times_of(task);
  for (int product = 0; product < products_; ++product) now_[product].undecided -= times[product];
  is_dead_ |= required_[task] != 0;
}

// Leaves out the task taken last. False if there is none.
bool VectorEnumerator::backtrack() {
  if (choices_.empty()) return false;
  const Choice choice = choices_.back();
  choices_.pop_back();
  for (; blocked_.size() > choice.blocked; blocked_.pop_back()) open_.add(blocked_.back());
  for (; left_out_.size() > choice.left_out; left_out_.pop_back()) {
    is_left_out_.remove(left_out_.back());
  }
  next_ = choice.next;
  now_ -= products_;
  is_dead_ = false;
  const Task task = load_.back();
  load_.pop_back();
  is_taken_.remove(task);
  if (has_rules_) tracker_.give_back(task);
  leave(task);
  return true;
}

// Whether the rules let a task join the load, whichever candidates are still taken.
inline bool VectorEnumerator::surely_fits_rules(Task task) const {
  return !has_rules_ || tracker_.surely_admits(task, [](Task) { return true; });
}

// A load is of no use if it has room to exchange `inside` for `outside`. So some product must end
// without that room. If only one still can, its idle time is limited.
inline void VectorEnumerator::forbid_room_for(const Time* outside, const Time* inside) {
  Account* tight = nullptr;
  Time limit = 0;
  for (int product = 0; product < products_; ++product) {
    Account& own = now_[product];
    const Time growth = outside[product] - inside[product] + reserves_[product];
    if (growth <= std::max<Time>(0, own.idle - own.undecided)) continue;
    if (tight) return;
    tight = &own;
    limit = growth - 1;
  }
  if (tight) {
    tight->max_idle = std::min(tight->max_idle, limit);
  } else {
    is_dead_ = true;
  }
}

bool VectorEnumerator::passes_bounds() {
  if (load_.empty() && !(crew_ == 1 && has_rules_ && tracker_.may_stay_empty())) return false;
  steps_ += static_cast<Steps>(load_.size() * (least_.size() + bounds_.size()) / 8);
  for (std::size_t i = least_.size(); i-- > 0;) {
    carried_[i] = instance_.weightings[i].weight(load_);
    if (carried_[i] < least_[i]) return false;
  }
  return std::all_of(bounds_.begin(), bounds_.end(),
                     [&](const NodeBounds& bounds) { return bounds.carries_enough_weight(load_); });
}

// Whether a task that was left out can join the finished load, or replace one that it dominates.
bool VectorEnumerator::is_improvable() {
  // Then `forbid_room_for` has done all that follows.
  if (products_ == 1 && reserves_[0] == 0 && !has_rules_) return false;
  steps_ += static_cast<Steps>(left_out_.size() / 2);
  for (Task task : left_out_) {
    if (!has_room_for(task)) continue;
    if (!has_rules_ || (tracker_.admits(task) && !tracker_.may_be_needed_later(task))) return true;
  }
  if (!instance_.graph.has_closure()) return false;
  bool can = false;
  for (auto inside = load_.begin(); !can && inside != load_.end(); ++inside) {
    is_left_out_.for_each_in(instance_.stronger[slot_.side][*inside],
                             [&](Task outside) { can = can || can_swap(outside, *inside); });
  }
  return can;
}

bool VectorEnumerator::can_swap(Task outside, Task inside) {
  ++steps_;
  bool is_sure = true;
  for (int product = 0; product < products_; ++product) {
    const Time idle = now_[product].idle - times_of(outside)[product] + times_of(inside)[product];
    if (idle < 0) return false;
    is_sure &= idle >= reserves_[product];
  }
  if (has_rules_ && !tracker_.admits(outside)) return false;
  if (is_sure) return true;
  steps_ += static_cast<Steps>((8 + load_.size()) * products_);
  Load changed = load_;
  std::replace(changed.begin(), changed.end(), inside, outside);
  return instance_.fits(std::move(changed), crew_, type_);
}

}  // namespace stabrad
