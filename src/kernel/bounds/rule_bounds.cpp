#include "bounds/rule_bounds.hpp"

#include <algorithm>

namespace stabrad {

bool RuleBounds::has_too_many_apart(const TaskSet& rest, int stations) const {
  const auto is_left = [&](Task task) { return rest.has(task); };
  for (const Load& group : instance_.rules.apart()) {
    if (static_cast<int>(group.size()) <= stations) continue;
    if (std::count_if(group.begin(), group.end(), is_left) > stations) return true;
  }
  return false;
}

// A kind is present in at least as many stations as its tasks would fill.
bool RuleBounds::has_too_many_kinds(const TaskSet& rest, int stations) {
  constexpr Time kAbsent = -1;
  const Rules& rules = instance_.rules;
  if (rules.kind_count() == 0) return false;
  sums_.assign(rules.kind_count(), kAbsent);
  rest.for_each([&](Task task) {
    for (int kind : rules.kinds(task))
      sums_[kind] = std::max<Time>(0, sums_[kind]) + instance_.times[task];
  });
  Time presences = 0;
  for (Time time : sums_) {
    if (time != kAbsent) presences += std::max<Time>(1, divide_up(time, instance_.capacity));
  }
  return presences > Time{stations} * rules.max_kinds();
}

// The tasks whose windows close by some station must all fit the stations up to it.
bool RuleBounds::misses_a_deadline(const TaskSet& rest, Slot slot) {
  const std::vector<Head>& tails = instance_.heads[opposite(slot.side)];
  sums_.assign(slot.left, 0);
  rest.for_each([&](Task task) {
    const int latest = instance_.stations + 1 - tails[task].station;
    sums_[std::clamp(latest - slot.position, 0, slot.left - 1)] += instance_.times[task];
  });
  Time idle = 0;
  for (Time due : sums_) {
    idle += instance_.capacity - due;
    if (idle < 0) return true;
  }
  return false;
}

}  // namespace stabrad
