// Where an alignment jumps next, given the words around both ends of the jump and between them.
//
// This is what lets a distant pair align: the model learns, say, that after an English noun the
// Japanese goes back to its preposition. It is log-linear, and AdaGrad fits it to expected jumps.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "trellis.hpp"

namespace aligning {

struct Word {
  int32_t stem, form, ending;  // The last two are features, numbered together from 0.
};

class JumpModel {
 public:
  explicit JumpModel(size_t features) : weights_(features + kFirstFeature), squares_(weights_) {
    for (Weights& each : squares_) each.fill(1);
    for (int jump = -kFar; jump <= kFar; ++jump) {  // At first, short jumps are likelier.
      weights_[kBias][kWidths + width_class(jump)] = -0.7f * std::log(1.0f + float(std::abs(jump)));
    }
  }

  // [places][places], as in `Trellis`.
  const Matrix& predict(const std::vector<Word>& words) {
    const size_t places = words.size() + 2;
    active_ = {{0, kStart}, {places - 1, kEnd}};
    for (size_t word = 0; word < words.size(); ++word) {
      active_.push_back({word + 1, words[word].form + kFirstFeature});
      active_.push_back({word + 1, words[word].ending + kFirstFeature});
    }
    summed_.assign(places, weights_[kBias]);
    for (const auto& [place, feature] : active_) add(weights_[feature], summed_[place]);
    ends_.reset(places, 2 * kWidths);
    barriers_.reset(places, 2);
    for_each_end(places, [](float& of_word, float& of_end) { of_end += of_word; });
    for (size_t place = 0; place < places; ++place) {
      for (size_t each = 0; each < 2 * kWidths; ++each) ends_[place][each] = odds(ends_[place][each]);
      for (size_t way : {0, 1}) barriers_[place][way] = odds(summed_[place][kBarriers + way]);
    }
    jumps_.reset(places, places);
    for (size_t from = 0; from + 1 < places; ++from) fill_row(from);
    return jumps_;
  }

  // One step towards the jumps that were expected in the sentence of the last `predict`.
  void learn(const Matrix& expected) {
    const size_t places = jumps_.rows();
    std::vector<float> excess(places);
    ends_.reset(places, 2 * kWidths);  // These two now hold gradients.
    summed_.assign(places, Weights{});
    for (size_t from = 0; from + 1 < places; ++from) {
      float visits = 0, passing = 0;
      for (size_t to = 0; to < places; ++to) visits += expected[from][to];
      for (size_t to = 1; to < places; ++to) {
        excess[to] = expected[from][to] - visits * jumps_[from][to];
        const size_t width = width_class(int(to) - int(from));
        ends_[from][width] += excess[to], ends_[to][kWidths + width] += excess[to];
      }
      for (size_t to = places - 1; to > from; passing += excess[to--]) {
        summed_[to][kBarriers] += passing;
      }
      passing = 0;
      for (size_t to = 1; to < from; passing += excess[to++]) summed_[to][kBarriers + 1] += passing;
    }
    for_each_end(places, [](float& of_word, float& of_end) { of_word = of_end; });
    Weights total{};
    for (const Weights& each : summed_) add(each, total);
    step(kBias, total);
    for (const auto& [place, feature] : active_) step(feature, summed_[place]);
  }

 private:
  static constexpr int kFar = 23;  // Wider jumps are all alike.
  static constexpr size_t kWidths = 19, kBarriers = 6 * kWidths;
  static constexpr size_t kBias = 0, kStart = 1, kEnd = 2, kFirstFeature = 3;
  static constexpr float kRate = 0.1f;
  // What a word adds for each width: when it stands before, at or after the start of the jump, and
  // then the same for its end. Last, what it adds to a jump across it, forwards and backwards.
  using Weights = std::array<float, kBarriers + 2>;

  static size_t width_class(int jump) {
    static constexpr uint8_t kClasses[kFar + 1] = {0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 7, 7,
                                                   7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8, 9};
    const size_t size = kClasses[std::min(std::abs(jump), kFar)];
    return jump < 0 ? kWidths / 2 - size : kWidths / 2 + size;
  }

  static float odds(float score) { return std::exp(std::clamp(score, -15.0f, 15.0f)); }

  static void add(const Weights& term, Weights& sum) {
    for (size_t each = 0; each < sum.size(); ++each) sum[each] += term[each];
  }

  // Pairs each weight of a word with the score, at its own or a neighbouring place, that it is in.
  template <class Visit>
  void for_each_end(size_t places, Visit visit) {
    for (size_t place = 0; place < places; ++place) {
      for (size_t slot = 0; slot < 6; ++slot) {
        const size_t neighbour = place + slot % 3 - 1;  // Wraps round before the first place.
        if (neighbour >= places) continue;
        float *of_word = &summed_[neighbour][slot * kWidths], *of_end = ends_[place] + slot / 3 * kWidths;
        for (size_t width = 0; width < kWidths; ++width) visit(of_word[width], of_end[width]);
      }
    }
  }

  void fill_row(size_t from) {
    const size_t places = jumps_.rows();
    float *row = jumps_[from], total = 0;
    const auto weigh = [&](size_t to, float passed) {
      const size_t width = width_class(int(to) - int(from));
      total += row[to] = ends_[from][width] * ends_[to][kWidths + width] * passed;
      return std::clamp(passed * barriers_[to][to < from], 1e-10f, 1e10f);
    };
    if (from > 0) weigh(from, 1);
    float passed = 1;
    for (size_t to = from + 1; to < places; ++to) passed = weigh(to, passed);
    passed = 1;
    for (size_t to = from; to-- > 1;) passed = weigh(to, passed);
    for (size_t to = 1; to < places; ++to) row[to] = row[to] / total + 1e-10f;  // None is impossible.
  }

  void step(size_t feature, const Weights& gradient) {
    Weights &weights = weights_[feature], &squares = squares_[feature];
    for (size_t each = 0; each < gradient.size(); ++each) {
      squares[each] += gradient[each] * gradient[each];
      weights[each] += kRate * gradient[each] / std::sqrt(squares[each]);
    }
  }

  std::vector<Weights> weights_, squares_;
  // The rest belongs to one sentence.
  std::vector<std::pair<size_t, size_t>> active_;  // A place, and a feature of its word.
  std::vector<Weights> summed_;
  Matrix ends_, barriers_, jumps_;
};

}  // namespace aligning
