#include "bleu.hpp"

#include <vector>

namespace phrasal {

// Each n-gram of the translation claims the first equal one in the reference that is still free,
// which clips the counts. For sentences this is faster than hashing the n-grams.
BleuCounts count_matches(View<Word> translation, View<Word> reference) {
  BleuCounts counts{};
  std::vector<uint8_t> claimed(reference.size());  // One bit for each order.
  for (size_t i = 0; i < translation.size(); ++i) {
    const size_t orders = std::min<size_t>(kBleuOrder, translation.size() - i);
    for (size_t order = 0; order < orders; ++order) ++counts[kTotals + order];
    uint8_t matched = 0;
    for (size_t j = 0; j < reference.size(); ++j) {
      for (size_t order = 0; order < std::min(orders, reference.size() - j); ++order) {
        if (translation[i + order] != reference[j + order]) break;
        const uint8_t bit = uint8_t(1 << order);
        if ((matched | claimed[j]) & bit) continue;
        matched |= bit;
        claimed[j] |= bit;
        ++counts[order];
      }
    }
  }
  counts[kLength] = double(translation.size());
  counts[kReferenceLength] = double(reference.size());
  return counts;
}

double bleu(const BleuCounts& counts) {
  if (counts[0] <= 0) return 0;
  double product = 1, smoothed = 1;
  for (int order = 0; order < kBleuOrder; ++order) {
    if (counts[kTotals + order] <= 0) return 0;
    product *= (counts[order] > 0 ? counts[order] : smoothed /= 2) / counts[kTotals + order];
  }
  const double shortfall = 1 - counts[kReferenceLength] / counts[kLength];
  return std::sqrt(std::sqrt(product)) * (shortfall < 0 ? std::exp(shortfall) : 1);
}

}  // namespace phrasal
