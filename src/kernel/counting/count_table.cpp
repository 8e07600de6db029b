#include "counting/count_table.hpp"

#include <algorithm>
#include <utility>

namespace stabrad {
namespace {

constexpr std::size_t kFirstIndexSize = 64;
constexpr std::size_t kBlockWords = 4096;

// A count is at most stations^tasks, which has fewer than 2^17 words.
constexpr int kFieldBits = 20;
constexpr Word kFieldMask = (Word{1} << kFieldBits) - 1;

Word hash_of(const TaskSet& rest, int filled) {
  Word hash = static_cast<Word>(filled) * 0xD6E8FEB86659FD93;
  for (Word word : rest.words()) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  hash *= 0x9E3779B97F4A7C15;
  return hash ^ hash >> 32;
}

}  // namespace

std::optional<Completions> CountTable::find(const TaskSet& rest, int filled) const {
  const std::vector<Word>& words = rest.words();
  const Word hash = hash_of(rest, filled);
  const std::size_t mask = index_.size() - 1;
  for (std::size_t i = hash & mask; index_[i].record; i = (i + 1) & mask) {
    const Word* record = index_[i].record;
    if (index_[i].hash != hash || static_cast<int>(*record & kFieldMask) != filled ||
        !std::equal(words.begin(), words.end(), record + 1)) {
      continue;
    }
    const Digits all{record + 1 + words.size(),
                     static_cast<std::size_t>(*record >> kFieldBits & kFieldMask)};
    const Digits stable{all.words + all.size, static_cast<std::size_t>(*record >> 2 * kFieldBits)};
    return Completions{all, stable};
  }
  return std::nullopt;
}

void CountTable::insert(const TaskSet& rest, int filled, Completions completions) {
  const auto [all, stable] = completions;
  const std::size_t length = 1 + rest.words().size() + all.size + stable.size;
  if (blocks_.empty() || blocks_.back().size() + length > blocks_.back().capacity()) {
    blocks_.emplace_back().reserve(std::max(kBlockWords, length));
    block_bytes_ += blocks_.back().capacity() * sizeof(Word);
  }
  std::vector<Word>& block = blocks_.back();
  const Word* record = block.data() + block.size();
  block.push_back(static_cast<Word>(filled) | Word{all.size} << kFieldBits |
                  Word{stable.size} << 2 * kFieldBits);
  block.insert(block.end(), rest.words().begin(), rest.words().end());
  block.insert(block.end(), all.words, all.words + all.size);
  block.insert(block.end(), stable.words, stable.words + stable.size);
  if (2 * ++size_ > index_.size()) {
    for (Entry entry : std::exchange(index_, std::vector<Entry>(2 * index_.size()))) {
      if (entry.record) place(entry);
    }
  }
  place({hash_of(rest, filled), record});
}

void CountTable::clear() {
  size_ = block_bytes_ = 0;
  blocks_.clear();
  index_ = std::vector<Entry>(kFirstIndexSize);
}

void CountTable::place(Entry entry) {
  const std::size_t mask = index_.size() - 1;
  std::size_t i = entry.hash & mask;
  while (index_[i].record) i = (i + 1) & mask;
  index_[i] = entry;
}

}  // namespace stabrad
