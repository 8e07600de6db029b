#include "strategies/heuristics/two_way_partition.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <numeric>

#include "basics/bits.hpp"

namespace stabrad {

// Horowitz and Sahni's meeting in the middle. Ties are broken at random, to cross plateaus.
const std::vector<char>& TwoWayPartition::among_few(const std::vector<Time>& times,
                                                    Time twice_wanted) {
  list_subsets(times, 0, times.size() / 2, low_);
  list_subsets(times, times.size() / 2, times.size(), high_);
  Time least = std::numeric_limits<Time>::max();
  std::uint32_t best = 0, ties = 0;
  auto high = high_.rbegin();
  for (auto low = low_.begin(); low != low_.end() && high != high_.rend();) {
    const Time error = 2 * (low->sum + high->sum) - twice_wanted;
    if (std::abs(error) < least) {
      least = std::abs(error);
      ties = 0;
    }
    if (std::abs(error) == least && random_() % ++ties == 0) best = low->members | high->members;
    error < 0 ? void(++low) : void(++high);
  }
  chosen_.resize(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) chosen_[i] = best >> i & 1;
  return chosen_;
}

// The subsets of a part of the times, by rising sum.
void TwoWayPartition::list_subsets(const std::vector<Time>& times, std::size_t first,
                                   std::size_t last, std::vector<Subset>& subsets) {
  subsets.assign(1, {0, 0});
  for (std::size_t i = first; i < last; ++i) {
    shifted_ = subsets;
    for (Subset& subset : shifted_) {
      subset = {subset.sum + times[i], subset.members | std::uint32_t{1} << i};
    }
    merged_.resize(2 * subsets.size());
    std::merge(subsets.begin(), subsets.end(), shifted_.begin(), shifted_.end(), merged_.begin());
    subsets.swap(merged_);
  }
  steps_ += 10 + static_cast<Steps>(subsets.size());
}

// Row i has the sums of the first i times. Where a time may be in or out, chance decides.
const std::vector<char>& TwoWayPartition::among_short(const std::vector<Time>& times,
                                                      Time twice_wanted) {
  const Time total = std::accumulate(times.begin(), times.end(), Time{0});
  const std::size_t words = static_cast<std::size_t>(total / 64 + 1);
  const auto row = [&](std::size_t i) { return &sums_[i * words]; };
  sums_.assign((times.size() + 1) * words, 0);
  set_bit(row(0), 0);
  for (std::size_t i = 0; i < times.size(); ++i) {
    std::copy_n(row(i), words, row(i + 1));
    add_shifted_up(row(i + 1), words, times[i]);
  }
  steps_ += 10 + static_cast<Steps>(sums_.size() / 6);
  Time below = std::clamp<Time>(twice_wanted / 2, 0, total), above = std::min(below + 1, total);
  while (!has_bit(row(times.size()), below)) --below;
  while (!has_bit(row(times.size()), above)) ++above;
  Time sum = twice_wanted <= below + above ? below : above;
  chosen_.resize(times.size());
  for (std::size_t i = times.size(); i-- > 0;) {
    const bool may_join = times[i] <= sum && has_bit(row(i), sum - times[i]);
    chosen_[i] = may_join && (!has_bit(row(i), sum) || random_() % 2 == 0);
    sum -= chosen_[i] ? times[i] : 0;
  }
  return chosen_;
}

}  // namespace stabrad
