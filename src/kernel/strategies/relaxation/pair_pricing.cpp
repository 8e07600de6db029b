#include "strategies/relaxation/pair_pricing.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {

PairPricing::PairPricing(const PackingInstance& instance,
                         std::vector<const PackingInstance*> others)
    : instance_(instance),
      others_(std::move(others)),
      conflicts_(instance.times.size(), TaskSet(instance.graph.size())),
      other_rooms_((instance.times.size() + 1) * others_.size(), instance.capacity),
      bulk_(instance.times.begin(), instance.times.end()),
      density_(instance.times.size()),
      open_(instance.times.size() + 1) {
  for (Task before = 0; before < instance.graph.size(); ++before) {
    for (Task after = before + 1; after < instance.graph.size(); ++after) {
      const auto parts = [&](const PackingInstance* own) { return must_part(*own, before, after); };
      if (!parts(&instance) && std::none_of(others_.begin(), others_.end(), parts)) continue;
      conflicts_[before].add(after);
      conflicts_[after].add(before);
    }
    for (const PackingInstance* other : others_) bulk_[before] += other->times[before];
    steps_ += static_cast<Steps>(instance.graph.size() * (1 + others_.size()));
  }
}

// Two tasks in one station take along all those between them, except on a U.
bool PairPricing::must_part(const PackingInstance& instance, Task before, Task after) {
  if (instance.rules.must_part(before, after)) return true;
  const auto apart = [&](Task early, Task late) {
    return instance.heads[kBack][early].station + instance.heads[kFront][late].station >
           instance.stations + 1;
  };
  if (apart(before, after) || apart(after, before)) return true;
  const Graph& graph = instance.graph;
  if (graph.is_u() || !graph.followers(kFront, before).has(after)) return false;
  TaskSet between = graph.followers(kFront, before);
  between.intersect(graph.followers(kBack, after));
  Time time = instance.times[before] + instance.times[after];
  between.for_each([&](Task task) { time += instance.times[task]; });
  return time > instance.capacity;
}

bool PairPricing::solve(const std::vector<Time>& weights, Time enough) {
  weights_ = weights;
  open_[0].clear();
  for (Task task = 0; task < instance_.graph.size(); ++task) {
    if (weights[task] == 0) continue;
    open_[0].push_back(task);
    // A time of zero gets a density so high that the bound never cuts it off.
    density_[task] = bulk_[task] > 0 ? static_cast<double>(weights[task]) / bulk_[task] : 1e30;
  }
  std::stable_sort(open_[0].begin(), open_[0].end(),
                   [&](Task one, Task other) { return density_[one] > density_[other]; });
  best_.clear();
  best_weight_ = 0;
  enough_ = enough;
  started_ = steps_ += 4 * instance_.graph.size();
  stopped_ = false;
  extend(0, instance_.capacity, static_cast<double>(instance_.capacity * (1 + others_.size())), 0);
  return !stopped_;
}

void PairPricing::extend(std::size_t depth, Time room, double bulk_room, Time weight) {
  if (weight > best_weight_) {
    best_weight_ = weight;
    best_ = load_;
  }
  const Load& open = open_[depth];
  for (std::size_t i = 0; i < open.size(); ++i) {
    const Task task = open[i];
    // A better load gains at least 1, which is far more than any rounding here.
    if (weight + density_[task] * (bulk_room + 1e-9) < best_weight_ + 0.5) return;
    stopped_ |= steps_ - started_ > (best_weight_ > enough_ ? kStepsWhenEnough : kMostPairSteps);
    if (stopped_) return;
    const Time left = room - instance_.times[task];
    Load& next = open_[depth + 1];
    next.clear();
    for (std::size_t j = i + 1; j < open.size(); ++j) {
      if (instance_.times[open[j]] <= left && !conflicts_[task].has(open[j]))
        next.push_back(open[j]);
    }
    steps_ += 1 + static_cast<Steps>(open.size() - i) / 8;
    if (!others_.empty()) heed_others(depth, task);
    load_.push_back(task);
    extend(depth + 1, left, bulk_room - bulk_[task], weight + weights_[task]);
    load_.pop_back();
  }
}

// Closes the tasks for which the others have no room left, once `task` has joined the load.
void PairPricing::heed_others(std::size_t depth, Task task) {
  Load& next = open_[depth + 1];
  for (std::size_t i = 0; i < others_.size(); ++i) {
    const std::vector<Time>& times = others_[i]->times;
    const Time left = other_rooms_[depth * others_.size() + i] - times[task];
    other_rooms_[(depth + 1) * others_.size() + i] = left;
    steps_ += static_cast<Steps>(next.size() / 8);
    const auto is_too_long = [&](Task other) { return times[other] > left; };
    next.erase(std::remove_if(next.begin(), next.end(), is_too_long), next.end());
  }
}

}  // namespace stabrad
