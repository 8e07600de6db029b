// A packing that is known to exist, with which tests check the pruning rules. A search that is
// given one follows it, station by station and task by task, so that any rule which cuts the
// search short is at fault. Rules that drop a packing for an equally good one are then off.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "basics/types.hpp"

namespace stabrad {

class DebugSolution {
 public:
  // Each load is in rising order. No station is empty, unless the rules name stations. Then all of
  // the line's are listed.
  explicit DebugSolution(Packing stations) : stations_(std::move(stations)) {}

  const Packing& stations() const { return stations_; }
  const Load& load_at(Slot slot) const {
    return stations_.at(mirrored(slot.side, slot.position, static_cast<int>(stations_.size())) - 1);
  }

  [[noreturn]] static void fail(const std::string& rule) {
    throw std::logic_error("the debug solution is excluded by: " + rule);
  }

  // A rule may leave a load for a later listing. It is blamed if that listing never comes.
  void postpone(const char* rule) { postponed_by_ = rule; }
  [[noreturn]] void fail_at_end() const { fail(postponed_by_); }

 private:
  Packing stations_;
  const char* postponed_by_ = "stored states";
};

}  // namespace stabrad
