// The basic types of the kernel, and the limits on sizes that rule out overflow.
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

constexpr int kMaxTasks = 1 << 18;
constexpr int kMaxStations = 1 << 18;
constexpr int kCapacityBits = 42;

// No time or weight exceeds the capacity. A formula may multiply one of those by a number of
// tasks or stations, and add up to 2^4 such products or sums: all stays below 2^(58 + 4).
// It must never multiply a sum of times by a count; compare with a quotient instead.
constexpr int capacity_bits(int tasks, int stations) {
  int bits = kCapacityBits;
  while (std::max(tasks, stations) > Time{1} << (58 - bits)) --bits;
  return bits;
}

// The end of the line from which a station is filled.
enum Side { kFront = 0, kBack = 1 };

constexpr Side opposite(Side side) { return side == kFront ? kBack : kFront; }

// Where a search takes its tasks from. On a straight line that is the end at which it fills the
// next station. A U is always filled from its first station on, and it is the leg tried first.
enum class Direction { kFromFront, kFromBack, kFromBothEnds };
constexpr int kDirections = 3;

// A task on one leg of a U. The product passes the front leg first.
struct Placement {
  Task task;
  Side leg;
};

// Some stations in a row, by their numbers from 1 at the front. There may be none.
struct Span {
  int first;
  int last;

  int count() const { return last + 1 - first; }
  Span without_one_at(Side side) const {
    return {first + (side == kFront), last - (side == kBack)};
  }
};

// The station to fill next.
struct Slot {
  Side side;
  int position;                            // Counted from that side, from 1.
  int left;                                // Stations not yet filled, this one included.
  Direction legs = Direction::kFromFront;  // Only a U heeds it.

  int last_position() const { return position + left - 1; }
  Span span(int stations) const {
    const int first = side == kFront ? position : stations + 1 - last_position();
    return {first, first + left - 1};
  }
};

// The number, from 1 at the front, of a position counted from `side`; and the reverse.
constexpr int mirrored(Side side, int position, int stations) {
  return side == kFront ? position : stations + 1 - position;
}

// Only a strategy that is not complete may give up.
enum class Verdict { kUndecided, kPacked, kRefuted, kGivenUp };

// A factor that makes up for all that a few products and quotients of doubles can lose.
constexpr double kRoundedUp = 1 + 1e-12;

constexpr Time divide_up(Time amount, Time divisor) { return (amount + divisor - 1) / divisor; }

inline Packing without_empty(Packing stations) {
  stations.erase(std::remove(stations.begin(), stations.end(), Load{}), stations.end());
  return stations;
}

}  // namespace stabrad
