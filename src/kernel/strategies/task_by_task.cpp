#include "strategies/task_by_task.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <random>
#include <utility>

#include "basics/tuning.hpp"
#include "robust/type_bound.hpp"

namespace stabrad {
namespace {

constexpr std::uint32_t kNone = ~std::uint32_t{0};

bool meet(const Word* one, const Word* other, std::size_t words) {
  Word common = 0;
  for (std::size_t i = 0; i < words; ++i) common |= one[i] & other[i];
  return common != 0;
}

}  // namespace

bool TaskByTask::suits(const PackingInstance& instance) {
  const Rules& rules = instance.rules;
  const bool has_only_pins =
      rules.empty() || (rules.apart().empty() && rules.kind_count() == 0 && rules.staffed() == 0);
  return !instance.robust.empty() && instance.robust.counts_one_rise() &&
         instance.robust.margin() == 0 && has_only_pins &&
         instance.graph.size() <= kMostTasksOfAShortLine;
}

TaskByTask::TaskByTask(const PackingInstance& instance, Side side)
    : instance_(instance),
      side_(side),
      words_(TaskSet(instance.graph.size()).words().size()),
      width_(instance.switches.forces(Part::kTaskByTask) ? 1 : kFirstBeam),
      rest_(instance.graph.size()) {
  const RobustKnapsack& robust = instance.robust;
  const int tasks = instance.graph.size();
  std::mt19937_64 random;
  stations_.assign(instance.stations + 1, {kOrdinary, {}, TaskSet(tasks)});
  for (Task task = 0; task < tasks; ++task) {
    for (StationType type : {kOrdinary, kUncertain}) {
      const Time time = robust.time(type, task);
      const Time size = (type == kOrdinary ? instance.times : robust.uncertain_sizes())[task];
      intervals_[type].push_back({time, robust.protection(robust.rises(type, task), {}), size});
      if (size == 0 || size > instance.capacity) continue;
      // A size without a time gets a density at which any idle time is worth a whole station.
      const double density = static_cast<double>(time ? size : instance.capacity) /
                             static_cast<double>(std::max<Time>(time, 1));
      density_[type] = std::max(density_[type], density * kRoundedUp);
    }
    keys_.push_back(random());
    TaskSet before(tasks);
    before.add(instance.graph.next(opposite(side), task));
    before_.insert(before_.end(), before.words().begin(), before.words().end());
    const int latest = instance.stations + 1 - instance.heads[opposite(side)][task].station;
    stations_[std::clamp(latest, 1, instance.stations)].due.add(task);
  }
  set_prices();
  begin_pass();
}

void TaskByTask::set_prices() {
  const int tasks = instance_.graph.size(), count = instance_.stations;
  TypeBound bound(instance_);
  prices_.fill(TypeBound::kFullPrice);
  if (instance_.switches.allows(Part::kStationTypes)) {
    prices_ = {bound.best_price(TaskSet::all(tasks), {1, count}), TypeBound::kFullPrice,
               bound.lowest_price()};
  }
  values_.resize(tasks);
  Time total = 0;
  for (Task task = 0; task < tasks; ++task) {
    for (int i = 0; i < kPrices; ++i) values_[task][i] = bound.value_at(prices_[i], task);
    total += values_[task][0];
  }
  for (int position = count; position >= 1; --position) {
    const StationType type = instance_.robust.type_of(mirrored(side_, position, count));
    stations_[position].type = type;
    for (int i = 0; i < kPrices; ++i) {
      stations_[position - 1].later[i] =
          stations_[position].later[i] + TypeBound::worth(instance_.capacity, type, prices_[i]);
    }
  }
  const double spare = static_cast<double>(stations_[0].later[0] - total);
  allowance_ = std::max(spare / static_cast<double>(total + 1), kLeastAllowance);
}

void TaskByTask::begin_pass() {
  Label root{0, 0, 0, 0, {}, {kNone, 0, 1}, 0};
  for (const Values& values : values_) {
    for (int i = 0; i < kPrices; ++i) root.left[i] += values[i];
  }
  now_ = {{root}, TaskSet::all(instance_.graph.size()).words()};
  moves_.assign(1, root.move);
  has_dropped_ = false;
  placed_ = 0;
  expanded_ = 0;
  index_next(0);
}

Verdict TaskByTask::step() {
  ++work_;
  if (expanded_ < now_.labels.size()) {
    expand(expanded_++);
    return Verdict::kUndecided;
  }
  if (!next_.labels.empty()) {
    next_layer();
    return placed_ == instance_.graph.size() ? Verdict::kPacked : Verdict::kUndecided;
  }
  if (!has_dropped_) return instance_.exhausted();
  width_ *= kBeamGrowth;
  if (width_ > kWidestBeam) return Verdict::kGivenUp;
  begin_pass();
  return Verdict::kUndecided;
}

// A station is closed only when no task fits it, as loads may be taken to be maximal.
void TaskByTask::expand(std::size_t index) {
  Label label = now_.labels[index];
  label.move.before = static_cast<std::uint32_t>(moves_.size() - now_.labels.size() + index);
  rest_.assign(&now_.sets[index * words_]);
  const Word* rest = rest_.words().data();
  available_.clear();
  rest_.for_each([&](Task task) {
    if (!meet(&before_[task * words_], rest, words_)) available_.push_back(task);
  });
  work_ += 2 + (instance_.graph.size() - placed_) / 8;
  const auto may_come = [&](Task task) {
    return fits(label, task) && (!instance_.debug_solution || follows_debug_solution(label, task));
  };
  while (std::none_of(available_.begin(), available_.end(), may_come)) {
    const TaskSet& due = stations_[label.move.position].due;
    if (label.move.position == instance_.stations || meet(due.words().data(), rest, words_)) {
      instance_.prunes("windows or the margin test");
      return;
    }
    ++label.move.position;
    label.time = label.rise = label.size = 0;
  }
  for (Task task : available_) {
    if (!may_come(task)) continue;
    const Interval& interval = intervals_[stations_[label.move.position].type][task];
    Label child = label;
    child.hash ^= keys_[task];
    child.time += interval.time;
    child.rise = std::max(child.rise, interval.rise);
    child.size += interval.size;
    child.move.task = task;
    for (int i = 0; i < kPrices; ++i) child.left[i] -= values_[task][i];
    ++work_;
    if (!assess(child)) continue;
    rest_.remove(task);
    offer(child);
    rest_.add(task);
    if (instance_.debug_solution) return;
  }
}

bool TaskByTask::fits(const Label& label, Task task) const {
  const int position = label.move.position;
  const Interval& interval = intervals_[stations_[position].type][task];
  return label.time + interval.time + std::max(label.rise, interval.rise) <=
             instance_.robust.capacity() &&
         instance_.rules.allows(task, mirrored(side_, position, instance_.stations));
}

bool TaskByTask::follows_debug_solution(const Label& label, Task task) const {
  const Load& known = instance_.debug_solution->load_at({side_, label.move.position, 1});
  return std::binary_search(known.begin(), known.end(), task);
}

// False if the stations cannot hold the value that is left.
bool TaskByTask::assess(Label& label) const {
  const Station& station = stations_[label.move.position];
  const Time idle = instance_.robust.capacity() - label.time - label.rise;
  const double by_time = (static_cast<double>(idle) + 1) * density_[station.type];
  const Time room =
      static_cast<Time>(std::min(static_cast<double>(instance_.capacity - label.size), by_time));
  Time least = std::numeric_limits<Time>::max();
  for (int i = 0; i < kPrices; ++i) {
    const Time held = station.later[i] + TypeBound::worth(room, station.type, prices_[i]);
    least = std::min(least, held - label.left[i]);
  }
  label.promise = static_cast<float>(
      static_cast<double>(least) -
      allowance_ * static_cast<double>(label.left[0] - now_.labels.front().left[0]));
  return !(least < 0 && instance_.prunes("station types"));
}

// Adds a label for the tasks in `rest_`, unless one of theirs is as good whatever comes.
void TaskByTask::offer(const Label& label) {
  const auto beats = [](const Label& one, const Label& other) {
    if (one.move.position != other.move.position) return one.move.position < other.move.position;
    return one.time + std::max<Time>(0, one.rise - other.rise) <= other.time;
  };
  const std::vector<Word>& rest = rest_.words();
  const std::size_t mask = index_.size() - 1;
  std::size_t place = label.hash & mask;
  work_ += 2;
  for (; index_[place] != kNone; place = (place + 1) & mask) {
    Label& known = next_.labels[index_[place]];
    if (known.hash != label.hash ||
        !std::equal(rest.begin(), rest.end(), &next_.sets[index_[place] * words_])) {
      continue;
    }
    if (beats(known, label)) return;
    if (beats(label, known)) {
      known = label;
      return;
    }
  }
  index_[place] = static_cast<std::uint32_t>(next_.labels.size());
  next_.labels.push_back(label);
  next_.sets.insert(next_.sets.end(), rest.begin(), rest.end());
  if (2 * next_.labels.size() > index_.size()) index_next(2 * index_.size());
}

// Makes an index of at least so many slots.
void TaskByTask::index_next(std::size_t slots) {
  std::size_t size = 16;
  while (size < slots) size *= 2;
  index_.assign(size, kNone);
  for (std::uint32_t i = 0; i < next_.labels.size(); ++i) {
    std::size_t place = next_.labels[i].hash & (size - 1);
    while (index_[place] != kNone) place = (place + 1) & (size - 1);
    index_[place] = i;
  }
}

void TaskByTask::next_layer() {
  const std::size_t offered = next_.labels.size();
  float bar = -std::numeric_limits<float>::infinity();
  std::size_t ties = width_;
  if (offered > width_) {
    has_dropped_ = true;
    std::vector<float> promises;
    for (const Label& label : next_.labels) promises.push_back(label.promise);
    const auto last = promises.begin() + static_cast<std::ptrdiff_t>(width_ - 1);
    std::nth_element(promises.begin(), last, promises.end(), std::greater<>());
    bar = *last;
    ties = static_cast<std::size_t>(std::count(promises.begin(), last + 1, bar));
  }
  now_.labels.clear();
  now_.sets.clear();
  for (std::size_t i = 0; i < offered; ++i) {
    const Label& label = next_.labels[i];
    if (label.promise < bar || (label.promise == bar && ties == 0)) continue;
    ties -= label.promise == bar;
    now_.labels.push_back(label);
    now_.sets.insert(now_.sets.end(), &next_.sets[i * words_],
                     next_.sets.data() + (i + 1) * words_);
    moves_.push_back(label.move);
  }
  next_.labels.clear();
  next_.sets.clear();
  index_next(3 * offered);
  work_ += static_cast<Steps>(offered);
  expanded_ = 0;
  ++placed_;
}

std::size_t TaskByTask::bytes() const {
  const std::size_t held = (now_.labels.capacity() + next_.labels.capacity()) * sizeof(Label) +
                           (now_.sets.capacity() + next_.sets.capacity()) * sizeof(Word) +
                           moves_.capacity() * sizeof(Move) + index_.capacity() * sizeof(kNone);
  // Twice, for the copy that the next growth makes.
  return 2 * held;
}

Packing TaskByTask::packing() const {
  Packing line(instance_.stations);
  for (Move move = moves_.back(); move.before != kNone; move = moves_[move.before]) {
    line[mirrored(side_, move.position, instance_.stations) - 1].push_back(move.task);
  }
  return instance_.rules.has_positions() ? line : without_empty(line);
}

}  // namespace stabrad
