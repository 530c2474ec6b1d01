// The maximum-entropy distortion model of Zens and Ney (2006), as Xu et al. (2009) use it.
#pragma once

#include "phrase.hpp"

namespace phrasal {

// What the next jump depends on. -1 stands for the start of the sentence.
struct JumpHistory {
  int32_t position = -1;             // The source word that was translated last.
  Word last = -1, before_last = -1;  // Target words.

  bool operator==(const JumpHistory& other) const {
    return position == other.position && last == other.last && before_last == other.before_last;
  }
};

class JumpModel {
 public:
  using Logits = std::array<float, 4>;  // For jumps of +1, more, -1, and less.

  // `logits` has a row for the bias, then three blocks for source words and two for target words.
  // A block has a row for the sentence start, one for each word, and one for unknown words.
  JumpModel(View<Logits> logits, size_t source_words, size_t target_words)
      : logits_(logits), source_rows_(source_words + 2), target_rows_(target_words + 2) {
    require(!active() || logits.size() == 1 + 3 * source_rows_ + 2 * target_rows_,
            "the distortion model does not fit the vocabulary");
    require(all_moderate({reinterpret_cast<const float*>(logits.data), 4 * logits.size()}),
            "a score is not a number");
  }

  bool active() const { return logits_.size() > 0; }

  float log_probability(View<Word> source, const JumpHistory& from, int to) const {
    const auto word_at = [&](int position) { return position < 0 ? -1 : source[position]; };
    Logits sums = logits_[0];
    size_t block = 1;
    const auto add = [&](Word word, size_t rows) {
      const Logits& row = logits_[block + std::min(size_t(word) + 1, rows - 1)];
      for (size_t kind = 0; kind < sums.size(); ++kind) sums[kind] += row[kind];
      block += rows;
    };
    for (int position : {from.position, from.position - 1, to})
      add(word_at(position), source_rows_);
    for (Word word : {from.last, from.before_last}) add(word, target_rows_);

    const float top = *std::max_element(sums.begin(), sums.end());
    float total = 0;
    for (float sum : sums) total += std::exp(sum - top);
    const int jump = to - from.position;
    return sums[jump == 1 ? 0 : jump > 1 ? 1 : jump == -1 ? 2 : 3] - top - std::log(total);
  }

 private:
  View<Logits> logits_;
  size_t source_rows_, target_rows_;
};

}  // namespace phrasal
