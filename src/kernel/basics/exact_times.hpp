// Times of any width, consulted only where the rounded ones cannot decide.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "basics/types.hpp"

namespace stabrad {

class ExactTimes {
 public:
  // `bytes` holds the tasks' times and then the capacity, as little-endian
  // numbers of one width, a multiple of four. It is empty if nothing was rounded.
  ExactTimes(std::string_view bytes, int tasks);

  bool empty() const { return limbs_.empty(); }
  int width() const { return width_; }
  bool shorter(Task one, Task other) const;

  // Whether `load` and `extra` together stay within the capacity.
  bool fit(const Load& load, Task extra) const;

 private:
  std::int64_t limb(int number, int place) const {
    return limbs_[static_cast<std::size_t>(number) * width_ + place];
  }

  int tasks_;
  int width_;
  std::vector<std::uint32_t> limbs_;
};

}  // namespace stabrad
