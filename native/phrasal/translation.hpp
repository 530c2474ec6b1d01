// What either search gives back.
#pragma once

#include <vector>

#include "arrays.hpp"

namespace phrasal {

struct Translation {
  std::vector<Word> words;
  std::vector<float> features;
  float score;
};

}  // namespace phrasal
