#include "vectors/vector_instance.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace stabrad {

// An unbounded knapsack over the crews.
CrewWeighting::CrewWeighting(std::vector<Time> weights, std::vector<Time> by_crew, int people)
    : weights_(std::move(weights)), by_crew_(std::move(by_crew)), held_{0} {
  const int max_crew = static_cast<int>(by_crew_.size()) - 1;
  const Time total = std::accumulate(weights_.begin(), weights_.end(), Time{0});
  for (int count = 1; count <= people && held_.back() <= 2 * total; ++count) {
    Time most = 0;
    for (int crew = 1; crew <= std::min(count, max_crew); ++crew) {
      most = std::max(most, held_[count - crew] + by_crew_[crew]);
    }
    held_.push_back(most);
  }
  for (int crew = 1; crew <= max_crew; ++crew) {
    per_person_ = std::max(per_person_, static_cast<double>(by_crew_[crew] + !total) / crew);
  }
}

Time CrewWeighting::weight(const Load& load) const {
  Time sum = 0;
  for (Task task : load) sum += weights_[task];
  return sum;
}

Time CrewWeighting::weight(const TaskSet& tasks) const {
  Time sum = 0;
  tasks.for_each([&](Task task) { sum += weights_[task]; });
  return sum;
}

int CrewWeighting::people_for(Time weight) const {
  return static_cast<int>(std::lower_bound(held_.begin(), held_.end(), weight) - held_.begin());
}

VectorInstance::VectorInstance(const Graph& graph, std::vector<RobustKnapsack> given,
                               std::vector<std::vector<Time>> sizes, std::vector<Time> size_rooms,
                               int people, int stations, const Rules* rules)
    : graph(graph),
      knapsacks(std::move(given)),
      products(static_cast<int>(knapsacks.size())),
      max_crew(static_cast<int>(size_rooms.size()) - 1),
      people(people),
      has_positions(rules && rules->has_positions()) {
  const int tasks = graph.size();
  const auto suits = [&](const RobustKnapsack& knapsack) {
    return knapsack.tasks() == tasks + max_crew && knapsack.capacity() == knapsacks[0].capacity();
  };
  if (products < 1 || max_crew < 1 || sizes.size() != knapsacks.size() || stations > people ||
      people > kMaxStations || (max_crew == 1 && stations != people) || size_rooms[0] != 0 ||
      !std::is_sorted(size_rooms.begin(), size_rooms.end()) ||
      !std::all_of(knapsacks.begin(), knapsacks.end(), suits)) {
    throw std::invalid_argument("products, crews or people out of range");
  }
  rooms.push_back(0);
  for (int crew = 1; crew <= max_crew; ++crew) {
    rooms.push_back(knapsacks[0].capacity() - knapsacks[0].time(kOrdinary, tasks + crew - 1));
  }
  for (auto& each : times) each.resize(static_cast<std::size_t>(tasks) * products);
  for (int product = 0; product < products; ++product) {
    const RobustKnapsack& knapsack = knapsacks[product];
    relaxed.emplace_back(graph, sizes[product], size_rooms.back(),
                         has_positions ? stations : people, ExactTimes({}, 0), rules ? *rules : Rules());
    if (relaxed.back().total > fullest().total) fullest_product = product;
    has_rises |= knapsack.most_protection(kOrdinary) + knapsack.most_protection(kUncertain) > 0;
    has_uncertain |= knapsack.count_uncertain({1, stations}) > 0;
    margin = std::max(margin, knapsack.margin());
    std::vector<Time> own(tasks);
    for (Task task = 0; task < tasks; ++task) {
      for (StationType type : {kOrdinary, kUncertain}) {
        times[type][task * products + product] = knapsack.time(type, task);
      }
      own[task] = knapsack.time(kOrdinary, task);
    }
    weightings.emplace_back(std::move(own), rooms, people);
  }
  if (has_uncertain && !has_positions) {
    throw std::invalid_argument("uncertain stations need rules with positions");
  }
  for (int product = 0; has_rises && product < products; ++product) {
    weightings.emplace_back(std::move(sizes[product]), size_rooms, people);
  }
  for (Side side : {kFront, kBack}) {
    heads[side].assign(tasks, 1);
    // From the back, the relaxations count empty stations that take no people.
    for (int product = 0; can_fill_from(side) && product < products; ++product) {
      for (Task task = 0; task < tasks; ++task) {
        heads[side][task] = std::max(heads[side][task], relaxed[product].heads[side][task].station);
      }
    }
    if (can_fill_from(side) && graph.has_closure()) find_dominance(side);
  }
  if (max_crew == 1) return;
  for (const CrewWeighting& weighting : weightings) narrow_heads(weighting);
}

