#include "stablest/heavy_station.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr double kCertain = std::numeric_limits<double>::infinity();

Time sum_of(const Load& load, const std::vector<Time>& values) {
  Time sum = 0;
  for (Task task : load) sum += values[task];
  return sum;
}

// No whole number below this is at least `rate * time`, however the two were rounded.
Time at_least(double rate, Time time) {
  return static_cast<Time>(std::ceil(rate * static_cast<double>(time) * (1 - 1e-14)));
}

}  // namespace

HeavyStation::HeavyStation(const PackingInstance& instance, RivalFilter& filter, Time least,
                           Time least_fallen, bool may_make_rivals)
    : instance_(instance),
      filter_(filter),
      sizes_(instance.times),
      least_(least),
      least_fallen_(least_fallen),
      may_make_rivals_(may_make_rivals && instance.rules.empty() && !instance.graph.is_u()),
      nodes_(1),
      rival_search_(instance.graph, filter) {
  const int tasks = instance.graph.size();
  rates_.fill(kCertain);
  for (Task task = 0; task < tasks; ++task) {
    last_station_.push_back(
        mirrored(kBack, instance.heads[kBack][task].station, instance.stations));
    const Time fallen = filter.fallen()[task], rise = filter.rises()[task];
    const std::array<Time, 3> own{fallen, rise, fallen + rise};
    for (int i = 0; i < 3 && sizes_[task] > 0; ++i) {
      rates_[i] = std::min(rates_[i], static_cast<double>(own[i]) / sizes_[task]);
    }
  }
  nodes_.front().part = {
      {}, TaskSet::all(tasks), {TaskSet(tasks), TaskSet(tasks)}, 1, instance.stations};
}

Verdict HeavyStation::step() {
  if (depth_ == 0 && instance_.prunes("heavy station")) return Verdict::kRefuted;
  nodes_.resize(std::max(nodes_.size(), depth_ + 1));
  Node& node = nodes_[depth_ - 1];
  if (node.stage == Node::Stage::kNew) return examine(node);
  node.stage == Node::Stage::kTasks ? branch_on_task(node) : branch_on_escape(node);
  return Verdict::kUndecided;
}

Packing HeavyStation::packing() const {
  Load load = nodes_[depth_ - 1].part.load;
  std::sort(load.begin(), load.end());
  return {load};
}

// Fewer loads are heavy afterwards, so all that was ruled out stays so.
void HeavyStation::lighten() {
  Load load = packing().front();
  std::stable_sort(load.begin(), load.end(), [&](Task one, Task other) {
    return instance_.times[one] > instance_.times[other];
  });
  Time excess = sum_of(load, sizes_) - least_ + 1;
  for (auto task = load.begin(); excess > 0; ++task) {
    const Time less = std::min(excess, sizes_[*task]);
    sizes_[*task] -= less;
    excess -= less;
  }
}

// A heavy load has a part that is only just heavy, and that passes too. So no heavy one is grown.
Verdict HeavyStation::examine(Node& node) {
  Part& part = node.part;
  steps_ += 2;
  const Time missing = least_ - sum_of(part.load, sizes_);
  for (; rivals_imported_ < filter_.rivals().size(); ++rivals_imported_) {
    remember(filter_.rivals()[rivals_imported_].homes);
  }
  if (missing <= 0) {
    const bool was_found = std::exchange(has_find_, false);
    if (was_found ? !filter_.passes(part.load) : is_beaten(node)) {
      pop();
    } else if (was_found) {
      lighten();
    } else {
      has_find_ = true;
      return Verdict::kPacked;
    }
    return Verdict::kUndecided;
  }
  if (!narrow(part) || sum_of(open_, sizes_) < missing) {
    pop();
    return Verdict::kUndecided;
  }
  const Outlook outlook = outlook_of(part, missing);
  const bool is_led = node.wanted.rise > 0;
  const std::size_t compared = depth_ < kEarlyDepth ? kRivalsComparedEarly : kRivalsCompared;
  double chance = choose_rival(node, outlook, is_led ? kRivalsChecked : compared);
  const bool is_due = chance == kCertain || (chance > 0 && missing > kShareForOwnRival * least_);
  if (!is_led && is_due && make_rival(node, outlook, kTriesForPart)) {
    chance = choose_rival(node, outlook, 2);
  }
  if (chance == 0) {
    pop();
  } else if (!is_led && chance < kCertain) {
    list_escapes(node, outlook);
    node.stage = Node::Stage::kEscapes;
  } else {
    node.stage = Node::Stage::kTasks;
  }
  return Verdict::kUndecided;
}

