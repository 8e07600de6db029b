// The open states of a cyclic best-first search: a heap for each depth.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace stabrad {

// An `Entry` has a `cost` and a `state`.
template <class Entry>
class CyclicQueue {
 public:
  explicit CyclicQueue(int deepest) : heaps_(deepest + 1) {}

  bool empty() const { return size_ == 0; }
  std::size_t bytes() const { return bytes_; }

  void push(int depth, Entry entry) {
    std::vector<Entry>& heap = heaps_[depth];
    const std::size_t capacity = heap.capacity();
    heap.push_back(entry);
    std::push_heap(heap.begin(), heap.end(), ComesLater());
    // Twice, for the copy that the next growth makes.
    bytes_ += 2 * (heap.capacity() - capacity) * sizeof(Entry);
    ++size_;
  }

  // The first depth that has an entry, from the given one on and then from 0. There must be one.
  int next_depth(int depth) const {
    while (heaps_[depth].empty())
      depth = depth + 1 == static_cast<int>(heaps_.size()) ? 0 : depth + 1;
    return depth;
  }

  // Takes the entry of the least cost and, among equals, of the oldest state.
  Entry pop(int depth) {
    std::vector<Entry>& heap = heaps_[depth];
    std::pop_heap(heap.begin(), heap.end(), ComesLater());
    const Entry entry = heap.back();
    heap.pop_back();
    --size_;
    return entry;
  }

 private:
  struct ComesLater {
    bool operator()(const Entry& one, const Entry& other) const {
      return one.cost != other.cost ? one.cost > other.cost : one.state > other.state;
    }
  };

  std::vector<std::vector<Entry>> heaps_;
  std::size_t size_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace stabrad
