#include "loads/node_bounds.hpp"

#include <algorithm>
#include <numeric>

#include "bounds/bin_bounds.hpp"

namespace stabrad {

const char* NodeBounds::refuting_bound(const TaskSet& rest, Slot slot) {
  const Time capacity = instance_.capacity;
  const int stations = slot.left;
  const Span span = slot.span(instance_.stations);
  side_ = slot.side;
  later_ = span.without_one_at(side_);
  rest.select(instance_.longest_first, longest_first_);
  times_.resize(longest_first_.size());
  std::transform(longest_first_.begin(), longest_first_.end(), times_.begin(),
                 [&](Task task) { return instance_.times[task]; });
  sums_.resize(times_.size() + 1);
  std::partial_sum(times_.begin(), times_.end(), sums_.begin() + 1);
  if (instance_.lattice) {
    moves_ = 0;
    rest.for_each([&](Task task) { moves_ += instance_.lattice->moves(task); });
    unavoidable_ = instance_.lattice->least_idle(span, moves_);
  }
  spare_ = stations * capacity - sums_.back() - unavoidable_;
  if (stations == 0 || spare_ + unavoidable_ < 0) return "total time";
  if (spare_ < 0) return instance_.lattice->name();
  const auto weights = weights_of(rest, instance_.weightings);
  for (int i = 0; i < kWeightings; ++i) {
    const Time full = instance_.weightings[i].capacity;
    min_weight_[i] = weights[i] - (stations - 1) * full;
    if (min_weight_[i] > full) return "weightings";
  }
  const Switches& switches = instance_.switches;
  if (switches.allows(Part::kLongPairs) && leaves_too_many_single(times_, capacity, stations))
    return "long pairs";
  if (switches.allows(Part::kCrowding) && crowds_a_station(sums_, capacity, stations))
    return "crowding";
  return nullptr;
}

Time NodeBounds::excess(const Load& load, Time idle) const {
  if (!instance_.lattice) return idle;
  Time moves = moves_;
  for (Task task : load) moves -= instance_.lattice->moves(task);
  return idle + instance_.lattice->least_idle(later_, moves) - unavoidable_;
}

bool NodeBounds::carries_enough_weight(const Load& load) const {
  for (int i = 0; i < kWeightings; ++i) {
    Time missing = min_weight_[i];
    if (missing <= 0) continue;
    for (Task task : load) missing -= instance_.weightings[i].weights[task];
    if (missing > 0) return false;
  }
  return true;
}

void NodeBounds::mark_loads(Word* codes, const Load& candidates) const {
  instance_.lattice->mark_loads(codes, candidates, side_, later_, moves_, unavoidable_ + spare_);
}

}  // namespace stabrad
