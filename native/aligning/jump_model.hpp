// Where an alignment jumps next, given the words around both ends of the jump and between them.
//
// This is what lets a distant pair align: the model learns, say, that after an English noun the
// Japanese goes back to its preposition. It is log-linear, and AdaGrad fits it to expected jumps.
#pragma once

#include <cmath>

#include "matrix.hpp"
#include "text.hpp"

namespace aligning {

// Jumps fall into classes of width: seven backwards, staying, and eight forwards.
constexpr size_t kWidths = 16, kStay = 7;
// A feature's weights are what its word adds for each width: when it stands before, at or after
// the start of the jump, and then the same for its end. Last, what it adds to a jump across it,
// forwards and backwards.
constexpr size_t kBarriers = 6 * kWidths, kJumpWeights = padded(kBarriers + 2);

inline size_t width_class(ptrdiff_t jump) {
  const ptrdiff_t size = std::abs(jump);
  const size_t far = size_t(std::min<ptrdiff_t>(size, 4)) + (size > 5) + (size > 8) + (size > 14);
  return jump < 0 ? kStay - far : kStay + far + (size > 22);
}

class JumpModel {
 public:
  static constexpr size_t kBias = 0, kStart = 1, kEnd = 2, kEdge = 3, kFirstFeature = 4;

  explicit JumpModel(size_t features) {
    for (Matrix* each : {&weights, &squares_, &gradients_}) {
      each->reset(features + kFirstFeature, kJumpWeights);
    }
    is_touched_.resize(weights.rows());
    for (int jump = 23; jump >= -15; --jump) {  // At first, short jumps are likelier.
      weights[kBias][kWidths + width_class(jump)] = -0.7f * std::log(float(1 + std::abs(jump - 1)));
    }
  }

  static std::array<size_t, 2> features_at(const Sentence& words, size_t place) {
    if (place == 0 || place > words.size) return {place ? kEnd : kStart, kEdge};
    const auto [first, second] = words[place - 1].features;
    return {size_t(first) + kFirstFeature, size_t(second) + kFirstFeature};
  }

  // `gradient` is what `Jumps::find_gradient` gave for these words.
  void gather(const Sentence& words, const Matrix& gradient) {
    const auto take = [&](size_t place, size_t feature) {
      if (!is_touched_[feature]) is_touched_[feature] = true, touched_.push_back(feature);
      add(gradient[place], gradients_[feature], kJumpWeights);
    };
    for (size_t place = 0; place < words.size + 2; ++place) {
      for (size_t feature : features_at(words, place)) take(place, feature);
    }
    take(words.size + 2, kBias);
  }

  // One step along all that was gathered.
  void step() {
    for (size_t feature : touched_) {
      float* __restrict row = weights[feature], * __restrict squares = squares_[feature], * __restrict gradient = gradients_[feature];
      for (size_t each = 0; each < kJumpWeights; ++each) {
        squares[each] += gradient[each] * gradient[each];
        row[each] += kRate * gradient[each] / std::sqrt(1 + squares[each]);
        gradient[each] = 0;
      }
      is_touched_[feature] = false;
    }
    touched_.clear();
  }

  Matrix weights;  // [features][kJumpWeights]

 private:
  static constexpr float kRate = 0.14f;
  Matrix squares_, gradients_;
  std::vector<size_t> touched_;
  std::vector<uint8_t> is_touched_;
};

// The jumps among the words of one sentence.
class Jumps {
 public:
  // [places][places], as in `Trellis`.
  const Matrix& predict(const JumpModel& model, const Sentence& words) {
    const size_t places = words.size + 2;
    summed_.reshape(places, kJumpWeights);
    const float* bias = model.weights[JumpModel::kBias];
    for (size_t place = 0; place < places; ++place) {
      const auto [first, second] = JumpModel::features_at(words, place);
      const float *one = model.weights[first], *other = model.weights[second];
      float* row = summed_[place];
      for (size_t at = 0; at < kJumpWeights; at += kLanes) {
        block(row, at) = block(bias, at) + block(one, at) + block(other, at);
      }
    }
    ends_.reset(places, 2 * kWidths);
    for_each_end(summed_, [](float* of_word, float* of_end) { add(of_word, of_end, kWidths); });
    add_barriers();
    classes_.resize(2 * places);
    for (size_t each = 0; each < 2 * places; ++each) {
      classes_[each] = uint8_t(width_class(ptrdiff_t(each) - ptrdiff_t(places)));
    }
    jumps_.reset(places, places);
    for (size_t from = 0; from + 1 < places; ++from) fill_row(from);
    return jumps_;
  }

