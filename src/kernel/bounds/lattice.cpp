#include "bounds/lattice.hpp"

#include "basics/bits.hpp"
#include "basics/tuning.hpp"

namespace stabrad {

Lattice::Lattice(const std::vector<Time>& times, Time capacity, Time unit)
    : capacity_(capacity),
      unit_(std::clamp<Time>(unit, 1, capacity)),
      codes_(times.size()),
      divisor_(unit_) {
  if (capacity / unit_ > most_codes()) {
    divisor_ = divide_up(capacity, std::min(most_codes(), kRoundedCodes));
  } else {
    stretch_ = std::clamp<Time>(std::min(most_codes(), kSplitCodes) / (capacity / unit_), 1, unit_);
  }
  code_words_ = static_cast<std::size_t>(capacity * stretch_ / divisor_ / 64 + 1);
  for (std::size_t task = 0; task < times.size(); ++task) {
    moves_.push_back(std::min(times[task] % unit_, capacity % unit_));
    codes_[task] = times[task] * stretch_ / divisor_;
    lost_.push_back(times[task] * stretch_ % divisor_);
  }
}

void Lattice::mark_loads(Word* codes, const Load& candidates, Side /*side*/, Span later, Time moves,
                         Time allowed) const {
  mark_between(codes, candidates, capacity_ - allowed + least_idle(later, moves), capacity_);
}

void Lattice::mark_between(Word* codes, const Load& candidates, Time lightest,
                           Time heaviest) const {
  if (lightest > heaviest) return;
  Time least = std::max<Time>(0, lightest) * stretch_;
  for (Task task : candidates) least -= lost_[task];
  const Time last = heaviest * stretch_ / divisor_;
  for (Time code = divide_up(std::max<Time>(0, least), divisor_); code <= last; ++code) {
    set_bit(codes, code);
  }
}

}  // namespace stabrad
