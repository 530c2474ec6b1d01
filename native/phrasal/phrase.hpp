// What extraction and decoding both know about a phrase pair.
#pragma once

#include <array>
#include <vector>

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

// A hash table of a trie's nodes. Their keys are in the trie already, so it takes a third of the
// memory of a PairMap, or less.
class Children {
 public:
  static constexpr int32_t kAbsent = -2;

  // It is half full when it holds so many nodes.
  explicit Children(size_t room) : room_(room), slots_(2 * room + 1, kAbsent) {}

  size_t room() const { return room_; }

  // The phrase `node` followed by `word`, or kAbsent.
  int32_t find(PhraseTrie trie, int32_t node, Word word) const {
    for (size_t slot = first_slot(node, word);; slot = next_slot(slot)) {
      const int32_t child = slots_[slot];
      if (child == kAbsent || (trie.words[child] == word && trie.prefixes[child] == node)) {
        return child;
      }
    }
  }

  void add(PhraseTrie trie, int32_t child) {
    size_t slot = first_slot(trie.prefixes[child], trie.words[child]);
    while (slots_[slot] != kAbsent) slot = next_slot(slot);
    slots_[slot] = child;
  }

 private:
  size_t first_slot(int32_t node, Word word) const {
    return (scramble(pair_key(node, word)) >> 32) * slots_.size() >> 32;
  }
  size_t next_slot(size_t slot) const { return slot + 1 == slots_.size() ? 0 : slot + 1; }

  size_t room_;
  std::vector<int32_t> slots_;
};

}  // namespace phrasal