// The cheaper means go first.
bool HeavyStation::is_beaten(Node& node) {
  const Time level = sum_of(node.part.load, filter_.fallen()) +
                     sum_of(node.part.load, filter_.rises()) - filter_.allowance();
  const Outlook outlook{level, level, 0};
  open_.clear();
  const auto one_wins = [&] { return choose_rival(node, outlook, 1) == 0; };
  return one_wins() || (make_rival(node, outlook, kTriesForLoad) && one_wins()) ||
         !filter_.passes(node.part.load);
}

// The loads with one more task come first, and then the node goes on without that task.
void HeavyStation::branch_on_task(Node& node) {
  const bool is_led = node.wanted.rise > 0;
  Task longest = -1;
  Time rise = 0;
  node.part.open.for_each_in(is_led ? node.wanted.tasks : node.part.open, [&](Task task) {
    rise += filter_.rises()[task];
    if (longest < 0 || sizes_[task] > sizes_[longest]) longest = task;
  });
  steps_ += 2;
  if (longest < 0 || rise < node.wanted.rise) return pop();
  if (!take(push_copy(), longest)) pop();
  node.part.open.remove(longest);
  if (!is_led) node.stage = Node::Stage::kNew;
}

// Once the loads that take one escape have been seen, the later branches bar it.
void HeavyStation::branch_on_escape(Node& node) {
  if (node.wanted.rise > 0) {
    keep_from(node.part, node.wanted);
    node.wanted.tasks.intersect(node.part.open);
    if (!node.wanted.tasks.empty()) barred_.push_back(node.wanted);
  }
  if (node.untried.empty()) return pop();
  node.wanted = std::move(node.untried.back());
  node.untried.pop_back();
  push_copy().stage = Node::Stage::kTasks;
}

HeavyStation::Node& HeavyStation::push_copy() {
  const Node& parent = nodes_[depth_ - 1];
  Node& node = nodes_[depth_++];
  node.part = parent.part;
  node.wanted = parent.wanted;
  node.rivals = parent.rivals;
  node.rivals_seen = parent.rivals_seen;
  node.barred = barred_.size();
  node.stage = Node::Stage::kNew;
  steps_ += 4 + static_cast<Steps>(node.rivals.size() / 128);
  return node;
}

void HeavyStation::pop() { barred_.resize(nodes_[--depth_].barred); }

// Adds a task, and all that lies between it and the load. False if no load holds them.
bool HeavyStation::take(Node& node, Task task) {
  Part& part = node.part;
  const std::size_t before = part.load.size();
  add(node, task);
  tasks_ = part.followers[kFront];
  tasks_.intersect(part.followers[kBack]);
  tasks_.remove(part.load);
  bool is_open = true;
  tasks_.for_each([&](Task between) {
    is_open = is_open && part.open.has(between);
    if (is_open) add(node, between);
  });
  if (!is_open || part.first_station > part.last_station ||
      instance_.time_of(part.load) > instance_.capacity) {
    return false;
  }
  if (instance_.debug_solution && !is_in_one_known_station(part.load)) return false;
  if (!instance_.rules.empty() && !instance_.rules.obeyed_by(part.load, 1)) return false;
  steps_ += static_cast<Steps>(barred_.size() / 4);
  return std::all_of(barred_.begin(), barred_.end(), [&](const Escape& escape) {
    const auto is_in_it = [&](Task added) { return escape.tasks.has(added); };
    return std::none_of(part.load.begin() + before, part.load.end(), is_in_it) ||
           keep_from(part, escape);
  });
}

