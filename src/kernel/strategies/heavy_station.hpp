// Every packing has a station of at least the optimal load. This lists the loads that could be
// that station and pass a filter; if there is none, no packing passes.
#pragma once

#include <cstddef>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "loads/rival_filter.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class HeavyStation : public Strategy {
 public:
  // Such a station takes `least` or more, and `least_fallen` or more of the filter's fallen times.
  // The graph must have its closure.
  HeavyStation(const PackingInstance& instance, RivalFilter& filter, Time least, Time least_fallen);

  // kPacked means that the one load of `packing` passes. The next step goes on past it.
  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_; }
  std::size_t bytes() const override { return 0; }
  Packing packing() const override { return {found_}; }

 private:
  // A part of the load. Tasks join in rising order.
  struct Part {
    Time time = 0;
    Time fallen = 0;
    int first_station = 1;  // The stations in the windows of all its tasks.
    int last_station = 0;
    TaskSet followers;
    Load open;  // The tasks that may yet join, falling.
    Time open_time = 0;
  };

  bool join(const Part& part, Task task, Part& grown);
  bool is_in_one_known_station() const;
  bool find_open(const Part& part, Part& grown);
  void leave_out(Part& part, Task task);

  const PackingInstance& instance_;
  RivalFilter& filter_;
  Time least_;
  Time least_fallen_;
  std::vector<int> last_station_;  // Of each task's window.
  TaskSet blocked_;
  std::vector<Part> parts_;  // One for each length of `load_`, and spare ones.
  Load load_;
  Load found_;
  Steps steps_ = 0;
};

}  // namespace stabrad
