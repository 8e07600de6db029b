// An instance of vector packing into bins of several sizes: a station has one load for each
// product, and a crew of q people has room for about q times as much as one person.
#pragma once

#include <array>
#include <deque>
#include <vector>

#include "basics/graph.hpp"
#include "basics/robust_knapsack.hpp"
#include "basics/rules.hpp"
#include "basics/task_set.hpp"
#include "basics/types.hpp"
#include "bounds/packing_instance.hpp"

namespace stabrad {

// A weight for each task, with the most of it that any number of people can hold.
class CrewWeighting {
 public:
  // `by_crew[q]` is the most that one station with a crew of q can hold, from q = 0 on.
  CrewWeighting(std::vector<Time> weights, std::vector<Time> by_crew, int people);

  Time weight(Task task) const { return weights_[task]; }
  Time weight(const Load& load) const;
  Time weight(const TaskSet& tasks) const;
  Time of_crew(int crew) const { return by_crew_[crew]; }
  Time held(int people) const { return held_[std::min<std::size_t>(people, held_.size() - 1)]; }

  // The fewest people that can hold a weight, or more than there are.
  int people_for(Time weight) const;

  // What one person holds at best, on average.
  double per_person() const { return per_person_; }

 private:
  std::vector<Time> weights_;
  std::vector<Time> by_crew_;
  std::vector<Time> held_;  // It ends once all tasks are held twice over.
  double per_person_ = 0;
};

// Where a search stands: how many people work at each end of the line.
struct Stage {
  std::array<int, 2> people{};
  int stations = 0;  // Those filled. Only kept where the rules name stations.

  int depth() const { return people[kFront] + people[kBack]; }
};

struct VectorInstance {
  // There is a knapsack for each product. After the tasks it has one item for each crew, from 1 on,
  // which takes up the room that this crew lacks against the largest. No load of a crew of q has
  // more of a product's `sizes` than `size_rooms[q]`.
  //
  // Where the rules name stations there are `stations` at most, and one that they do not staff may
  // stay empty. It then takes one person, unless it comes after all tasks.
  VectorInstance(const Graph& graph, std::vector<RobustKnapsack> knapsacks,
                 std::vector<std::vector<Time>> sizes, std::vector<Time> size_rooms, int people,
                 int stations, const Rules* rules);

  // The searches refer to it, so it must stay where it is.
  VectorInstance(const VectorInstance&) = delete;

  // Makes the searches follow a known packing, and checks the windows and weightings against it.
  void follow(Packing known, std::vector<int> crews);
  bool is_following() const { return !known_crews.empty(); }

  // The place, in line order, of the known packing's next station at one end.
  int known_station(Stage stage, Side side) const;

  // See `PackingInstance`.
  bool prunes(const char* rule) const { return relaxed.front().prunes(rule); }
  Verdict exhausted() const { return relaxed.front().exhausted(); }

  // Asserts that no station of the debug solution, if there is one, holds too much weight.
  void check(const CrewWeighting& weighting, const char* rule) const;

  // Adds a weighting, and narrows the windows by it.
  void adopt(CrewWeighting weighting, const char* rule);

  bool is_refuted_by_windows() const;

  // The relaxation of the product with the most work. It orders the tasks, and tracks the rules.
  const PackingInstance& fullest() const { return relaxed[fullest_product]; }

  // With crews, the number of a station is known only from the front.
  bool can_fill_from(Side side) const {
    return side == kFront || (graph.arcs() > 0 && !(has_positions && max_crew > 1));
  }

  // The next station as the relaxations see it.
  Slot slot(Stage stage, Side side) const;
  Stage after(Stage stage, Side side, int crew) const {
    stage.people[side] += crew;
    stage.stations += has_positions;
    return stage;
  }

  // The times of a task, one for each product.
  const Time* times_of(StationType type, Task task) const { return &times[type][task * products]; }
  StationType type_of(int station) const;

  // Whether a crew can do a load, in the exact numbers.
  bool fits(Load load, int crew, StationType type) const;

  // The loads filled from each end, in line order. Rules that name stations get them all.
  Packing join(std::array<Packing, 2> ends) const;

  const Graph& graph;
  std::vector<RobustKnapsack> knapsacks;
  int products;
  int max_crew;
  int people;
  bool has_positions;
  bool has_rises = false;
  bool has_uncertain = false;
  Time margin = 0;  // A load that leaves this much of the rounded room surely fits.
  std::vector<Time> rooms;
  std::array<std::vector<Time>, 2> times;

  // For each product, a plain instance whose capacity is that of the largest crew. Unless the rules
  // name stations, it has a station for each person: a crew fills one, and leaves the others empty.
  std::deque<PackingInstance> relaxed;
  int fullest_product = 0;

  // The first are the products' times.
  std::vector<CrewWeighting> weightings;

  // Seen from each side: the first person whose station can hold a task, counted from 1.
  std::array<std::vector<int>, 2> heads;

  // Jackson's rule, from each side: the tasks that may take a task's place, and the reverse.
  // They are empty on a line without a closure.
  std::array<std::vector<TaskSet>, 2> stronger, weaker;

  std::vector<int> known_crews;

 private:
  void narrow_heads(const CrewWeighting& weighting);
  void check_heads() const;
  void find_dominance(Side side);
};

}  // namespace stabrad
