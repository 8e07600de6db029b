#include "relaxation.hpp"

#include <algorithm>
#include <utility>

namespace stabrad {
namespace {

constexpr int kMostTasks = 320;
constexpr int kMostTasksPerStation = 6;
constexpr std::size_t kPivotsPerTask = 60;

// The weight of a price of one station.
constexpr Time kWhole = Time{1} << 30;
constexpr double kTolerance = 1e-6;

}  // namespace

bool Relaxation::suits(const Question& question) {
  return question.graph.size() <= std::min(kMostTasks, kMostTasksPerStation * question.stations);
}

// It starts with each task alone in a station.
Relaxation::Relaxation(const Question& question, std::optional<Weighting>& outcome)
    : question_(question),
      outcome_(outcome),
      size_(question.times.size()),
      pricing_(question),
      inverse_(size_ * size_),
      prices_(size_, 1) {
  for (std::size_t row = 0; row < size_; ++row) {
    inverse_[row * size_ + row] = 1;
    // Slightly unequal demands keep the simplex from cycling.
    values_.push_back(1 + static_cast<double>(row * row % 97 + row) * 1e-7);
  }
}

Verdict Relaxation::step() {
  if (++pivots_ > kPivotsPerTask * size_) return give_up();
  const auto lowest = std::min_element(prices_.begin(), prices_.end());
  if (*lowest < -kTolerance) {
    const Load surplus{static_cast<Task>(lowest - prices_.begin())};
    return pivot(surplus, -1, *lowest) ? Verdict::kUndecided : give_up();
  }
  std::vector<Time> weights;
  for (double price : prices_) {
    weights.push_back(price > kTolerance ? static_cast<Time>(std::min(price, 1.0) * kWhole) : 0);
  }
  const Time enough = static_cast<Time>(kWhole * (1 + 100 * kTolerance));
  if (pricing_.solve(weights, enough) && pricing_.best_weight() > 0) {
    Weighting proved{std::move(weights), pricing_.best_weight()};
    if (proved.total() > question_.stations * proved.capacity) return Verdict::kRefuted;
    if (!strongest_ || proved.stations() > strongest_->stations()) strongest_ = std::move(proved);
  }
  if (pricing_.best_weight() <= enough) return give_up();
  double reduced_cost = 1;
  for (Task task : pricing_.best()) reduced_cost -= prices_[task];
  return pivot(pricing_.best(), +1, reduced_cost) ? Verdict::kUndecided : give_up();
}

// Brings in the column that has `sign` in the given rows. False if no row can leave.
bool Relaxation::pivot(const Load& rows, double sign, double reduced_cost) {
  std::vector<double> column(size_);
  std::size_t leaving = size_;
  for (std::size_t i = 0; i < size_; ++i) {
    for (Task row : rows) column[i] += sign * inverse_[i * size_ + row];
    if (column[i] <= kTolerance) continue;
    if (leaving == size_ || values_[i] * column[leaving] < values_[leaving] * column[i])
      leaving = i;
  }
  if (leaving == size_) return false;
  double* const pivot_row = &inverse_[leaving * size_];
  for (std::size_t j = 0; j < size_; ++j) {
    pivot_row[j] /= column[leaving];
    prices_[j] += reduced_cost * pivot_row[j];
  }
  values_[leaving] /= column[leaving];
  for (std::size_t i = 0; i < size_; ++i) {
    const double factor = column[i];
    if (i == leaving || factor * factor < 1e-24) continue;
    for (std::size_t j = 0; j < size_; ++j) inverse_[i * size_ + j] -= factor * pivot_row[j];
    values_[i] = std::max(0.0, values_[i] - factor * values_[leaving]);
    steps_ += 1 + static_cast<Steps>(size_ / 32);
  }
  steps_ += static_cast<Steps>(size_);
  return true;
}

Verdict Relaxation::give_up() {
  outcome_ = std::move(strongest_);
  return Verdict::kGivenUp;
}

}  // namespace stabrad
