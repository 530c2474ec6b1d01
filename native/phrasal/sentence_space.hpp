// A plain sentence, whose phrases may be taken in any order within the distortion limit.
#pragma once

#include "space.hpp"

namespace phrasal {

class SentenceSpace final : public Space {
 public:
  SentenceSpace(const Input& input, const PhraseTable& table, OptionCache& cache, int limit,
                float distortion_weight);

  int last_stack() const override { return length_; }
  void add_moves(const Place& from, std::vector<Move>& moves) const override;

 private:
  void estimate_spans();
  float future(const Place& place) const;
  float& gap_estimate(int start, int length) {
    return gaps_[size_t(start) * (limit_ + 1) + length];
  }
  float gap_estimate(int start, int length) const {
    return gaps_[size_t(start) * (limit_ + 1) + length];
  }

  const int length_, limit_;
  const float distortion_weight_;
  std::vector<std::array<const Options*, kMaxPhraseWords>> options_;  // By start, then length - 1.
  std::vector<float> gaps_;   // The best score of each span of up to `limit_` words.
  std::vector<float> tails_;  // The best score from each word to the end.
};

}  // namespace phrasal
