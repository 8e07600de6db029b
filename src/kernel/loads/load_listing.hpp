// The branching step, as the searches see it: a listing of the loads worth trying in one station.
#pragma once

#include <cstddef>

#include "basics/rules.hpp"
#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

class LoadListing {
 public:
  virtual ~LoadListing() = default;

  // Begins on the tasks in `rest`. With the bookmark of an earlier pause on the
  // same tasks, slot and kind set, it goes on from there. With a kind set, it lists only the loads
  // that have no other kinds.
  virtual void start(const TaskSet& rest, Slot slot, const Load& bookmark, int kind_set) = 0;

  // Moves to the next load. False at the end, or on a pause, which comes soon
  // after `steps()` reaches `pause_at`, not counting the making of a guide.
  virtual bool advance(Steps pause_at) = 0;

  virtual bool finished() const = 0;

  // The load that `advance` found or, after a pause, the bookmark.
  virtual const Load& load() const = 0;

  // How much the load uses up of the idle time that the stations left have to spare.
  virtual Time excess() const = 0;

  virtual Steps steps() const = 0;
  virtual std::size_t bytes() const = 0;
};

}  // namespace stabrad
