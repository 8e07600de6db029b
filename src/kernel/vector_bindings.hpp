// The Python face of vector packing; stabrad/_search/_kernel.pyi gives its types.
#pragma once

#include <nanobind/nanobind.h>

namespace stabrad {

void bind_vectors(nanobind::module_& module);

}  // namespace stabrad
