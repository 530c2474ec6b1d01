// Translating a batch of inputs on several threads.
#pragma once

#include "space.hpp"
#include "translation.hpp"

namespace phrasal {

// The translations of each input. The result does not depend on the number of threads.
std::vector<std::vector<Translation>> decode(const Model& model, const std::vector<Input>& inputs,
                                             View<float> weights, const Limits& limits,
                                             int threads);

}  // namespace phrasal