void HeavyStation::add(Node& node, Task task) {
  Part& part = node.part;
  part.load.push_back(task);
  part.open.remove(task);
  // On a U, what lies between two tasks of a load may stand in later stations.
  for (Side side : {kFront, kBack}) {
    if (!instance_.graph.is_u()) part.followers[side].unite(instance_.graph.followers(side, task));
  }
  part.first_station = std::max(part.first_station, instance_.heads[kFront][task].station);
  part.last_station = std::min(part.last_station, last_station_[task]);
  if (node.wanted.rise > 0 && node.wanted.tasks.has(task))
    node.wanted.rise -= filter_.rises()[task];
  steps_ += 2;
}

// Closes the tasks that would complete a barred escape. False if the load has taken it already.
bool HeavyStation::keep_from(Part& part, const Escape& escape) {
  Time room = escape.rise;
  for (Task task : part.load) room -= escape.tasks.has(task) ? filter_.rises()[task] : 0;
  part.open.for_each_in(escape.tasks, [&](Task task) {
    if (filter_.rises()[task] >= room) part.open.remove(task);
  });
  steps_ += 2;
  return room > 0;
}

// Closes the tasks that cannot join, and lists the others in `open_`. False if there are none.
bool HeavyStation::narrow(Part& part) {
  const Time room = instance_.capacity - instance_.time_of(part.load);
  part.open.for_each([&](Task task) {
    if (instance_.times[task] > room || last_station_[task] < part.first_station ||
        instance_.heads[kFront][task].station > part.last_station) {
      part.open.remove(task);
    }
  });
  // Whatever lies beyond a closed task, seen from the load, is closed too.
  for (Side side : {kFront, kBack}) {
    tasks_ = part.followers[side];
    tasks_.subtract(part.open);
    tasks_.remove(part.load);
    tasks_.for_each(
        [&](Task closed) { part.open.subtract(instance_.graph.followers(side, closed)); });
  }
  open_.clear();
  part.open.for_each([&](Task task) { open_.push_back(task); });
  steps_ += 4 + static_cast<Steps>(sizes_.size() / 8);
  return !open_.empty();
}

bool HeavyStation::is_in_one_known_station(const Load& load) const {
  const Packing& known = instance_.debug_solution->stations();
  return std::any_of(known.begin(), known.end(), [&](const Load& station) {
    return std::all_of(load.begin(), load.end(), [&](Task task) {
      return std::binary_search(station.begin(), station.end(), task);
    });
  });
}

// The tasks yet to join have at least the `missing` time, since no size is above its time.
Outlook HeavyStation::outlook_of(const Part& part, Time missing) const {
  const Time fallen = sum_of(part.load, filter_.fallen());
  const Time lead = sum_of(part.load, filter_.rises()) - filter_.allowance();
  const Time own_level = std::max(least_fallen_, fallen + at_least(rates_[0], missing)) + lead;
  const Time level = std::max(own_level + at_least(rates_[1], missing),
                              fallen + lead + at_least(rates_[2], missing));
  return {level, own_level, static_cast<double>(missing) / sum_of(open_, sizes_)};
}

