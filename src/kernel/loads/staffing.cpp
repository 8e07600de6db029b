#include "loads/staffing.hpp"

#include <algorithm>
#include <iterator>

namespace stabrad {

bool Staffing::start(const TaskSet& rest, Slot slot) {
  const int next = mirrored(slot.side, slot.position + 1, instance_.stations);
  const int farthest = mirrored(slot.side, slot.last_position(), instance_.stations);
  first_ = slot.side == kFront ? next : farthest;
  last_ = std::min(slot.side == kFront ? farthest : next, instance_.rules.staffed());
  if (!is_needed()) return true;
  const std::vector<Task>& order = instance_.order[slot.side];
  pool_.clear();
  std::copy_if(order.rbegin(), order.rend(), std::back_inserter(pool_),
               [&](Task task) { return rest.has(task); });
  post_.assign(order.size(), kFree);
  for (int i = 0; i <= last_ - first_; ++i) {
    if (!staff(slot.side == kFront ? last_ - i : first_ + i)) return !instance_.prunes("staffing");
  }
  return true;
}

bool Staffing::could_use(Task task) const {
  const int from = std::max(first_, instance_.heads[kFront][task].station);
  const int to =
      std::min(last_, mirrored(kBack, instance_.heads[kBack][task].station, instance_.stations));
  return instance_.rules.first_allowed(task, kFront, from, instance_.stations) <= to;
}

bool Staffing::can_spare(Task task) {
  const int station = post_[task];
  if (station == kFree) return true;
  post_[task] = kTaken;
  const bool is_replaced = staff(station);
  post_[task] = is_replaced ? kFree : station;
  return is_replaced;
}

void Staffing::take(Task task) {
  can_spare(task);
  post_[task] = kTaken;
}

// Breadth-first, from a station without a task to a task without a station.
bool Staffing::staff(int station) {
  queue_.assign(1, {station, 0, 0});
  is_queued_.assign(last_ + 1, false);
  for (int head = 0; head < static_cast<int>(queue_.size()); ++head) {
    const int asking = queue_[head].station;
    for (Task task : pool_) {
      ++steps_;
      const int post = post_[task];
      if (post == kTaken || is_queued_[post] || !instance_.may_stand(task, asking)) continue;
      if (post != kFree) {
        is_queued_[post] = true;
        queue_.push_back({post, task, head});
        continue;
      }
      post_[task] = asking;
      for (int at = head; at != 0; at = queue_[at].from) {
        post_[queue_[at].task] = queue_[queue_[at].from].station;
      }
      return true;
    }
  }
  return false;
}

}  // namespace stabrad
