#include "bounds/bin_bounds.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

// Times below the threshold count as nothing, and those that leave less than it
// as a whole station. With `parts`, the result is then rounded down to whole
// (parts + 1)ths of the capacity, each worth 1/parts: Fekete and Schepers' function.
struct DualFunction {
  Time threshold;
  int parts;
  Time capacity;

  Time full() const { return parts == 0 ? capacity : parts * (parts + 1); }

  Time operator()(Time time) const {
    if (time < threshold) return 0;
    if (time > capacity - threshold) return full();
    if (parts == 0) return time;
    const Time stretched = time * (parts + 1);
    return stretched / capacity * (stretched % capacity == 0 ? parts : parts + 1);
  }
};

std::vector<Time> sorted(std::vector<Time> times) {
  std::sort(times.begin(), times.end());
  return times;
}

// Zero, and an even sample of the rising times up to half the capacity.
std::vector<Time> thresholds(std::vector<Time> times, Time capacity, std::size_t most) {
  times.erase(std::upper_bound(times.begin(), times.end(), capacity / 2), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  std::vector<Time> sample{0};
  const std::size_t stride = times.size() / most + 1;
  for (std::size_t i = 0; i < times.size(); i += stride) sample.push_back(times[i]);
  return sample;
}

}  // namespace

std::vector<Weighting> strongest_weightings(const std::vector<Time>& times, Time capacity,
                                            int count) {
  const std::vector<Time> rising = sorted(times);
  const std::vector<Time> sample = thresholds(rising, capacity, kMaxThresholds);
  std::vector<Time> sums(rising.size() + 1);
  std::vector<std::pair<double, DualFunction>> ranked;
  // Keeping one threshold for each number of parts keeps the chosen functions unlike.
  for (int parts = 0; parts <= kMaxParts; ++parts) {
    const DualFunction plain{0, parts, capacity};
    for (std::size_t i = 0; i < rising.size(); ++i) sums[i + 1] = sums[i] + plain(rising[i]);
    std::pair<Time, DualFunction> best{-1, {}};
    std::size_t first = 0, last = rising.size();  // The times that the threshold leaves alone.
    for (Time threshold : sample) {
      while (first < last && rising[first] < threshold) ++first;
      while (first < last && rising[last - 1] > capacity - threshold) --last;
      const Time total =
          sums[last] - sums[first] + static_cast<Time>(rising.size() - last) * plain.full();
      if (total > best.first) best = {total, {threshold, parts, capacity}};
    }
    ranked.emplace_back(static_cast<double>(best.first) / best.second.full(), best.second);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& one, const auto& other) { return one.first > other.first; });
  std::vector<Weighting> weightings;
  for (int i = 0; i < count; ++i) {
    const DualFunction& function = ranked[i].second;
    Weighting& weighting = weightings.emplace_back(Weighting{times, function.full()});
    for (Time& weight : weighting.weights) weight = function(weight);
  }
  return weightings;
}

Weighting strongest_rounding(const std::vector<Time>& times, Time capacity, Time unit) {
  Weighting strongest{times, capacity};
  std::vector<Time> periods =
      thresholds(sorted(times), capacity, kMaxRoundingWork / times.size() + 1);
  periods.push_back(unit);
  for (Time period : periods) {
    if (period < 1 || period > capacity) continue;
    const Time remainder = capacity % period;
    const auto weigh = [&](Time time) {
      return time / period * (period - remainder) + std::max<Time>(0, time % period - remainder);
    };
    Weighting weighting{times, weigh(capacity)};
    for (Time& weight : weighting.weights) weight = weigh(weight);
    if (weighting.stations() > strongest.stations()) strongest = std::move(weighting);
  }
  return strongest;
}

// The longest task left is paired with the shortest, if with any.
bool leaves_too_many_single(const std::vector<Time>& times, Time capacity, int stations) {
  const auto is_long = [&](Time time) { return 3 * time > capacity; };
  auto end = std::partition_point(times.begin(), times.end(), is_long);
  if (end - times.begin() <= stations) return false;
  for (auto longest = times.begin(); longest < end; ++longest, --stations) {
    if (longest + 1 < end && *longest + end[-1] <= capacity) --end;
  }
  return stations < 0;
}

// Of the k = share * stations + crowded longest tasks, the `crowded` stations with
// the most hold at least crowded * (share + 1). At best those are the shortest of the k.
bool crowds_a_station(const std::vector<Time>& sums, Time capacity, int stations) {
  int share = 1;
  int crowded = 0;
  for (std::size_t k = stations + 1; k < sums.size(); ++k) {
    if (++crowded > stations) {
      crowded = 1;
      ++share;
    }
    if (sums[k] - sums[k - crowded * (share + 1)] > crowded * capacity) return true;
  }
  return false;
}

}  // namespace stabrad
