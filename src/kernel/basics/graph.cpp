#include "basics/graph.hpp"

#include <algorithm>
#include <stdexcept>

namespace stabrad {

Graph::Graph(int tasks, const std::vector<std::pair<Task, Task>>& arcs, Switches switches,
             bool is_u)
    : size_(tasks),
      arcs_(static_cast<int>(arcs.size())),
      is_u_(is_u && !arcs.empty()),
      switches_(switches),
      has_closure_(!switches.uses(Part::kNoClosure, tasks > kClosureLimit)) {
  if (tasks < 1 || tasks > kMaxTasks) throw std::invalid_argument("task count out of range");
  for (auto& lists : next_) lists.resize(tasks);
  for (auto [before, after] : arcs) {
    if (before < 0 || before >= after || after >= tasks) {
      throw std::invalid_argument("arcs must point to higher task numbers");
    }
    next_[kFront][before].push_back(after);
    next_[kBack][after].push_back(before);
  }
  if (!has_closure()) return;
  for (Side side : {kFront, kBack}) close(side);
  for (Side side : {kFront, kBack}) find_covers(side);
}

// Also drops the arcs that other arcs imply.
void Graph::close(Side side) {
  followers_[side].assign(size_, TaskSet(size_));
  for (int position = size_ - 1; position >= 0; --position) {
    const Task task = at(side, position);
    TaskSet& followers = followers_[side][task];
    std::vector<Task>& direct = next_[side][task];
    for (Task after : direct) followers.unite(followers_[side][after]);
    const auto implied = [&](Task after) { return followers.has(after); };
    direct.erase(std::remove_if(direct.begin(), direct.end(), implied), direct.end());
    followers.add(direct);
  }
}

// A task covers another exactly when it precedes each of the other's direct followers.
void Graph::find_covers(Side side) {
  covered_by_[side].assign(size_, TaskSet::all(size_));
  for (Task task = 0; task < size_; ++task) {
    for (Task after : next_[side][task]) {
      covered_by_[side][task].intersect(followers_[opposite(side)][after]);
    }
  }
}

}  // namespace stabrad
