// The rules of a source side, scored as far as they can be while their gaps are empty.
#pragma once

#include <unordered_map>

#include "fragment.hpp"
#include "model.hpp"
#include "rules.hpp"

namespace phrasal {

// In the order of the fields of `ChartWeights` in Python, which begin as a `Feature`s do.
enum ChartFeature { kGlue = kPhrasePenalty + 1, kPassedThrough, kChartFeatures };

struct ScoredRule {
  float score;  // Weighted, with the language model's score of each run of words.
  int gaps;
  std::array<int, kMaxGaps> fillers;        // For each gap of the target, that of the source.
  std::array<Fragment, kMaxGaps + 1> runs;  // Before, between and after the gaps.
  Phrase target;
  const PairScores* scores;  // Null for glue, and for a word that passes through.
};

using Rules = std::vector<ScoredRule>;  // The best first.

// Scores each source side once for many sentences of a thread.
class RuleCache {
 public:
  RuleCache(const Model& model, View<float> weights, size_t translations,
            CachedLanguageModel& language_model);

  // The rules of the source side `node`, which has this many gaps, or null if it has none.
  const Rules* find(int32_t node, int gaps);
  // The one rule of a word that has no translation: to write the target word `copy`.
  const Rules* pass_through(Word copy);
  // Adds the translation of a span to that of all the words before it.
  const Rules* glue() const { return &glue_; }
  // To be called between sentences. It bounds the memory.
  void forget_if_large();

  // Adds a rule's own features, but for the language model's.
  static void add_features(const ScoredRule& rule, std::vector<float>& features);

 private:
  ScoredRule score(const Phrase& target, const PairScores* scores);

  const Model& model_;
  const View<float> weights_;
  const size_t translations_;
  CachedLanguageModel& language_model_;
  std::vector<float> features_;
  std::unordered_map<int32_t, Rules> found_, copies_;
  Rules glue_;
  size_t held_ = 0;
};

}  // namespace phrasal
