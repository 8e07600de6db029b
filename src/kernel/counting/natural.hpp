// A whole number of any size, which can only grow by addition. Counts pass 2^64 on short lines.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "basics/task_set.hpp"

namespace stabrad {

// The words of a number that is kept elsewhere, the lowest first. Zero has none.
struct Digits {
  const Word* words = nullptr;
  std::size_t size = 0;
};

class Natural {
 public:
  Digits digits() const { return {words_.data(), words_.size()}; }
  bool is_zero() const { return words_.empty(); }
  void clear() { words_.clear(); }

  void add(Digits other) {
    if (words_.size() < other.size) words_.resize(other.size);
    bool carry = false;
    for (std::size_t i = 0; i < words_.size() && (carry || i < other.size); ++i) {
      const Word before = words_[i];
      words_[i] += (i < other.size ? other.words[i] : 0) + carry;
      carry = carry ? words_[i] <= before : words_[i] < before;
    }
    if (carry) words_.push_back(1);
  }

  std::string hexadecimal() const {
    std::string text = "0";
    for (auto word = words_.rbegin(); word != words_.rend(); ++word) {
      for (int shift = 60; shift >= 0; shift -= 4) text += "0123456789abcdef"[*word >> shift & 15];
    }
    return text;
  }

 private:
  std::vector<Word> words_;
};

}  // namespace stabrad
