// Simulated annealing for several products without crews. It shifts and swaps tasks as the arcs
// allow, until no station is overloaded in any product. Each pass cools more slowly than the last.
#pragma once

#include <cstddef>
#include <random>
#include <vector>

#include "strategies/strategy.hpp"
#include "vectors/vector_instance.hpp"

namespace stabrad {

class Annealing : public Strategy {
 public:
  // It only adds times up.
  static bool suits(const VectorInstance& instance) {
    return instance.max_crew == 1 && !instance.has_rises && !instance.has_uncertain &&
           instance.fullest().rules.empty();
  }

  explicit Annealing(const VectorInstance& instance);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_; }
  std::size_t bytes() const override { return 0; }
  Packing packing() const override { return without_empty(stations_); }

 private:
  Span window(Task task) const;
  void try_move(Time allowance);
  void put(Task task, int station);

  const VectorInstance& instance_;
  std::mt19937_64 random_;
  Packing stations_;
  std::vector<int> homes_;     // Each task's station, from 0.
  std::vector<Time> excess_;   // By station and product: the load less the room.
  std::vector<Time> nothing_;  // The times of no task.
  int overloads_ = 0;          // The positive ones of `excess_`.
  double mean_time_;
  Steps steps_ = 0;
  Steps pass_start_ = 0;
  Steps pass_length_;
};

}  // namespace stabrad
