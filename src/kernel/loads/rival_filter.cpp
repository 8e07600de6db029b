#include "loads/rival_filter.hpp"

#include <algorithm>
#include <limits>
#include <random>
#include <stdexcept>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {

RivalFilter::RivalFilter(std::vector<Time> fallen, std::vector<Time> rises, Time allowance)
    : fallen_(std::move(fallen)),
      rises_(std::move(rises)),
      allowance_(allowance),
      lowest_peak_(std::numeric_limits<Time>::max()),
      progress_(kRememberedLoads),
      risen_(fallen_.size()) {
  const auto in_range = [](Time time) { return time >= 0 && time >> kCapacityBits == 0; };
  if (rises_.size() != fallen_.size() || !in_range(allowance) ||
      !std::all_of(fallen_.begin(), fallen_.end(), in_range) ||
      !std::all_of(rises_.begin(), rises_.end(), in_range)) {
    throw std::invalid_argument("drifted times out of range");
  }
  hashes_.resize(fallen_.size());
  std::generate(hashes_.begin(), hashes_.end(), std::mt19937_64());
}

void RivalFilter::add_rival(std::vector<int> homes) {
  const auto in_range = [&](int home) {
    return 0 <= home && home < static_cast<int>(homes.size());
  };
  if (homes.size() != fallen_.size() || !std::all_of(homes.begin(), homes.end(), in_range)) {
    throw std::invalid_argument("a rival's stations are out of range");
  }
  Rival rival = rival_of(std::move(homes));
  lowest_peak_ = std::min(lowest_peak_, rival.peak);
  recent_.insert(recent_.begin(), rivals_.size());
  recent_.resize(std::min(recent_.size(), kRecentRivals));
  rivals_.push_back(std::move(rival));
}

RivalFilter::Rival RivalFilter::rival_of(std::vector<int> homes) const {
  std::vector<Time> loads(*std::max_element(homes.begin(), homes.end()) + 1);
  for (std::size_t task = 0; task < homes.size(); ++task) loads[homes[task]] += fallen_[task];
  const Time peak = *std::max_element(loads.begin(), loads.end());
  return {std::move(homes), std::move(loads), peak};
}

void RivalFilter::refuse(Load load) {
  std::sort(load.begin(), load.end());
  if (passes(load)) refused_.insert(std::move(load));
}

bool RivalFilter::passes(const Load& load) {
  Time fallen = 0;
  Word hash = 0;
  for (Task task : load) {
    fallen += fallen_[task];
    hash ^= hashes_[task];
  }
  Progress& progress = progress_[hash % kRememberedLoads];
  if (progress.hash != hash) progress = {hash, 0};
  if (is_beaten(load, level_of(load, fallen), progress.next)) return false;
  if (refused_.empty()) return true;
  Load sorted = load;
  std::sort(sorted.begin(), sorted.end());
  steps_ += 10;
  return refused_.count(sorted) == 0;
}

// What all stations of a rival must stay below.
Time RivalFilter::level_of(const Load& load, Time fallen) const {
  Time level = fallen - allowance_;
  for (Task task : load) level += rises_[task];
  return level;
}

bool RivalFilter::is_beaten_lately(const Load& load, Time level) {
  ++steps_;
  if (level <= lowest_peak_) return false;
  for (auto each = recent_.begin(); each != recent_.end(); ++each) {
    if (!beats(rivals_[*each], load, level)) continue;
    std::rotate(recent_.begin(), each, each + 1);
    return true;
  }
  return false;
}

// Tries the rivals from `next` on, and leaves that at the one that won.
bool RivalFilter::is_beaten(const Load& load, Time level, std::size_t& next) {
  if (level <= lowest_peak_ || next == rivals_.size()) return false;
  if (is_beaten_lately(load, level)) return true;
  for (; next < rivals_.size(); ++next) {
    if (!beats(rivals_[next], load, level)) continue;
    std::rotate(recent_.begin(), recent_.end() - 1, recent_.end());
    recent_.front() = next;
    return true;
  }
  return false;
}

// Whether all of a rival's stations stay below a level, with the tasks of a load risen.
bool RivalFilter::beats(const Rival& rival, const Load& load, Time level) {
  ++steps_;
  if (rival.peak >= level) return false;
  std::size_t risen = 0;
  bool is_below = true;
  while (is_below && risen < load.size()) {
    const Task task = load[risen++];
    const int home = rival.homes[task];
    risen_[home] += rises_[task];
    is_below = rival.loads[home] + risen_[home] < level;
  }
  steps_ += static_cast<Steps>(risen / 4);
  while (risen > 0) risen_[rival.homes[load[--risen]]] = 0;
  return is_below;
}

}  // namespace stabrad
