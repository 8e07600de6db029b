// Mends a packing that answered an earlier question: keeps both ends of the line, and packs
// the stations around an overloaded one anew. It can find a packing, but never refute one.
#pragma once

#include <cstddef>
#include <optional>
#include <random>

#include "bounds/question.hpp"
#include "strategies/best_first.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class Repair : public Strategy {
 public:
  // The hint has no more stations than the question allows.
  Repair(const Question& question, Packing hint);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_ + (attempt_ ? attempt_->steps() : 0); }
  std::size_t bytes() const override { return attempt_ ? attempt_->bytes() : 0; }
  Packing packing() const override {
    return question_.rules.has_positions() ? stations_ : without_empty(stations_);
  }

 private:
  std::optional<int> faulty_station();
  void widen();
  void begin_attempt(int station);
  void end_attempt(Verdict verdict);

  const Question& question_;
  Packing stations_;
  int first_ = 0;  // The stretch of stations being packed.
  int width_ = 1;
  Steps patience_;  // For each station of a stretch.
  std::optional<BestFirst> attempt_;
  std::minstd_rand random_;
  Steps steps_ = 0;
};

}  // namespace stabrad
