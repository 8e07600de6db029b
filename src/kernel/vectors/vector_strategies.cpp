#include "vectors/vector_strategies.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr StateId kRoot = 0;

std::size_t bookmark_bytes(const Load& bookmark) { return 96 + bookmark.size() * sizeof(Task); }

Word bookmark_key(StateId state, int crew) { return static_cast<Word>(crew) << 32 | state; }

}  // namespace

CrewStates::CrewStates(const VectorInstance& instance)
    : has_positions_(instance.has_positions),
      key_(instance.graph.size() + 64 * has_positions_),
      table_(instance.graph.size() + 64 * has_positions_, false) {}

const TaskSet& CrewStates::key(const TaskSet& rest, Stage stage) {
  if (!has_positions_) return rest;
  words_ = rest.words();
  words_.push_back(static_cast<Word>(stage.stations));
  key_.assign(words_.data());
  return key_;
}

int CrewStates::read(StateId state, TaskSet& rest) const {
  table_.read(state, key_);
  rest.assign(key_.words().data());
  return has_positions_ ? static_cast<int>(key_.words().back()) : 0;
}

VectorBestFirst::VectorBestFirst(const VectorInstance& instance, Direction direction)
    : instance_(instance),
      direction_(direction),
      // With fewer tasks, a station that must be staffed might stay empty.
      compares_states_(instance.graph.switches().allows(Part::kEasierStates) &&
                       instance.graph.has_closure() && instance.fullest().rules.staffed() == 0 &&
                       !instance.is_following()),
      loads_(instance),
      states_(instance),
      reached_from_{kFront},
      sides_(instance.people + 1),
      queue_(instance.people),
      rest_(TaskSet::all(instance.graph.size())) {
  for (Task task = 0; task < instance.graph.size(); ++task) {
    double squares = 0;
    for (int product = 0; product < instance.products; ++product) {
      const CrewWeighting& times = instance.weightings[product];
      squares += std::pow(static_cast<double>(times.weight(task)) / times.per_person(), 2);
    }
    bulks_.push_back(kLongTaskBias * squares / instance.products - kCostPerTask);
  }
  queue_.push(0, {0, *states_.insert(rest_, {}, kRoot), 0, 0});
}

Verdict VectorBestFirst::step() {
  if (queue_.empty()) return instance_.exhausted();
  depth_ = queue_.next_depth(depth_);
  Entry entry = queue_.pop(depth_);
  storing_steps_ += kStoringSteps;
  Load bookmark;
  if (entry.crew > 0) {
    bookmark = std::move(bookmarks_.extract(bookmark_key(entry.state, entry.crew)).mapped());
    bookmark_bytes_ -= bookmark_bytes(bookmark);
  }
  if (states_.table().superseded(entry.state)) return Verdict::kUndecided;
  const Stage stage{{entry.at_front, depth_ - entry.at_front}, states_.read(entry.state, rest_)};
  const Side side = side_at_depth(stage);
  if (compares_states_ && has_easier_state(stage, side)) return Verdict::kUndecided;
  const int largest = loads_.assess(rest_, stage, side);
  if (largest == 0) return Verdict::kUndecided;
  bulk_ = 0;
  rest_.for_each([&](Task task) { bulk_ += bulks_[task]; });
  const int first = entry.crew ? entry.crew : 1, last = entry.crew ? entry.crew : largest;
  for (entry.crew = first; entry.crew <= last; ++entry.crew) {
    if (list(entry, stage, side, bookmark)) return Verdict::kPacked;
  }
  depth_ = (depth_ + 1) % instance_.people;
  return Verdict::kUndecided;
}

// Whether no more people have left an easier state: the same tasks less one that is available, or
// with that one exchanged for a task that it dominates.
bool VectorBestFirst::has_easier_state(Stage stage, Side side) {
  const auto is_available = [&](Task task) {
    const Load& before = instance_.graph.next(opposite(side), task);
    return std::none_of(before.begin(), before.end(), [&](Task other) { return rest_.has(other); });
  };
  bool is_known = false;
  rest_.for_each([&](Task task) {
    if (is_known || !is_available(task)) return;
    rest_.remove(task);
    is_known = states_.has(rest_, stage);
    storing_steps_ += kStoringSteps / 2;

    instance_.weaker[side][task].for_each([&](Task placed) {
      if (is_known || rest_.has(placed) || !is_available(placed)) return;
      rest_.add(placed);
      is_known = states_.has(rest_, stage);
      storing_steps_ += kStoringSteps / 2;
      rest_.remove(placed);
    });
    rest_.add(task);
  });
  return is_known;
}

// Gives the listing of the entry's crew one turn. True if that completes a packing.
bool VectorBestFirst::list(Entry entry, Stage stage, Side side, const Load& bookmark) {
  const Stage next = instance_.after(stage, side, entry.crew);
  const Steps storing = kStoringSteps + static_cast<Steps>(rest_.words().size());
  loads_.start(entry.crew, bookmark);
  Steps pause_at = loads_.steps() + turn_steps();
  while (loads_.advance(pause_at)) {
    const Load& load = loads_.load();
    rest_.remove(load);
    if (const auto child = states_.insert(rest_, next, entry.state)) {
      reached_from_.push_back(side);
      last_ = *child;
      if (rest_.empty()) return true;
      queue_.push(next.depth(),
                  {cost(instance_.people - next.depth()), *child, next.people[kFront], 0});
    }
    rest_.add(load);
    storing_steps_ += storing;
    pause_at -= storing;
  }
  if (loads_.finished()) return false;
  entry.cost += kRequeuePenalty;
  bookmarks_.emplace(bookmark_key(entry.state, entry.crew), loads_.load());
  bookmark_bytes_ += bookmark_bytes(loads_.load());
  queue_.push(depth_, entry);
  return false;
}

