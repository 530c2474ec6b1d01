// Counting the phrase pairs that agree with a word alignment.
#pragma once

#include <vector>

#include "aligned_pair.hpp"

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
  std::vector<int32_t> sources, targets;
  std::vector<InnerLinks> links;       // The most frequent ones.
  std::vector<int32_t> orientations;   // Six counts a pair: to the phrase before, then after.
  std::vector<float> lexical_weights;  // Two logs a pair: source given target, then the reverse.
};

PhraseCounts count_phrases(const Ragged<Word>& source, const Ragged<Word>& target,
                           const Ragged<Link>& links, int max_source_words, int max_target_words);

}  // namespace phrasal
