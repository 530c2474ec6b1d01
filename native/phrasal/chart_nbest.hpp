// Reading the best distinct translations, with their features, off a finished chart.
#pragma once

#include "chart.hpp"
#include "translation.hpp"

namespace phrasal {

// Up to `count` translations with different words, the best first.
std::vector<Translation> best_translations(const std::vector<Item>& items, int32_t best,
                                           const Model& model, size_t count);

}  // namespace phrasal
