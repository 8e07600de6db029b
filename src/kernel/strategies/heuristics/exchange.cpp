#include "strategies/heuristics/exchange.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {

Exchange::Exchange(const PackingInstance& instance, Packing hint)
    : instance_(instance), stations_(std::move(hint)) {
  const double longest = static_cast<double>(instance.times[instance.longest_first.front()]);
  most_short_drawn_ = static_cast<std::size_t>(
      std::min(kMostShortDrawn, std::sqrt(kMostSumBits / (longest + 1)) / 2));
  stations_.resize(instance.stations);
  for (const Load& load : stations_) loads_.push_back(instance.time_of(load));
  place_longest_first();
  for (std::size_t station = 0; station < stations_.size(); ++station) {
    has_start_ &= obeys_rules(station);
    if (is_overloaded(station)) overloaded_.push_back(station);
    if (has_room(station)) roomy_.push_back(station);
  }
}

bool Exchange::obeys_rules(std::size_t station) const {
  return instance_.rules.obeyed_by(stations_[station], static_cast<int>(station) + 1);
}

void Exchange::place_longest_first() {
  using Entry = std::pair<Time, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> lightest;
  for (std::size_t station = 0; station < loads_.size(); ++station) {
    lightest.emplace(loads_[station], station);
  }
  TaskSet placed(instance_.graph.size());
  for (const Load& load : stations_) placed.add(load);
  for (Task task : instance_.longest_first) {
    if (placed.has(task)) continue;
    const std::size_t station = lightest.top().second;
    lightest.pop();
    put(task, station);
    lightest.emplace(loads_[station], station);
  }
}

Verdict Exchange::step() {
  if (!has_start_) return Verdict::kGivenUp;
  if (overloaded_.empty()) return Verdict::kPacked;
  const std::size_t count = loads_.size();
  if (count == 1) return Verdict::kGivenUp;
  std::swap(overloaded_[random_() % overloaded_.size()], overloaded_.back());
  const std::size_t one = overloaded_.back();
  if (!is_overloaded(one)) {
    overloaded_.pop_back();
    return Verdict::kUndecided;
  }
  const std::size_t other = partner_for(one);
  const bool was_overloaded = is_overloaded(other), had_room = has_room(other);
  instance_.rules.empty() ? share_out(one, other) : share_out_by_rules(one, other);
  if (!is_overloaded(one)) overloaded_.pop_back();
  if (has_room(one)) roomy_.push_back(one);
  if (is_overloaded(other) && !was_overloaded) overloaded_.push_back(other);
  if (has_room(other) && !had_room) roomy_.push_back(other);
  return Verdict::kUndecided;
}

// Every other time it is one with room, as those may be few among thousands.
std::size_t Exchange::partner_for(std::size_t one) {
  for (const bool wants_room = random_() % 2 == 0; wants_room && !roomy_.empty(); ++steps_) {
    std::swap(roomy_[random_() % roomy_.size()], roomy_.back());
    if (has_room(roomy_.back())) return roomy_.back();
    roomy_.pop_back();
  }
  return (one + 1 + random_() % (loads_.size() - 1)) % loads_.size();
}

void Exchange::share_out(std::size_t one, std::size_t other) {
  const bool is_wide = most_short_drawn_ > kMostDrawn && random_() % kWideEvery == 0 &&
                       stations_[one].size() > kMostDrawn;
  const std::size_t most = is_wide ? most_short_drawn_ : kMostDrawn;
  const std::size_t drawn = kFewestDrawn + random_() % (most - kFewestDrawn + 1);
  pool_.clear();
  times_.clear();
  draw(one, drawn);
  draw(other, drawn);
  const Time twice_wanted = loads_[other] + instance_.time_of(pool_) - loads_[one];
  const std::vector<char>& chosen = is_wide ? partition_.among_short(times_, twice_wanted)
                                            : partition_.among_few(times_, twice_wanted);
  for (std::size_t i = 0; i < pool_.size(); ++i) put(pool_[i], chosen[i] ? one : other);
}

// Half of the time, only tasks that no rule binds may move. A split that breaks a rule is undone.
void Exchange::share_out_by_rules(std::size_t one, std::size_t other) {
  const std::array pair{one, other};
  const std::array before{stations_[one], stations_[other]};
  const Rules& rules = instance_.rules;
  const bool is_bold = random_() % 2 == 0;
  std::array<Load, 2> staying;
  for (int i : {0, 1}) {
    stations_[pair[i]].clear();
    for (Task task : before[i]) {
      const bool may_move =
          is_bold ? rules.allows(task, static_cast<int>(pair[1 - i]) + 1) : rules.is_free(task);
      (may_move ? stations_[pair[i]] : staying[i]).push_back(task);
    }
    steps_ += 4 + static_cast<Steps>(before[i].size());
  }
  share_out(one, other);
  for (int i : {0, 1}) {
    stations_[pair[i]].insert(stations_[pair[i]].end(), staying[i].begin(), staying[i].end());
  }
  if (obeys_rules(one) && obeys_rules(other)) return;
  for (int i : {0, 1}) {
    stations_[pair[i]] = before[i];
    loads_[pair[i]] = instance_.time_of(before[i]);
  }
}

void Exchange::draw(std::size_t station, std::size_t count) {
  Load& load = stations_[station];
  for (; count > 0 && !load.empty(); --count) {
    std::swap(load[random_() % load.size()], load.back());
    pool_.push_back(load.back());
    times_.push_back(instance_.times[load.back()]);
    loads_[station] -= instance_.times[load.back()];
    load.pop_back();
  }
}

void Exchange::put(Task task, std::size_t station) {
  stations_[station].push_back(task);
  loads_[station] += instance_.times[task];
}

}  // namespace stabrad
