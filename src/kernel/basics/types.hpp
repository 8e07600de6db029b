// The vocabulary of the kernel, and the limits that rule out overflow.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace stabrad {

using Task = int;
using Time = std::int64_t;
using Steps = std::int64_t;  // Work done. Budgets count it, not seconds, so runs repeat.
using Load = std::vector<Task>;
using Packing = std::vector<Load>;

// No time exceeds the capacity, and no formula multiplies a sum of times by
// more than 2^5. So every value stays below 2^(15 + 42 + 5).
constexpr int kMaxTasks = 1 << 15;
constexpr int kCapacityBits = 42;

// The end of the line from which a station is filled.
enum Side { kFront = 0, kBack = 1 };

constexpr Side opposite(Side side) { return side == kFront ? kBack : kFront; }

// Only a strategy that is not complete may give up.
enum class Verdict { kUndecided, kPacked, kRefuted, kGivenUp };

constexpr Time divide_up(Time amount, Time divisor) { return (amount + divisor - 1) / divisor; }

inline Packing without_empty(Packing stations) {
  stations.erase(std::remove(stations.begin(), stations.end(), Load{}), stations.end());
  return stations;
}

}  // namespace stabrad
