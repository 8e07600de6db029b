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

DepthFirst::DepthFirst(const Question& question, Side side, std::size_t memory)
    : question_(question),
      side_(side),
      memory_(memory),
      loads_(question),
      visited_(question.graph.size(), question.rules.has_positions()),
      rest_(TaskSet::all(question.graph.size())),
      path_(1) {}

Verdict DepthFirst::step() {
  if (path_.empty()) return Verdict::kRefuted;
  walking_steps_ += 8 + static_cast<Steps>(rest_.words().size());
  Level& level = path_.back();
  rest_.add(std::exchange(level.current, {}));
  if (level.untried.empty()) {
    level.listed ? path_.pop_back() : list_more(level);
    return Verdict::kUndecided;
  }
  level.current = std::move(level.untried.back());
  level.untried.pop_back();
  rest_.remove(level.current);
  if (rest_.empty()) return Verdict::kPacked;
  if (visited_.bytes() > memory_) {
    visited_ = StateTable(question_.graph.size(), question_.rules.has_positions());
  }
  if (visited_.insert(rest_, static_cast<int>(path_.size()), 0)) path_.emplace_back();
  return Verdict::kUndecided;
}

void DepthFirst::list_more(Level& level) {
  const int position = static_cast<int>(path_.size());
  loads_.start(rest_, {side_, position, question_.stations + 1 - position}, level.bookmark);
  Steps pause_at = loads_.steps() + kBatchSteps;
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
