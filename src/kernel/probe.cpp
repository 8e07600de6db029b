#include "probe.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "loads/node_bounds.hpp"
#include "stablest/heavy_station.hpp"
#include "strategies/best_first.hpp"
#include "strategies/depth_first.hpp"
#include "strategies/heuristics/exchange.hpp"
#include "strategies/heuristics/repair.hpp"
#include "strategies/heuristics/sweep.hpp"
#include "strategies/relaxation/knapsack_pricing.hpp"
#include "strategies/relaxation/pair_pricing.hpp"
#include "strategies/relaxation/relaxation.hpp"
#include "strategies/task_by_task.hpp"

namespace nb = nanobind;

namespace stabrad {
namespace {

std::unique_ptr<Pricing> make_pricing(const PackingInstance& instance, const std::string& name) {
  if (name == "knapsack") return std::make_unique<KnapsackPricing>(instance);
  if (name == "pairs") return std::make_unique<PairPricing>(instance);
  throw std::invalid_argument("no such strategy");
}

std::unique_ptr<Strategy> make_strategy(const PackingInstance& instance, const std::string& name,
                                        Packing hint, std::optional<Relaxation::Outcome>& outcome) {
  constexpr std::size_t kPlenty = 1 << 28;
  const Subproblem whole{TaskSet::all(instance.graph.size()), {0, 0}};
  if (name == "best front")
    return std::make_unique<BestFirst>(instance, Direction::kFromFront, whole);
  if (name == "best back")
    return std::make_unique<BestFirst>(instance, Direction::kFromBack, whole);
  if (name == "best both")
    return std::make_unique<BestFirst>(instance, Direction::kFromBothEnds, whole);
  if (name == "depth front") return std::make_unique<DepthFirst>(instance, kFront, kPlenty);
  if (name == "depth back") return std::make_unique<DepthFirst>(instance, kBack, kPlenty);
  if (name == "tasks front" || name == "tasks back") {
    if (!TaskByTask::suits(instance)) throw std::invalid_argument("the strategy does not suit");
    return std::make_unique<TaskByTask>(instance, name == "tasks front" ? kFront : kBack);
  }
  if (name == "repair") return std::make_unique<Repair>(instance, std::move(hint));
  if (name == "sweep") return std::make_unique<Sweep>(instance);
  if (name == "exchange") return std::make_unique<Exchange>(instance, std::move(hint));
  return std::make_unique<Relaxation>(instance, make_pricing(instance, name), outcome);
}

// The verdict, if there is one, and the packing. A relaxation's weighting is adopted.
std::pair<std::optional<bool>, Packing> run(PackingInstance& instance, const std::string& name,
                                            Packing hint, Steps steps) {
  if (instance.is_refuted_by_windows()) return {false, {}};
  std::optional<Relaxation::Outcome> outcome;
  const std::unique_ptr<Strategy> strategy =
      make_strategy(instance, name, std::move(hint), outcome);
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided && strategy->steps() < steps) verdict = strategy->step();
  if (verdict == Verdict::kPacked) return {true, strategy->packing()};
  if (verdict == Verdict::kRefuted) return {false, {}};
  if (outcome) instance.adopt(std::move(outcome->strongest));
  return {};
}

// The first loads of at least this time that pass a filter, and the sizes that are then left.
std::pair<Packing, std::vector<Time>> heavy_loads(const PackingInstance& instance,
                                                  RivalFilter& filter, Time least,
                                                  Time least_fallen, bool may_make_rivals,
                                                  std::size_t most) {
  HeavyStation search(instance, filter, least, least_fallen, may_make_rivals);
  Packing found;
  for (Verdict verdict{}; found.size() < most && (verdict = search.step()) != Verdict::kRefuted;) {
    if (verdict == Verdict::kPacked) found.push_back(search.packing().front());
  }
  return {found, search.weighting().weights};
}

std::optional<Time> heaviest(const PackingInstance& instance, const std::string& name,
                             const std::vector<Time>& weights) {
  const std::unique_ptr<Pricing> pricing = make_pricing(instance, name);
  if (!pricing->solve(weights, Time{1} << kCapacityBits)) return std::nullopt;
  return pricing->best_weight();
}

std::vector<std::pair<int, int>> windows(const PackingInstance& instance) {
  std::vector<std::pair<int, int>> found;
  for (Task task = 0; task < instance.graph.size(); ++task) {
    found.emplace_back(instance.heads[kFront][task].station,
                       mirrored(kBack, instance.heads[kBack][task].station, instance.stations));
  }
  return found;
}

std::vector<std::pair<std::vector<Time>, Time>> weightings(const PackingInstance& instance) {
  std::vector<std::pair<std::vector<Time>, Time>> found;
  for (const Weighting& each : instance.weightings) found.emplace_back(each.weights, each.capacity);
  return found;
}

bool passes_node_bounds(const PackingInstance& instance, const Load& tasks, int first,
                        int stations) {
  TaskSet rest(instance.graph.size());
  rest.add(tasks);
  return NodeBounds(instance).assess(rest, {kFront, first, stations});
}

}  // namespace

void bind_probe(nb::module_& module) {
  nb::class_<PackingInstance>(module, "Probe")
      .def(
          "__init__",
          [](PackingInstance* self, const Graph& graph, std::vector<Time> times, Time capacity,
             int stations, nb::bytes exact, const Rules* rules, const RobustKnapsack* robust) {
            new (self)
                PackingInstance(graph, std::move(times), capacity, stations,
                                ExactTimes({exact.c_str(), exact.size()}, graph.size()),
                                rules ? *rules : Rules(), robust ? *robust : RobustKnapsack());
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("rules").none(),
          nb::arg("robust").none() = nb::none(), nb::keep_alive<1, 2>())
      .def("deepen",
           [](PackingInstance& instance, Time unit, Time step, std::vector<int> moves) {
             instance.deepen({unit, step, std::move(moves)});
           })
      .def("follow", &PackingInstance::follow)
      .def("run", &run)
      .def("suits_task_by_task", &TaskByTask::suits)
      .def("heavy_loads", &heavy_loads)
      .def("heaviest", &heaviest)
      .def("windows", &windows)
      .def("weightings", &weightings)
      .def("passes_node_bounds", &passes_node_bounds)
      .def("least_idle",
           [](const PackingInstance& instance, int first, int last, const Load& tasks) {
             if (!instance.lattice) throw std::invalid_argument("the instance is not deepened");
             const Lattice& lattice = *instance.lattice;
             Time moves = 0;
             for (Task task : tasks) moves += lattice.moves(task);
             return lattice.least_idle({first, last}, moves);
           });
  module.def("leaves_too_many_single", &leaves_too_many_single);
  module.def("crowds_a_station", &crowds_a_station);
}

}  // namespace stabrad
