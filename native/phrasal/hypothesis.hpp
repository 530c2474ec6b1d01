// A partial translation: one phrase, and a link to the hypothesis that it extends.
#pragma once

#include "space.hpp"

namespace phrasal {

constexpr int32_t kNoHypothesis = -1;

struct Hypothesis {
  float score = 0;
  int32_t previous = kNoHypothesis;
  int32_t alternative = kNoHypothesis;  // The next best of those that recombine with this one.

  // All that later scores depend on.
  Place place;
  LanguageModel::State state = LanguageModel::kNoHistory;
  ByOrientation regret{};
  JumpHistory history;

  // What this phrase added.
  const Option* option = nullptr;
  float language_model_score = 0, jump_score = 0;
  uint8_t jump = 0;
  Orientation orientation = kMonotone;

  bool recombines_with(const Hypothesis& other) const {
    return state == other.state && place == other.place && regret == other.regret &&
           history == other.history;
  }
};

// How the last phrase stands to the end of the sentence.
inline Orientation closing_orientation(const Place& place, int last_stack) {
  return place.end == last_stack ? kMonotone : kDiscontinuous;
}

}  // namespace phrasal
