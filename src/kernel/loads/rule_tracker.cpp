#include "loads/rule_tracker.hpp"

namespace stabrad {

bool RuleTracker::start(const TaskSet& rest, Slot slot, Time idle, int kind_set) {
  slot_ = slot;
  station_ = mirrored(slot.side, slot.position, instance_.stations);
  idle_ = idle;
  has_pins_left_ = false;
  rest.for_each([&](Task task) { has_pins_left_ |= rules_.is_pinned(task); });
  has_group_.assign(rules_.apart().size(), false);
  of_kind_.assign(rules_.kind_count(), 0);
  of_tie_.assign(rules_.together().size(), 0);
  kinds_ = 0;
  if (kind_set != kAnyKinds) {
    for (int kind : rules_.kind_sets()[kind_set]) of_kind_[kind] = 1;
    kinds_ = rules_.max_kinds();
  }
  steps_ += instance_.graph.size() / 2 + static_cast<Steps>(has_group_.size() / 8) + slot.left / 8;
  return !bounds_.refute(rest, slot) && staffing_.start(rest, slot);
}

bool RuleTracker::may_stand_later(Task task) const {
  return rules_.first_allowed(task, slot_.side, slot_.position + 1, instance_.stations) <=
         slot_.last_position();
}

bool RuleTracker::admits(Task task) const {
  for (int group : rules_.groups(task)) {
    if (has_group_[group]) return false;
  }
  int kinds = kinds_;
  for (int kind : rules_.kinds(task)) kinds += of_kind_[kind] == 0;
  return kinds <= rules_.max_kinds();
}

bool RuleTracker::take(Task task) {
  const int kinds_before = kinds_;
  for (int group : rules_.groups(task)) has_group_[group] = true;
  for (int kind : rules_.kinds(task)) kinds_ += of_kind_[kind]++ == 0;
  if (rules_.is_tied(task)) ++of_tie_[rules_.tie(task)];
  if (staffing_.is_needed()) staffing_.take(task);
  return kinds_ > kinds_before;
}

void RuleTracker::give_back(Task task) {
  for (int group : rules_.groups(task)) has_group_[group] = false;
  for (int kind : rules_.kinds(task)) kinds_ -= --of_kind_[kind] == 0;
  if (rules_.is_tied(task)) --of_tie_[rules_.tie(task)];
  if (staffing_.is_needed()) staffing_.give_back(task);
}

}  // namespace stabrad
