#include "strategies/heavy_station.hpp"

#include <algorithm>

namespace stabrad {

HeavyStation::HeavyStation(const PackingInstance& instance, RivalFilter& filter, Time least,
                           Time least_fallen)
    : instance_(instance), filter_(filter), least_(least), least_fallen_(least_fallen), parts_(1) {
  const int tasks = instance.graph.size();
  Part& empty = parts_.front();
  empty.last_station = instance.stations;
  empty.followers = TaskSet(tasks);
  for (Task task = 0; task < tasks; ++task) {
    last_station_.push_back(
        mirrored(kBack, instance.heads[kBack][task].station, instance.stations));
    empty.open.push_back(tasks - 1 - task);
  }
  empty.open_time = instance.time_of(empty.open);
}

// A heavy load has a part that is only just heavy, and that passes too. So no heavy one is grown.
Verdict HeavyStation::step() {
  parts_.resize(std::max(parts_.size(), load_.size() + 2));
  Part &part = parts_[load_.size()], &grown = parts_[load_.size() + 1];
  while (!part.open.empty() && part.time + part.open_time >= least_) {
    const Task task = part.open.back();
    part.open.pop_back();
    part.open_time -= instance_.times[task];
    load_.push_back(task);
    const bool has_joined = join(part, task, grown);
    if (part.followers.has(task)) leave_out(part, task);
    if (has_joined && grown.time < least_) return Verdict::kUndecided;
    if (has_joined) found_ = load_;
    load_.pop_back();
    if (has_joined) return Verdict::kPacked;
  }
  if (load_.empty() && instance_.prunes("heavy station")) return Verdict::kRefuted;
  load_.pop_back();
  return Verdict::kUndecided;
}

// False if no heavy load that passes starts with the part and the task.
bool HeavyStation::join(const Part& part, Task task, Part& grown) {
  ++steps_;
  if (instance_.debug_solution && !is_in_one_known_station()) return false;
  if (!instance_.rules.empty() && !instance_.rules.obeyed_by(load_, 1)) return false;
  grown.time = part.time + instance_.times[task];
  if (grown.time >= least_) return filter_.passes(load_);
  grown.fallen = part.fallen + filter_.fallen(task);
  grown.first_station = std::max(part.first_station, instance_.heads[kFront][task].station);
  grown.last_station = std::min(part.last_station, last_station_[task]);
  grown.followers = part.followers;
  grown.followers.unite(instance_.graph.followers(kFront, task));
  return filter_.may_grow(load_, std::max(grown.fallen, least_fallen_)) && find_open(part, grown);
}

bool HeavyStation::is_in_one_known_station() const {
  const Packing& known = instance_.debug_solution->stations();
  return std::any_of(known.begin(), known.end(), [&](const Load& station) {
    return std::includes(station.begin(), station.end(), load_.begin(), load_.end());
  });
}

// False if those are too few to make it heavy.
bool HeavyStation::find_open(const Part& part, Part& grown) {
  const Graph& graph = instance_.graph;
  const Time room = instance_.capacity - grown.time;
  blocked_ = parts_.front().followers;
  // Whatever follows a task that was shut out between two others is shut out too.
  for (Task after : graph.next(kFront, load_.back())) {
    if (!std::binary_search(part.open.rbegin(), part.open.rend(), after)) {
      blocked_.unite(graph.followers(kFront, after));
    }
  }
  grown.open.clear();
  grown.open_time = 0;
  for (auto each = part.open.rbegin(); each != part.open.rend(); ++each) {
    const Task task = *each;
    if (blocked_.has(task)) continue;
    if (instance_.times[task] <= room && last_station_[task] >= grown.first_station &&
        instance_.heads[kFront][task].station <= grown.last_station) {
      grown.open.push_back(task);
      grown.open_time += instance_.times[task];
    } else if (grown.followers.has(task)) {
      blocked_.unite(graph.followers(kFront, task));
    }
  }
  std::reverse(grown.open.begin(), grown.open.end());
  steps_ += 1 + static_cast<Steps>(part.open.size() / 4);
  return grown.time + grown.open_time >= least_;
}

// A load holds all that lies between two of its tasks.
void HeavyStation::leave_out(Part& part, Task task) {
  const TaskSet& followers = instance_.graph.followers(kFront, task);
  const auto follows = [&](Task other) {
    if (followers.has(other)) part.open_time -= instance_.times[other];
    return followers.has(other);
  };
  steps_ += static_cast<Steps>(part.open.size() / 8);
  part.open.erase(std::remove_if(part.open.begin(), part.open.end(), follows), part.open.end());
}

}  // namespace stabrad
