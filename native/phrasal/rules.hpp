// A synchronous rule (Chiang 2005) is a phrase pair in which two words stand for gaps.
#pragma once

#include "phrase_table.hpp"

namespace phrasal {

// In both vocabularies of a grammar, words 0 and 1 are the source's first and second gap.
constexpr int kMaxGaps = 2;

inline bool is_gap(Word word) { return word < kMaxGaps; }

// A rule has no orientations. Its PairScores say what kind it is instead, each with 0 or 1.
enum RuleKind {
  kOneGap = kTranslationScores,
  kTwoGaps,
  kSwappedGaps,
  kMovedWords,
  kSeenOnce,
  kSeenTwice
};

// Words have moved if they stand before or after all the gaps on one side only.
inline void mark_kind(const Phrase& source, const Phrase& target, int count, PairScores& scores) {
  const auto gaps = std::count_if(source.begin(), source.end(), is_gap);
  scores[kOneGap] = gaps == 1;
  scores[kTwoGaps] = gaps == 2;
  scores[kSwappedGaps] = gaps == 2 && *std::find_if(target.begin(), target.end(), is_gap) == 1;
  scores[kMovedWords] = is_gap(source.words[0]) != is_gap(target.words[0]) ||
                        is_gap(source.end()[-1]) != is_gap(target.end()[-1]);
  scores[kSeenOnce] = count == 1;
  scores[kSeenTwice] = count == 2;
}

}  // namespace phrasal
