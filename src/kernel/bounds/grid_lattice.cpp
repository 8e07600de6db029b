#include "bounds/grid_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "basics/bits.hpp"
#include "basics/tuning.hpp"

namespace stabrad {
namespace {

// A station with so many moved tasks: its largest load, and the least and most time of those.
struct MovedLoad {
  Time count, load, least, most;

  // The most that it weighs, if any time weighs `whole`.
  template <class Number>
  Number weight(Number whole, Number a, Number b) const {
    return whole * load + a * (a < 0 ? least : most) + b * count;
  }
};

std::vector<MovedLoad> moved_loads(std::vector<Time> moved, Time capacity, Time unit, Time step) {
  std::sort(moved.begin(), moved.end());
  std::vector<MovedLoad> loads;
  Time least = 0, most = 0;
  for (std::size_t count = 0; least <= capacity; ++count) {
    const Time k = static_cast<Time>(count);
    const Time load = capacity - ((capacity - k * step) % unit + unit) % unit;
    if (least <= load) loads.push_back({k, load, least, std::min(most, load)});
    if (count == moved.size()) break;
    least += moved[count];
    most += moved[moved.size() - 1 - count];
  }
  return loads;
}

// Golden-section search for where a convex function is least, between -reach and reach.
template <class Function>
std::pair<double, double> least_of(Function function, double reach) {
  constexpr double kRatio = 0.6180339887498949;
  double outer = -reach, far = reach, best = outer + kRatio * (far - outer), value = function(best);
  for (int round = 0; round < 24; ++round) {
    const double point = outer + kRatio * (best - outer), own = function(point);
    if (own < value) {
      far = std::exchange(best, point);
      value = own;
    } else {
      outer = std::exchange(far, point);
    }
  }
  return {best, value};
}

}  // namespace

// Floating point only proposes a and b. The most that a station holds is found in whole numbers.
std::optional<Weighting> moved_weighting(const std::vector<Time>& times, Time capacity,
                                         int stations, const Grid& grid, int bits) {
  const Time whole = (Time{1} << (bits - 2)) / capacity;
  if (grid.moves.size() != times.size() || grid.unit > capacity || grid.step > capacity ||
      whole == 0)
    return {};
  std::vector<Time> moved;
  int sign = 0;
  for (std::size_t task = 0; task < times.size(); ++task) {
    const int moves = grid.moves[task];
    if ((times[task] - moves * grid.step) % grid.unit != 0) return {};
    if (moves == 0) continue;
    if (std::abs(moves) > 1 || std::exchange(sign, moves) == -moves) return {};
    moved.push_back(times[task]);
  }
  const auto loads = moved_loads(moved, capacity, grid.unit, sign * grid.step);
  if (moved.empty() || loads.size() > kMostMovedTasks) return {};
  const double total = std::accumulate(moved.begin(), moved.end(), 0.0);
  const auto spare = [&](double a, double b) {
    double most = 0;
    for (const MovedLoad& load : loads) most = std::max(most, load.weight(1.0, a, b));
    return stations * most - a * total - b * static_cast<double>(moved.size());
  };
  // Rounding to units costs a station less than one, and no useful weighting differs by much more.
  const double reach =
      static_cast<double>(std::min(grid.unit, capacity / std::max<Time>(1, loads.back().count)));
  const auto best_b = [&](double a) {
    return least_of([&](double b) { return spare(a, b); }, reach);
  };
  const double best_a = least_of([&](double a) { return best_b(a).second; },
                                 std::min(0.5, 4.0 * grid.unit / capacity))
                            .first;
  const Time a = std::llround(best_a * whole), b = std::llround(best_b(best_a).first * whole);
  Weighting weighting{{}, 1};
  for (const MovedLoad& load : loads) {
    weighting.capacity = std::max(weighting.capacity, load.weight(whole, a, b));
  }
  for (std::size_t task = 0; task < times.size(); ++task) {
    const Time own = whole * times[task] + (grid.moves[task] ? a * times[task] + b : 0);
    if (own < 0 || own > weighting.capacity) return {};
    weighting.weights.push_back(own);
  }
  return weighting;
}

std::unique_ptr<Lattice> GridLattice::make(const std::vector<Time>& times, Time capacity,
                                           int stations, const Grid& grid) {
  auto lattice = std::make_unique<GridLattice>(times, capacity, grid.unit);
  if (!lattice->adopt_grid(times, grid)) return nullptr;
  lattice->choose_codes(times);
  const Time spare = stations * capacity - std::accumulate(times.begin(), times.end(), Time{0});
  return lattice->tabulate(stations, spare) ? std::move(lattice) : nullptr;
}

bool GridLattice::adopt_grid(const std::vector<Time>& times, const Grid& grid) {
  if (grid.moves.size() != times.size() || grid.unit != unit_ || grid.step < 1 ||
      grid.step > capacity_) {
    return false;
  }
  step_ = grid.step;
  moves_.assign(grid.moves.begin(), grid.moves.end());
  for (Time moves : moves_) (moves < 0 ? all_.least : all_.most) += moves;
  if (all_.count() > kMaxMoves) return false;
  for (std::size_t task = 0; task < times.size(); ++task) {
    const Time whole = times[task] - moves_[task] * step_;
    if (whole < 0 || whole % unit_ != 0) throw std::invalid_argument("a time is off the grid");
  }
  one_ = {-most_moves(times, -1), most_moves(times, +1)};
  return true;
}

// No station holds more of these tasks than of the shortest, nor more moves than the largest.
Time GridLattice::most_moves(const std::vector<Time>& times, int sign) const {
  std::vector<Time> lengths, sizes;
  for (std::size_t task = 0; task < times.size(); ++task) {
    if (moves_[task] * sign <= 0) continue;
    lengths.push_back(times[task]);
    sizes.push_back(moves_[task] * sign);
  }
  std::sort(lengths.begin(), lengths.end());
  std::sort(sizes.rbegin(), sizes.rend());
  Time room = capacity_, most = 0;
  for (std::size_t i = 0; i < lengths.size() && (room -= lengths[i]) >= 0; ++i) most += sizes[i];
  return most;
}

// Exact codes replace the rounded ones, if they are few enough.
void GridLattice::choose_codes(const std::vector<Time>& times) {
  const Time limit = most_codes();
  const Time most_units = (capacity_ - one_.least * step_) / unit_;
  const Time by_moves = std::min(most_units + 1, limit) * one_.count();
  const Time largest = std::min(by_moves, capacity_);
  if (largest >= limit) return;
  coding_ = by_moves < capacity_ ? Coding::kUnitsAndMoves : Coding::kTime;
  code_words_ = static_cast<std::size_t>(largest / 64 + 1);
  for (std::size_t task = 0; task < times.size(); ++task) {
    codes_[task] = code_of(times[task], moves_[task]);
  }
}

Time GridLattice::code_of(Time load, Time moves) const {
  if (coding_ == Coding::kTime) return load;
  return (load - moves * step_) / unit_ * one_.count() + moves;
}

// The least idle time of one station with so many moves, given the subset sums of the codes if
// they are exact, and else of the moves.
Time GridLattice::idle_of(Time moves, const std::vector<Word>& sums) const {
  const Time lightest = std::max<Time>(0, moves * step_);
  Time load = fullest(moves);
  if (coding_ == Coding::kRounded) {
    if (all_.least == 0 && !has_bit(sums.data(), moves)) return kImpossible;
  } else {
    for (int tries = kMaxTries; tries > 0 && load >= lightest; --tries, load -= unit_) {
      if (has_bit(sums.data(), code_of(load, moves))) break;
    }
  }
  return load >= lightest ? capacity_ - load : kImpossible;
}

// No station has more idle time than the whole line has to `spare`, so a tight line is quick.
bool GridLattice::tabulate(int stations, Time spare) {
  if ((stations + 1) * all_.count() > kMaxTableSize) return false;
  const bool is_exact = coding_ != Coding::kRounded;
  std::vector<Word> sums(is_exact ? code_words_ : all_.most / 64 + 1);
  set_bit(sums.data(), 0);
  for (Time each : is_exact ? codes_ : moves_) {
    if (each > 0) add_shifted_up(sums.data(), sums.size(), each);
  }
  std::vector<std::pair<Time, Time>> choices;
  for (Time own = one_.least; own <= one_.most; ++own) {
    if (const Time idle = idle_of(own, sums); idle <= spare) choices.emplace_back(own, idle);
  }
  if (stations * all_.count() * static_cast<Time>(choices.size()) > kMaxTableWork) return false;
  least_idle_.assign((stations + 1) * all_.count(), kImpossible);
  least_idle_[-all_.least] = 0;
  for (int count = 1; count <= stations; ++count) {
    Time* row = &least_idle_[count * all_.count() - all_.least];
    const Time* before = row - all_.count();
    for (const auto& [own, idle] : choices) {
      const Time last = std::min(all_.most, all_.most + own);
      for (Time moves = std::max(all_.least, all_.least + own); moves <= last; ++moves) {
        row[moves] = std::min(row[moves], idle + before[moves - own]);
      }
    }
  }
  return true;
}

void GridLattice::mark_loads(Word* codes, const Load& candidates, Side /*side*/, Span later,
                             Time moves, Time allowed) const {
  Range offered;
  for (Task task : candidates) (moves_[task] < 0 ? offered.least : offered.most) += moves_[task];
  Time lightest_of_all = kImpossible;
  const Time most = std::min(one_.most, offered.most);
  for (Time own = std::max(one_.least, offered.least); own <= most; ++own) {
    if (!all_.has(moves - own)) continue;
    const Time lightest =
        std::max({Time{0}, own * step_, capacity_ - allowed + least_idle(later, moves - own)});
    if (lightest > capacity_) continue;
    if (coding_ == Coding::kRounded) {
      if (fullest(own) >= lightest) lightest_of_all = std::min(lightest_of_all, lightest);
      continue;
    }
    for (Time load = fullest(own); load >= lightest; load -= unit_) {
      set_bit(codes, code_of(load, own));
    }
  }
  mark_between(codes, candidates, lightest_of_all, capacity_);
}

}  // namespace stabrad
