// Sentence pairs as numbers, which is all that the aligner sees of them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace aligning {

struct Word {
  int32_t stem;                     // Both languages number theirs together.
  std::array<int32_t, 2> features;  // By which it jumps.
};

struct Sentence {
  const Word* types;
  const int32_t* tokens;
  size_t size;
  const Word& operator[](size_t word) const { return types[tokens[word]]; }
};

struct Pair {
  std::array<Sentence, 2> sides;
  // Null, or what an encoder says: [source words][target words], and then the other way round.
  // The code c multiplies a probability by exp((c - 128) / 12).
  const uint8_t* evidence;
};

struct Text {
  const Word* types;
  const int32_t* tokens;
  const int64_t* starts;  // Of the sentences. Sources and targets alternate.
  const uint8_t* evidence;
  const int64_t* evidence_starts;
  size_t size;

  Sentence sentence(size_t index) const {
    return {types, tokens + starts[index], size_t(starts[index + 1] - starts[index])};
  }

  Pair operator[](size_t pair) const {
    const bool is_informed = evidence_starts[pair] < evidence_starts[pair + 1];
    return {{sentence(2 * pair), sentence(2 * pair + 1)},
            is_informed ? evidence + evidence_starts[pair] : nullptr};
  }
};

}  // namespace aligning
