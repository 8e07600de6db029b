#include "bounds/lattice.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "basics/bits.hpp"

namespace stabrad {
namespace {

// More than the idle time of any line, and two of them can be added.
constexpr Time kImpossible = Time{1} << 61;

// These keep the tables to a few megabytes, and their making to a few milliseconds.
constexpr Time kMaxMoves = 1 << 11;
constexpr std::size_t kMaxTableWork = 1 << 22;
constexpr int kMaxTries = 1 << 10;
constexpr Time kMaxCodesTimesTasks = Time{1} << 28;

// Where the times must be rounded anyway, finer codes would cost more than they save.
constexpr Time kRoundedCodes = 1 << 15;

}  // namespace

Lattice::Lattice(const std::vector<Time>& times, Time capacity, int stations, Grid grid)
    : capacity_(capacity), grid_(std::move(grid)) {
  if (!adopt_grid(times, stations)) {
    grid_ = {1, 0, std::vector<int>(times.size())};
    one_ = all_ = {};
  }
  choose_codes(times);
  tabulate(stations);
}

bool Lattice::adopt_grid(const std::vector<Time>& times, int stations) {
  if (grid_.moves.size() != times.size() || grid_.unit < 1 || grid_.unit > capacity_ ||
      grid_.step < 1 || grid_.step > capacity_) {
    return false;
  }
  Time total = 0;
  for (int moves : grid_.moves) total += std::abs(Time{moves});
  if (total > kMaxMoves) return false;
  for (std::size_t task = 0; task < times.size(); ++task) {
    const Time whole = times[task] - grid_.moves[task] * grid_.step;
    if (whole < 0 || whole % grid_.unit != 0) throw std::invalid_argument("a time is off the grid");
    (grid_.moves[task] < 0 ? all_.least : all_.most) += grid_.moves[task];
  }
  one_ = {-most_moves(times, -1), most_moves(times, +1)};
  return stations * one_.count() * all_.count() <= kMaxTableWork;
}

// No station holds more of these tasks than of the shortest, nor more moves than the largest.
int Lattice::most_moves(const std::vector<Time>& times, int sign) const {
  std::vector<Time> lengths;
  std::vector<int> sizes;
  for (std::size_t task = 0; task < times.size(); ++task) {
    if (grid_.moves[task] * sign <= 0) continue;
    lengths.push_back(times[task]);
    sizes.push_back(grid_.moves[task] * sign);
  }
  std::sort(lengths.begin(), lengths.end());
  std::sort(sizes.rbegin(), sizes.rend());
  Time room = capacity_;
  int most = 0;
  for (std::size_t i = 0; i < lengths.size() && (room -= lengths[i]) >= 0; ++i) most += sizes[i];
  return most;
}

void Lattice::choose_codes(const std::vector<Time>& times) {
  const Time limit = kMaxCodesTimesTasks / static_cast<Time>(times.size());
  const Time most_units = (capacity_ - one_.least * grid_.step) / grid_.unit;
  Time largest = std::min(most_units + 1, limit) * static_cast<Time>(one_.count());
  counts_moves_ = largest < std::min(capacity_, limit);
  if (!counts_moves_) {
    if (capacity_ > limit) {
      while (capacity_ >> cut_bits_ > std::min(limit, kRoundedCodes)) ++cut_bits_;
    }
    largest = capacity_ >> cut_bits_;
  }
  code_words_ = static_cast<std::size_t>(largest / 64 + 1);
  for (std::size_t task = 0; task < times.size(); ++task) {
    codes_.push_back(code_of(times[task], grid_.moves[task]));
  }
}

Time Lattice::code_of(Time load, int moves) const {
  if (!counts_moves_) return load >> cut_bits_;
  return (load - moves * grid_.step) / grid_.unit * static_cast<Time>(one_.count()) + moves;
}

// The largest number on the grid, within the capacity, for a load with so many moves.
Time Lattice::fullest(int moves) const {
  const Time remainder = (capacity_ - moves * grid_.step) % grid_.unit;
  return capacity_ - (remainder < 0 ? remainder + grid_.unit : remainder);
}

// The least idle time of one station for each number of moves, by subset sums.
std::vector<Time> Lattice::idle_by_moves() {
  std::vector<Word> sums(code_words_);
  set_bit(sums.data(), 0);
  if (cut_bits_ == 0) {
    for (Time code : codes_) add_shifted_up(sums.data(), code_words_, code);
    steps_ += static_cast<Steps>(code_words_ * codes_.size() / 8);
  }
  std::vector<Time> idle;
  for (int moves = one_.least; moves <= one_.most; ++moves) {
    const Time lightest = std::max<Time>(0, moves * grid_.step);
    Time load = fullest(moves);
    for (int tries = cut_bits_ == 0 ? kMaxTries : 0; tries > 0 && load >= lightest; --tries) {
      if (has_bit(sums.data(), code_of(load, moves))) break;
      load -= grid_.unit;
    }
    idle.push_back(load >= lightest ? capacity_ - load : kImpossible);
  }
  return idle;
}

void Lattice::tabulate(int stations) {
  const std::vector<Time> idle = idle_by_moves();
  least_idle_.assign((stations + 1) * all_.count(), kImpossible);
  least_idle_[-all_.least] = 0;
  for (int count = 1; count <= stations; ++count) {
    Time* row = &least_idle_[count * all_.count()];
    for (int own = one_.least; own <= one_.most; ++own) {
      const int last = std::min(all_.most, all_.most + own);
      for (int moves = std::max(all_.least, all_.least + own); moves <= last; ++moves) {
        Time& least = row[moves - all_.least];
        least = std::min(least, idle[own - one_.least] + least_idle(count - 1, moves - own));
      }
    }
  }
  steps_ += static_cast<Steps>(stations * one_.count() * all_.count() / 8);
}

void Lattice::mark_loads(Word* codes, int later, int moves, Time allowed) const {
  if (cut_bits_ > 0) {
    // Each task of a load may have lost almost one code by rounding.
    const Time lost = static_cast<Time>(codes_.size());
    const Time lightest = (std::max<Time>(0, capacity_ - allowed) >> cut_bits_) - lost;
    for (Time code = std::max<Time>(0, lightest); code <= capacity_ >> cut_bits_; ++code) {
      set_bit(codes, code);
    }
    return;
  }
  for (int own = one_.least; own <= one_.most; ++own) {
    if (!all_.has(moves - own)) continue;
    const Time lightest =
        std::max({Time{0}, own * grid_.step, capacity_ - allowed + least_idle(later, moves - own)});
    for (Time load = fullest(own); load >= lightest; load -= grid_.unit) {
      set_bit(codes, code_of(load, own));
    }
  }
}

}  // namespace stabrad
