// Which source phrases some sentences may need, in whatever order their words come.
#pragma once

#include <bitset>
#include <unordered_map>

#include "phrase.hpp"

namespace phrasal {

class PhraseFilter {
 public:
  // Without sentences, it keeps every phrase.
  explicit PhraseFilter(const Ragged<Word>& sentences) : keeps_all_(sentences.size() == 0) {
    for (size_t row = 0; row < sentences.size(); ++row) {
      for (Word word : sentences[row]) sentences_of_[word].set(row % kBits);
    }
  }

  // Whether one sentence has all its words.
  bool keeps(const Phrase& phrase) const {
    if (keeps_all_) return true;
    auto common = Sentences().set();
    for (Word word : phrase) {
      const auto found = sentences_of_.find(word);
      if (found == sentences_of_.end() || (common &= found->second).none()) return false;
    }
    return true;
  }

 private:
  static constexpr size_t kBits = 4096;  // Further sentences share bits, which only keeps more.
  using Sentences = std::bitset<kBits>;

  bool keeps_all_;
  std::unordered_map<Word, Sentences> sentences_of_;
};

}  // namespace phrasal
