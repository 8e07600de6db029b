// A lower bound for stations of two types. A task has the size s at an ordinary station and the
// larger S at an uncertain one. For any price p, give it the value min(s, p * S), over the types
// that its window holds. An ordinary station then holds at most the capacity of value, and an
// uncertain one p times that. The best price is that of the task at which the uncertain stations
// are full, if they take the tasks of greatest s / S first.
#pragma once

#include <array>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

class TypeBound {
 public:
  static constexpr int kPriceBits = 20;  // A size times a price stays below 2^62.
  static constexpr Time kFullPrice = Time{1} << kPriceBits;

  explicit TypeBound(const PackingInstance& instance);

  // False if the value of `rest` is too much for the stations left.
  bool assess(const TaskSet& rest, Slot slot);

  Time value(Task task) const { return values_[task]; }

  // The most value that the next station can hold, and the least that it must.
  Time most() const { return most_; }
  Time least() const { return least_; }

  // Also notes the types that each task may use, for `value_at`.
  Time best_price(const TaskSet& rest, Span span);
  Time lowest_price() const { return price_of(dearest_first_.back()); }
  Time value_at(Time price, Task task) const;

  // The most value in so much size, at one type of station.
  static Time worth(Time size, StationType type, Time price) {
    return type == kUncertain ? size * price >> kPriceBits : size;
  }

 private:
  Time price_of(Task task) const;

  const PackingInstance& instance_;
  std::vector<Task> dearest_first_;
  std::vector<std::array<bool, 2>> may_use_;  // Each type of station.
  std::vector<Time> values_;
  Time most_ = 0;
  Time least_ = 0;
};

}  // namespace stabrad
