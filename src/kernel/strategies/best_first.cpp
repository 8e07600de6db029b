#include "strategies/best_first.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "basics/tuning.hpp"
#include "loads/load_enumerator.hpp"
#include "robust/robust_enumerator.hpp"

namespace stabrad {
namespace {

constexpr StateId kRoot = 0;

std::size_t bookmark_bytes(const Load& bookmark) { return 112 + bookmark.size() * sizeof(Task); }

}  // namespace

BestFirst::BestFirst(const PackingInstance& instance, Direction direction, Subproblem stretch)
    : instance_(instance),
      direction_(direction),
      filled_(stretch.filled),
      stations_(instance.stations - filled_[kFront] - filled_[kBack]),
      loads_(stretch.inner.empty()
                 ? listing_for(instance)
                 : std::make_unique<LoadEnumerator>(instance, std::move(stretch.inner))),
      states_(instance.graph.size(), instance.rules.has_positions()),
      priority_(instance),
      queue_(stations_),
      rest_(std::move(stretch.tasks)) {
  queue_.push(0, {0, *states_.insert(rest_, 0, kRoot)});
}

Verdict BestFirst::step() {
  if (queue_.empty()) return instance_.exhausted();
  depth_ = queue_.next_depth(depth_);
  const Entry entry = queue_.pop(depth_);
  storing_steps_ += kStoringSteps;
  if (states_.superseded(entry.state)) return Verdict::kUndecided;
  states_.read(entry.state, rest_);
  const Verdict verdict = expand(entry);
  depth_ = (depth_ + 1) % stations_;
  return verdict;
}

Verdict BestFirst::expand(Entry entry) {
  const Slot slot = slot_at_depth();
  Bookmark bookmark = take_bookmark(entry);
  if (instance_.switches.forces(Part::kKindSets) && may_split(bookmark)) {
    split(entry, bookmark);
    return Verdict::kUndecided;
  }
  loads_->start(rest_, slot, bookmark.load, bookmark.kind_set);
  const Steps storing = kStoringSteps + static_cast<Steps>(rest_.words().size());
  Steps pause_at = loads_->steps() + turn_steps();
  while (loads_->advance(pause_at)) {
    const Load& load = loads_->load();
    rest_.remove(load);
    if (const auto child = states_.insert(rest_, depth_ + 1, entry.state)) {
      if (rest_.empty()) {
        last_ = *child;
        return Verdict::kPacked;
      }
      queue_.push(depth_ + 1, {bookmark.cost + priority_.cost(load, loads_->excess()), *child});
    }
    rest_.add(load);
    storing_steps_ += storing;
    pause_at -= storing;
  }
  requeue(entry, std::move(bookmark));
  return Verdict::kUndecided;
}

void BestFirst::requeue(Entry entry, Bookmark bookmark) {
  if (loads_->finished()) return;
  if (may_split(bookmark)) return split(entry, bookmark);
  entry.cost += kRequeuePenalty;
  bookmark.load = loads_->load();
  enqueue_again(entry, std::move(bookmark));
}

// A long listing would keep to the kinds of its first tasks, so each kind set gets its own turns.
// Without arcs the longest task is required, which is worth more.
bool BestFirst::may_split(const Bookmark& bookmark) const {
  return bookmark.kind_set == kAnyKinds && !instance_.rules.kind_sets().empty() &&
         instance_.robust.empty() && instance_.graph.arcs() > 0 &&
         instance_.switches.allows(Part::kKindSets);
}

void BestFirst::split(Entry entry, const Bookmark& bookmark) {
  const int kind_sets = static_cast<int>(instance_.rules.kind_sets().size());
  for (int kind_set = 0; kind_set < kind_sets; ++kind_set) {
    enqueue_again(entry, {{}, bookmark.cost, kind_set});
  }
}

void BestFirst::enqueue_again(Entry entry, Bookmark bookmark) {
  bookmark_bytes_ += bookmark_bytes(bookmark.load);
  bookmark.queued_at = entry.cost;
  bookmarks_.emplace(entry.state, std::move(bookmark));
  queue_.push(depth_, entry);
}

// Turns start short, so that an easy packing is found in a quick first dive.
Steps BestFirst::turn_steps() const {
  if (instance_.switches.forces(Part::kPauses)) return 0;
  return std::clamp<Steps>(steps() / (2 * stations_), kShortestTurn, kLongestTurn);
}

// The first state to reach a depth picks the side for all, so that equal states still meet.
Slot BestFirst::slot_at_depth() {
  if (depth_ == static_cast<int>(slots_.size())) {
    const Slot front{kFront, filled_[kFront] + 1, stations_ - depth_, direction_};
    const Slot back{kBack, filled_[kBack] + 1, stations_ - depth_};
    const bool from_back =
        !instance_.graph.is_u() &&
        (direction_ == Direction::kFromBothEnds ? effort_to_fill(back) < effort_to_fill(front)
                                                : direction_ == Direction::kFromBack);
    slots_.push_back(from_back ? back : front);
    ++filled_[slots_.back().side];
  }
  return slots_[depth_];
}

Steps BestFirst::effort_to_fill(Slot slot) {
  loads_->start(rest_, slot, {}, kAnyKinds);
  const Steps pause_at = loads_->steps() + turn_steps();
  Steps count = 0;
  while (loads_->advance(pause_at)) ++count;
  return loads_->finished() ? count : kLongestTurn + count;
}

BestFirst::Bookmark BestFirst::take_bookmark(Entry entry) {
  const auto [first, last] = bookmarks_.equal_range(entry.state);
  if (first == last) return {{}, entry.cost};
  auto found =
      bookmarks_.extract(std::min_element(first, last, [](const auto& one, const auto& other) {
        return std::pair(one.second.queued_at, one.second.kind_set) <
               std::pair(other.second.queued_at, other.second.kind_set);
      }));
  bookmark_bytes_ -= bookmark_bytes(found.mapped().load);
  return std::move(found.mapped());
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
  return instance_.join(std::move(ends), stations_);
}

}  // namespace stabrad
