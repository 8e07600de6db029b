#include "strategies/narrow_ends.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

bool is_within(TaskSet tasks, const TaskSet& others) {
  tasks.subtract(others);
  return tasks.empty();
}

}  // namespace

bool NarrowEnds::suits(const PackingInstance& instance) {
  return instance.graph.arcs() > 0 && !instance.graph.is_u() && instance.rules.empty() &&
         instance.robust.empty() && instance.exact.empty();
}

NarrowEnds::NarrowEnds(const PackingInstance& instance, Searcher searcher)
    : instance_(instance), searcher_(std::move(searcher)), stations_(instance.stations) {}

Verdict NarrowEnds::step() {
  if (!middles_.empty()) return search_middle();
  if (steps_ > 0 || instance_.switches.forces(Part::kNarrowEnds)) return fill_ends();
  steps_ = kStepsBeforeEnds;
  return Verdict::kUndecided;
}

Verdict NarrowEnds::fill_ends() {
  LoadEnumerator loads(instance_);
  middles_.push_back({TaskSet::all(instance_.graph.size()), {}, nullptr});
  // Forced on a short line, it would otherwise fill all stations, and leave no middle to refute.
  const bool is_forced = instance_.switches.forces(Part::kNarrowEnds);
  const int most = is_forced ? std::max(1, stations_ / 4) : kMostEndStations;
  for (Side side : {kFront, kBack}) {
    for (int filled = 0; filled < most && stations_ > 1 && fill_one(side, loads); ++filled) {
      if (middles_.empty()) return instance_.exhausted();
    }
  }
  steps_ += loads.steps();
  const Time idle = instance_.stations * instance_.capacity - instance_.total;
  const auto is_tighter = [&](const Middle& middle) {
    Time left = stations_ * instance_.capacity;
    middle.tasks.for_each([&](Task task) { left -= instance_.times[task]; });
    return left < idle * (1 - kLeastWasteAtEnds);
  };
  const bool is_due = std::all_of(middles_.begin(), middles_.end(), is_tighter);
  return is_due || is_forced ? Verdict::kUndecided : Verdict::kGivenUp;
}

// False, with nothing changed, if there are too many ways. A middle that holds another is dropped.
bool NarrowEnds::fill_one(Side side, LoadEnumerator& loads) {
  std::vector<Middle> next;
  const Steps pause_at = loads.steps() + kMostStepsForAnEnd;
  for (const Middle& middle : middles_) {
    const int position = static_cast<int>(middle.ends[side].size()) + 1;
    loads.start(middle.tasks, {side, position, stations_}, {}, kAnyKinds);
    while (loads.advance(pause_at)) {
      Middle child = middle;
      child.tasks.remove(child.ends[side].emplace_back(loads.load()));
      const auto is_better = [&](const Middle& other) {
        return is_within(other.tasks, child.tasks);
      };
      const auto is_worse = [&](const Middle& other) {
        return is_within(child.tasks, other.tasks);
      };
      if (child.tasks.empty()) return false;
      if (std::any_of(next.begin(), next.end(), is_better)) continue;
      next.erase(std::remove_if(next.begin(), next.end(), is_worse), next.end());
      next.push_back(std::move(child));
      if (next.size() > 8 * kMostMiddles) return false;
    }
    if (!loads.finished()) return false;
  }
  if (next.size() > kMostMiddles) return false;
  middles_ = std::move(next);
  --stations_;
  return true;
}

Verdict NarrowEnds::search_middle() {
  const auto middle = middles_.begin() + static_cast<std::ptrdiff_t>(turn_++ % middles_.size());
  if (!middle->search) middle->search = searcher_(middle->tasks, stations_);
  const Steps before = middle->search->steps();
  const Verdict verdict = middle->search->step();
  steps_ += middle->search->steps() - before;
  if (verdict == Verdict::kRefuted) middles_.erase(middle);
  if (middles_.empty()) return instance_.exhausted();
  if (verdict != Verdict::kPacked) return Verdict::kUndecided;
  for (const Load& load : middle->search->packing()) {
    Load own;
    middle->tasks.select(load, own);
    if (!own.empty()) middle->ends[kFront].push_back(std::move(own));
  }
  packing_ = instance_.join(std::move(middle->ends), instance_.stations);
  return Verdict::kPacked;
}

std::size_t NarrowEnds::bytes() const {
  std::size_t bytes = 0;
  for (const Middle& middle : middles_) bytes += middle.search ? middle.search->bytes() : 0;
  return bytes;
}

}  // namespace stabrad
