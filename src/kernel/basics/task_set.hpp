// A set of tasks, one bit each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#ifdef _MSC_VER
#include <intrin.h>
#endif

#include "basics/types.hpp"

namespace stabrad {

using Word = std::uint64_t;

inline int lowest_bit(Word word) {
#ifdef _MSC_VER
  unsigned long index;
  _BitScanForward64(&index, word);
  return static_cast<int>(index);
#else
  return __builtin_ctzll(word);
#endif
}

class TaskSet {
 public:
  explicit TaskSet(int tasks = 0) : words_((tasks + 63) / 64) {}

  static TaskSet all(int tasks) {
    TaskSet set(tasks);
    for (Task task = 0; task < tasks; ++task) set.add(task);
    return set;
  }

  bool has(Task task) const { return words_[task >> 6] >> (task & 63) & 1; }
  void add(Task task) { words_[task >> 6] |= Word{1} << (task & 63); }
  void remove(Task task) { words_[task >> 6] &= ~(Word{1} << (task & 63)); }

  void add(const Load& load) {
    for (Task task : load) add(task);
  }

  void remove(const Load& load) {
    for (Task task : load) remove(task);
  }

  void clear() { std::fill(words_.begin(), words_.end(), 0); }

  void unite(const TaskSet& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
  }

  void intersect(const TaskSet& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] &= other.words_[i];
  }

  void subtract(const TaskSet& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] &= ~other.words_[i];
  }

  bool empty() const {
    return std::all_of(words_.begin(), words_.end(), [](Word word) { return word == 0; });
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      for (Word rest = words_[i]; rest != 0; rest &= rest - 1) {
        visit(static_cast<Task>(i * 64 + lowest_bit(rest)));
      }
    }
  }

  // Visits the tasks that are in `other` too. The visit may remove its task from this set.
  template <class Visit>
  void for_each_in(const TaskSet& other, Visit visit) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      for (Word rest = words_[i] & other.words_[i]; rest != 0; rest &= rest - 1) {
        visit(static_cast<Task>(i * 64 + lowest_bit(rest)));
      }
    }
  }

  // Copies the members among some tasks, in their order. A branch here could not be foreseen.
  void select(const std::vector<Task>& tasks, std::vector<Task>& members) const {
    members.resize(tasks.size());
    std::size_t count = 0;
    for (Task task : tasks) {
      members[count] = task;
      count += has(task);
    }
    members.resize(count);
  }

  const std::vector<Word>& words() const { return words_; }
  void assign(const Word* words) { std::copy_n(words, words_.size(), words_.begin()); }

 private:
  std::vector<Word> words_;
};

}  // namespace stabrad
