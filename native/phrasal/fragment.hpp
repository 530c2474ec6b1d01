// Target words as the language model sees them when words may yet come before them, and after.
#pragma once

#include <array>

#include "language_model.hpp"

namespace phrasal {

// Earlier words can change the probabilities of the longest beginning that is an n-gram of the
// model. To the word after that they add back-off weights alone (Heafield et al. 2011).
class Fragment {
 public:
  // Nothing comes before the start of a sentence.
  static Fragment start_of_sentence(const LanguageModel& model) {
    Fragment start;
    start.right_ = model.start();
    start.is_closed_ = true;
    return start;
  }

  // Each `append` returns what the log probability gains, beyond that of the appended fragment.
  float append(Word word, CachedLanguageModel& model) {
    const LanguageModel::Step step = model.step(right_, word);
    right_ = step.next;
    is_closed_ |= length_ == kMaxLeft || !model.model().is_longer(right_, length_);
    if (!is_closed_) {
      left_ = right_;
      beginning_[length_] = {word, (length_ ? beginning_[length_ - 1].score : 0) + step.score};
      ++length_;
    }
    return step.score;
  }

  float append(const Fragment& next, CachedLanguageModel& model) {
    if (empty()) return *this = next, 0;
    float score = 0;
    for (int index = 0; index < next.length_; ++index) {
      score += append(next.beginning_[index].word, model);
      if (!model.model().is_longer(right_, index + 1)) {  // From here on, it scores as it did.
        right_ = next.right_;
        return score - next.beginning_[index].score;
      }
    }
    if (next.length_) score -= next.beginning_[next.length_ - 1].score;
    if (next.is_closed_) {
      score += model.model().backoff_to(right_, next.length_);
      right_ = next.right_;
      is_closed_ = true;
    }
    return score;
  }

  bool empty() const { return !length_ && !is_closed_; }
  // Two fragments with the same key score alike in every context.
  uint64_t key() const { return pair_key(is_closed_ ? -3 - left_ : left_, right_); }

 private:
  static constexpr int kMaxLeft = 5;  // Enough for a 6-gram model.
  struct Scored {
    Word word;
    float score;  // Of the words up to this one.
  };

  LanguageModel::State left_ = LanguageModel::kNoHistory, right_ = LanguageModel::kNoHistory;
  uint8_t length_ = 0;
  bool is_closed_ = false;  // The beginning can grow no more.
  std::array<Scored, kMaxLeft> beginning_{};
};

}  // namespace phrasal
