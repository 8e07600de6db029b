#include "robust/type_bound.hpp"

#include <algorithm>

namespace stabrad {

TypeBound::TypeBound(const PackingInstance& instance)
    : instance_(instance),
      dearest_first_(instance.longest_first),
      may_use_(instance.times.size()),
      values_(instance.times.size()) {
  std::stable_sort(dearest_first_.begin(), dearest_first_.end(),
                   [&](Task one, Task other) { return price_of(one) > price_of(other); });
}

Time TypeBound::price_of(Task task) const {
  const Time size = instance_.times[task], larger = instance_.robust.uncertain_sizes()[task];
  return larger <= size ? kFullPrice : (size << kPriceBits) / larger;
}

Time TypeBound::best_price(const TaskSet& rest, Span span) {
  const RobustKnapsack& robust = instance_.robust;
  const std::vector<Time>& sizes = robust.uncertain_sizes();
  Time room = robust.count_uncertain(span) * instance_.capacity;
  rest.for_each([&](Task task) {
    const int latest = mirrored(kBack, instance_.heads[kBack][task].station, instance_.stations);
    const Span window{std::max(span.first, instance_.heads[kFront][task].station),
                      std::min(span.last, latest)};
    const int uncertain = robust.count_uncertain(window);
    const bool may_be_uncertain = uncertain > 0 && sizes[task] <= instance_.capacity;
    may_use_[task] = {uncertain < window.count(), may_be_uncertain};
    if (!may_use_[task][kOrdinary]) room -= sizes[task];
  });
  if (room < 0) return kFullPrice;
  for (Task task : dearest_first_) {
    if (!rest.has(task) || !may_use_[task][kOrdinary] || !may_use_[task][kUncertain]) continue;
    if ((room -= sizes[task]) < 0) return price_of(task);
  }
  // Where only one type is left, any price does.
  const int uncertain = robust.count_uncertain(span);
  return uncertain == 0 || uncertain == span.count() ? kFullPrice : 0;
}

Time TypeBound::value_at(Time price, Task task) const {
  const Time size = instance_.times[task];
  if (!may_use_[task][kUncertain]) return size;
  const Time priced = worth(instance_.robust.uncertain_sizes()[task], kUncertain, price);
  return may_use_[task][kOrdinary] ? std::min(size, priced) : priced;
}

bool TypeBound::assess(const TaskSet& rest, Slot slot) {
  const RobustKnapsack& robust = instance_.robust;
  const Span span = slot.span(instance_.stations);
  const bool is_on = instance_.switches.allows(Part::kStationTypes);
  const Time price = is_on ? best_price(rest, span) : kFullPrice;
  Time total = 0;
  rest.for_each([&](Task task) { total += values_[task] = value_at(price, task); });
  const std::array<Time, 2> holds{instance_.capacity, worth(instance_.capacity, kUncertain, price)};
  const int uncertain = robust.count_uncertain(span);
  const Time room = uncertain * holds[kUncertain] + (span.count() - uncertain) * holds[kOrdinary];
  most_ = holds[robust.type_of(mirrored(slot.side, slot.position, instance_.stations))];
  least_ = total - (room - most_);
  return !(total > room && instance_.prunes("station types"));
}

}  // namespace stabrad
