// BLEU from counts that add up over sentences.
#pragma once

#include <array>

#include "arrays.hpp"

namespace phrasal {

constexpr int kBleuOrder = 4;
constexpr int kTotals = kBleuOrder, kLength = 2 * kBleuOrder, kReferenceLength = kLength + 1;

// Matches for each order, n-grams for each order, the length, and the reference's length.
using BleuCounts = std::array<double, kReferenceLength + 1>;

BleuCounts count_matches(View<Word> translation, View<Word> reference);

// From 0 to 1. An order without a match is smoothed as sacreBLEU does by default.
double bleu(const BleuCounts& counts);

inline BleuCounts operator+(BleuCounts sum, const BleuCounts& other) {
  for (size_t index = 0; index < sum.size(); ++index) sum[index] += other[index];
  return sum;
}

}  // namespace phrasal
