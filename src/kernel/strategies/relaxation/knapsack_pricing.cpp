#include "strategies/relaxation/knapsack_pricing.hpp"

#include <algorithm>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr int kNoLink = -1;

}  // namespace

bool KnapsackPricing::solve(const std::vector<Time>& weights, Time /*enough*/) {
  const Steps stop_at = steps_ + kMostKnapsackSteps;
  entries_[0] = {0, 0, kNoLink};
  size_ = 1;
  links_.clear();
  Task last = instance_.longest_first.front();
  Time alike = 0;  // The time of the tasks in a row that are just like the last.
  for (Task task : instance_.longest_first) {
    const Time time = instance_.times[task];
    alike = time + (time == instance_.times[last] && weights[task] == weights[last] ? alike : 0);
    last = task;
    const bool is_of_use = weights[task] > 0 && alike <= instance_.capacity;
    if (is_of_use && steps_ < stop_at) offer(task, weights[task]);
  }
  best_weight_ = entries_[size_ - 1].weight;
  best_.clear();
  for (int link = entries_[size_ - 1].link; link != kNoLink; link = links_[link].before) {
    best_.push_back(links_[link].task);
  }
  return steps_ < stop_at;
}

// Merges the loads without the task and those with it.
void KnapsackPricing::offer(Task task, Time weight) {
  const Time time = instance_.times[task];
  const Time room = instance_.capacity - time;
  merged_.resize(std::max(merged_.size(), 2 * size_));
  const Entry* const end = entries_.data() + size_;
  const Entry* without = entries_.data();
  Entry* out = merged_.data();
  Time heaviest = -1;
  const auto keep_without = [&] {
    *out = *without;
    out += without->weight > heaviest;
    heaviest = std::max(heaviest, without->weight);
  };
  for (const Entry* base = entries_.data(); base != end && base->time <= room; ++base) {
    for (; without != end && without->time <= base->time + time; ++without) keep_without();
    if (base->weight + weight <= heaviest) continue;
    heaviest = base->weight + weight;
    out -= out[-1].time == base->time + time;
    *out++ = {base->time + time, heaviest, static_cast<int>(links_.size())};
    links_.push_back({task, base->link});
  }
  for (; without != end; ++without) keep_without();
  size_ = static_cast<std::size_t>(out - merged_.data());
  entries_.swap(merged_);
  steps_ += 1 + static_cast<Steps>(size_) / 4;
}

}  // namespace stabrad