void VectorInstance::adopt(CrewWeighting weighting, const char* rule) {
  check(weighting, rule);
  narrow_heads(weighting);
  weightings.push_back(std::move(weighting));
  check_heads();
}

// The people up to a task's station, with all of its crew, hold the task and all before it.
void VectorInstance::narrow_heads(const CrewWeighting& weighting) {
  for (Side side : {kFront, kBack}) {
    for (Task task = 0; task < graph.size(); ++task) {
      Time weight = weighting.weight(task);
      if (graph.has_closure()) weight += weighting.weight(graph.followers(opposite(side), task));
      heads[side][task] = std::max(heads[side][task], weighting.people_for(weight));
    }
  }
}

void VectorInstance::find_dominance(Side side) {
  const auto is_no_larger = [&](Task task, Task other) {
    return std::all_of(knapsacks.begin(), knapsacks.end(), [&](const RobustKnapsack& knapsack) {
      return knapsack.is_no_larger(kOrdinary, task, other) &&
             (!has_uncertain || knapsack.is_no_larger(kUncertain, task, other));
    });
  };
  const PackingInstance& ranked = fullest();
  stronger[side].assign(graph.size(), TaskSet(graph.size()));
  weaker[side] = stronger[side];
  for (Task task = 0; task < graph.size(); ++task) {
    for (Task other = 0; other < graph.size(); ++other) {
      if (!ranked.dominates(side, other, task) || !is_no_larger(task, other)) continue;
      if (!ranked.rules.empty() && !ranked.rules.can_replace(task, other)) continue;
      stronger[side][task].add(other);
      weaker[side][other].add(task);
    }
  }
}

// The two ends have the task's own crew in common.
bool VectorInstance::is_refuted_by_windows() const {
  for (Task task = 0; task < graph.size(); ++task) {
    if (heads[kFront][task] + heads[kBack][task] > people + max_crew) return prunes("windows");
  }
  return std::any_of(relaxed.begin(), relaxed.end(),
                     [](const PackingInstance& each) { return each.is_refuted_by_windows(); });
}

Slot VectorInstance::slot(Stage stage, Side side) const {
  const int left = people - stage.depth();
  if (!has_positions || max_crew == 1) return {side, stage.people[side] + 1, left};
  return {side, stage.stations + 1, std::min(left, fullest().stations - stage.stations)};
}

StationType VectorInstance::type_of(int station) const {
  for (int product = 0; has_uncertain && product < products; ++product) {
    if (knapsacks[product].type_of(station) == kUncertain) return kUncertain;
  }
  return kOrdinary;
}

bool VectorInstance::fits(Load load, int crew, StationType type) const {
  load.push_back(graph.size() + crew - 1);
  return std::all_of(knapsacks.begin(), knapsacks.end(),
                     [&](const RobustKnapsack& knapsack) { return knapsack.passes(type, load); });
}

Packing VectorInstance::join(std::array<Packing, 2> ends) const {
  return fullest().join(std::move(ends), fullest().stations);
}

void VectorInstance::follow(Packing known, std::vector<int> crews) {
  if (crews.size() != known.size()) throw std::invalid_argument("each station needs a crew");
  known_crews = std::move(crews);
  for (PackingInstance& each : relaxed) each.follow(known);
  for (const CrewWeighting& weighting : weightings) check(weighting, "times or sizes");
  check_heads();
}

int VectorInstance::known_station(Stage stage, Side side) const {
  const int count = static_cast<int>(known_crews.size());
  int position = 1;
  for (int passed = 0; passed < stage.people[side]; ++position) {
    passed += known_crews.at(mirrored(side, position, count) - 1);
  }
  return mirrored(side, position, count) - 1;
}

void VectorInstance::check(const CrewWeighting& weighting, const char* rule) const {
  for (std::size_t i = 0; i < known_crews.size(); ++i) {
    const Load& load = fullest().debug_solution->stations()[i];
    if (weighting.weight(load) > weighting.of_crew(known_crews[i])) prunes(rule);
  }
}

void VectorInstance::check_heads() const {
  const int count = static_cast<int>(known_crews.size());
  for (Side side : {kFront, kBack}) {
    for (int position = 1, passed = 0; position <= count; ++position) {
      passed += known_crews[mirrored(side, position, count) - 1];
      for (Task task : fullest().debug_solution->load_at({side, position, 1})) {
        if (heads[side][task] > passed) prunes("windows");
      }
    }
  }
}

}  // namespace stabrad
