#include "strategies/heuristics/repair.hpp"

#include <algorithm>
#include <utility>

#include "basics/tuning.hpp"

namespace stabrad {
namespace {

// Attempts that are refuted at once cost next to nothing, so patience outgrows any work done.
constexpr Steps kMostPatience = Steps{1} << 40;

}  // namespace

Repair::Repair(const PackingInstance& instance, Packing hint)
    : instance_(instance), stations_(std::move(hint)), patience_(kFirstPatience) {
  stations_.resize(instance.stations);
}

Verdict Repair::step() {
  if (attempt_) {
    const Verdict verdict = attempt_->step();
    if (verdict != Verdict::kUndecided || attempt_->steps() > patience_ * width_) {
      end_attempt(verdict);
    }
    return Verdict::kUndecided;
  }
  const std::optional<int> station = faulty_station();
  if (!station) return Verdict::kPacked;
  if (instance_.stations < 3) return Verdict::kGivenUp;
  widen();
  begin_attempt(*station);
  return Verdict::kUndecided;
}

std::optional<int> Repair::faulty_station() {
  steps_ += instance_.graph.size();
  const int start = static_cast<int>(random_() % stations_.size());
  for (int i = 0; i < instance_.stations; ++i) {
    const int station = (start + i) % instance_.stations;
    const Load& load = stations_[station];
    if (!instance_.fits(load, station + 1) || !instance_.rules.obeyed_by(load, station + 1))
      return station;
  }
  return std::nullopt;
}

// The whole line is left to the complete strategies.
void Repair::widen() {
  width_ += 1 + width_ / 4;
  if (width_ >= instance_.stations) {
    width_ = 2;
    patience_ = std::min(patience_ + patience_ / 4, kMostPatience);
  }
}

void Repair::begin_attempt(int station) {
  first_ =
      std::clamp(station - static_cast<int>(random_() % width_), 0, instance_.stations - width_);
  Subproblem stretch{TaskSet(instance_.graph.size()),
                     {first_, instance_.stations - first_ - width_}};
  for (int i = first_; i < first_ + width_; ++i) stretch.tasks.add(stations_[i]);
  for (int i = first_ + width_; i < instance_.stations && instance_.graph.is_u(); ++i) {
    stretch.inner.insert(stretch.inner.end(), stations_[i].begin(), stations_[i].end());
  }
  attempt_.emplace(instance_, static_cast<Direction>(random_() % 3), std::move(stretch));
}

void Repair::end_attempt(Verdict verdict) {
  if (verdict == Verdict::kPacked) {
    Packing mended = attempt_->packing();
    mended.resize(width_);
    std::move(mended.begin(), mended.end(), stations_.begin() + first_);
    width_ = 1;
  }
  steps_ += attempt_->steps();
  attempt_.reset();
}

}  // namespace stabrad
