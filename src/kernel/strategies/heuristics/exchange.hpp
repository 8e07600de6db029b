// Local search for tasks without arcs: shares out the tasks of an overloaded station and
// another one anew, as evenly as they allow. It can find a packing, but never refute one.
#pragma once

#include <cstddef>
#include <random>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "strategies/heuristics/two_way_partition.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class Exchange : public Strategy {
 public:
  // Starts from the hint, and places the tasks that it lacks, the longest first.
  // Under rules it needs a hint that obeys them, and gives up without.
  Exchange(const PackingInstance& instance, Packing hint);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_ + partition_.steps(); }
  std::size_t bytes() const override { return 0; }
  Packing packing() const override {
    return instance_.rules.has_positions() ? stations_ : without_empty(stations_);
  }

 private:
  void place_longest_first();
  Time room_in(std::size_t station) const {
    return instance_.capacity - instance_.margin - loads_[station];
  }
  bool is_overloaded(std::size_t station) const { return room_in(station) < 0; }
  bool has_room(std::size_t station) const { return room_in(station) > 0; }
  std::size_t partner_for(std::size_t one);
  bool obeys_rules(std::size_t station) const;
  void share_out(std::size_t one, std::size_t other);
  void share_out_by_rules(std::size_t one, std::size_t other);
  void draw(std::size_t station, std::size_t count);
  void put(Task task, std::size_t station);

  const PackingInstance& instance_;
  Packing stations_;
  std::vector<Time> loads_;
  std::vector<std::size_t> overloaded_, roomy_;  // They may list some that no longer are.
  Load pool_;
  std::vector<Time> times_;  // Of the pool.
  std::size_t most_short_drawn_;
  TwoWayPartition partition_;
  std::minstd_rand random_;
  Steps steps_ = 0;
  bool has_start_ = true;
};

}  // namespace stabrad
