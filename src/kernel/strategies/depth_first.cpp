#include "strategies/depth_first.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "basics/tuning.hpp"
#include "robust/robust_enumerator.hpp"

namespace stabrad {

DepthFirst::DepthFirst(const PackingInstance& instance, Side side, std::size_t memory,
                       RivalFilter* filter)
    : instance_(instance),
      side_(instance.graph.is_u() ? kFront : side),
      legs_(side == kFront ? Direction::kFromFront : Direction::kFromBack),
      memory_(memory),
      loads_(listing_for(instance)),
      filter_(filter),
      refuted_(instance.graph.size(), instance.rules.has_positions()),
      rest_(TaskSet::all(instance.graph.size())),
      path_(1) {}

Verdict DepthFirst::step() {
  if (path_.empty()) return instance_.exhausted();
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
  if (refuted_.has(rest_, static_cast<int>(path_.size()))) return Verdict::kUndecided;
  if (filter_ && !filter_->passes(level.current)) return Verdict::kUndecided;
  if (rest_.empty()) return Verdict::kPacked;
  path_.emplace_back();
  return Verdict::kUndecided;
}

void DepthFirst::give_up_level() {
  path_.pop_back();
  if (refuted_.bytes() > memory_) {
    refuted_ = StateTable(instance_.graph.size(), instance_.rules.has_positions());
  }
  refuted_.insert(rest_, static_cast<int>(path_.size()), 0);
}

void DepthFirst::leave_refused_loads() {
  const auto refused = std::find_if(path_.begin(), path_.end(), [&](const Level& level) {
    return !level.current.empty() && !filter_->passes(level.current);
  });
  if (refused == path_.end()) return;
  for (auto later = refused + 1; later != path_.end(); ++later) rest_.add(later->current);
  path_.erase(refused + 1, path_.end());
}

void DepthFirst::list_more(Level& level) {
  const int position = static_cast<int>(path_.size());
  loads_->start(rest_, {side_, position, instance_.stations + 1 - position, legs_}, level.bookmark,
                kAnyKinds);
  Steps pause_at = loads_->steps() + (instance_.switches.forces(Part::kPauses) ? 0 : kBatchSteps);
  while (loads_->advance(pause_at)) {
    level.untried.push_back(loads_->load());
    if (level.untried.size() >= kBatchLoads) pause_at = 0;
  }
  std::reverse(level.untried.begin(), level.untried.end());
  level.listed = loads_->finished();
  level.bookmark = loads_->load();
}

Packing DepthFirst::packing() const {
  std::array<Packing, 2> ends;
  for (const Level& level : path_) ends[side_].push_back(level.current);
  return instance_.join(std::move(ends), instance_.stations);
}

}  // namespace stabrad
