// Some lines begin or end with a few tasks in a row, whose stations waste most of the idle time.
// The bounds on the whole line do not see that. This fills those stations in all their few ways,
// and gives each middle that is left a search of its own, with its own bounds.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "bounds/packing_instance.hpp"
#include "loads/load_enumerator.hpp"
#include "strategies/strategy.hpp"

namespace stabrad {

class NarrowEnds : public Strategy {
 public:
  // Makes a complete search for so many stations, on which only the given tasks take any time.
  using Searcher = std::function<std::unique_ptr<Strategy>(const TaskSet& tasks, int stations)>;

  // Whether any tasks that fit may share a station of a straight line, and times are not rounded.
  static bool suits(const PackingInstance& instance);

  NarrowEnds(const PackingInstance& instance, Searcher searcher);

  Verdict step() override;
  bool is_complete() const override { return false; }
  Steps steps() const override { return steps_; }
  std::size_t bytes() const override;
  Packing packing() const override { return packing_; }

 private:
  struct Middle {
    TaskSet tasks;
    std::array<Packing, 2> ends;
    std::shared_ptr<Strategy> search;
  };

  Verdict fill_ends();
  bool fill_one(Side side, LoadEnumerator& loads);
  Verdict search_middle();

  const PackingInstance& instance_;
  Searcher searcher_;
  std::vector<Middle> middles_;  // Those not yet refuted; none before the ends are filled.
  int stations_;                 // Those between the ends.
  std::size_t turn_ = 0;
  Steps steps_ = 0;
  Packing packing_;
};

}  // namespace stabrad
