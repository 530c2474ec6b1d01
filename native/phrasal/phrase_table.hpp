// A scored phrase table, checked once so that the search can index it freely.
#pragma once

#include <vector>

#include "pair_map.hpp"
#include "phrase.hpp"

namespace phrasal {

// The logs of four translation scores, and of three orientations in each direction.
constexpr int kTranslationScores = 4;
constexpr int kPairScores = kTranslationScores + 2 * kOrientations;
using PairScores = std::array<float, kPairScores>;

class PhraseTable {
 public:
  static constexpr int32_t kAbsent = Children::kAbsent;

  // The pairs of source phrase i are the entries [offsets[i], offsets[i + 1]).
  PhraseTable(PhraseTrie sources, PhraseTrie targets, View<int64_t> offsets,
              View<int32_t> entry_targets, View<InnerLinks> links, View<PairScores> scores,
              size_t source_words, size_t target_words);

  // The source phrase `node` followed by `word`, or kAbsent.
  int32_t extend(int32_t node, Word word) const { return children_.find(sources_, node, word); }

  int64_t first_entry(int32_t node) const { return offsets_[node]; }
  int64_t end_entry(int32_t node) const { return offsets_[node + 1]; }
  Phrase target(int64_t entry) const { return targets_.spell(entry_targets_[entry]); }
  InnerLinks links(int64_t entry) const { return links_[entry]; }
  const PairScores& scores(int64_t entry) const { return scores_[entry]; }

  const size_t source_words, target_words;

 private:
  Children children_;  // Of the source phrases.
  PhraseTrie sources_, targets_;
  View<int64_t> offsets_;
  View<int32_t> entry_targets_;
  View<InnerLinks> links_;
  View<PairScores> scores_;
};

}  // namespace phrasal
