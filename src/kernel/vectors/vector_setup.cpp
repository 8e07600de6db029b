// The part of `VectorEnumerator` that prepares a listing: the bounds on a state, and the
// candidates.
#include <algorithm>

#include "loads/candidates.hpp"
#include "vectors/vector_enumerator.hpp"

namespace stabrad {

VectorEnumerator::VectorEnumerator(const VectorInstance& instance)
    : instance_(instance),
      products_(instance.products),
      has_rules_(!instance.fullest().rules.empty()),
      prunes_(!instance.is_following()),
      tracker_(instance.fullest()),
      rest_(instance.graph.size()),
      totals_(instance.weightings.size()),
      least_(totals_),
      carried_(totals_),
      reserves_(products_),
      zeros_(products_),
      chains_(instance.times[kOrdinary].size()),
      open_(rest_),
      required_(instance.graph.size()),
      is_taken_(rest_),
      is_left_out_(rest_) {
  if (instance.max_crew > 1) return;
  for (const PackingInstance& each : instance.relaxed) bounds_.emplace_back(each);
}

int VectorEnumerator::assess(const TaskSet& rest, Stage stage, Side side) {
  const PackingInstance& fullest = instance_.fullest();
  rest_ = rest;
  stage_ = stage;
  slot_ = instance_.slot(stage, side);
  left_ = instance_.people - stage.depth();
  steps_ += static_cast<Steps>(instance_.graph.size() * (totals_.size() + 2 * bounds_.size()) / 4);
  const bool lacks_staff =
      instance_.max_crew > 1 && fullest.rules.staffed() > slot_.last_position();
  if ((slot_.left < 1 || lacks_staff) && instance_.prunes("people left")) return 0;
  for (std::size_t i = 0; i < totals_.size(); ++i) {
    totals_[i] = instance_.weightings[i].weight(rest);
    if (totals_[i] > instance_.weightings[i].held(left_) && instance_.prunes("total weight"))
      return 0;
  }
  for (NodeBounds& bounds : bounds_) {
    if (!bounds.assess(rest, slot_)) return 0;
  }
  rest.select(fullest.order[side], rest_in_order_);
  if (misses_a_deadline() && instance_.prunes("deadlines")) return 0;
  type_ = instance_.type_of(mirrored(side, slot_.position, fullest.stations));
  times_ = instance_.times_of(type_, 0);
  for (int product = 0; product < products_; ++product) {
    reserves_[product] = instance_.knapsacks[product].most_protection(type_) + instance_.margin;
  }
  return std::min(left_, instance_.max_crew);
}

// A task's station ends at most a crew after the last person with whom it can begin.
bool VectorEnumerator::misses_a_deadline() {
  const std::vector<int>& tails = instance_.heads[opposite(slot_.side)];
  const int horizon = instance_.people - stage_.people[slot_.side] + instance_.max_crew;
  sums_.assign(products_, 0);
  int due = 0;
  for (Task task : rest_in_order_) {
    due = std::max(due, horizon - tails[task]);
    if (due >= left_) return false;
    const Time* times = instance_.times_of(kOrdinary, task);
    for (int product = 0; product < products_; ++product) {
      sums_[product] += times[product];
      if (sums_[product] > instance_.weightings[product].held(due)) return true;
    }
  }
  return false;
}

void VectorEnumerator::start(int crew, const Load& bookmark) {
  crew_ = crew;
  load_.clear();
  choices_.clear();
  blocked_.clear();
  left_out_.clear();
  is_taken_.clear();
  is_left_out_.clear();
  next_ = 0;
  at_load_ = is_dead_ = false;
  finished_ = true;
  if (!prunes_ && crew != instance_.known_crews[instance_.known_station(stage_, slot_.side)])
    return;
  for (std::size_t i = 0; i < totals_.size(); ++i) {
    const CrewWeighting& weighting = instance_.weightings[i];
    least_[i] = totals_[i] - weighting.held(left_ - crew);
    if (least_[i] > weighting.of_crew(crew) && instance_.prunes("total weight")) return;
  }
  if (has_rules_) {
    const PackingInstance& fullest = instance_.fullest();
    const Time idle = slot_.left * fullest.capacity - fullest.time_of(rest_in_order_);
    if (!tracker_.start(rest_, slot_, idle, kAnyKinds)) return;
  }
  finished_ = false;
  gather_candidates();
  if (finished_) return;
  for (Task taken : bookmark) {
    while (next_candidate() != taken) leave(candidates_[next_]);
    take(taken);
  }
}

void VectorEnumerator::gather_candidates() {
  const Side side = slot_.side;
  const Graph& graph = instance_.graph;
  const Time room = instance_.rooms[crew_];
  const int passed = stage_.people[side] + crew_;
  const bool is_last = crew_ == left_ || slot_.left == 1;
  std::fill(chains_.begin(), chains_.end(), 0);
  sums_.assign(products_, 0);
  open_.clear();
  candidates_.clear();
  steps_ += static_cast<Steps>(rest_in_order_.size() * (1 + products_) / 2);
  for (Task task : rest_in_order_) {
    Time* chains = &chains_[task * products_];
    bool is_candidate = chains[0] <= room && instance_.heads[side][task] <= passed &&
                        (!has_rules_ || tracker_.may_stand_here(task));
    for (int product = 0; is_candidate && product < products_; ++product) {
      is_candidate = (chains[product] += times_of(task)[product]) <= room;
    }
    if (!is_candidate) chains[0] = room + 1;
    for (Task after : graph.next(side, task)) {
      for (int product = 0; product < (is_candidate ? products_ : 1); ++product) {
        Time& chain = chains_[after * products_ + product];
        chain = std::max(chain, chains[product]);
      }
    }
    required_[task] = is_last ||
                      passed + instance_.heads[opposite(side)][task] > instance_.people ||
                      (has_rules_ && !tracker_.may_stand_later(task));
    if (is_candidate) {
      candidates_.push_back(task);
      open_.add(task);
      for (int product = 0; product < products_; ++product)
        sums_[product] += times_of(task)[product];
    } else if (required_[task]) {
      finished_ = instance_.prunes("candidates");
      return;
    }
  }
  const std::size_t levels = (candidates_.size() + 1) * products_;
  accounts_.resize(std::max(accounts_.size(), levels));
  if (instance_.has_rises) rises_.resize(std::max(rises_.size(), levels));
  now_ = accounts_.data();
  for (int product = 0; product < products_; ++product) {
    now_[product] = {room, sums_[product], std::min(room, room - least_[product])};
  }
  // Where stations are alike, this one may be the one with the longest task.
  if (graph.arcs() > 0 || instance_.has_positions || !prunes_ || candidates_.empty()) return;
  const Task longest = longest_of(instance_.fullest(), side, rest_in_order_);
  required_[longest] = true;
  finished_ = !open_.has(longest);
}

}  // namespace stabrad
