// The log-linear model: its parts, its features, and the limits of a search.
#pragma once

#include "jump_model.hpp"
#include "language_model.hpp"
#include "phrase_table.hpp"

namespace phrasal {

// In the order of the fields of `Weights` in Python. The first ten are a pair's PairScores.
enum Feature {
  kBackward = kTranslationScores,
  kForward = kBackward + kOrientations,
  kLanguageModel = kPairScores,
  kWordPenalty,
  kPhrasePenalty,
  kDistortion,
  kMaximumEntropy,
  kLattice,
  kUnknownWords,
  kFeatures
};
using Features = std::array<float, kFeatures>;

struct Model {
  const PhraseTable& table;
  const LanguageModel& language_model;
  JumpModel jumps;
  View<Word> language_model_words;  // By target word. Later words are unknown to the model.

  Word language_model_word(Word target) const {
    return size_t(target) < language_model_words.size() ? language_model_words[target]
                                                        : LanguageModel::kUnknown;
  }
};

constexpr int kMaxDistortion = 63;  // So that the words beyond the first gap fit one bit mask.

struct Limits {
  int span;  // The most words that a grammar's rule may cover. 0 for the phrasal search.
  int distortion, beam, pops, translations, nbest;
};

}  // namespace phrasal
