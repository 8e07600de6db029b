#include "strategies/depth_first.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace stabrad {
namespace {

// A batch is small so that the whole path stays within a few megabytes.
constexpr std::size_t kBatchLoads = 16;
constexpr Steps kBatchSteps = 8000;

}  // namespace

DepthFirst::DepthFirst(const Question& question, Side side, std::size_t memory, Sieve* sieve)
    : question_(question),
      side_(side),
      memory_(memory),
      loads_(question),
      sieve_(sieve),
      refuted_(question.graph.size(), question.rules.has_positions()),
      rest_(TaskSet::all(question.graph.size())),
      path_(1) {}

Verdict DepthFirst::step() {
  if (path_.empty()) return question_.exhausted();
  walking_steps_ += 8 + static_cast<Steps>(rest_.words().size());
  Level& level = path_.back();
  rest_.add(std::exchange(level.current, {}));
  if (level.untried.empty()) {
    level.listed ? give_up_level() : list_more(level);
    return Verdict::kUndecided;
  }
  level.current = std::move(level.untried.back());
  level.untried.pop_back();
  rest_.remove(level.current);
  if (is_refuted() || (sieve_ && !sieve_->passes(level.current))) return Verdict::kUndecided;
  if (rest_.empty()) return Verdict::kPacked;
  path_.emplace_back();
  return Verdict::kUndecided;
}

bool DepthFirst::is_refuted() {
  const int filled = static_cast<int>(path_.size());
  return refuted_.has(rest_, filled) ||
         (question_.switches.allows(Part::kSmallerStates) &&
          refuted_.has_smaller(question_, rest_, filled, side_, walking_steps_));
}

void DepthFirst::give_up_level() {
  path_.pop_back();
  if (refuted_.bytes() > memory_) {
    refuted_ = StateTable(question_.graph.size(), question_.rules.has_positions());
  }
  refuted_.insert(rest_, static_cast<int>(path_.size()), 0);
}

void DepthFirst::leave_refused_loads() {
  const auto refused = std::find_if(path_.begin(), path_.end(), [&](const Level& level) {
    return !level.current.empty() && !sieve_->passes(level.current);
  });
  if (refused == path_.end()) return;
  for (auto later = refused + 1; later != path_.end(); ++later) rest_.add(later->current);
  path_.erase(refused + 1, path_.end());
}

void DepthFirst::list_more(Level& level) {
  const int position = static_cast<int>(path_.size());
  loads_.start(rest_, {side_, position, question_.stations + 1 - position}, level.bookmark);
  Steps pause_at = loads_.steps() + (question_.switches.forces(Part::kPauses) ? 0 : kBatchSteps);
  while (loads_.advance(pause_at)) {
    level.untried.push_back(loads_.load());
    if (level.untried.size() >= kBatchLoads) pause_at = 0;
  }
  std::reverse(level.untried.begin(), level.untried.end());
  level.listed = loads_.finished();
  level.bookmark = loads_.load();
}

Packing DepthFirst::packing() const {
  std::array<Packing, 2> ends;
  for (const Level& level : path_) ends[side_].push_back(level.current);
  return question_.join(std::move(ends), question_.stations);
}

}  // namespace stabrad
