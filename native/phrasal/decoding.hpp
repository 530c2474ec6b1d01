// Translating a batch of inputs on several threads.
#pragma once

#include "nbest.hpp"

namespace phrasal {

// The translations of each input. The result does not depend on the number of threads.
std::vector<std::vector<Translation>> decode(const Model& model, const std::vector<Input>& inputs,
                                             const Features& weights, const Limits& limits,
                                             int threads);

}  // namespace phrasal
