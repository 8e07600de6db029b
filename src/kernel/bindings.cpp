// The kernel's Python face; stabrad/_search/_kernel.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <optional>

#include "probe.hpp"
#include "search.hpp"

namespace nb = nanobind;
using namespace stabrad;

NB_MODULE(_kernel, module) {
  using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

  // An interrupted program may exit while a traceback still holds a search.
  nb::set_leak_warnings(false);

  module.attr("CAPACITY_BITS") = kCapacityBits;
  module.attr("NO_LANE") = kNoLane;

  nb::class_<Graph>(module, "Graph")
      .def(nb::init<int, const std::vector<std::pair<Task, Task>>&>(), ReleaseGil());

  nb::class_<Rules>(module, "Rules")
      .def(nb::init<int, std::vector<Load>, std::vector<std::vector<int>>, int, const Rules::Pins&,
                    int>());

  nb::class_<Search>(module, "Search")
      .def(
          "__init__",
          [](Search* self, const Graph& graph, std::vector<Time> times, Time capacity, int stations,
             nb::bytes exact, std::size_t memory, int favourite, const Rules* rules) {
            const std::string_view bytes(exact.c_str(), exact.size());
            nb::gil_scoped_release released;
            new (self)
                Search(graph, std::move(times), capacity, stations, ExactTimes(bytes, graph.size()),
                       rules ? *rules : Rules(), memory, favourite);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg("rules").none() = nb::none(), nb::keep_alive<1, 2>())
      .def(
          "deepen",
          [](Search& search, Time unit, Time step, std::vector<int> moves, Packing hint) {
            search.deepen({unit, step, std::move(moves)}, std::move(hint));
          },
          ReleaseGil())
      .def(
          "run",
          [](Search& search, Steps steps, int threads) -> std::optional<bool> {
            const Verdict verdict = search.run(steps, threads);
            if (verdict == Verdict::kUndecided) return std::nullopt;
            return verdict == Verdict::kPacked;
          },
          ReleaseGil())
      .def("winner", &Search::winner)
      .def("size", &Search::bytes)
      .def("packing", &Search::packing);

  bind_probe(module);
}
