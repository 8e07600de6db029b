// Depth-first search. It may forget the task sets that it has refuted, for when memory runs
// out. It can also go on after a packing, under a filter that has grown stricter.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "loads/load_listing.hpp"
#include "loads/rival_filter.hpp"
#include "strategies/state_table.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class DepthFirst : public Strategy {
 public:
  DepthFirst(const PackingInstance& instance, Side side, std::size_t memory,
             RivalFilter* filter = nullptr);

  // Goes back to the first load on the path that the filter no longer passes.
  void leave_refused_loads();

  Verdict step() override;
  Steps steps() const override { return loads_->steps() + walking_steps_; }
  std::size_t bytes() const override { return refuted_.bytes() + loads_->bytes(); }
  Packing packing() const override;

 private:
  // One station on the path.
  struct Level {
    Packing untried;
    Load current;
    Load bookmark;
    bool listed = false;
  };

  void list_more(Level& level);
  void give_up_level();

  const PackingInstance& instance_;
  Side side_;
  Direction legs_;
  std::size_t memory_;
  std::unique_ptr<LoadListing> loads_;
  RivalFilter* filter_;
  StateTable refuted_;
  TaskSet rest_;
  std::vector<Level> path_;
  Steps walking_steps_ = 0;
};

}  // namespace stabrad
