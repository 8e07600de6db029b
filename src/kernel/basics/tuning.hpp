// The constants that were tuned on the benchmarks. They decide how fast an instance is solved, and
// which of several packings is found, but never whether one exists. stabrad/_tuning.py has those of
// the Python side. Work is counted in `Steps`, each about one decision on one task.
#pragma once

#include <array>
#include <cstddef>

#include "basics/types.hpp"

namespace stabrad {

// The portfolio: which strategies run, and how they share the work.

constexpr int kMostTasksToRelax = 320;        // The simplex keeps a dense basis.
constexpr int kMostTasksOfAShortLine = 1500;  // On longer lines the heuristics go first.
constexpr int kFewTasksPerStation = 4;        // Up to this, pricing heeds pairs of tasks.

// The first rounds are short. Later ones let a strategy keep its data in the processor's cache.
constexpr Steps kShortRound = 1000;
constexpr Steps kShortRounds = 10;

// The direction that won last time gets extra shares, and fewer once it is so many steps ahead.
// Only while it has at most half of the work can a second thread halve the time.
constexpr Steps kExtraShares = 7;
constexpr Steps kLastingShares = 2;
constexpr Steps kHeadStart = 300'000;

// On several threads the favourite is what the others wait for, so it may lead by so many rounds.
constexpr Steps kLeadRounds = 3;

// Lower bounds: how much time and memory their preparation may take.

constexpr int kClosureLimit = 2048;         // Tasks, as the transitive closure is quadratic.
constexpr int kMaxParts = 8;                // The largest k of Fekete and Schepers' functions.
constexpr std::size_t kMaxThresholds = 24;  // Tried for each of them.
constexpr std::size_t kMaxRoundingWork = 50'000;  // Periods tried, times tasks.
constexpr double kUsefulWeighting = 0.95;         // It leaves at most this share of spare stations.

// These keep the tables of idle times to a few megabytes and a few milliseconds.
constexpr Time kMaxMoves = 1 << 16;
constexpr Time kMaxTableSize = 1 << 20;
constexpr Time kMaxTableWork = 1 << 22;
constexpr std::size_t kMostMovedTasks = 256;  // In one station, for their weighting.
constexpr int kMaxTries = 1 << 10;
constexpr std::size_t kMostEntries = 1 << 19;  // Sets of odd tasks, times stations.

constexpr Time kRoundedCodes = 1 << 15;  // Subset sums told apart, where all times are rounded.
constexpr Time kSplitCodes = 1 << 12;    // Where units are few, they are split into so many.

// Column generation.

constexpr std::size_t kRoundsPerRow = 60;  // Pivots for each row before it gives up.
constexpr double kLeastGain = 0.1;         // The share of spare stations that is worth more pivots.

// Wentges' smoothing: the prices swing wildly, so they are drawn towards the strongest
// weighting so far, and less so after each miss.
constexpr std::array kSmoothing{0.9, 0.6, 0.0};

// The work of one pricing. Pair pricing stops early once it has a column that is good enough.
constexpr Steps kMostKnapsackSteps = 150'000;
constexpr Steps kMostPairSteps = 2'000'000;
constexpr Steps kStepsWhenEnough = 2'000;

// Listing the loads of a station.

constexpr std::size_t kRoomAtFirst = 64;     // Tasks for which memory is reserved.
constexpr std::size_t kDominanceReach = 24;  // Recent tasks tried, or long loads take square time.
constexpr std::size_t kMostKindSets = 36;    // With more, loads are not listed set by set.

// A state with more loads than one turn lists is queued again, with a bookmark and a penalty.
constexpr Steps kShortestTurn = 200;
constexpr Steps kLongestTurn = 2000;
constexpr Steps kStoringSteps = 8;
constexpr float kRequeuePenalty = 0.005F;

// Depth-first search lists few loads at a time, so that its path stays within a few megabytes.
constexpr std::size_t kBatchLoads = 16;
constexpr Steps kBatchSteps = 8000;

// The priority of a node in best-first search, in stations.

// Short tasks fill gaps, so long ones are better placed early, and few at a time.
constexpr double kLongTaskBias = 0.02;
constexpr double kCostPerTask = 0.005;

constexpr double kCostOfAllSpare = 0.3;  // The least cost of using up all the spare idle time.
constexpr double kTightWeighting = 0.9;  // Below this share of spare stations, weight counts too.
constexpr double kLeastTimeShare = 0.1;  // Idle time always counts for this much.

// With several products, the spare time of each counts, and the least counts most. This is the
// width of that soft minimum, for each square root of the people left.
constexpr double kSoftness = 0.15;

// The heuristics.

constexpr int kMostPasses = 16;      // Of the sweep along the line.
constexpr Steps kFirstTries = 8;     // Greedy loads for each station; doubled every second pass.
constexpr Steps kStepsPerMove = 8;   // What placing one task counts for.
constexpr double kSweepBias = 0.15;  // In favour of long tasks.
constexpr int kMostBarred = 16;      // Shorter tasks tried in the place of one that a rule bars.

constexpr Steps kFirstPatience = 4000;  // The work of the first attempt at a repair.

// In an exchange, each station gives up to this many tasks, and all splits of them are compared.
constexpr std::size_t kFewestDrawn = 4;
constexpr std::size_t kMostDrawn = 10;

// Where the times are short it is more now and then, as few of a few lengths have few sums.
constexpr unsigned kWideEvery = 4;
constexpr double kMostShortDrawn = 64;
constexpr double kMostSumBits = 1 << 25;

// Annealing. Its temperatures are shares of the mean time of a task.
constexpr double kHottest = 0.7;
constexpr double kColdest = 0.001;
constexpr Steps kFirstPassSteps = 3000;  // For each task.
constexpr int kMovesAtOnce = 16;

// The dynamic program that places one task at a time.

constexpr std::size_t kFirstBeam = 8;  // Labels kept in each layer.
constexpr std::size_t kBeamGrowth = 4;
constexpr Steps kWorkPerStep = 4;             // Its small operations that take as long as a step.
constexpr std::size_t kWidestBeam = 1 << 21;  // Times the tasks, the labels of a pass fit 32 bits.
constexpr double kLeastAllowance = 0.002;     // Of two labels that waste nothing, the further wins.

// Filling a line's narrow ends first.

constexpr Steps kStepsBeforeEnds = 100'000;   // Of its own share, so that it spares easy instances.
constexpr Steps kMostStepsForAnEnd = 20'000;  // For listing the loads of one station.
constexpr int kMostEndStations = 12;          // At each end.
constexpr std::size_t kMostMiddles = 12;
constexpr double kLeastWasteAtEnds = 0.5;  // The share of all idle time that the ends must take.
constexpr Steps kMiddleTurn = 50'000;

// The filtered search.

constexpr Steps kTurnSteps = 20'000;
constexpr Steps kHeavyShare = 3;          // Beside one share for each end of the line.
constexpr std::size_t kRecentRivals = 8;  // Those that won last are tried first.
constexpr std::size_t kRememberedLoads = 1 << 16;

// The listing of heavy stations.

constexpr std::size_t kKeptRivals = 1024;
constexpr std::size_t kRivalsCompared = 16;        // For the one to branch on,
constexpr std::size_t kRivalsComparedEarly = 256;  // and so many near the root.
constexpr std::size_t kEarlyDepth = 6;
constexpr std::size_t kRivalsChecked = 2;  // While a branch is under way, for one that ends it.

// A load that still lacks this share of its time gets a rival made for it, in so many tries.
constexpr double kShareForOwnRival = 0.4;
constexpr int kTriesForPart = 100;
constexpr int kTriesForLoad = 1500;     // If these fail, a whole packing question must be asked.
constexpr double kPenaltyGrowth = 1.3;  // On a station that a try has left overloaded.

}  // namespace stabrad
