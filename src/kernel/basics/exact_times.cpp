#include "basics/exact_times.hpp"

#include <stdexcept>

namespace stabrad {

ExactTimes::ExactTimes(std::string_view bytes, int tasks)
    : tasks_(tasks),
      width_(static_cast<int>(bytes.size() / 4 / (tasks + 1))),
      limbs_(bytes.size() / 4) {
  if (bytes.size() != std::size_t{4} * width_ * (tasks + 1)) {
    throw std::invalid_argument("exact times must have one width");
  }
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    limbs_[i / 4] |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << (i % 4 * 8);
  }
}

bool ExactTimes::shorter(Task one, Task other) const {
  for (int place = width_ - 1; place >= 0; --place) {
    if (limb(one, place) != limb(other, place)) return limb(one, place) < limb(other, place);
  }
  return false;
}

// Subtracts the times from the capacity, place by place; a last borrow means overload.
bool ExactTimes::fit(const Load& load, Task extra) const {
  constexpr std::int64_t kBase = std::int64_t{1} << 32;
  std::int64_t borrow = 0;
  for (int place = 0; place < width_; ++place) {
    std::int64_t excess = borrow + limb(extra, place) - limb(tasks_, place);
    for (Task task : load) excess += limb(task, place);
    borrow = excess > 0 ? divide_up(excess, kBase) : 0;
  }
  return borrow == 0;
}

}  // namespace stabrad
