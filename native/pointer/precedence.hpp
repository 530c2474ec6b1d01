// The precedence head of reorder_plugin/methods/pointer/network.py, and order_values of search.py.
#pragma once

#include "weights.hpp"

namespace pointer {

// What the head makes of one sentence.
struct Pairs {
  size_t words;
  Strided sides;
  Table precedence, log_precedence;
  std::vector<float> aligned;

  float weight(size_t one, size_t other) const { return aligned[one] * aligned[other]; }
};

class PrecedenceHead {
 public:
  PrecedenceHead(const Weights& weights, size_t state_size)
      : kernels_(weights.kernels),
        size_(weights["precedence.output.weight"].columns),
        sides_(weights.affine("precedence.sides", 2 * size_, state_size)),
        words_(weights.affine("precedence.words", 2, state_size)),
        distances_(weights.floats("precedence.distances.weight",
                                  weights["precedence.distances.weight"].rows, size_)),
        output_(weights.floats("precedence.output.weight", 1, size_)),
        output_bias_(weights.floats("precedence.output.bias", 1)[0]),
        neighbours_(weights.floats("precedence.neighbours.weight", 2, size_)),
        neighbour_bias_(weights.floats("precedence.neighbours.bias", 2)) {}

  size_t width() const { return sides_.width(); }

  // `sides` has `width()` for each word, and must outlive the result.
  std::vector<Pairs> read(const Bytes& states, size_t words, Strided sides) const {
    Table own(states.count(), words_.width());
    sides_.apply(states, sides);
    words_.apply(states, own);
    std::vector<Pairs> all;
    for (size_t first = 0; first < states.count(); first += words) {
      all.push_back(pairs_of(words, {sides[first], sides.stride}, {own[first], own.stride()}));
    }
    return all;
  }

  double value(const Pairs& pairs, const int32_t* order, float neighbour_weight) const {
    double total = 0;
    for (size_t step = 0; step < pairs.words; ++step) {
      float none_between = 1;
      for (size_t later = step + 1; later < pairs.words; ++later) {
        const size_t one = order[step], other = order[later];
        total += pairs.log_precedence[one][other] * pairs.weight(one, other);
        if (none_between < 1e-4f) continue;
        const bool swapped = other < one;
        const float logit = score(pairs, std::min(one, other), std::max(one, other),
                                  &neighbours_[swapped * size_]);
        total += neighbour_weight * sigmoid(logit + neighbour_bias_[swapped]) * none_between;
        none_between *= 1 - pairs.aligned[other];
      }
    }
    return total;
  }

 private:
  Pairs pairs_of(size_t words, Strided sides, Strided own) const {
    Pairs pairs{words, sides, Table::zeros(words, words), Table::zeros(words, words), {}};
    std::vector<float> barriers;
    for (size_t word = 0; word < words; ++word) {
      barriers.push_back(softplus(own[word][0]));
      pairs.aligned.push_back(sigmoid(own[word][1]));
    }
    for (size_t left = 0; left < words; ++left) {
      float between = 0;
      for (size_t right = left + 1; right < words; ++right) {
        between += barriers[right - 1];
        const float logit = score(pairs, left, right, output_.data()) + output_bias_ + between;
        pairs.precedence[left][right] = logit;
        pairs.log_precedence[left][right] = -softplus(-logit);
        pairs.log_precedence[right][left] = pairs.log_precedence[left][right] - logit;
      }
    }
    return pairs;
  }

  float score(const Pairs& pairs, size_t left, size_t right, const float* output) const {
    const size_t distance = std::min((right - left) * size_, distances_.size()) - size_;
    return kernels_.score_pair(pairs.sides[left], pairs.sides[right] + size_, &distances_[distance],
                               output, size_);
  }

  static float sigmoid(float x) { return 1 / (1 + std::exp(-x)); }
  static float softplus(float x) { return x > 20 ? x : std::log(1 + std::exp(x)); }

  const Kernels& kernels_;
  size_t size_;
  Affine sides_, words_;
  std::vector<float> distances_, output_;
  float output_bias_;
  std::vector<float> neighbours_, neighbour_bias_;
};

}  // namespace pointer
