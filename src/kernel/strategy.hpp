// A complete search that can be run in instalments.
#pragma once

#include <cstddef>

#include "types.hpp"

namespace stabrad {

class Strategy {
 public:
  virtual ~Strategy() = default;

  // Fills one station in some of the ways that it can be filled.
  virtual Verdict step() = 0;

  virtual Steps steps() const = 0;
  virtual std::size_t bytes() const = 0;

  // The stations in line order, once `step` has returned kPacked.
  virtual Packing packing() const = 0;
};

}  // namespace stabrad
