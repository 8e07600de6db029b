#include "loads/outlook.hpp"

#include "bounds/bin_bounds.hpp"

namespace stabrad {

bool Outlook::assess(const TaskSet& rest, Slot slot) {
  const Time capacity = question_.capacity;
  const int stations = slot.left;
  const Span span = slot.span(question_.stations);
  side_ = slot.side;
  later_ = span.without_one_at(side_);
  times_.clear();
  sums_.assign(1, 0);
  for (Task task : question_.longest_first) {
    if (!rest.has(task)) continue;
    times_.push_back(question_.times[task]);
    sums_.push_back(sums_.back() + question_.times[task]);
  }
  if (question_.lattice) {
    moves_ = 0;
    rest.for_each([&](Task task) { moves_ += question_.lattice->moves(task); });
    unavoidable_ = question_.lattice->least_idle(span, moves_);
  }
  spare_ = stations * capacity - sums_.back() - unavoidable_;
  if (stations == 0 || spare_ < 0) return false;
  for (int i = 0; i < kWeightings; ++i) {
    const Weighting& weighting = question_.weightings[i];
    Time weight = -(stations - 1) * weighting.capacity;
    rest.for_each([&](Task task) { weight += weighting.weights[task]; });
    if (weight > weighting.capacity) return false;
    min_weight_[i] = weight;
  }
  return !wastes_too_much(times_, capacity, stations) &&
         !leaves_too_many_single(times_, capacity, stations) &&
         !crowds_a_station(sums_, capacity, stations);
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
