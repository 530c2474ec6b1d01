// Word translation probabilities, and the lexical weights of Koehn, Och and Marcu (2003).
#pragma once

#include <vector>

#include "pair_map.hpp"
#include "phrase.hpp"

namespace phrasal {

// The probability of a word, given a word of the other language.
class Lexicon {
 public:
  static constexpr Word kNull = -1;  // What an unaligned word is linked to.

  explicit Lexicon(size_t given_words) : totals_(given_words + 1), favourites_(given_words + 1) {}

  void count(Word given, Word word) {
    ++totals_[given + 1];
    if (word == kNull) return;
    const int64_t count = ++counts_.insert(given, word, 0).first;
    if (count > favourites_[given + 1].count) favourites_[given + 1] = {word, count};
  }

  // The word that `given` is linked to most often, or kNull.
  Word favourite(Word given) const { return favourites_[given + 1].word; }

  // The log of the lexical weight. `linked(i, j)` tells if word i of `given` is linked to word j.
  template <class Linked>
  float weight(const Phrase& given, const Phrase& phrase, Linked linked) const {
    double product = 1;
    for (int j = 0; j < phrase.length; ++j) {
      double sum = 0;
      int links = 0;
      for (int i = 0; i < given.length; ++i) {
        if (!linked(i, j)) continue;
        sum += probability(given.words[i], phrase.words[j]);
        ++links;
      }
      product *= links ? sum / links : probability(kNull, phrase.words[j]);
    }
    return float(std::log(product));
  }

 private:
  struct Favourite {
    Word word = kNull;
    int64_t count = 0;
  };

  // Only asked about links that were counted.
  double probability(Word given, Word word) const {
    return double(*counts_.find(given, word)) / double(totals_[given + 1]);
  }

  PairMap<int64_t> counts_;
  std::vector<int64_t> totals_;
  std::vector<Favourite> favourites_;
};

}  // namespace phrasal
