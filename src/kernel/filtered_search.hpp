// Searches for a packing whose stations all pass a `RivalFilter`, for the most stable balance. The
// caller checks each packing found, and may add rivals or refuse loads before the search goes on.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "loads/rival_filter.hpp"
#include "stablest/heavy_station.hpp"
#include "strategies/depth_first.hpp"

namespace stabrad {

class FilteredSearch {
 public:
  // No load of up to `light` will ever be refused. The rules name no stations.
  FilteredSearch(PackingInstance instance, RivalFilter& filter, Time light, std::size_t memory);

  FilteredSearch(const FilteredSearch&) = delete;
  FilteredSearch& operator=(const FilteredSearch&) = delete;

  // Also lists the loads of which every packing needs one; see `HeavyStation`.
  void seek_heavy(Time least, Time least_fallen, bool may_make_rivals);
  void stop_seeking_heavy() { heavy_.reset(); }

  // Works on for about `steps`. After kPacked, `found` is a packing.
  // With `is_about_heavy`, the verdict is only on whether a heavy load passes.
  Verdict run(Steps steps);
  const Packing& found() const { return found_; }
  bool is_about_heavy() const { return is_about_heavy_; }

  Steps steps() const;

 private:
  void start_ends();
  Verdict after_heavy_turn(Verdict verdict);
  Verdict take_turn(Strategy& strategy, Steps& spent);

  PackingInstance instance_;
  RivalFilter& filter_;
  std::size_t memory_;
  std::vector<std::unique_ptr<DepthFirst>> ends_;
  std::optional<HeavyStation> heavy_;
  std::vector<Steps> spent_;  // By each end, and last by the heavy search, with the filter's share.
  Packing found_;
  bool is_about_heavy_ = false;
};

}  // namespace stabrad
