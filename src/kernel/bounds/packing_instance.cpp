#include "bounds/packing_instance.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <stdexcept>
#include <utility>

#include "basics/tuning.hpp"
#include "bounds/sharing_lattice.hpp"

namespace stabrad {

PackingInstance::PackingInstance(const Graph& graph, std::vector<Time> given_times, Time capacity,
                                 int stations, ExactTimes given_exact, Rules given_rules,
                                 RobustKnapsack given_robust)
    : graph(graph),
      switches(graph.switches()),
      times(std::move(given_times)),
      capacity(capacity),
      stations(stations),
      exact(std::move(given_exact)),
      rules(std::move(given_rules)),
      robust(std::move(given_robust)),
      margin(exact.empty() ? 0 : graph.size()) {
  const auto in_range = [&](Time time) { return 0 <= time && time <= capacity; };
  if (static_cast<int>(times.size()) != graph.size() || stations < 1 || stations > kMaxStations ||
      capacity < 1 || capacity >> capacity_bits(graph.size(), stations) != 0 ||
      !std::all_of(times.begin(), times.end(), in_range)) {
    throw std::invalid_argument("times, capacity or stations out of range");
  }
  if (!rules.suit(graph.size(), stations)) throw std::invalid_argument("rules out of range");
  if (!robust.empty() && (robust.tasks() != graph.size() ||
                          (robust.count_uncertain({1, stations}) > 0 && !rules.has_positions()))) {
    throw std::invalid_argument(
        "the robust knapsack is for other tasks, or needs rules with positions");
  }
  if (graph.is_u() ? !robust.empty() : !rules.together().empty()) {
    throw std::invalid_argument("a U takes no margin test, and only a U takes groups together");
  }
  total = std::accumulate(times.begin(), times.end(), Time{0});
  sort_by_time();
  weightings = strongest_weightings(times, capacity, kWeightings);
  find_windows();
}

void PackingInstance::find_windows() {
  const auto find = graph.is_u() ? find_heads_on_u : find_heads;
  for (Side side : {kFront, kBack}) {
    heads[side] = find(graph, side, times, capacity, weightings, rules, stations);
  }
  for (Side side : {kFront, kBack}) order_from(side);
  if (graph.is_u()) order_placements();
  if (debug_solution) check_windows();
}

void PackingInstance::follow(Packing known) {
  debug_solution = std::make_unique<DebugSolution>(std::move(known));
  // No load then stands in for another, which turns off maximal loads and Jackson's rule.
  refusable_idle = capacity + 1;
  for (const Weighting& weighting : weightings) check(weighting, "dual feasible functions");
  check_windows();
}

void PackingInstance::check(const Weighting& weighting, const char* rule) const {
  if (!debug_solution) return;
  for (const Load& load : debug_solution->stations()) {
    Time weight = 0;
    for (Task task : load) weight += weighting.weights[task];
    if (weight > weighting.capacity) prunes(rule);
  }
}

void PackingInstance::check_windows() const {
  const int count = static_cast<int>(debug_solution->stations().size());
  for (Side side : {kFront, kBack}) {
    for (int position = 1; position <= count; ++position) {
      for (Task task : debug_solution->load_at({side, position, 1})) {
        if (heads[side][task].station > position) prunes("windows");
      }
    }
  }
}

void PackingInstance::deepen(Grid grid) {
  if (!exact.empty()) grid = {};
  if (switches.allows(Part::kRounding)) {
    Weighting rounding = strongest_rounding(times, capacity, grid.unit);
    check(rounding, "rounding");
    adopt(std::move(rounding));
  }
  if (switches.allows(Part::kSparseSums)) {
    const int bits = capacity_bits(graph.size(), stations);
    if (auto weighting = moved_weighting(times, capacity, stations, grid, bits)) {
      check(*weighting, "sparse sums");
      adopt(std::move(*weighting));
    }
  }
  // Where each task moves by one step at most, counting steps is cheaper and tells more.
  const auto is_far = [](int moves) { return moves < -1 || moves > 1; };
  lattice.reset();
  if (switches.uses(Part::kOddTasks, grid.moves.empty() || std::any_of(grid.moves.begin(),
                                                                       grid.moves.end(), is_far))) {
    lattice = SharingLattice::make(graph, times, capacity, stations, grid.unit, heads);
  }
  if (!lattice && switches.allows(Part::kSparseSums)) {
    lattice = GridLattice::make(times, capacity, stations, grid);
  }
  const Time unit = switches.allows(Part::kRemainders) ? grid.unit : 1;
  if (!lattice) lattice = std::make_unique<Lattice>(times, capacity, unit);
}

bool PackingInstance::adopt(Weighting weighting) {
  const double to_spare = stations - weightings.front().stations();
  if (stations - weighting.stations() >= kUsefulWeighting * to_spare) return false;
  weightings.pop_back();
  weightings.insert(weightings.begin(), std::move(weighting));
  find_windows();
  return true;
}

Time PackingInstance::time_of(const Load& load) const {
  Time time = 0;
  for (Task task : load) time += times[task];
  return time;
}

bool PackingInstance::fits(Load load) const {
  const Time idle = capacity - time_of(load);
  if (load.empty() || idle < 0 || idle >= margin) return idle >= 0;
  const Task last = load.back();
  load.pop_back();
  return exact.fit(load, last);
}

bool PackingInstance::is_refuted_by_windows() const {
  for (Task task = 0; task < graph.size(); ++task) {
    if (heads[kFront][task].station + heads[kBack][task].station > stations + 1)
      return prunes("windows");
  }
  return rules.has_positions() && overfills_a_stretch(heads, times, capacity, stations) &&
         prunes("stretches of stations");
}

Packing PackingInstance::join(std::array<Packing, 2> ends, int count) const {
  Packing line = std::move(ends[kFront]);
  if (rules.has_positions()) line.resize(count - ends[kBack].size());
  line.insert(line.end(), ends[kBack].rbegin(), ends[kBack].rend());
  return line;
}

void PackingInstance::sort_by_time() {
  const auto longer = [&](Task one, Task other) {
    return exact.empty() ? times[one] > times[other] : exact.shorter(other, one);
  };
  longest_first.resize(times.size());
  std::iota(longest_first.begin(), longest_first.end(), 0);
  std::stable_sort(longest_first.begin(), longest_first.end(), longer);
  size_class.assign(times.size(), 0);
  for (int i = graph.size() - 2; i >= 0; --i) {
    const Task task = longest_first[i], shorter = longest_first[i + 1];
    size_class[task] = size_class[shorter] + longer(task, shorter);
  }
}

void PackingInstance::order_from(Side side) {
  // A task's tail is no shorter than its followers', so a stable sort stays topological.
  const std::vector<Head>& tails = heads[opposite(side)];
  order[side].clear();
  for (int position = 0; position < graph.size(); ++position) {
    order[side].push_back(graph.at(side, position));
  }
  std::stable_sort(order[side].begin(), order[side].end(),
                   [&](Task one, Task other) { return tails[one].finish > tails[other].finish; });

  std::vector<Task> ranked(order[side].rbegin(), order[side].rend());
  std::stable_sort(ranked.begin(), ranked.end(),
                   [&](Task one, Task other) { return size_class[one] < size_class[other]; });
  rank[side].resize(ranked.size());
  for (int place = 0; place < graph.size(); ++place) rank[side][ranked[place]] = place;
}

// One leg before the other, or else always the longest task that is next on either leg.
void PackingInstance::order_placements() {
  // With a rank for each leg, equal tasks could give way to one another in a circle.
  rank[kBack] = rank[kFront];
  placements = {};
  auto& [front_first, back_first, mixed] = placements;
  const auto shorter = [&](Placement one, Placement other) {
    return std::pair(rank[kFront][one.task], other.leg) <
           std::pair(rank[kFront][other.task], one.leg);
  };
  std::priority_queue<Placement, std::vector<Placement>, decltype(shorter)> ready(shorter);
  std::array<std::vector<std::size_t>, 2> waits;
  for (Side leg : {kFront, kBack}) {
    for (Task task : order[leg]) front_first.push_back({task, leg});
    for (Task task : order[opposite(leg)]) back_first.push_back({task, opposite(leg)});
    for (Task task = 0; task < graph.size(); ++task) {
      waits[leg].push_back(graph.next(opposite(leg), task).size());
      if (waits[leg].back() == 0) ready.push({task, leg});
    }
  }
  while (!ready.empty()) {
    const auto [task, leg] = mixed.emplace_back(ready.top());
    ready.pop();
    for (Task after : graph.next(leg, task)) {
      if (--waits[leg][after] == 0) ready.push({after, leg});
    }
  }
}

}  // namespace stabrad