  // Towards the jumps that were expected in the sentence of the last `predict`: a row for each
  // place, and then their sum.
  void find_gradient(const Matrix& expected, Matrix& gradient) {
    const size_t places = jumps_.rows();
    ends_.reset(places, 2 * kWidths);  // It now holds gradients.
    for (size_t from = 0; from + 1 < places; ++from) {
      const float *counts = expected[from], *row = jumps_[from],
                  visits = sum(counts, expected.width());
      if (visits < kFewVisits) continue;
      const uint8_t* classes = classes_from(from);
      float *start = ends_[from], *end = ends_[1] + kWidths;
      for (size_t to = 1; to < places; ++to, end += 2 * kWidths) {
        const float excess = counts[to] - visits * row[to];
        start[classes[to]] += excess, end[classes[to]] += excess;
      }
    }
    gradient.reset(places + 1, kJumpWeights);
    for_each_end(gradient,
                 [](float* of_word, float* of_end) { std::copy_n(of_end, kWidths, of_word); });
    float forwards = 0, backwards = 0;  // What is under way across the place.
    for (size_t place = 0; place < places; ++place) {
      const float *start = ends_[place], *end = start + kWidths;
      forwards -= sum(block(end, kLanes)), backwards -= sum(block(start, 0)) - start[kStay];
      gradient[place][kBarriers] = forwards, gradient[place][kBarriers + 1] = backwards;
      forwards += sum(block(start, kLanes)), backwards += sum(block(end, 0)) - end[kStay];
      add(gradient[place], gradient[places], kJumpWeights);
    }
  }

 private:
  const uint8_t* classes_from(size_t from) const { return &classes_[ends_.rows() - from]; }

  // Pairs the weights of a word with the scores, at its own or a neighbouring place, that they are
  // in.
  template <class Visit>
  void for_each_end(Matrix& of_words, Visit visit) {
    for (size_t place = 0, places = ends_.rows(); place < places; ++place) {
      for (size_t slot = 0; slot < 6; ++slot) {
        const size_t neighbour = place + slot % 3 - 1;  // Wraps round before the first place.
        if (neighbour >= places) continue;
        visit(of_words[neighbour] + slot * kWidths, ends_[place] + slot / 3 * kWidths);
      }
    }
  }

  // What a jump passes is a difference of running sums, so each of its ends can carry one.
  void add_barriers() {
    float forwards = 0, backwards = 0;
    for (size_t place = 0; place < ends_.rows(); ++place) {
      float *start = ends_[place], *end = start + kWidths;
      for (size_t width = 0; width < kStay; ++width) start[width] += backwards;
      for (size_t width = kStay + 1; width < kWidths; ++width) end[width] += forwards;
      forwards += summed_[place][kBarriers], backwards += summed_[place][kBarriers + 1];
      for (size_t width = 0; width < kStay; ++width) end[width] -= backwards;
      for (size_t width = kStay + 1; width < kWidths; ++width) start[width] -= forwards;
    }
  }

  void fill_row(size_t from) {
    const size_t places = jumps_.rows(), width = jumps_.width();
    const uint8_t* classes = classes_from(from);
    const float *start = ends_[from], *end = ends_[1] + kWidths;
    float* __restrict row = jumps_[from], best = -1e30f;
    for (size_t to = 1; to < places; ++to, end += 2 * kWidths) {
      best = std::max(best, row[to] = start[classes[to]] + end[classes[to]]);
    }
    row[0] = -1e30f;
    for (size_t to = places; to < width; ++to) row[to] = -1e30f;
    for (size_t to = 0; to < width; to += kLanes) {
      Block odds = block(row, to);
      for (size_t lane = 0; lane < kLanes; ++lane)
        odds[lane] = std::max(1 + (odds[lane] - best) / 256, kLeast);
      for (int power = 1; power < 256; power *= 2) odds = odds * odds;  // Near enough to exp.
      block(row, to) = odds;
    }
    scale(row, 1 / sum(row, width), width);
  }

  static constexpr float kFewVisits = 0.05f;
  static constexpr float kLeast = 0.93f;  // So that no jump is impossible: its power is 1e-8.
  std::vector<uint8_t> classes_;          // Of the jumps from -places on.
  Matrix summed_, ends_, jumps_;
};

}  // namespace aligning
