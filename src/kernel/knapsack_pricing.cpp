#include "knapsack_pricing.hpp"

namespace stabrad {
namespace {

constexpr int kNoLink = -1;
constexpr Steps kMostSteps = 150'000;

}  // namespace

bool KnapsackPricing::solve(const std::vector<Time>& weights, Time /*enough*/) {
  const Steps stop_at = steps_ + kMostSteps;
  entries_.assign(1, {0, 0, kNoLink});
  links_.clear();
  for (Task task : question_.longest_first) {
    if (weights[task] > 0 && steps_ < stop_at) offer(task, weights[task]);
  }
  best_weight_ = entries_.back().weight;
  best_.clear();
  for (int link = entries_.back().link; link != kNoLink; link = links_[link].before) {
    best_.push_back(links_[link].task);
  }
  return steps_ < stop_at;
}

// Merges the loads without the task and those with it.
void KnapsackPricing::offer(Task task, Time weight) {
  const Time time = question_.times[task];
  merged_.clear();
  const auto is_heavier = [&](Time other) {
    return merged_.empty() || other > merged_.back().weight;
  };
  auto without = entries_.begin();
  for (const Entry& base : entries_) {
    if (base.time + time > question_.capacity) break;
    for (; without != entries_.end() && without->time <= base.time + time; ++without) {
      if (is_heavier(without->weight)) merged_.push_back(*without);
    }
    if (!is_heavier(base.weight + weight)) continue;
    if (merged_.back().time == base.time + time) merged_.pop_back();
    merged_.push_back({base.time + time, base.weight + weight, static_cast<int>(links_.size())});
    links_.push_back({task, base.link});
  }
  for (; without != entries_.end(); ++without) {
    if (is_heavier(without->weight)) merged_.push_back(*without);
  }
  entries_.swap(merged_);
  steps_ += 1 + static_cast<Steps>(entries_.size()) / 4;
}

}  // namespace stabrad
