// Two-way number partitioning: splits some times so that one part comes as near as it can to a
// wanted sum.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "basics/task_set.hpp"
#include "basics/types.hpp"

namespace stabrad {

class TwoWayPartition {
 public:
  // Both return, for each time, whether it is in that part. The sum is given doubled.

  // For up to some twenty times of any size.
  const std::vector<char>& among_few(const std::vector<Time>& times, Time twice_wanted);

  // For any number of times. It takes a bit for each of them and each number up to their sum.
  const std::vector<char>& among_short(const std::vector<Time>& times, Time twice_wanted);

  Steps steps() const { return steps_; }

 private:
  struct Subset {
    Time sum;
    std::uint32_t members;
    bool operator<(const Subset& other) const { return sum < other.sum; }
  };

  void list_subsets(const std::vector<Time>& times, std::size_t first, std::size_t last,
                    std::vector<Subset>& subsets);

  std::vector<Subset> low_, high_, shifted_, merged_;
  std::vector<Word> sums_;
  std::vector<char> chosen_;
  std::minstd_rand random_;
  Steps steps_ = 0;
};

}  // namespace stabrad
