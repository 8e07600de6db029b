#include "bounds/sharing_lattice.hpp"

#include <algorithm>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

constexpr std::size_t kMostOddTasks = 62;

}  // namespace

std::unique_ptr<Lattice> SharingLattice::make(const Graph& graph, const std::vector<Time>& times,
                                              Time capacity, int stations, Time unit,
                                              const std::array<std::vector<Head>, 2>& heads) {
  if (unit < 2 || unit > capacity || !graph.has_closure()) return nullptr;
  auto lattice = std::make_unique<SharingLattice>(times, capacity, unit);
  lattice->stations_ = stations;
  Load& odd = lattice->odd_;
  for (Task task = 0; task < graph.size(); ++task) {
    if (times[task] % unit == 0) continue;
    if (odd.size() == std::min(kMostOddTasks, times.size() / 2)) return nullptr;
    lattice->moves_[task] = Time{1} << odd.size();
    lattice->remainders_.push_back(times[task] % unit);
    odd.push_back(task);
  }
  if (odd.empty() || !lattice->list_rests(graph, kFront) || !lattice->list_rests(graph, kBack)) {
    return nullptr;
  }
  for (Side side : {kFront, kBack}) {
    lattice->link_rests(side);
    lattice->tabulate(side, heads);
  }
  return lattice;
}

// The odd tasks come one by one, the last first. Each joins the sets that have its odd followers.
// On a U, any set may be left.
bool SharingLattice::list_rests(const Graph& graph, Side side) {
  Rests& rests = rests_[side];
  rests.followers.assign(odd_.size(), 0);
  rests.sets = rests.remainders = {0};
  for (std::size_t turn = 0; turn < odd_.size(); ++turn) {
    const std::size_t i = side == kFront ? odd_.size() - 1 - turn : turn;
    for (Task other : odd_) {
      if (!graph.is_u() && graph.followers(side, odd_[i]).has(other))
        rests.followers[i] |= moves_[other];
    }
    for (std::size_t from = 0, end = rests.sets.size(); from < end; ++from) {
      if ((rests.followers[i] & ~rests.sets[from]) != 0) continue;
      rests.sets.push_back(rests.sets[from] | Time{1} << i);
      rests.remainders.push_back(rests.remainders[from] + remainders_[i]);
    }
    if (rests.sets.size() * std::max(stations_, 16) > kMostEntries) return false;
  }
  return true;
}

// Finds the parts of each set that lack one task: any that no other task of the set precedes.
void SharingLattice::link_rests(Side side) {
  Rests& rests = rests_[side];
  std::size_t entries = 2;
  while (entries < 2 * rests.sets.size()) entries *= 2;
  rests.index.assign(entries, Rests::kAbsent);
  rests.first_growth = {0};
  for (std::uint32_t place = 0; place < rests.sets.size(); ++place) {
    const Time set = rests.sets[place];
    rests.index[rests.entry_of(set)] = place;
    for (Word first = static_cast<Word>(set & ~rests.followers_of(set)); first != 0;
         first &= first - 1) {
      const auto odd = static_cast<std::uint32_t>(lowest_bit(first));
      rests.growths.push_back({odd, rests.place(set ^ Time{1} << odd)});
    }
    rests.first_growth.push_back(rests.growths.size());
  }
}

Time SharingLattice::Rests::followers_of(Time set) const {
  Time found = 0;
  for (Word rest = static_cast<Word>(set); rest != 0; rest &= rest - 1)
    found |= followers[lowest_bit(rest)];
  return found;
}

// Fibonacci hashing, with linear probing.
std::size_t SharingLattice::Rests::entry_of(Time set) const {
  const std::size_t mask = index.size() - 1;
  const Word folded = static_cast<Word>(set ^ set >> 32);
  std::size_t entry = (folded * 0x9E3779B97F4A7C15 >> 32) & mask;
  while (index[entry] != kAbsent && sets[index[entry]] != set) entry = (entry + 1) & mask;
  return entry;
}

// Each station holds remainders up to its unusable time for nothing, and more for whole units.
// `cost` is the units paid so far, less what the latest station can still hold; less is better.
void SharingLattice::tabulate(Side side, const std::array<std::vector<Head>, 2>& heads) {
  Rests& rests = rests_[side];
  const std::size_t count = rests.sets.size();
  const Time unusable = capacity_ % unit_;
  std::vector<Time> paid(count, kImpossible), cost(count);
  paid[0] = 0;
  rests.least_idle = paid;
  rests.least_idle.reserve((stations_ + 1) * count);
  for (int left = 1; left <= stations_; ++left) {
    Time allowed = 0;
    for (Task task : odd_) {
      const bool is_in_window = heads[opposite(side)][task].station <= left &&
                                heads[side][task].station <= stations_ + 1 - left;
      allowed |= is_in_window * moves_[task];
    }
    for (std::size_t set = 0; set < count; ++set) {
      Time least = paid[set] == kImpossible ? kImpossible : paid[set] - unusable;
      for (std::size_t i = rests.first_growth[set]; i < rests.first_growth[set + 1]; ++i) {
        const auto [odd, from] = rests.growths[i];
        if (allowed >> odd & 1) least = std::min(least, cost[from] + remainders_[odd]);
      }
      cost[set] = least;
      if (least < kImpossible) paid[set] = divide_up(least, unit_) * unit_;
      rests.least_idle.push_back(
          least < kImpossible ? left * unusable + paid[set] - rests.remainders[set] : kImpossible);
    }
  }
}

// Odd tasks that follow those of the span stand past it. The two parts cannot do better than
// the whole, so the span has at least the idle time of the whole less the best of that part.
SharingLattice::Whole SharingLattice::whole_of(Side side, Span span, Time moves) const {
  const Rests& rests = rests_[side];
  const Time set = moves | rests.followers_of(moves);
  const int past = side == kFront ? stations_ - span.last : span.first - 1;
  const std::size_t count = rests.sets.size();
  const std::uint32_t beyond = rests.place(set - moves);
  return {&rests.least_idle[(past + span.count()) * count], rests.place(set),
          beyond == Rests::kAbsent ? kImpossible : rests.least_idle[past * count + beyond]};
}

Time SharingLattice::least_idle(Span span, Time moves) const {
  Time least = 0;
  for (Side side : {kFront, kBack}) {
    const Whole whole = whole_of(side, span, moves);
    least = std::max(least, whole.least_idle[whole.place] - whole.idle_past);
  }
  return least;
}

void SharingLattice::mark_loads(Word* codes, const Load& candidates, Side side, Span later,
                                Time moves, Time allowed) const {
  Time offered = 0, most_idle = -1;
  for (Task task : candidates) offered += moves_[task];
  const Rests& rests = rests_[side];
  const Whole whole = whole_of(side, later, moves);
  for (std::size_t rest = offered == 0 ? whole.place : 0; rest <= whole.place; ++rest) {
    if (((rests.sets[rest] ^ rests.sets[whole.place]) & ~offered) != 0) continue;
    const Time idle = allowed - std::max<Time>(0, whole.least_idle[rest] - whole.idle_past);
    const Time own = rests.remainders[whole.place] - rests.remainders[rest];
    if (idle > most_idle && idle_beside(own) <= idle) most_idle = idle;
  }
  mark_between(codes, candidates, capacity_ - most_idle, capacity_);
}

}  // namespace stabrad
