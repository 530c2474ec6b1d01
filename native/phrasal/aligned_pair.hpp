// A sentence pair with its links, and the questions that phrase extraction asks of it.
#pragma once

#include <vector>

#include "phrase.hpp"

namespace phrasal {

struct Link {
  int32_t source, target;
};

// Words first to last, both included.
struct Span {
  int first = INT32_MAX, last = -1;

  bool empty() const { return last < first; }
  int length() const { return last - first + 1; }
  void include(Span other) { *this = {std::min(first, other.first), std::max(last, other.last)}; }
};

class AlignedPair {
 public:
  AlignedPair(View<Word> source_words, View<Word> target_words, View<Link> links)
      : source(source_words),
        target(target_words),
        targets_of(source.size()),
        sources_of(target.size()),
        grid_((source.size() + 2) * (target.size() + 2)) {
    for (const auto [i, j] : links) {
      require(size_t(i) < source.size() && size_t(j) < target.size(), "a link is out of range");
      targets_of[i].include({j, j});
      sources_of[j].include({i, i});
      grid_[cell(i, j)] = true;
    }
    // The starts of the two sentences count as linked, and so do their ends.
    grid_.front() = grid_.back() = true;
  }

  // No word of `sources` is linked to a word outside `targets`.
  bool consistent(Span sources, Span targets) const {
    for (int i = sources.first; i <= sources.last; ++i) {
      if (targets_of[i].first < targets.first || targets_of[i].last > targets.last) return false;
    }
    return true;
  }

  bool linked(int i, int j) const { return grid_[cell(i, j)]; }
  bool unaligned_source(int i) const { return size_t(i) < source.size() && targets_of[i].empty(); }

  // How a phrase stands to the target word beside it. `in_order` is the source word that would be
  // linked to that neighbour if nothing moved, and `swapped` the one at the phrase's other end.
  Orientation orientation(int neighbour, int in_order, int swapped) const {
    const bool monotone = linked(in_order, neighbour), swap = linked(swapped, neighbour);
    return monotone == swap ? kDiscontinuous : monotone ? kMonotone : kSwap;
  }

  InnerLinks inner_links(Span sources, Span targets) const {
    InnerLinks links = 0;
    for (int j = targets.first; j <= targets.last; ++j) {
      for (int i = sources_of[j].first; i <= sources_of[j].last; ++i) {
        if (linked(i, j)) links |= inner_link(i - sources.first, j - targets.first);
      }
    }
    return links;
  }

  const View<Word> source, target;
  std::vector<Span> targets_of, sources_of;

 private:
  size_t cell(int i, int j) const { return size_t(i + 1) * (target.size() + 2) + size_t(j + 1); }

  std::vector<bool> grid_;
};

}  // namespace phrasal
