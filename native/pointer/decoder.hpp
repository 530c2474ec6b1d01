// The decoder of reorder_plugin/methods/pointer/network.py, with the greedy search of search.py.
#pragma once

#include <numeric>

#include "precedence.hpp"

namespace pointer {

class Decoder {
 public:
  Decoder(const Weights& weights, size_t state_size)
      : kernels_(weights.kernels),
        size_(weights["decoder.start"].rows),
        max_jump_(int(weights["decoder.jumps.weight"].rows / 2)),
        keys_and_inputs_(weights.affine("decoder.keys_and_inputs", 2 * size_, state_size)),
        from_input_(weights.affine("decoder.gru", 3 * size_, size_, "_ih_l0")),
        from_state_(weights.affine("decoder.gru", 3 * size_, size_, "_hh_l0")),
        jumps_(weights.affine("decoder.jumps", 2 * max_jump_ + 1, size_)),
        first_memory_(first_memory(weights.floats("decoder.start", size_))),
        precedence_weight_(weights.floats("decoder.precedence_weight", 1)[0]) {}

  // Fills `orders[sentences][words]`.
  void point(const Bytes& states, const std::vector<Pairs>& pairs, int32_t* orders) const {
    const size_t count = pairs.size(), words = pairs[0].words;
    Table keys(count * words, keys_and_inputs_.width()), inputs(count, size_), memory(count, size_);
    Table of_input(count, from_input_.width()), of_state(count, from_state_.width());
    Table jumps(count, jumps_.width());
    keys_and_inputs_.apply(states, keys);
    std::vector<Prefix> prefixes(pairs.begin(), pairs.end());
    for (size_t row = 0; row < count; ++row) std::copy_n(first_memory_[0], size_, memory[row]);
    for (size_t step = 0; step + 1 < words; ++step) {
      if (step > 0) {
        from_input_.apply({kernels_, inputs, count, size_}, of_input);
        for (size_t row = 0; row < count; ++row) {
          kernels_.step_gru(of_input[row], of_state[row], size_, memory[row]);
        }
      }
      const Bytes remembered(kernels_, memory, count, size_);
      jumps_.apply(remembered, jumps);
      if (step + 2 < words) from_state_.apply(remembered, of_state);
      for (size_t row = 0; row < count; ++row) {
        const Strided own{keys[row * words], keys.stride()};
        const int word = best_word(prefixes[row], memory[row], own, jumps[row]);
        prefixes[row].extend(word);
        orders[row * words + step] = word;
        std::copy_n(own[word] + size_, size_, inputs[row]);
      }
    }
    for (size_t row = 0; row < count; ++row) {  // The last word needs no choosing.
      orders[(row + 1) * words - 1] = prefixes[row].unused[0];
    }
  }

 private:
  struct Prefix {
    explicit Prefix(const Pairs& pairs) : log_precedence(pairs.log_precedence) {
      for (size_t word = 0; word < pairs.words; ++word) {
        const float* row = log_precedence[word];
        unused.push_back(int(word));
        precedes_rest.push_back(std::accumulate(row, row + pairs.words, 0.0));
      }
    }

    void extend(int word) {
      previous = word;
      unused.erase(std::find(unused.begin(), unused.end(), word));
      for (int other : unused) precedes_rest[other] -= log_precedence[other][word];
    }

    const Table& log_precedence;
    std::vector<int> unused;
    std::vector<double> precedes_rest;
    int previous = -1;
  };

  // The first step is the same for every sentence.
  Table first_memory(std::vector<float> start) const {
    Table memory = Table::zeros(1, size_), of_input(1, from_input_.width());
    from_input_.apply({kernels_, {start.data(), size_}, 1, size_}, of_input);
    kernels_.step_gru(of_input[0], from_state_.bias.data(), size_, memory[0]);
    return memory;
  }

  int best_word(const Prefix& prefix, const float* query, Strided keys, const float* jumps) const {
    int best = -1;
    double best_score = 0;
    for (int word : prefix.unused) {
      const int jump = std::clamp(word - prefix.previous, -max_jump_, max_jump_) + max_jump_;
      const double score = kernels_.dot(query, keys[word], size_) / std::sqrt(float(size_)) +
                           jumps[jump] + precedence_weight_ * prefix.precedes_rest[word];
      if (best < 0 || score > best_score) best = word, best_score = score;
    }
    return best;
  }

  const Kernels& kernels_;
  size_t size_;
  int max_jump_;
  Affine keys_and_inputs_, from_input_, from_state_, jumps_;
  Table first_memory_;
  float precedence_weight_;
};

}  // namespace pointer
