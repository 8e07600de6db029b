#include "strategies/relaxation/pair_pricing.hpp"

#include <algorithm>

#include "basics/tuning.hpp"

namespace stabrad {

PairPricing::PairPricing(const PackingInstance& instance)
    : instance_(instance),
      conflicts_(instance.times.size(), TaskSet(instance.graph.size())),
      density_(instance.times.size()),
      open_(instance.times.size() + 1) {
  for (Task before = 0; before < instance.graph.size(); ++before) {
    for (Task after = before + 1; after < instance.graph.size(); ++after) {
      if (!must_part(before, after)) continue;
      conflicts_[before].add(after);
      conflicts_[after].add(before);
    }
    steps_ += instance.graph.size();
  }
}

// Two tasks in one station take along all those between them, except on a U.
bool PairPricing::must_part(Task before, Task after) const {
  if (instance_.rules.must_part(before, after)) return true;
  const auto apart = [&](Task early, Task late) {
    return instance_.heads[kBack][early].station + instance_.heads[kFront][late].station >
           instance_.stations + 1;
  };
  if (apart(before, after) || apart(after, before)) return true;
  const Graph& graph = instance_.graph;
  if (graph.is_u() || !graph.followers(kFront, before).has(after)) return false;
  TaskSet between = graph.followers(kFront, before);
  between.intersect(graph.followers(kBack, after));
  Time time = instance_.times[before] + instance_.times[after];
  between.for_each([&](Task task) { time += instance_.times[task]; });
  return time > instance_.capacity;
}

bool PairPricing::solve(const std::vector<Time>& weights, Time enough) {
  weights_ = weights;
  open_[0].clear();
  for (Task task = 0; task < instance_.graph.size(); ++task) {
    if (weights[task] == 0) continue;
    open_[0].push_back(task);
    // A time of zero gets a density so high that the bound never cuts it off.
    const Time time = instance_.times[task];
    density_[task] = time > 0 ? static_cast<double>(weights[task]) / time : 1e30;
  }
  std::stable_sort(open_[0].begin(), open_[0].end(),
                   [&](Task one, Task other) { return density_[one] > density_[other]; });
  best_.clear();
  best_weight_ = 0;
  enough_ = enough;
  started_ = steps_ += 4 * instance_.graph.size();
  stopped_ = false;
  extend(0, instance_.capacity, 0);
  return !stopped_;
}

void PairPricing::extend(std::size_t depth, Time room, Time weight) {
  if (weight > best_weight_) {
    best_weight_ = weight;
    best_ = load_;
  }
  const Load& open = open_[depth];
  for (std::size_t i = 0; i < open.size(); ++i) {
    const Task task = open[i];
    // A better load gains at least 1, which is far more than any rounding here.
    if (weight + density_[task] * (room + 1e-9) < best_weight_ + 0.5) return;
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
    load_.push_back(task);
    extend(depth + 1, left, weight + weights_[task]);
    load_.pop_back();
  }
}

}  // namespace stabrad
