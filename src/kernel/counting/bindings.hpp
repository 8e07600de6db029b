// The counter's Python face; stabrad/_search/_kernel.pyi gives its types.
#pragma once

#include <nanobind/nanobind.h>

namespace stabrad {

void bind_counter(nanobind::module_& module);

}  // namespace stabrad
