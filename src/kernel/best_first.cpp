#include "best_first.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace stabrad {
namespace {

// A state with more loads than one turn lists is queued again, with a bookmark.
constexpr Steps kTurnSteps = 8000;
constexpr Steps kStoringSteps = 8;

// Costs are in stations. Short tasks fill gaps, so long ones are better placed early.
constexpr double kLongTaskBias = 0.05;
constexpr float kRequeuePenalty = 0.002F;

constexpr StateId kRoot = 0;

std::size_t bookmark_bytes(const Load& bookmark) { return 96 + bookmark.size() * sizeof(Task); }

}  // namespace

BestFirst::BestFirst(const Question& question, Direction direction)
    : question_(question),
      direction_(direction),
      loads_(question),
      states_(question.graph.size()),
      queues_(question.stations + 1),
      rest_(TaskSet::all(question.graph.size())) {
  for (Time time : question.times) {
    const double share = static_cast<double>(time) / question.capacity;
    burden_.push_back(share + kLongTaskBias * share * share);
  }
  enqueue(0, {0, *states_.insert(rest_, 0, kRoot)});
}

Verdict BestFirst::step() {
  if (queued_ == 0) return Verdict::kRefuted;
  while (queues_[depth_].empty()) depth_ = depth_ == question_.stations ? 0 : depth_ + 1;
  std::vector<Entry>& queue = queues_[depth_];
  std::pop_heap(queue.begin(), queue.end());
  const Entry entry = queue.back();
  queue.pop_back();
  --queued_;
  storing_steps_ += kStoringSteps;
  if (states_.superseded(entry.state)) return Verdict::kUndecided;
  const Verdict verdict = expand(entry);
  depth_ = (depth_ + 1) % question_.stations;
  return verdict;
}

Verdict BestFirst::expand(Entry entry) {
  states_.read(entry.state, rest_);
  const Slot slot = slot_at_depth();
  loads_.start(rest_, slot, take_bookmark(entry.state));
  const Steps storing = kStoringSteps + static_cast<Steps>(rest_.words().size());
  Steps pause_at = loads_.steps() + kTurnSteps;
  while (loads_.advance(pause_at)) {
    const Load& load = loads_.load();
    rest_.remove(load);
    if (const auto child = states_.insert(rest_, depth_ + 1, entry.state)) {
      if (rest_.empty()) {
        last_ = *child;
        return Verdict::kPacked;
      }
      double cost = entry.cost + 1;
      for (Task task : load) cost -= burden_[task];
      enqueue(depth_ + 1, {static_cast<float>(cost), *child});
    }
    rest_.add(load);
    storing_steps_ += storing;
    pause_at -= storing;
  }
  if (!loads_.finished()) {
    queue_bytes_ += bookmark_bytes(bookmarks_[entry.state] = loads_.load());
    enqueue(depth_, {entry.cost + kRequeuePenalty, entry.state});
  }
  return Verdict::kUndecided;
}

// The first state to reach a depth picks the side for all, so that equal states still meet.
Slot BestFirst::slot_at_depth() {
  if (depth_ == static_cast<int>(slots_.size())) {
    const Slot front = next_slot(kFront), back = next_slot(kBack);
    const bool from_back = direction_ == Direction::kFromBothEnds
                               ? effort_to_fill(back) < effort_to_fill(front)
                               : direction_ == Direction::kFromBack;
    slots_.push_back(from_back ? back : front);
  }
  return slots_[depth_];
}

Slot BestFirst::next_slot(Side side) const {
  int position = 1;
  if (!slots_.empty()) {
    const Slot last = slots_.back();
    position += last.side == side ? last.position : depth_ - last.position;
  }
  return {side, position, question_.stations - depth_};
}

Steps BestFirst::effort_to_fill(Slot slot) {
  loads_.start(rest_, slot, {});
  const Steps pause_at = loads_.steps() + kTurnSteps;
  Steps count = 0;
  while (loads_.advance(pause_at)) ++count;
  return loads_.finished() ? count : kTurnSteps + count;
}

Load BestFirst::take_bookmark(StateId state) {
  auto found = bookmarks_.extract(state);
  if (!found) return {};
  queue_bytes_ -= bookmark_bytes(found.mapped());
  return std::move(found.mapped());
}

void BestFirst::enqueue(int depth, Entry entry) {
  std::vector<Entry>& queue = queues_[depth];
  const std::size_t capacity = queue.capacity();
  queue.push_back(entry);
  std::push_heap(queue.begin(), queue.end());
  // Twice, for the copy that the next growth makes.
  queue_bytes_ += 2 * (queue.capacity() - capacity) * sizeof(Entry);
  ++queued_;
}

Packing BestFirst::packing() const {
  std::vector<StateId> path{last_};
  while (path.back() != kRoot) path.push_back(states_.parent(path.back()));
  std::reverse(path.begin(), path.end());
  std::array<Packing, 2> ends;
  TaskSet before = rest_, after = rest_;
  for (std::size_t depth = 0; depth + 1 < path.size(); ++depth) {
    states_.read(path[depth], before);
    states_.read(path[depth + 1], after);
    before.subtract(after);
    Load& load = ends[slots_[depth].side].emplace_back();
    before.for_each([&](Task task) { load.push_back(task); });
  }
  ends[kFront].insert(ends[kFront].end(), ends[kBack].rbegin(), ends[kBack].rend());
  return ends[kFront];
}

}  // namespace stabrad
