// Decides one instance with crews or products, as `Search` does a plain one.
#pragma once

#include <cstddef>
#include <optional>

#include "portfolio.hpp"
#include "strategies/relaxation/relaxation.hpp"
#include "vectors/vector_instance.hpp"

namespace stabrad {

class VectorSearch {
 public:
  // The instance must outlive it. The other arguments and members are those of `Search`.
  VectorSearch(VectorInstance& instance, std::size_t memory, int favourite);

  VectorSearch(const VectorSearch&) = delete;

  void deepen();
  Verdict run(Steps steps, int threads);
  const Packing& packing() const { return packing_; }
  int winner() const { return winner_; }
  std::size_t bytes() const { return portfolio_.bytes(); }

 private:
  void start();
  void relax();
  void enter_annealing();
  void adopt(Weighting weighting);
  void start_depth_first();

  VectorInstance& instance_;
  std::size_t memory_;
  int favourite_;
  int winner_ = kNoDirection;
  std::optional<Relaxation::Outcome> relaxed_;  // What the relaxation has just left.
  Portfolio portfolio_;
  bool is_deepened_ = false;
  bool depth_first_ = false;
  Verdict verdict_ = Verdict::kUndecided;
  Packing packing_;
};

}  // namespace stabrad
