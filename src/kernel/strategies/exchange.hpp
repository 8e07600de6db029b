// Local search for tasks without arcs: shares out the tasks of an overloaded station and
// another one anew, as evenly as they allow. It can find a packing, but never refute one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "bounds/question.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class Exchange : public Strategy {
 public:
  // Starts from the hint if there is one, and else places the longest tasks first.
  // Under rules it needs a hint that obeys them, and gives up without.
  Exchange(const Question& question, Packing hint);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_; }
  std::size_t bytes() const override { return 0; }
  Packing packing() const override {
    return question_.rules.has_positions() ? stations_ : without_empty(stations_);
  }

 private:
  struct Subset {
    Time sum;
    std::uint32_t members;
    bool operator<(const Subset& other) const { return sum < other.sum; }
  };

  void place_longest_first();
  bool obeys_rules(std::size_t station) const;
  void share_out(std::size_t one, std::size_t other);
  void share_out_by_rules(std::size_t one, std::size_t other);
  void draw(std::size_t station, std::size_t count);
  void list_subsets(std::size_t first, std::size_t last, std::vector<Subset>& subsets);
  std::uint32_t nearest_subset(Time twice_wanted);
  void put(Task task, std::size_t station);

  const Question& question_;
  Packing stations_;
  std::vector<Time> loads_;
  Load pool_;
  std::vector<Subset> low_, high_, shifted_, merged_;
  std::minstd_rand random_;
  Steps steps_ = 0;
  bool has_start_ = true;
};

}  // namespace stabrad
