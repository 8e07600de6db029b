#include "loads/guide.hpp"

#include <algorithm>

namespace stabrad {

Steps Guide::cost(const Lattice& lattice, std::size_t candidates) {
  return static_cast<Steps>((lattice.code_words() / 12 + 2) * candidates + 32);
}

Word* Guide::reset(const Lattice& lattice, std::size_t candidates) {
  words_ = lattice.code_words();
  rows_.resize(std::max(rows_.size(), (candidates + 1) * words_));
  Word* finished = &rows_[candidates * words_];
  std::fill_n(finished, words_, 0);
  return finished;
}

void Guide::build(const Lattice& lattice, const Graph& graph, const std::vector<Task>& candidates,
                  const std::vector<Side>& sides, const std::vector<char>& required) {
  past_followers_.resize(candidates.size());
  for (std::size_t i = candidates.size(); i-- > 0;) {
    const Task task = candidates[i];
    std::size_t past = i + 1;
    while (graph.has_closure() && past < candidates.size() && sides[past] == sides[i] &&
           graph.followers(sides[i], task).has(candidates[past])) {
      past = past_followers_[past];
    }
    past_followers_[i] = past;
    Word* row = &rows_[i * words_];
    // On a U, it may be taken on the other leg instead.
    if (required[task] && !graph.is_u()) {
      std::fill_n(row, words_, 0);
    } else {
      std::copy_n(&rows_[past * words_], words_, row);
    }
    add_shifted_down(row, row + words_, words_, lattice.code(task));
  }
}

}  // namespace stabrad
