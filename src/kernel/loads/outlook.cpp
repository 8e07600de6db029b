#include "loads/outlook.hpp"

#include <algorithm>
#include <numeric>

#include "bounds/bin_bounds.hpp"

namespace stabrad {

const char* Outlook::refuting_bound(const TaskSet& rest, Slot slot) {
  const Time capacity = question_.capacity;
  const int stations = slot.left;
  const Span span = slot.span(question_.stations);
  side_ = slot.side;
  later_ = span.without_one_at(side_);
  rest.select(question_.longest_first, longest_first_);
  times_.resize(longest_first_.size());
  std::transform(longest_first_.begin(), longest_first_.end(), times_.begin(),
                 [&](Task task) { return question_.times[task]; });
  sums_.resize(times_.size() + 1);
  std::partial_sum(times_.begin(), times_.end(), sums_.begin() + 1);
  if (question_.lattice) {
    moves_ = 0;
    rest.for_each([&](Task task) { moves_ += question_.lattice->moves(task); });
    unavoidable_ = question_.lattice->least_idle(span, moves_);
  }
  spare_ = stations * capacity - sums_.back() - unavoidable_;
  if (stations == 0 || spare_ + unavoidable_ < 0) return "total time";
  if (spare_ < 0) return question_.lattice->name();
  const auto weights = weights_of(rest, question_.weightings);
  for (int i = 0; i < kWeightings; ++i) {
    const Time full = question_.weightings[i].capacity;
    min_weight_[i] = weights[i] - (stations - 1) * full;
    if (min_weight_[i] > full) return "weightings";
  }
  const Switches& switches = question_.switches;
  if (switches.allows(Part::kWastedRoom) && wastes_too_much(times_, capacity, stations))
    return "wasted room";
  if (switches.allows(Part::kLongPairs) && leaves_too_many_single(times_, capacity, stations))
    return "long pairs";
  if (switches.allows(Part::kCrowding) && crowds_a_station(sums_, capacity, stations))
    return "crowding";
  return nullptr;
}

Time Outlook::excess(const Load& load, Time idle) const {
  if (!question_.lattice) return idle;
  Time moves = moves_;
  for (Task task : load) moves -= question_.lattice->moves(task);
  return idle + question_.lattice->least_idle(later_, moves) - unavoidable_;
}

bool Outlook::carries_enough_weight(const Load& load) const {
  for (int i = 0; i < kWeightings; ++i) {
    Time missing = min_weight_[i];
    if (missing <= 0) continue;
    for (Task task : load) missing -= question_.weightings[i].weights[task];
    if (missing > 0) return false;
  }
  return true;
}

void Outlook::mark_loads(Word* codes, const Load& candidates, Time max_excess) const {
  question_.lattice->mark_loads(codes, candidates, side_, later_, moves_,
                                unavoidable_ + max_excess);
}

}  // namespace stabrad