// Drops the rivals that the load has escaped, and puts the best of the first few others in front.
// Returns the chance to escape that one.
double HeavyStation::choose_rival(Node& node, const Outlook& outlook, std::size_t compared) {
  std::vector<int>& rivals = node.rivals;
  const std::size_t fresh = std::min(rivals_added_ - node.rivals_seen, kKeptRivals);
  rivals.resize(std::min(rivals.size(), kKeptRivals - fresh));
  rivals.insert(rivals.begin(), fresh, 0);
  for (std::size_t i = 0; i < fresh; ++i) {
    rivals[i] = static_cast<int>((rivals_added_ - 1 - i) % kKeptRivals);
  }
  node.rivals_seen = rivals_added_;
  double least = kCertain;
  auto kept = rivals.begin(), next = kept;
  for (; next != rivals.end() && least > 0 && compared > 0; ++next) {
    const double chance = chance_to_escape(node.part, *next, outlook, least);
    if (chance == kCertain) continue;
    --compared;
    *kept++ = *next;
    if (chance >= least) continue;
    least = chance;
    std::rotate(rivals.begin(), kept - 1, kept);
  }
  rivals.erase(kept, next);
  return least;
}

// It starts from the best rival of the node, or else of its nearest ancestor that has one.
bool HeavyStation::make_rival(Node& node, const Outlook& outlook, int tries) {
  if (rivals_.empty() || !may_make_rivals_) return false;
  const Node* source = &node;
  while (source->rivals.empty() && source != nodes_.data()) --source;
  homes_ = rivals_[source->rivals.empty() ? 0 : source->rivals.front()].homes;
  if (!rival_search_.improve(homes_, node.part.load, open_, outlook, tries)) return false;
  remember(homes_);
  return true;
}

void HeavyStation::remember(const std::vector<int>& homes) {
  if (rivals_.size() < kKeptRivals) rivals_.emplace_back();
  rivals_[rivals_added_++ % kKeptRivals] = filter_.rival_of(homes);
  steps_ += 8 + static_cast<Steps>(homes.size() / 4);
}

// About how many escapes a random load of the part takes, counted up to `enough`. It is 0 only if
// none can take any, and infinite if the part's own load has. It leaves the rival in `stations_`.
double HeavyStation::chance_to_escape(const Part& part, int number, const Outlook& outlook,
                                      double enough) {
  const RivalFilter::Rival& rival = rivals_[number];
  const std::vector<Time>& rises = filter_.rises();
  steps_ += 2;
  if (rival.peak >= outlook.level) return kCertain;
  stations_.resize(rival.loads.size());
  for (std::size_t i = 0; i < stations_.size(); ++i) stations_[i] = {rival.loads[i], 0, 0};
  for (Task task : part.load) {
    if ((stations_[rival.homes[task]].load += rises[task]) >= outlook.level) return kCertain;
  }
  for (Task task : open_) {
    stations_[rival.homes[task]].open_rise += rises[task];
    ++stations_[rival.homes[task]].open_count;
  }
  steps_ += 3 + static_cast<Steps>(open_.size() + 2 * stations_.size()) / 8;
  double chance = 0;
  for (auto each = stations_.begin(); each != stations_.end() && chance < enough; ++each) {
    chance += outlook.chance_by(*each);
  }
  return chance;
}

// The escapes that need the least rise are tried first, since barring them closes the most tasks.
void HeavyStation::list_escapes(Node& node, const Outlook& outlook) {
  chance_to_escape(node.part, node.rivals.front(), outlook, 0);
  const std::vector<int>& homes = rivals_[node.rivals.front()].homes;
  node.untried.clear();
  for (int station = 0; station < static_cast<int>(stations_.size()); ++station) {
    if (!outlook.can_escape_by(stations_[station])) continue;
    Escape& escape = node.untried.emplace_back(
        Escape{TaskSet(instance_.graph.size()), outlook.level - stations_[station].load});
    for (Task task : open_) {
      if (homes[task] == station) escape.tasks.add(task);
    }
    steps_ += 4 + static_cast<Steps>(open_.size() / 8);
  }
  std::stable_sort(node.untried.begin(), node.untried.end(),
                   [](const Escape& one, const Escape& other) { return one.rise > other.rise; });
}

}  // namespace stabrad
