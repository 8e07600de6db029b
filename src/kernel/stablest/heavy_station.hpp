// Every packing has a station of at least the optimal load. This lists the loads that could be
// that station and pass a filter; if there is none, no packing passes.
//
// A rival fails to beat a load only if one of the rival's stations holds so much of the load that
// it rises to the load's level. So the search picks a rival that few loads can escape, and branches
// on which of its stations that is, as one branches on the shortest clause of a formula.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "loads/rival_filter.hpp"
#include "stablest/rival_search.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class HeavyStation : public Strategy {
 public:
  // A load is heavy if its sizes add up to `least` or more, and it then takes `least_fallen` or
  // more of the filter's fallen times. The sizes are the times, but see `step`.
  // The graph must have its closure. With `may_make_rivals`, any straight line is a rival that
  // keeps the arcs, and has as many stations as a known one and none empty.
  HeavyStation(const PackingInstance& instance, RivalFilter& filter, Time least, Time least_fallen,
               bool may_make_rivals);

  // kPacked means that the one load of `packing` passes. If it still does at the next step, its
  // longest tasks get smaller sizes, so that it is no longer heavy.
  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_ + rival_search_.steps(); }
  std::size_t bytes() const override { return 0; }
  Packing packing() const override;

  // After kRefuted, no station of a packing that passes holds more than this allows.
  Weighting weighting() const { return {sizes_, least_ - 1}; }

 private:
  // Some tasks of one station of a rival, and the rise among them that lifts it to a load's level.
  struct Escape {
    TaskSet tasks;
    Time rise = 0;
  };

  // The loads that hold all of `load`, and otherwise only `open` tasks.
  struct Part {
    Load load;  // On a straight line, it holds all that lies between two of its tasks.
    TaskSet open;
    std::array<TaskSet, 2> followers;
    int first_station = 1;  // The stations in the windows of all its tasks.
    int last_station = 0;
  };

  struct Node {
    Part part;
    Escape wanted;  // While its rise is positive, the node branches on these tasks.
    std::vector<Escape> untried;
    // Those that its loads may not have escaped, the most promising first.
    std::vector<int> rivals;
    std::size_t rivals_seen = 0;
    std::size_t barred = 0;  // The length of `barred_` when the node was made.
    enum class Stage { kNew, kTasks, kEscapes } stage = Stage::kNew;
  };

  Verdict examine(Node& node);
  bool is_beaten(Node& node);
  void lighten();
  void branch_on_task(Node& node);
  void branch_on_escape(Node& node);
  Node& push_copy();
  void pop();

  bool take(Node& node, Task task);
  void add(Node& node, Task task);
  bool narrow(Part& part);
  bool keep_from(Part& part, const Escape& escape);
  bool is_in_one_known_station(const Load& load) const;

  Outlook outlook_of(const Part& part, Time missing) const;
  double choose_rival(Node& node, const Outlook& outlook, std::size_t compared);
  bool make_rival(Node& node, const Outlook& outlook, int tries);
  void remember(const std::vector<int>& homes);
  double chance_to_escape(const Part& part, int rival, const Outlook& outlook, double enough);
  void list_escapes(Node& node, const Outlook& outlook);

  const PackingInstance& instance_;
  RivalFilter& filter_;
  std::vector<Time> sizes_;
  Time least_;
  Time least_fallen_;
  bool may_make_rivals_;
  std::vector<int> last_station_;  // Of each task's window.
  std::array<double, 3> rates_;    // The least fallen time, rise and risen time per unit of time.

  std::vector<Node> nodes_;  // The first `depth_` are the path.
  std::size_t depth_ = 1;
  std::vector<Escape> barred_;  // Escapes whose loads have all been seen.
  bool has_find_ = false;
  Steps steps_ = 0;

  // The latest rivals, the filter's and its own. Any of them serves, so they may be overwritten.
  std::vector<RivalFilter::Rival> rivals_;
  std::size_t rivals_added_ = 0;
  std::size_t rivals_imported_ = 0;
  RivalSearch rival_search_;

  // Scratch space.
  TaskSet tasks_;
  Load open_;
  std::vector<int> homes_;
  std::vector<RivalStation> stations_;
};

}  // namespace stabrad