// The priority of the state after the listed load, in people: a soft minimum of what they have to
// spare under the weightings. It only orders the search, and proves nothing.
float VectorBestFirst::cost(int people_left) const {
  const std::vector<CrewWeighting>& weightings = instance_.weightings;
  const auto spare = [&](std::size_t i) {
    return static_cast<double>(loads_.spare(i)) / weightings[i].per_person();
  };
  double least = spare(0), bulk = bulk_;
  for (Task task : loads_.load()) bulk -= bulks_[task];
  if (weightings.size() == 1) return static_cast<float>(bulk - least);
  for (std::size_t i = 1; i < weightings.size(); ++i) least = std::min(least, spare(i));
  const double softness = kSoftness * std::sqrt(people_left + 1);
  double sum = 0;
  for (std::size_t i = 0; i < weightings.size(); ++i)
    sum += std::exp((least - spare(i)) / softness);
  return static_cast<float>(bulk - least + softness * std::log(sum));
}

// Turns start short, so that an easy packing is found in a quick first dive.
Steps VectorBestFirst::turn_steps() const {
  if (instance_.graph.switches().forces(Part::kPauses)) return 0;
  return std::clamp<Steps>(steps() / (2 * instance_.people), kShortestTurn, kLongestTurn);
}

// The first state to reach a depth picks the side for all, so that equal states still meet.
Side VectorBestFirst::side_at_depth(Stage stage) {
  if (direction_ != Direction::kFromBothEnds) {
    return direction_ == Direction::kFromBack ? kBack : kFront;
  }
  if (!sides_[depth_]) {
    sides_[depth_] = effort_to_fill(stage, kBack) < effort_to_fill(stage, kFront) ? kBack : kFront;
  }
  return *sides_[depth_];
}

Steps VectorBestFirst::effort_to_fill(Stage stage, Side side) {
  Steps count = 0;
  for (int crew = loads_.assess(rest_, stage, side); crew > 0; --crew) {
    loads_.start(crew, {});
    const Steps pause_at = loads_.steps() + turn_steps();
    while (loads_.advance(pause_at)) ++count;
    count += loads_.finished() ? 0 : kLongestTurn;
  }
  return count;
}

std::size_t VectorBestFirst::bytes() const {
  return states_.table().bytes() + queue_.bytes() + bookmark_bytes_ + 2 * reached_from_.capacity();
}

Packing VectorBestFirst::packing() const {
  std::array<Packing, 2> ends;
  TaskSet before = rest_, after = rest_;
  for (StateId state = last_; state != kRoot; state = states_.table().parent(state)) {
    states_.read(states_.table().parent(state), before);
    states_.read(state, after);
    before.subtract(after);
    Load& load = ends[reached_from_[state]].emplace_back();
    before.for_each([&](Task task) { load.push_back(task); });
  }
  for (Packing& end : ends) std::reverse(end.begin(), end.end());
  return instance_.join(std::move(ends));
}

VectorDepthFirst::VectorDepthFirst(const VectorInstance& instance, Side side, std::size_t memory)
    : instance_(instance),
      side_(side),
      memory_(memory),
      loads_(instance),
      refuted_(instance),
      rest_(TaskSet::all(instance.graph.size())),
      path_{{{}, instance.max_crew}} {}

Verdict VectorDepthFirst::step() {
  if (path_.empty()) return instance_.exhausted();
  walking_steps_ += kStoringSteps + static_cast<Steps>(rest_.words().size());
  Level& level = path_.back();
  rest_.add(std::exchange(level.current, {}));
  if (!level.untried.empty()) {
    level.current = std::move(level.untried.back());
    level.untried.pop_back();
    rest_.remove(level.current);
    if (rest_.empty()) return Verdict::kPacked;
    const Stage next = instance_.after(level.stage, side_, level.crew);
    if (!refuted_.has(rest_, next)) path_.push_back({next, instance_.max_crew});
  } else if (!level.listed) {
    list_more(level);
  } else if (level.crew > 1) {
    level = {level.stage, level.crew - 1};
  } else {
    if (bytes() > memory_) refuted_ = CrewStates(instance_);
    refuted_.insert(rest_, level.stage, kRoot);
    path_.pop_back();
  }
  return Verdict::kUndecided;
}

void VectorDepthFirst::list_more(Level& level) {
  level.crew = std::min(level.crew, loads_.assess(rest_, level.stage, side_));
  level.listed = level.crew == 0;
  if (level.listed) return;
  loads_.start(level.crew, level.bookmark);
  const bool pauses = instance_.graph.switches().forces(Part::kPauses);
  Steps pause_at = loads_.steps() + (pauses ? 0 : kBatchSteps);
  while (loads_.advance(pause_at)) {
    level.untried.push_back(loads_.load());
    if (level.untried.size() >= kBatchLoads) pause_at = 0;
  }
  std::reverse(level.untried.begin(), level.untried.end());
  level.listed = loads_.finished();
  level.bookmark = loads_.load();
}

Packing VectorDepthFirst::packing() const {
  std::array<Packing, 2> ends;
  for (const Level& level : path_) ends[side_].push_back(level.current);
  return instance_.join(std::move(ends));
}

}  // namespace stabrad
