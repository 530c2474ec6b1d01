// Reading the best distinct translations, with their features, off a finished search.
#pragma once

#include "hypothesis.hpp"

namespace phrasal {

struct Translation {
  std::vector<Word> words;
  Features features;
  float score;
};

// Up to `count` translations with different words, the best first.
std::vector<Translation> best_translations(const std::vector<Hypothesis>& hypotheses, int32_t best,
                                           int last_stack, size_t count);

}  // namespace phrasal
