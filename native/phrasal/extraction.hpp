// Counting the phrase pairs, and the rules with gaps, that agree with a word alignment.
#pragma once

#include <functional>
#include <vector>

#include "rule_extraction.hpp"

namespace phrasal {

struct GrownTrie {
  std::vector<int32_t> prefixes;
  std::vector<Word> words;

  PhraseTrie view() const {
    return {{prefixes.data(), prefixes.size()}, {words.data(), words.size()}};
  }
};

// One entry for each distinct pair, sorted by source phrase.
struct PhraseCounts {
  GrownTrie source_phrases, target_phrases;
  std::vector<int32_t> sources, targets, counts;
  std::vector<uint8_t> is_kept;   // By the `PhraseFilter`. The rest has only the pairs that are.
  std::vector<InnerLinks> links;  // The most frequent ones.
  // The PairScores of each, unfinished: the lexical weights are there, the two phrase probabilities
  // are 0, and the orientations are counts. Finishing them in place spares a copy of the table.
  // In a grammar, the orientations give way to the `RuleKind`.
  std::vector<float> scores;
};

// `advance` is told of the sentence pairs that have been read since its last call. A grammar
// reads each twice.
PhraseCounts count_phrases(const Ragged<Word>& source, const Ragged<Word>& target,
                           const Ragged<Link>& links, const Ragged<Word>& only_for,
                           int max_source_words, int max_target_words, const GrammarLimits& grammar,
                           const std::function<void(size_t)>& advance);

}  // namespace phrasal
