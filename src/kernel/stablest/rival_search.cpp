#include "stablest/rival_search.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr Task kNoTask = -1;

// A station at the level costs more than any chance.
constexpr double kLeastChance = 1e-12, kMostChance = 1e3, kOverload = 1e6, kMostPenalty = 1e200;

RivalStation exchanged(RivalStation station, const RivalStation& out, const RivalStation& in) {
  return {station.load - out.load + in.load, station.open_rise - out.open_rise + in.open_rise,
          station.open_count - out.open_count + in.open_count};
}

}  // namespace

// If k of its n open tasks are needed, that is C(n, k) * fraction^k.
double Outlook::chance_by(const RivalStation& station) const {
  if (!can_escape_by(station)) return 0;
  const int count = station.open_count;
  const double needed = count * static_cast<double>(level - station.load) / station.open_rise;
  double ways = 1;
  for (int i = 0; i < needed; ++i) ways *= fraction * (count - i) / (i + 1);
  return std::clamp(ways, kLeastChance, kMostChance);
}

bool RivalSearch::improve(std::vector<int>& homes, const Load& load, const Load& open,
                          const Outlook& outlook, int tries) {
  outlook_ = outlook;
  homes_.swap(homes);
  start(load, open);
  const auto worst = [&] { return *std::max_element(costs_.begin(), costs_.end()); };
  for (; tries > 0 && worst() > 0; --tries) try_task(draw_task());
  homes_.swap(homes);
  return worst() < kOverload;
}

void RivalSearch::start(const Load& load, const Load& open) {
  const int tasks = graph_.size();
  shares_.resize(tasks);
  for (Task task = 0; task < tasks; ++task) shares_[task] = {filter_.fallen()[task], 0, 0};
  for (Task task : load) shares_[task].load += filter_.rises()[task];
  for (Task task : open) shares_[task] = {shares_[task].load, filter_.rises()[task], 1};
  stations_.assign(*std::max_element(homes_.begin(), homes_.end()) + 1, {});
  members_.resize(stations_.size());
  for (Load& members : members_) members.clear();
  first_.resize(tasks);
  last_.resize(tasks);
  for (Task task = 0; task < tasks; ++task) {
    stations_[homes_[task]] = exchanged(stations_[homes_[task]], {}, shares_[task]);
    members_[homes_[task]].push_back(task);
    find_range(task);
  }
  penalties_.assign(stations_.size(), kOverload);
  costs_.clear();
  for (const RivalStation& state : stations_) {
    costs_.push_back(cost_of(static_cast<int>(costs_.size()), state));
  }
  steps_ += tasks + graph_.arcs() / 2;
}

// Every other try is on the worst station. The others make room for it, by moves that cost nothing.
Task RivalSearch::draw_task() {
  if (random_() % 2) return static_cast<Task>(random_() % homes_.size());
  const Load& members = members_[std::max_element(costs_.begin(), costs_.end()) - costs_.begin()];
  return members.empty() ? 0 : members[random_() % members.size()];
}

// Makes the best move or swap of the task that does no harm.
void RivalSearch::try_task(Task task) {
  const int home = homes_[task], count = last_[task] - first_[task] + 1;
  const RivalStation& own = shares_[task];
  double best_change = 0;
  int best_station = home;
  Task best_partner = kNoTask;
  const auto consider = [&](int station, Task partner, const RivalStation& other) {
    const Time shift = own.load - other.load;
    if (costs_[home] < kOverload && costs_[station] < kOverload &&
        std::max(stations_[station].load + shift, stations_[home].load - shift) >= outlook_.level) {
      return;
    }
    ++steps_;
    const double change = (cost_of(home, exchanged(stations_[home], own, other)) +
                           cost_of(station, exchanged(stations_[station], other, own))) -
                          (costs_[home] + costs_[station]);
    if (change > best_change || (change == best_change && best_station != home && random_() % 2))
      return;
    best_change = change, best_station = station, best_partner = partner;
  };
  for (int station = first_[task]; station <= last_[task]; ++station) {
    if (station == home || members_[station].empty()) continue;
    if (members_[home].size() > 1) consider(station, kNoTask, {});
    const TaskSet& passed = graph_.followers(station > home ? kFront : kBack, task);
    for (Task partner : members_[station]) {
      if (first_[partner] <= home && home <= last_[partner] && !passed.has(partner))
        consider(station, partner, shares_[partner]);
    }
    steps_ += static_cast<Steps>(members_[station].size() / 2);
  }
  steps_ += 4 + count + static_cast<Steps>(costs_.size() / 4);
  if (best_change == 0 && costs_[home] >= kOverload) {
    penalties_[home] = std::min(penalties_[home] * kPenaltyGrowth, kMostPenalty);
    costs_[home] = cost_of(home, stations_[home]);
  }
  if (best_station == home) return;
  move(task, best_station);
  if (best_partner != kNoTask) move(best_partner, home);
}

void RivalSearch::move(Task task, int station) {
  const int home = std::exchange(homes_[task], station);
  members_[home].erase(std::find(members_[home].begin(), members_[home].end(), task));
  members_[station].push_back(task);
  stations_[home] = exchanged(stations_[home], shares_[task], {});
  stations_[station] = exchanged(stations_[station], {}, shares_[task]);
  for (int each : {home, station}) costs_[each] = cost_of(each, stations_[each]);
  for (Side side : {kFront, kBack}) {
    for (Task neighbour : graph_.next(side, task)) find_range(neighbour);
  }
  steps_ += 8;
}

void RivalSearch::find_range(Task task) {
  int first = 0, last = static_cast<int>(stations_.size()) - 1;
  for (Task before : graph_.next(kBack, task)) first = std::max(first, homes_[before]);
  for (Task after : graph_.next(kFront, task)) last = std::min(last, homes_[after]);
  first_[task] = first;
  last_[task] = last;
}

double RivalSearch::cost_of(int station, const RivalStation& state) const {
  const Time excess = state.load - outlook_.level + 1;
  return excess > 0 ? penalties_[station] * static_cast<double>(excess) : outlook_.chance_by(state);
}

}  // namespace stabrad
