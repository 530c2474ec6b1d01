// Reading the best distinct translations, with their features, off a finished search.
#pragma once

#include "hypothesis.hpp"
#include "translation.hpp"

namespace phrasal {

// Up to `count` translations with different words, the best first.
std::vector<Translation> best_translations(const std::vector<Hypothesis>& hypotheses, int32_t best,
                                           int last_stack, size_t count);

}  // namespace phrasal
