// Batch MIRA over n-best lists (Cherry and Foster 2012).
#pragma once

#include <vector>

#include "bleu.hpp"

namespace phrasal {

// `features` has one row for each candidate, and `candidates` groups their counts by sentence.
// `visits` lists the sentences to learn from, epoch after epoch. Returns the averaged weights of
// the epoch at which they choose the best candidates.
std::vector<double> batch_mira(View<float> features, const Ragged<BleuCounts>& candidates,
                               const Ragged<int32_t>& visits, std::vector<double> weights,
                               double max_step);

}  // namespace phrasal
