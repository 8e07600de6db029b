// The kernel's Python face; stabrad/_search/_kernel.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <optional>
#include <string>
#include <vector>

#include "probe.hpp"
#include "search.hpp"
#include "sifter.hpp"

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
  module.attr("NO_LANE") = kNoLane;

  const auto safeguards = kPartNames.begin() + static_cast<int>(kFirstSafeguard);
  module.attr("ADDITIONS") = std::vector<std::string>(kPartNames.begin(), safeguards);
  module.attr("SAFEGUARDS") = std::vector<std::string>(safeguards, kPartNames.end());

  nb::class_<Switches>(module, "Switches")
      .def(nb::init<const std::vector<std::string>&, const std::vector<std::string>&>());

  nb::class_<Graph>(module, "Graph")
      .def(nb::init<int, const std::vector<std::pair<Task, Task>>&, Switches>(), ReleaseGil());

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
      .def("run", &run<Search, Steps, int>, ReleaseGil())
      .def("winner", &Search::winner)
      .def("size", &Search::bytes)
      .def("packing", &Search::packing);

  nb::class_<Sieve>(module, "Sieve")
      .def(nb::init<std::vector<Time>, std::vector<Time>, Time>())
      .def("add_rival", &Sieve::add_rival)
      .def("refuse", &Sieve::refuse);

  nb::class_<Sifter>(module, "Sifter")
      .def(
          "__init__",
          [](Sifter* self, const Graph& graph, std::vector<Time> times, Time capacity, int stations,
             nb::bytes exact, Sieve& sieve, Time light, std::size_t memory, const Rules* rules) {
            Question question(graph, std::move(times), capacity, stations,
                              ExactTimes({exact.c_str(), exact.size()}, graph.size()),
                              rules ? *rules : Rules());
            new (self) Sifter(std::move(question), sieve, light, memory);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg("rules").none(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 7>())
      .def("seek_heavy", &Sifter::seek_heavy)
      .def("stop_seeking_heavy", &Sifter::stop_seeking_heavy)
      .def("run", &run<Sifter, Steps>, ReleaseGil())
      .def("steps", &Sifter::steps)
      .def("found", &Sifter::found)
      .def("is_about_heavy", &Sifter::is_about_heavy);

  bind_probe(module);
}
