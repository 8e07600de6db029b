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

#include "loads/outlook.hpp"
#include "strategies/best_first.hpp"
#include "strategies/depth_first.hpp"
#include "strategies/heavy_station.hpp"
#include "strategies/heuristics/exchange.hpp"
#include "strategies/heuristics/repair.hpp"
#include "strategies/heuristics/sweep.hpp"
#include "strategies/relaxation/knapsack_pricing.hpp"
#include "strategies/relaxation/pair_pricing.hpp"
#include "strategies/relaxation/relaxation.hpp"

namespace nb = nanobind;

namespace stabrad {
namespace {

std::unique_ptr<Pricing> make_pricing(const Question& question, const std::string& name) {
  if (name == "knapsack") return std::make_unique<KnapsackPricing>(question);
  if (name == "pairs") return std::make_unique<PairPricing>(question);
  throw std::invalid_argument("no such strategy");
}

std::unique_ptr<Strategy> make_strategy(const Question& question, const std::string& name,
                                        Packing hint, std::optional<Relaxation::Outcome>& outcome) {
  constexpr std::size_t kPlenty = 1 << 28;
  const Stretch whole{TaskSet::all(question.graph.size()), {0, 0}};
  if (name == "best front")
    return std::make_unique<BestFirst>(question, Direction::kFromFront, whole);
  if (name == "best back")
    return std::make_unique<BestFirst>(question, Direction::kFromBack, whole);
  if (name == "best both")
    return std::make_unique<BestFirst>(question, Direction::kFromBothEnds, whole);
  if (name == "depth front") return std::make_unique<DepthFirst>(question, kFront, kPlenty);
  if (name == "depth back") return std::make_unique<DepthFirst>(question, kBack, kPlenty);
  if (name == "repair") return std::make_unique<Repair>(question, std::move(hint));
  if (name == "sweep") return std::make_unique<Sweep>(question);
  if (name == "exchange") return std::make_unique<Exchange>(question, std::move(hint));
  return std::make_unique<Relaxation>(question, make_pricing(question, name), outcome);
}

// The verdict, if there is one, and the packing. A relaxation's weighting is adopted.
std::pair<std::optional<bool>, Packing> run(Question& question, const std::string& name,
                                            Packing hint, Steps steps) {
  if (question.is_refuted_by_windows()) return {false, {}};
  std::optional<Relaxation::Outcome> outcome;
  const std::unique_ptr<Strategy> strategy =
      make_strategy(question, name, std::move(hint), outcome);
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided && strategy->steps() < steps) verdict = strategy->step();
  if (verdict == Verdict::kPacked) return {true, strategy->packing()};
  if (verdict == Verdict::kRefuted) return {false, {}};
  if (outcome) question.adopt(std::move(outcome->strongest));
  return {};
}

// Whether some load of at least this time could be a station, with no rival to refuse it.
bool finds_heavy(const Question& question, Time least) {
  Sieve sieve(question.times, std::vector<Time>(question.times.size()), 0);
  HeavyStation search(question, sieve, least, least);
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided) verdict = search.step();
  return verdict == Verdict::kPacked;
}

std::optional<Time> heaviest(const Question& question, const std::string& name,
                             const std::vector<Time>& weights) {
  const std::unique_ptr<Pricing> pricing = make_pricing(question, name);
  if (!pricing->solve(weights, Time{1} << kCapacityBits)) return std::nullopt;
  return pricing->best_weight();
}

std::vector<std::pair<int, int>> windows(const Question& question) {
  std::vector<std::pair<int, int>> found;
  for (Task task = 0; task < question.graph.size(); ++task) {
    found.emplace_back(question.heads[kFront][task].station,
                       mirrored(kBack, question.heads[kBack][task].station, question.stations));
  }
  return found;
}

std::vector<std::pair<std::vector<Time>, Time>> weightings(const Question& question) {
  std::vector<std::pair<std::vector<Time>, Time>> found;
  for (const Weighting& each : question.weightings) found.emplace_back(each.weights, each.capacity);
  return found;
}

bool passes_outlook(const Question& question, const Load& tasks, int first, int stations) {
  TaskSet rest(question.graph.size());
  rest.add(tasks);
  return Outlook(question).assess(rest, {kFront, first, stations});
}

}  // namespace

void bind_probe(nb::module_& module) {
  nb::class_<Question>(module, "Probe")
      .def(
          "__init__",
          [](Question* self, const Graph& graph, std::vector<Time> times, Time capacity,
             int stations, nb::bytes exact, const Rules* rules) {
            new (self) Question(graph, std::move(times), capacity, stations,
                                ExactTimes({exact.c_str(), exact.size()}, graph.size()),
                                rules ? *rules : Rules());
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("rules").none(),
          nb::keep_alive<1, 2>())
      .def("deepen",
           [](Question& question, Time unit, Time step, std::vector<int> moves) {
             question.deepen({unit, step, std::move(moves)});
           })
      .def("follow", &Question::follow)
      .def("run", &run)
      .def("finds_heavy", &finds_heavy)
      .def("heaviest", &heaviest)
      .def("windows", &windows)
      .def("weightings", &weightings)
      .def("passes_outlook", &passes_outlook)
      .def("least_idle", [](const Question& question, int first, int last, const Load& tasks) {
        if (!question.lattice) throw std::invalid_argument("the question is not deepened");
        const Lattice& lattice = *question.lattice;
        Time moves = 0;
        for (Task task : tasks) moves += lattice.moves(task);
        return lattice.least_idle({first, last}, moves);
      });
  module.def("wastes_too_much", &wastes_too_much);
  module.def("leaves_too_many_single", &leaves_too_many_single);
  module.def("crowds_a_station", &crowds_a_station);
}

}  // namespace stabrad
