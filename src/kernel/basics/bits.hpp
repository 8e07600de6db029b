// Sets of small numbers, one bit each, for subset sums.
#pragma once

#include <cstddef>

#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

inline bool has_bit(const Word* bits, Time number) {
  return bits[number >> 6] >> (number & 63) & 1;
}
inline void set_bit(Word* bits, Time number) { bits[number >> 6] |= Word{1} << (number & 63); }

// Adds each member plus `shift`, as far as the words reach.
inline void add_shifted_up(Word* bits, std::size_t words, Time shift) {
  const std::size_t whole = static_cast<std::size_t>(shift >> 6);
  const int part = shift & 63;
  for (std::size_t i = words; i-- > whole;) {
    const Word carried = i > whole ? bits[i - whole - 1] >> 1 >> (63 - part) : 0;
    bits[i] |= bits[i - whole] << part | carried;
  }
}

// Adds each member of `source` less `shift`.
inline void add_shifted_down(Word* bits, const Word* source, std::size_t words, Time shift) {
  const std::size_t whole = static_cast<std::size_t>(shift >> 6);
  const int part = shift & 63;
  if (whole >= words) return;
  const std::size_t last = words - whole - 1;
  for (std::size_t i = 0; i < last; ++i) {
    bits[i] |= source[i + whole] >> part | source[i + whole + 1] << 1 << (63 - part);
  }
  bits[last] |= source[words - 1] >> part;
}

}  // namespace stabrad
