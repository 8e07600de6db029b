// Bertsimas and Sim's robust knapsack constraint on one station: its load and its protection must
// stay within the capacity. The protection is the sum of the gamma largest rises of its tasks, with
// a share of the next. Any part of a load that passes also passes.
#pragma once

#include <array>
#include <vector>

#include "basics/exact_times.hpp"
#include "basics/types.hpp"

namespace stabrad {

// Tasks take other times, and have other rises, at an uncertain station.
enum StationType { kOrdinary = 0, kUncertain = 1 };

// Some rises, by their ranks among all the different ones. The largest has rank 0, and comes first.
using Rises = std::vector<int>;

class RobustKnapsack {
 public:
  RobustKnapsack() = default;

  // `numbers` holds the times at ordinary stations, those at uncertain ones, the different rises
  // in descending order, and the share of each that counts after the `whole` largest. They and the
  // capacity are rounded as in `PackingInstance`. A task has several rises if it is a bundle.
  // `sizes` are to uncertain stations what the instance's times are to all: no load that passes
  // there has more of them than the instance's capacity.
  RobustKnapsack(std::vector<Time> numbers, Time capacity, ExactTimes exact,
                 std::array<std::vector<Rises>, 2> rises, int whole,
                 const std::vector<int>& uncertain, std::vector<Time> sizes);

  bool empty() const { return numbers_.empty(); }
  int tasks() const { return static_cast<int>(sizes_.size()); }
  Time capacity() const { return capacity_; }
  Time time(StationType type, Task task) const { return numbers_[type * tasks() + task]; }
  const Time* times(StationType type) const { return &numbers_[type * tasks()]; }
  const Rises& rises(StationType type, Task task) const { return rises_[type][task]; }
  const std::vector<Time>& uncertain_sizes() const { return sizes_; }

  int count_uncertain(Span span) const {
    return span.count() > 0 ? uncertain_up_to(span.last) - uncertain_up_to(span.first - 1) : 0;
  }
  StationType type_of(int station) const {
    return count_uncertain({station, station}) ? kUncertain : kOrdinary;
  }

  // What the rises of a load and of one more task add to their times.
  Time protection(const Rises& some, const Rises& more) const {
    Time sum = 0;
    for_each_counted(some, more, [&](int number) { sum += numbers_[number]; });
    return sum;
  }

  // Drops the rises that can count no more, whatever joins them.
  void merge(const Rises& some, const Rises& more, Rises& merged) const;

  // Whether only the largest rise of a load counts, if it has any.
  bool counts_one_rise() const {
    return ranks_ == 0 || (whole_ == 1 && numbers_[2 * tasks() + ranks_] == 0);
  }

  // No load has a larger protection.
  Time most_protection(StationType type) const { return most_protection_[type]; }

  // A load that leaves this much of the rounded capacity surely passes.
  Time margin() const { return margin_; }

  bool passes(StationType type, const Load& load) const;

  // True only if `task` is no longer than `other`, and rises no more, so that it passes in its
  // place.
  bool is_no_larger(StationType type, Task task, Task other) const;

 private:
  int uncertain_up_to(int station) const {
    return uncertain_before_[std::min<std::size_t>(station, uncertain_before_.size() - 1)];
  }

  // Visits the places in `numbers_` of the rises that count.
  template <class Visit>
  void for_each_counted(const Rises& some, const Rises& more, Visit visit) const {
    auto one = some.begin(), other = more.begin();
    for (int i = 0; i <= whole_ && (one != some.end() || other != more.end()); ++i) {
      const bool is_first = other == more.end() || (one != some.end() && *one <= *other);
      visit(2 * tasks() + (is_first ? *one++ : *other++) + (i == whole_ ? ranks_ : 0));
    }
  }

  std::vector<Time> numbers_;
  Time capacity_ = 0;
  ExactTimes exact_{{}, 0};
  std::array<std::vector<Rises>, 2> rises_;
  int whole_ = 0;
  int ranks_ = 0;
  std::vector<Time> sizes_;
  std::vector<int> uncertain_before_{0};  // How many there are up to each station.
  std::array<Time, 2> most_protection_{};
  Time margin_ = 0;
};

}  // namespace stabrad
