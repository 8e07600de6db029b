// The kernel's Python face; stabrad/_search/_kernel.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <optional>
#include <string>
#include <vector>

#include "counting/bindings.hpp"
#include "filtered_search.hpp"
#include "probe.hpp"
#include "search.hpp"
#include "vector_bindings.hpp"

namespace nb = nanobind;
using namespace stabrad;

namespace {

template <class Searcher, class... Arguments>
std::optional<bool> run(Searcher& searcher, Arguments... arguments) {
  const Verdict verdict = searcher.run(arguments...);
  if (verdict == Verdict::kUndecided) return std::nullopt;
  return verdict == Verdict::kPacked;
}

}  // namespace

NB_MODULE(_kernel, module) {
  using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

  // An interrupted program may exit while a traceback still holds a search.
  nb::set_leak_warnings(false);

  module.attr("CAPACITY_BITS") = kCapacityBits;
  module.def("capacity_bits", &capacity_bits);
  module.attr("NO_DIRECTION") = kNoDirection;

  const auto safeguards = kPartNames.begin() + static_cast<int>(kFirstSafeguard);
  module.attr("ADDITIONS") = std::vector<std::string>(kPartNames.begin(), safeguards);
  module.attr("SAFEGUARDS") = std::vector<std::string>(safeguards, kPartNames.end());

  nb::class_<Switches>(module, "Switches")
      .def(nb::init<const std::vector<std::string>&, const std::vector<std::string>&>());

  nb::class_<Graph>(module, "Graph")
      .def(nb::init<int, const std::vector<std::pair<Task, Task>>&, Switches, bool>(), nb::arg(),
           nb::arg(), nb::arg(), nb::arg("is_u") = false, ReleaseGil());

  nb::class_<Rules>(module, "Rules")
      .def(nb::init<int, std::vector<Load>, std::vector<std::vector<int>>, int, const Rules::Pins&,
                    int, std::vector<Load>>());

  nb::class_<RobustKnapsack>(module, "RobustKnapsack")
      .def("__init__",
           [](RobustKnapsack* self, std::vector<Time> numbers, Time capacity, nb::bytes exact,
              std::vector<Rises> ordinary, std::vector<Rises> at_uncertain, int whole,
              const std::vector<int>& uncertain, std::vector<Time> sizes) {
             ExactTimes wide({exact.c_str(), exact.size()}, static_cast<int>(numbers.size()));
             new (self) RobustKnapsack(std::move(numbers), capacity, std::move(wide),
                                       {std::move(ordinary), std::move(at_uncertain)}, whole,
                                       uncertain, std::move(sizes));
           });

  nb::class_<Search>(module, "Search")
      .def(
          "__init__",
          [](Search* self, const Graph& graph, std::vector<Time> times, Time capacity, int stations,
             nb::bytes exact, std::size_t memory, int favourite, const Rules* rules,
             const RobustKnapsack* robust) {
            const std::string_view bytes(exact.c_str(), exact.size());
            nb::gil_scoped_release released;
            new (self) Search(graph, std::move(times), capacity, stations,
                              ExactTimes(bytes, graph.size()), rules ? *rules : Rules(), memory,
                              favourite, robust ? *robust : RobustKnapsack());
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg("rules").none() = nb::none(), nb::arg("robust").none() = nb::none(),
          nb::keep_alive<1, 2>())
      .def(
          "deepen",
          [](Search& search, Time unit, Time step, std::vector<int> moves, Packing hint) {
            search.deepen({unit, step, std::move(moves)}, std::move(hint));
          },
          ReleaseGil())
      .def("run", &run<Search, Steps, int>, ReleaseGil())
      .def("winner", &Search::winner)
      .def("size", &Search::bytes)
      .def("packing", &Search::packing);

  nb::class_<RivalFilter>(module, "RivalFilter")
      .def(nb::init<std::vector<Time>, std::vector<Time>, Time>())
      .def("add_rival", &RivalFilter::add_rival)
      .def("refuse", &RivalFilter::refuse);

  nb::class_<FilteredSearch>(module, "FilteredSearch")
      .def(
          "__init__",
          [](FilteredSearch* self, const Graph& graph, std::vector<Time> times, Time capacity,
             int stations, nb::bytes exact, RivalFilter& filter, Time light, std::size_t memory,
             const Rules* rules) {
            PackingInstance instance(graph, std::move(times), capacity, stations,
                                     ExactTimes({exact.c_str(), exact.size()}, graph.size()),
                                     rules ? *rules : Rules());
            new (self) FilteredSearch(std::move(instance), filter, light, memory);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg("rules").none(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 7>())
      .def("seek_heavy", &FilteredSearch::seek_heavy)
      .def("stop_seeking_heavy", &FilteredSearch::stop_seeking_heavy)
      .def("run", &run<FilteredSearch, Steps>, ReleaseGil())
      .def("steps", &FilteredSearch::steps)
      .def("found", &FilteredSearch::found)
      .def("is_about_heavy", &FilteredSearch::is_about_heavy);

  bind_counter(module);
  bind_vectors(module);
  bind_probe(module);
}
