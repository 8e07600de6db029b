// Lets tests run each strategy and each bound alone. In the portfolio, a strategy that prunes too
// eagerly is hidden whenever another one finds the packing first.
#pragma once

#include <nanobind/nanobind.h>

namespace stabrad {

void bind_probe(nanobind::module_& module);

}  // namespace stabrad
