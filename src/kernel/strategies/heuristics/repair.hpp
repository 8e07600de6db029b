// A large neighbourhood search from the packing of an earlier instance. It keeps both ends of the
// line, and packs the stations around an overloaded one anew. It can never refute a packing.
#pragma once

#include <cstddef>
#include <optional>
#include <random>

#include "bounds/packing_instance.hpp"
#include "strategies/best_first.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class Repair : public Strategy {
 public:
  // The hint has no more stations than the instance allows.
  Repair(const PackingInstance& instance, Packing hint);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_ + (attempt_ ? attempt_->steps() : 0); }
  std::size_t bytes() const override { return attempt_ ? attempt_->bytes() : 0; }
  Packing packing() const override {
    return instance_.rules.has_positions() ? stations_ : without_empty(stations_);
  }

 private:
  std::optional<int> faulty_station();
  void widen();
  void begin_attempt(int station);
  void end_attempt(Verdict verdict);

  const PackingInstance& instance_;
  Packing stations_;
  int first_ = 0;  // The stretch of stations being packed.
  int width_ = 1;
  Steps patience_;  // For each station of a stretch.
  std::optional<BestFirst> attempt_;
  std::minstd_rand random_;
  Steps steps_ = 0;
};

}  // namespace stabrad
