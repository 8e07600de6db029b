#include "counting/bindings.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <utility>
#include <vector>

#include "counting/counter.hpp"

namespace nb = nanobind;

namespace stabrad {

void bind_counter(nb::module_& module) {
  nb::class_<StabilityTest>(module, "StabilityTest")
      .def("__init__", [](StabilityTest* self, int tasks, Time full, nb::bytes less_one,
                          const Load& drifting, const std::vector<Load>& safe) {
        const ExactTimes exact({less_one.c_str(), less_one.size()}, tasks);
        new (self) StabilityTest(tasks, full, exact, drifting, safe);
      });

  nb::class_<Counter>(module, "Counter")
      .def(
          "__init__",
          [](Counter* self, const Graph& graph, std::vector<Time> times, Time capacity,
             int stations, nb::bytes exact, const StabilityTest& test, bool from_back,
             bool is_listing, std::size_t memory, const Rules* rules) {
            PackingInstance instance(graph, std::move(times), capacity, stations,
                                     ExactTimes({exact.c_str(), exact.size()}, graph.size()),
                                     rules ? *rules : Rules());
            new (self)
                Counter(std::move(instance), test, from_back ? kBack : kFront, is_listing, memory);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg(), nb::arg("rules").none(), nb::keep_alive<1, 2>())
      .def("run", &Counter::run, nb::call_guard<nb::gil_scoped_release>())
      .def("count", [](const Counter& counter) { return counter.count().hexadecimal(); })
      .def("stable", [](const Counter& counter) { return counter.stable().hexadecimal(); })
      .def("packing", &Counter::packing);
}

}  // namespace stabrad
