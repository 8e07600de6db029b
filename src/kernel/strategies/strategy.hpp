// The interface of an algorithm that works on a packing instance in small steps.
#pragma once

#include <cstddef>

#include "basics/types.hpp"

namespace stabrad {

class Strategy {
 public:
  virtual ~Strategy() = default;

  // Does a small piece of work, such as filling one station in some ways.
  virtual Verdict step() = 0;

  // Whether it decides every instance in the end.
  virtual bool is_complete() const { return true; }

  virtual Steps steps() const = 0;
  virtual std::size_t bytes() const = 0;

  // The stations in line order, once `step` has returned kPacked.
  virtual Packing packing() const = 0;
};

}  // namespace stabrad
