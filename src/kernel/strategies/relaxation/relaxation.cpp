#include "strategies/relaxation/relaxation.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

// The weight of a price of one station.
constexpr Time kWhole = Time{1} << 30;
constexpr double kTolerance = 1e-7;

}  // namespace

// It starts with each task alone in a station.
Relaxation::Relaxation(const PackingInstance& instance, std::unique_ptr<Pricing> pricing,
                       std::optional<Outcome>& outcome)
    : instance_(instance),
      pricing_(std::move(pricing)),
      outcome_(outcome),
      strongest_(instance.weightings.front()) {
  for (Task task = 0; task < instance.graph.size(); ++task) row_of_.push_back(pricing_->kind(task));
  size_ = *std::max_element(row_of_.begin(), row_of_.end()) + 1;
  inverse_.resize(size_ * size_);
  prices_.assign(size_, 1);
  for (std::size_t row = 0; row < size_; ++row) {
    inverse_[row * size_ + row] = 1;
    basis_.push_back({static_cast<int>(row)});
    // Slightly unequal demands keep the simplex from cycling.
    values_.push_back(static_cast<double>(row * row % 97 + row) * 1e-8);
  }
  for (int row : row_of_) ++values_[row];
}

Verdict Relaxation::step() {
  if (++rounds_ > kRoundsPerRow * size_ || !can_gain()) return give_up();
  steps_ += static_cast<Steps>(row_of_.size() / 2);
  const auto lowest = std::min_element(prices_.begin(), prices_.end());
  if (*lowest < -kTolerance) {
    const std::vector<int> surplus{static_cast<int>(lowest - prices_.begin())};
    return pivot(surplus, -1, *lowest) ? Verdict::kUndecided : give_up();
  }
  std::vector<Time> weights = smoothed_weights();
  const Time enough = static_cast<Time>(kWhole * (1 + 10 * kTolerance));
  if (!pricing_->solve(weights, enough)) {
    if (pricing_->best_weight() <= enough) return give_up();
  } else if (pricing_->best_weight() > 0 &&
             pricing_->best_weight() >> capacity_bits(instance_.graph.size(), instance_.stations) ==
                 0) {
    Weighting proved{std::move(weights), pricing_->best_weight()};
    instance_.check(proved, pricing_->name());
    if (proved.total() > instance_.stations * proved.capacity &&
        instance_.prunes(pricing_->name())) {
      return Verdict::kRefuted;
    }
    if (proved.stations() > strongest_.stations()) strongest_ = std::move(proved);
  }
  std::vector<int> rows;
  double reduced_cost = 1;
  for (Task task : pricing_->best()) reduced_cost -= prices_[rows.emplace_back(row_of_[task])];
  if (reduced_cost > -kTolerance)
    return ++misses_ < kSmoothing.size() ? Verdict::kUndecided : give_up();
  misses_ = 0;
  return pivot(rows, +1, reduced_cost) ? Verdict::kUndecided : give_up();
}

std::vector<Time> Relaxation::smoothed_weights() const {
  std::vector<Time> weights;
  for (std::size_t task = 0; task < row_of_.size(); ++task) {
    const double known = static_cast<double>(strongest_.weights[task]) / strongest_.capacity;
    const double price = prices_[row_of_[task]];
    const double mixed = price + kSmoothing[misses_] * (known - price);
    weights.push_back(mixed > kTolerance ? static_cast<Time>(std::min(mixed, 1.0) * kWhole) : 0);
  }
  return weights;
}

// No weighting needs more stations than the present cover has.
bool Relaxation::can_gain() const {
  const double cover = std::accumulate(row_of_.begin(), row_of_.end(), 0.0,
                                       [&](double sum, int row) { return sum + prices_[row]; });
  return cover > strongest_.stations() + kLeastGain * (instance_.stations - strongest_.stations());
}

// Brings in the column that has `sign` in the given rows. False if no row can leave.
bool Relaxation::pivot(const std::vector<int>& rows, double sign, double reduced_cost) {
  std::vector<double> column(size_);
  std::size_t leaving = size_;
  for (std::size_t i = 0; i < size_; ++i) {
    for (int row : rows) column[i] += sign * inverse_[i * size_ + row];
    if (column[i] <= 10 * kTolerance) continue;
    if (leaving == size_ || values_[i] * column[leaving] < values_[leaving] * column[i])
      leaving = i;
  }
  if (leaving == size_) return false;
  basis_[leaving] = sign > 0 ? rows : std::vector<int>();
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

Packing Relaxation::draft() const {
  std::vector<Load> unplaced(size_);
  for (Task task = 0; task < instance_.graph.size(); ++task)
    unplaced[row_of_[task]].push_back(task);
  Packing loads;
  for (std::size_t i = 0; i < size_; ++i) {
    for (double copies = values_[i]; copies > 0.999 && !basis_[i].empty(); --copies) {
      if (static_cast<int>(loads.size()) == instance_.stations) return loads;
      Load& load = loads.emplace_back();
      for (int row : basis_[i]) {
        if (unplaced[row].empty()) continue;
        load.push_back(unplaced[row].back());
        unplaced[row].pop_back();
      }
    }
  }
  return loads;
}

Verdict Relaxation::give_up() {
  Packing loads = draft();
  outcome_ = {std::move(strongest_), std::move(loads)};
  return Verdict::kGivenUp;
}

}  // namespace stabrad
