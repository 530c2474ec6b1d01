// What extraction and decoding both know about a phrase pair.
#pragma once

#include <array>

#include "arrays.hpp"
#include "pair_map.hpp"

namespace phrasal {

constexpr int kMaxPhraseWords = 7;

enum Orientation : uint8_t { kMonotone, kSwap, kDiscontinuous, kOrientations };

struct Phrase {
  std::array<Word, kMaxPhraseWords> words{};
  int length = 0;

  const Word* begin() const { return words.data(); }
  const Word* end() const { return words.data() + length; }
};

// Goes on from `hash`, which is that of the words before the phrase.
inline uint64_t hash_of(const Phrase& phrase, uint64_t hash) {
  for (Word word : phrase) hash = scramble(hash + 1 + uint32_t(word));
  return hash;
}

// The links inside a pair: one byte for each target word, with one bit for each source word.
using InnerLinks = uint64_t;

inline InnerLinks inner_link(int source, int target) {
  return InnerLinks(1) << (8 * target + source);
}

// The source words, counted from the start of a phrase, at which its links begin and end.
inline int entry_word(InnerLinks links, int length) {
  while (links && !(links & 0xFF)) links >>= 8;
  int word = 0;
  while (word < length - 1 && !(links >> word & 1)) ++word;
  return word;
}

inline int exit_word(InnerLinks links, int length) {
  while (links >> 8) links >>= 8;
  int word = length - 1;
  while (word > 0 && !(links >> word & 1)) --word;
  return word;
}

// Phrases that share their beginnings. Phrase i is phrase prefixes[i], followed by words[i].
struct PhraseTrie {
  static constexpr int32_t kEmpty = -1;
  View<int32_t> prefixes;
  View<Word> words;

  Phrase spell(int32_t node) const {
    Phrase phrase;
    for (; node != kEmpty; node = prefixes[node]) phrase.words[phrase.length++] = words[node];
    for (int left = 0; left < phrase.length / 2; ++left) {
      std::swap(phrase.words[left], phrase.words[phrase.length - 1 - left]);
    }
    return phrase;
  }
};

}  // namespace phrasal
