#include "strategies/state_table.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace stabrad {
namespace {

std::uint32_t hash_of(const TaskSet& set, int seed) {
  Word hash = static_cast<Word>(seed) * 0xD6E8FEB86659FD93;
  for (Word word : set.words()) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  }
  return static_cast<std::uint32_t>(hash * 0xBF58476D1CE4E5B9 >> 32);
}

}  // namespace

StateTable::StateTable(int tasks, bool by_position)
    : record_words_(TaskSet(tasks).words().size() + 1), by_position_(by_position), index_(256) {}

std::size_t StateTable::find(const TaskSet& rest, int filled, std::uint32_t hash) const {
  const std::size_t mask = index_.size() - 1;
  std::size_t place = hash & mask;
  for (; index_[place].state != kEmpty; place = (place + 1) & mask) {
    const Slot slot = index_[place];
    if (slot.hash != hash) continue;
    if (!std::equal(rest.words().begin(), rest.words().end(), record(slot.state) + 1)) continue;
    if (!by_position_ || filled_by(slot.state) == filled) break;
  }
  return place;
}

bool StateTable::has(const TaskSet& rest, int filled) const {
  const StateId known = index_[find(rest, filled, hash_of(rest, by_position_ ? filled : 0))].state;
  return known != kEmpty && filled_by(known) <= filled;
}

std::optional<StateId> StateTable::insert(const TaskSet& rest, int filled, StateId parent) {
  if (size_ > index_.size() / 2) double_index();
  const std::uint32_t hash = hash_of(rest, by_position_ ? filled : 0);
  Slot& slot = index_[find(rest, filled, hash)];
  if (slot.state != kEmpty) {
    const int filled_before = filled_by(slot.state);
    if (filled_before <= filled) return std::nullopt;
    header(slot.state) |= Word{1} << 63;
  }
  slot = {hash, append(rest, filled, parent)};
  return slot.state;
}

std::size_t StateTable::bytes() const {
  // Running out of ids counts as running out of memory. The sizes of several tables are added.
  if (size_ > kEmpty / 4) return std::numeric_limits<std::size_t>::max() / 16;
  const bool doubles_soon = size_ > index_.size() / 8 * 3;
  return blocks_.size() * (kBlockStates * record_words_ * sizeof(Word) + 64) +
         index_.size() * sizeof(Slot) * (doubles_soon ? 3 : 1);
}

StateId StateTable::append(const TaskSet& rest, int filled, StateId parent) {
  if (size_ % kBlockStates == 0) blocks_.emplace_back().reserve(kBlockStates * record_words_);
  std::vector<Word>& block = blocks_.back();
  block.push_back(static_cast<Word>(filled) << 32 | parent);
  block.insert(block.end(), rest.words().begin(), rest.words().end());
  return size_++;
}

void StateTable::double_index() {
  const std::vector<Slot> old = std::exchange(index_, std::vector<Slot>(index_.size() * 2));
  const std::size_t mask = index_.size() - 1;
  for (Slot slot : old) {
    if (slot.state == kEmpty) continue;
    std::size_t place = slot.hash & mask;
    while (index_[place].state != kEmpty) place = (place + 1) & mask;
    index_[place] = slot;
  }
}

}  // namespace stabrad
