#include "counting/all_loads.hpp"

#include <algorithm>

namespace stabrad {

void AllLoads::start(const PackingInstance& instance, const TaskSet& rest, Slot slot, Time least,
                     std::vector<Time>& chains) {
  side_ = slot.side;
  station_ = mirrored(side_, slot.position, instance.stations);
  least_ = least;
  candidates_.clear();
  chosen_.clear();
  load_.clear();
  next_ = past_due_ = 0;
  time_ = 0;
  const Time too_long = instance.capacity + 1;
  for (Task task : instance.order[side_]) {
    if (!rest.has(task)) continue;
    // A task needs room for the longest chain of remaining tasks that ends in it.
    Time chain = instance.may_stand(task, station_) ? 0 : too_long;
    for (Task before : instance.graph.next(opposite(side_), task)) {
      if (rest.has(before)) chain = std::max(chain, chains[before]);
    }
    chains[task] = std::min(too_long, chain + instance.times[task]);
    const bool is_due = instance.heads[opposite(side_)][task].station >= slot.left;
    if (chains[task] < too_long) {
      candidates_.push_back({task, is_due, instance.times[task], 0});
      if (is_due) past_due_ = candidates_.size();
    } else if (is_due) {
      return candidates_.clear();
    }
  }
  Time ahead = 0;
  for (auto each = candidates_.rbegin(); each != candidates_.rend(); ++each) {
    each->ahead = ahead += each->time;
  }
}

// A depth-first search in which a load grows only by candidates after its last.
Verdict AllLoads::advance(const PackingInstance& instance, TaskSet& rest, Steps& steps) {
  const std::size_t end = candidates_.size();
  while (--steps >= 0) {
    if (next_ == end || time_ + candidates_[next_].ahead < least_) {
      if (chosen_.empty()) return Verdict::kRefuted;
      const Candidate& last = candidates_[chosen_.back()];
      next_ = last.is_due ? end : chosen_.back() + 1;
      rest.add(last.task);
      time_ -= last.time;
      chosen_.pop_back();
      load_.pop_back();
      continue;
    }
    const Candidate& candidate = candidates_[next_];
    if (time_ + candidate.time > instance.capacity || !can_join(instance, rest, candidate.task)) {
      next_ = candidate.is_due ? end : next_ + 1;
      continue;
    }
    chosen_.push_back(next_++);
    load_.push_back(candidate.task);
    rest.remove(candidate.task);
    time_ += candidate.time;
    const bool surely_fits = instance.capacity - time_ >= instance.margin;
    if (time_ >= least_ && next_ >= past_due_ && (surely_fits || instance.fits(load_))) {
      return Verdict::kPacked;
    }
  }
  return Verdict::kUndecided;
}

bool AllLoads::can_join(const PackingInstance& instance, const TaskSet& rest, Task task) {
  for (Task before : instance.graph.next(opposite(side_), task)) {
    if (rest.has(before)) return false;
  }
  if (instance.rules.empty() || instance.rules.is_free(task)) return true;
  // A load that breaks a rule does so with any further tasks too.
  load_.push_back(task);
  const bool obeys = instance.rules.obeyed_by(load_, station_);
  load_.pop_back();
  return obeys;
}

std::size_t AllLoads::bytes() const {
  return candidates_.capacity() * sizeof(Candidate) + chosen_.capacity() * sizeof(std::size_t) +
         load_.capacity() * sizeof(Task);
}

}  // namespace stabrad
