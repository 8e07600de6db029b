#include "vector_bindings.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "vector_search.hpp"
#include "vectors/annealing.hpp"
#include "vectors/vector_strategies.hpp"

namespace nb = nanobind;

namespace stabrad {
namespace {

std::unique_ptr<Strategy> make_strategy(const VectorInstance& instance, const std::string& name) {
  constexpr std::size_t kPlenty = 1 << 28;
  const auto best = [&](Direction from) {
    return std::make_unique<VectorBestFirst>(instance, from);
  };
  if (name == "best front") return best(Direction::kFromFront);
  if (name == "depth front") return std::make_unique<VectorDepthFirst>(instance, kFront, kPlenty);
  if (instance.can_fill_from(kBack)) {
    if (name == "best back") return best(Direction::kFromBack);
    if (name == "best both") return best(Direction::kFromBothEnds);
    if (name == "depth back") return std::make_unique<VectorDepthFirst>(instance, kBack, kPlenty);
  }
  throw std::invalid_argument("the strategy does not suit");
}

// For tests: runs one complete strategy alone.
std::optional<Packing> run_alone(const VectorInstance& instance, const std::string& name) {
  if (instance.is_refuted_by_windows()) return std::nullopt;
  const std::unique_ptr<Strategy> strategy = make_strategy(instance, name);
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided) verdict = strategy->step();
  return verdict == Verdict::kPacked ? std::optional(strategy->packing()) : std::nullopt;
}

// For tests: anneals for so many steps, if the instance allows it.
std::optional<Packing> anneal(const VectorInstance& instance, Steps steps) {
  if (!Annealing::suits(instance)) return std::nullopt;
  Annealing annealing(instance);
  Verdict verdict = Verdict::kUndecided;
  while (verdict == Verdict::kUndecided && annealing.steps() < steps) verdict = annealing.step();
  return verdict == Verdict::kPacked ? std::optional(annealing.packing()) : std::nullopt;
}

}  // namespace

void bind_vectors(nb::module_& module) {
  using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

  nb::class_<VectorInstance>(module, "VectorInstance")
      .def(nb::init<const Graph&, std::vector<RobustKnapsack>, std::vector<std::vector<Time>>,
                    std::vector<Time>, int, int, const Rules*>(),
           nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
           nb::keep_alive<1, 2>(), ReleaseGil())
      .def("follow", &VectorInstance::follow)
      .def("can_fill_from_back",
           [](const VectorInstance& self) { return self.can_fill_from(kBack); })
      .def("anneal", &anneal)
      .def("run_alone", &run_alone);

  nb::class_<VectorSearch>(module, "VectorSearch")
      .def(nb::init<VectorInstance&, std::size_t, int>(), nb::keep_alive<1, 2>(), ReleaseGil())
      .def(
          "run",
          [](VectorSearch& search, Steps steps, int threads) {
            const Verdict verdict = search.run(steps, threads);
            return verdict == Verdict::kUndecided ? std::nullopt
                                                  : std::optional(verdict == Verdict::kPacked);
          },
          ReleaseGil())
      .def("deepen", &VectorSearch::deepen, ReleaseGil())
      .def("winner", &VectorSearch::winner)
      .def("size", &VectorSearch::bytes)
      .def("packing", &VectorSearch::packing);
}

}  // namespace stabrad
