#include "basics/switches.hpp"

#include <algorithm>
#include <stdexcept>

namespace stabrad {
namespace {

std::bitset<kPartNames.size()> named(const std::vector<std::string>& names) {
  std::bitset<kPartNames.size()> parts;
  for (const std::string& name : names) {
    const auto found = std::find(kPartNames.begin(), kPartNames.end(), name);
    if (found == kPartNames.end()) throw std::invalid_argument("the kernel has no part " + name);
    parts.set(found - kPartNames.begin());
  }
  return parts;
}

}  // namespace

Switches::Switches(const std::vector<std::string>& off, const std::vector<std::string>& forced)
    : off_(named(off)), forced_(named(forced)) {
  if ((off_ & forced_).any() || (off_ >> static_cast<int>(kFirstSafeguard)).any()) {
    throw std::invalid_argument("a safeguard or a forced part cannot be turned off");
  }
}

}  // namespace stabrad
