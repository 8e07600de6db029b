#include "vectors/annealing.hpp"

#include <algorithm>
#include <cmath>

#include "basics/tuning.hpp"
#include "loads/candidates.hpp"

namespace stabrad {
namespace {

constexpr int kPickBits = 21;  // Three picks share one random word.

// One of so many numbers, from the lowest random bits.
int pick(Word bits, std::size_t count) {
  return static_cast<int>((bits & ((Word{1} << kPickBits) - 1)) * count >> kPickBits);
}

Time overload(Time excess) { return std::max<Time>(0, excess); }

}  // namespace

// It starts from the tasks in order, cut into even shares of the fullest product.
Annealing::Annealing(const VectorInstance& instance)
    : instance_(instance),
      stations_(instance.people),
      homes_(instance.graph.size()),
      excess_(static_cast<std::size_t>(instance.people) * instance.products, -instance.rooms[1]),
      nothing_(instance.products),
      mean_time_(static_cast<double>(instance.rooms[1]) * instance.people / instance.graph.size()),
      pass_length_(kFirstPassSteps * instance.graph.size()) {
  const PackingInstance& fullest = instance.fullest();
  const Time share = fullest.total / instance.people + 1;
  Time before = 0;
  for (Task task : fullest.order[kFront]) {
    const int station = static_cast<int>((before + fullest.times[task] / 2) / share);
    before += fullest.times[task];
    homes_[task] = station;
    stations_[station].push_back(task);
    for (int product = 0; product < instance.products; ++product) {
      excess_[station * instance.products + product] += instance.times_of(kOrdinary, task)[product];
    }
  }
  for (Time excess : excess_) overloads_ += excess > 0;
}

Verdict Annealing::step() {
  if (steps_ >= pass_start_ + pass_length_) {
    pass_start_ = steps_;
    pass_length_ += pass_length_ / 2;
  }
  const double progress =
      static_cast<double>(steps_ - pass_start_) / static_cast<double>(pass_length_);
  const double temperature = mean_time_ * kHottest * std::pow(kColdest / kHottest, progress);
  // Metropolis' rule, with one draw for some moves in a row.
  const double chance = std::ldexp(static_cast<double>(random_() >> 11) + 1, -53);
  const Time allowance = static_cast<Time>(-temperature * std::log(chance));
  for (int move = 0; move < kMovesAtOnce && overloads_ > 0; ++move) try_move(allowance);
  if (overloads_ > 0) return Verdict::kUndecided;
  // The times may have been rounded down.
  const auto fits = [&](const Load& load) { return instance_.fits(load, 1, kOrdinary); };
  return std::all_of(stations_.begin(), stations_.end(), fits) ? Verdict::kPacked
                                                               : Verdict::kGivenUp;
}

Span Annealing::window(Task task) const {
  Span span{0, instance_.people - 1};
  for (Task before : instance_.graph.next(kBack, task))
    span.first = std::max(span.first, homes_[before]);
  for (Task after : instance_.graph.next(kFront, task))
    span.last = std::min(span.last, homes_[after]);
  return span;
}

// Sends a task to another station, and perhaps one of that station's back.
void Annealing::try_move(Time allowance) {
  steps_ += 2 + instance_.products / 2;
  const Word bits = random_();
  const Task task = pick(bits, homes_.size());
  const Span span = window(task);
  if (span.count() == 1) return;
  const int from = homes_[task];
  int to = span.first + pick(bits >> kPickBits, span.count() - 1);
  to += to >= from;
  const Load& there = stations_[to];
  const std::size_t place = pick(bits >> 2 * kPickBits, there.size() + 1 + there.size() / 4);
  const Task other = place < there.size() ? there[place] : kNoTask;
  const int products = instance_.products;
  const Time* goes = instance_.times_of(kOrdinary, task);
  const Time* comes = other == kNoTask ? nothing_.data() : instance_.times_of(kOrdinary, other);
  Time *source = &excess_[from * products], *target = &excess_[to * products];
  Time change = 0;
  for (int product = 0; product < products; ++product) {
    const Time net = goes[product] - comes[product];
    change += overload(source[product] - net) - overload(source[product]) +
              overload(target[product] + net) - overload(target[product]);
  }
  if (change > allowance) return;
  if (other != kNoTask) {
    homes_[task] = to;
    const Span allowed = window(other);
    homes_[task] = from;
    if (from < allowed.first || from > allowed.last) return;
    put(other, from);
  }
  put(task, to);
  for (int product = 0; product < products; ++product) {
    overloads_ -= (source[product] > 0) + (target[product] > 0);
    source[product] -= goes[product] - comes[product];
    target[product] += goes[product] - comes[product];
    overloads_ += (source[product] > 0) + (target[product] > 0);
  }
}

void Annealing::put(Task task, int station) {
  Load& old = stations_[homes_[task]];
  steps_ += 1 + static_cast<Steps>(old.size() / 16);
  *std::find(old.begin(), old.end(), task) = old.back();
  old.pop_back();
  stations_[station].push_back(task);
  homes_[task] = station;
}

}  // namespace stabrad
