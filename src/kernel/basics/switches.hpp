// Switches for the parts of the search that go beyond the textbook, or that run only on hard or
// long lines. Tests turn them on from the first step, and a second opinion turns them all off.
#pragma once

#include <array>
#include <bitset>
#include <string>
#include <string_view>
#include <vector>

namespace stabrad {

// docs/explanation/kernel.md and variants.md describe these under their names in `kPartNames`.
enum class Part {
  kLongPairs,
  kCrowding,
  kRounding,
  kRemainders,
  kSparseSums,
  kOddTasks,
  kGuide,
  kKnapsackRelaxation,
  kPairRelaxation,
  kRepair,
  kExchange,
  kSweep,
  kKindSets,
  kHeavyStation,
  kStationTypes,
  kTaskByTask,
  kEasierStates,
  kAnnealing,
  kNarrowEnds,
  kDeepening,
  kPauses,
  kDepthFirst,
  kNoClosure,
};

constexpr std::array<std::string_view, 23> kPartNames{
    "long pairs",      "crowding",      "rounding",      "remainders",
    "sparse sums",     "odd tasks",     "guide",         "knapsack relaxation",
    "pair relaxation", "repair",        "exchange",      "sweep",
    "kind sets",       "heavy station", "station types", "task by task",
    "easier states",   "annealing",     "narrow ends",   "deepening",
    "pauses",          "depth first",   "no closure",
};

// The parts from this one on keep time and memory within their limits, and cannot be turned off.
constexpr Part kFirstSafeguard = Part::kPauses;

class Switches {
 public:
  Switches() = default;
  Switches(const std::vector<std::string>& off, const std::vector<std::string>& forced);

  bool allows(Part part) const { return !off_[static_cast<int>(part)]; }
  bool forces(Part part) const { return forced_[static_cast<int>(part)]; }

  // Whether to use a part, given whether the search would choose it by itself.
  bool uses(Part part, bool is_due) const { return allows(part) && (is_due || forces(part)); }

 private:
  std::bitset<kPartNames.size()> off_, forced_;
};

}  // namespace stabrad
