// A back-off n-gram model as an automaton, so that a whole history is one integer.
#pragma once

#include <vector>

#include "arrays.hpp"
#include "pair_map.hpp"

namespace phrasal {

constexpr float kLn10 = 2.302585093f;

class LanguageModel {
 public:
  // The index of the longest n-gram that ends the history and can affect a later word.
  using State = int32_t;
  static constexpr State kNoHistory = -1;
  static constexpr Word kUnknown = 0, kStart = 1, kEnd = 2;

  struct Step {
    float score;  // Natural logarithm.
    State next;
  };

  // N-gram i is n-gram contexts[i], followed by words[i]. The unigrams come first, in the order of
  // their words, and shorter n-grams come before longer ones. Numbers are log10, as in ARPA.
  LanguageModel(View<int32_t> contexts, View<Word> words, View<float> probabilities,
                View<float> backoffs);

  size_t vocabulary_size() const { return unigrams_.size(); }
  State start() const { return unigrams_[kStart].next; }

  Step step(State state, Word word) const {
    float penalty = 0;
    for (; state != kNoHistory; state = histories_[state].shorter) {
      const History& history = histories_[state];
      const Step* found = history.followers & mark(word) ? longer_.find(state, word) : nullptr;
      if (found) return {penalty + found->score, found->next};
      penalty += history.backoff;
    }
    return {penalty + unigrams_[word].score, unigrams_[word].next};
  }

  // Whether the n-gram `state` has more than `words` words.
  bool is_longer(State state, size_t words) const {
    return words < firsts_.size() && state >= firsts_[words];
  }

  // What it costs to back off from a history until `words` words or fewer are left.
  float backoff_to(State state, size_t words) const {
    float penalty = 0;
    for (; is_longer(state, words); state = histories_[state].shorter) {
      penalty += histories_[state].backoff;
    }
    return penalty;
  }

  // The log10 probability of a sentence and its end.
  double score(View<Word> sentence) const;

 private:
  struct History {
    float backoff;
    State shorter;
    uint64_t followers;  // The marks of the words that follow it, to spare most failing look-ups.
  };

  static uint64_t mark(Word word) { return uint64_t(1) << (word & 63); }

  std::vector<Step> unigrams_;
  std::vector<History> histories_;  // By n-gram.
  std::vector<State> firsts_{0};    // The first n-gram of each length.
  PairMap<Step> longer_;
};

// Remembers recent steps, which a search repeats many times over. One for each thread.
class CachedLanguageModel {
 public:
  explicit CachedLanguageModel(const LanguageModel& model) : model_(model), slots_(1 << kBits) {}

  const LanguageModel& model() const { return model_; }

  LanguageModel::Step step(LanguageModel::State state, Word word) {
    const uint64_t key = pair_key(state, word);
    Slot& slot = slots_[scramble(key) >> (64 - kBits)];
    if (slot.key != key) slot = {key, model_.step(state, word)};
    return slot.step;
  }

 private:
  static constexpr int kBits = 14;
  struct Slot {
    uint64_t key = ~uint64_t(0);
    LanguageModel::Step step{};
  };

  const LanguageModel& model_;
  std::vector<Slot> slots_;
};

}  // namespace phrasal
