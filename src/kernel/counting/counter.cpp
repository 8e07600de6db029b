#include "counting/counter.hpp"

#include <algorithm>
#include <new>
#include <stdexcept>
#include <utility>

namespace stabrad {
namespace {

constexpr Word kOne = 1;
constexpr Steps kStepsPerLookUp = 8;

}  // namespace

Counter::Counter(PackingInstance instance, StabilityTest test, Side side, bool is_listing,
                 std::size_t memory)
    : instance_(std::move(instance)),
      bounds_(instance_),
      test_(std::move(test)),
      side_(side),
      is_listing_(is_listing),
      memory_(memory),
      rest_(TaskSet::all(instance_.graph.size())),
      chains_(instance_.graph.size()),
      path_(instance_.stations) {
  if (test_.tasks() != instance_.graph.size()) throw std::invalid_argument("tasks out of range");
  if (!instance_.is_refuted_by_windows()) enter();
}

bool Counter::run(Steps steps) {
  packing_.clear();
  while (depth_ > 0 && steps > 0 && packing_.empty()) {
    AllLoads& loads = path_[depth_ - 1].loads;
    const std::size_t bytes = loads.bytes();
    const Verdict verdict = loads.advance(instance_, rest_, steps);
    path_bytes_ += loads.bytes() - bytes;
    if (verdict == Verdict::kPacked) follow_load(steps);
    if (verdict == Verdict::kRefuted) leave();
    if (path_bytes_ + table_.bytes() > memory_) table_.clear();
    if (path_bytes_ > memory_) throw std::bad_alloc();
  }
  return depth_ == 0;
}

// Adds what the last node's present load leads to, if that is known, and otherwise goes there.
void Counter::follow_load(Steps& steps) {
  Node& node = path_[depth_ - 1];
  const bool is_last = depth_ == instance_.stations;
  steps -= kStepsPerLookUp + static_cast<Steps>(rest_.words().size());
  if (is_last != rest_.empty()) return;
  const auto known = is_last ? Completions{{&kOne, 1}, {&kOne, 1}} : table_.find(rest_, depth_);
  if (known && known->all.size == 0) return;
  node.is_safe = test_.passes(node.loads.load(), node.loads.time());
  if (!known) {
    steps -= instance_.graph.size() + instance_.graph.arcs();
    return enter();
  }
  node.add(*known);
  if (is_listing_) {
    for (const Node& each : path_) packing_.push_back(each.loads.load());
    if (side_ == kBack) std::reverse(packing_.begin(), packing_.end());
  }
}

// Opens the next station, unless the bounds show that the remaining tasks cannot fit.
void Counter::enter() {
  const Slot slot{side_, depth_ + 1, instance_.stations - depth_};
  int tasks = 0;
  rest_.for_each([&](Task) { ++tasks; });
  if (tasks < slot.left || !bounds_.assess(rest_, slot)) return table_.insert(rest_, depth_, {});
  Node& node = path_[depth_++];
  node.all.clear();
  node.stable.clear();
  const std::size_t bytes = node.loads.bytes();
  const Time idle = bounds_.spare() + bounds_.unavoidable();
  node.loads.start(instance_, rest_, slot, instance_.capacity - idle, chains_);
  path_bytes_ += node.loads.bytes() - bytes;
}

void Counter::leave() {
  const Node& node = path_[--depth_];
  if (depth_ == 0) return;
  const Completions completions{node.all.digits(), node.stable.digits()};
  path_[depth_ - 1].add(completions);
  if (!is_listing_ || node.all.is_zero()) table_.insert(rest_, depth_, completions);
}

Natural Counter::count() const {
  Natural sum = path_.front().all;
  for (int k = 1; k < depth_; ++k) sum.add(path_[k].all.digits());
  return sum;
}

Natural Counter::stable() const {
  Natural sum = path_.front().stable;
  for (int k = 1; k < depth_ && path_[k - 1].is_safe; ++k) sum.add(path_[k].stable.digits());
  return sum;
}

}  // namespace stabrad
