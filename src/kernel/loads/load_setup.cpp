// The part of `LoadEnumerator` that prepares a listing: its candidates and its guide.
#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"
#include "loads/load_enumerator.hpp"

namespace stabrad {

LoadEnumerator::LoadEnumerator(const PackingInstance& instance, Load inner)
    : instance_(instance),
      is_u_(instance.graph.is_u()),
      has_rules_(!instance.rules.empty()),
      tracker_(instance),
      bounds_(instance),
      reach_(instance, tracker_, std::move(inner)),
      open_{TaskSet(instance.graph.size()),
            TaskSet(is_u_ || has_rules_ ? instance.graph.size() : 0)},
      leg_of_(is_u_ ? instance.times.size() : 0),
      place_(has_rules_ ? instance.times.size() : 0) {
  // Most instances end within microseconds, so growing these bit by bit would show.
  for (Load* tasks : {&candidates_, &load_, &left_out_}) tasks->reserve(kRoomAtFirst);
  blocked_.reserve(kRoomAtFirst);
  choices_.reserve(kRoomAtFirst / 4);
  if (is_u_) waits_ = open_;
}

void LoadEnumerator::start(const TaskSet& rest, Slot slot, const Load& bookmark, int kind_set) {
  slot_ = slot;
  load_.clear();
  choices_.clear();
  blocked_.clear();
  left_out_.clear();
  maybe_barred_.clear();
  at_load_ = is_guided_ = false;
  steps_ += instance_.graph.size() + instance_.graph.arcs() / 8;
  finished_ =
      !bounds_.assess(rest, slot) ||
      (has_rules_ && !tracker_.start(rest, slot, bounds_.unavoidable() + spare(), kind_set));
  if (finished_) return;
  finished_ = instance_.debug_solution && postpones_debug_solution(kind_set);
  if (finished_) return;
  now_ = {0, instance_.capacity, 0, bounds_.unavoidable() + spare()};
  is_u_ ? gather_from_both_legs(rest) : gather_candidates(rest);
  plan_guide(!bookmark.empty());
  replay(bookmark);
}

// Whether the known load is rightly left to the listing of another kind set.
bool LoadEnumerator::postpones_debug_solution(int kind_set) {
  DebugSolution& solution = *instance_.debug_solution;
  const Load& known = solution.load_at(slot_);
  const auto is_of_its_kinds = [&](Task task) { return tracker_.admits(task); };
  if (kind_set == kAnyKinds || std::all_of(known.begin(), known.end(), is_of_its_kinds))
    return false;
  solution.postpone("kind sets");
  return true;
}

// A guide is built once the listing has cost half as much, and only if it rules out most loads.
void LoadEnumerator::plan_guide(bool is_resumed) {
  guide_due_ = kNever;
  const Time count = static_cast<Time>(candidates_.size());
  if (!instance_.lattice || count == 0) return;
  const Switches& switches = instance_.switches;
  if (!switches.uses(Part::kGuide, spare() < divide_up(now_.undecided, count))) return;
  guide_cost_ = Guide::cost(*instance_.lattice, candidates_.size());
  guide_due_ = steps_ + (is_resumed || switches.forces(Part::kGuide) ? 0 : guide_cost_ / 2);
}

void LoadEnumerator::build_guide() {
  const Lattice& lattice = *instance_.lattice;
  Word* codes = guide_.reset(lattice, candidates_.size());
  if (is_u_) {
    Load distinct = candidates_;
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    bounds_.mark_loads(codes, distinct);
  } else {
    legs_.assign(candidates_.size(), slot_.side);
    bounds_.mark_loads(codes, candidates_);
  }
  guide_.build(lattice, instance_.graph, candidates_, legs_, reach_.required);
  is_guided_ = true;
  guide_due_ = kNever;
  steps_ += guide_cost_;
}

void LoadEnumerator::gather_candidates(const TaskSet& rest) {
  open_[kFront].clear();
  candidates_.clear();
  reach_.find(rest, slot_, slot_.side, instance_.times.data(), instance_.capacity,
              [&](Task task, bool can_join) {
                if (can_join) {
                  if (has_rules_) place_[task] = candidates_.size();
                  candidates_.push_back(task);
                  open_[kFront].add(task);
                  now_.undecided += instance_.times[task];
                } else if (reach_.required[task]) {
                  finished_ = instance_.prunes("candidates");
                }
              });
  if (instance_.graph.arcs() == 0 && (!has_rules_ || tracker_.are_stations_alike()))
    require_longest();
}

void LoadEnumerator::gather_from_both_legs(const TaskSet& rest) {
  steps_ += instance_.graph.size();
  for (Side leg : {kFront, kBack}) {
    open_[leg].clear();
    waits_[leg].clear();
    reach_.find(rest, slot_, leg, instance_.times.data(), instance_.capacity,
                [&](Task task, bool can_join) {
                  if (can_join) open_[leg].add(task);
                  waits_[leg].add(instance_.graph.next(leg, task));
                });
    for (Task task : reach_.inner()) waits_[leg].add(instance_.graph.next(leg, task));
  }
  for (Task task : reach_.in_order) {
    if (may_come(task)) {
      now_.undecided += instance_.times[task];
    } else if (reach_.required[task]) {
      finished_ = instance_.prunes("candidates");
    }
  }
  candidates_.clear();
  legs_.clear();
  for (const auto [task, leg] : instance_.placements[static_cast<int>(slot_.legs)]) {
    if (!open_[leg].has(task)) continue;
    candidates_.push_back(task);
    legs_.push_back(leg);
  }
}

// Where stations are alike, this one may be the one with the longest task.
void LoadEnumerator::require_longest() {
  if (candidates_.empty() || instance_.debug_solution) return;
  reach_.required[longest_of(instance_, slot_.side, candidates_)] = true;
}

}  // namespace stabrad
