// The ways to translate a source phrase, scored as far as they can be without a context.
#pragma once

#include <unordered_map>
#include <vector>

#include "model.hpp"

namespace phrasal {

using ByOrientation = std::array<float, kOrientations>;

struct Option {
  // A target word, as the language model sees it in the phrase alone. Once the real history leads
  // to the same state, the rest of the phrase scores as it does here.
  struct Isolated {
    Word word;
    LanguageModel::State state;
    float rest;
  };

  float score;             // Weighted, without the language model and `backward`.
  float isolated_score;    // The weighted language model score of the phrase alone.
  ByOrientation backward;  // Weighted.
  ByOrientation regret;    // `score` counts the best forward orientation; this corrects it.
  Phrase target;
  std::array<Isolated, kMaxPhraseWords> isolated;
  const PairScores* scores;  // Null for a word that passes through.
  InnerLinks links;
  float lattice_score;  // Not weighted. Only lattices set it.
};

class Options {
 public:
  struct Ranked {
    float estimate;
    const Option* option;
  };

  explicit Options(std::vector<Option> options);
  Options(const Options&) = delete;

  const std::vector<Option>& all() const { return options_; }
  // The best first, when the phrase stands in this way to the one before.
  const std::vector<Ranked>& ranked(Orientation orientation) const { return ranked_[orientation]; }
  float best_estimate() const { return best_estimate_; }

 private:
  std::vector<Option> options_;
  std::array<std::vector<Ranked>, kOrientations> ranked_;
  float best_estimate_;
};

// Scores each source phrase once for all the sentences of a thread.
class OptionCache {
 public:
  OptionCache(const Model& model, const Features& weights, const Limits& limits)
      : model_(model), weights_(weights), limits_(limits) {}

  // The options of the source phrase `node`, or null if it has none.
  const Options* find(int32_t node);
  // The one option of a word that has no translation: to write the target word `copy`.
  const Options* pass_through(Word copy);

 private:
  Option score(const Phrase& target, const PairScores* scores, InnerLinks links) const;

  const Model& model_;
  const Features& weights_;
  const Limits& limits_;
  std::unordered_map<int32_t, Options> translations_, copies_;
};

}  // namespace phrasal
