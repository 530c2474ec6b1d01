// The BiLSTM of reorder_plugin/pointer/encoder.py.
#pragma once

#include "weights.hpp"

namespace pointer {

class Encoder {
 public:
  Encoder(const Weights& weights, size_t inputs, size_t layers)
      : kernels_(weights.kernels), size_(weights["encoder.lstm.weight_hh_l0"].columns) {
    for (size_t layer = 0; layer < layers; ++layer, inputs = state_size()) {
      for (const char* way : {"", "_reverse"}) {
        const std::string name = "_l" + std::to_string(layer) + way;
        Affine input = weights.affine("encoder.lstm", 4 * size_, inputs, "_ih" + name);
        Affine state = weights.affine("encoder.lstm", 4 * size_, size_, "_hh" + name);
        for (size_t gate = 0; gate < input.width(); ++gate) input.bias[gate] += state.bias[gate];
        directions_.push_back({std::move(input), std::move(state.linear)});
      }
    }
  }

  size_t state_size() const { return 2 * size_; }

  // From `[sentences][words][inputs]` to `[sentences][words][state]`.
  std::vector<float> read(std::vector<float> below, size_t sentences, size_t words) const {
    for (size_t index = 0; index < directions_.size(); index += 2) {
      std::vector<float> states(sentences * words * state_size());
      for (bool backward : {false, true}) {
        run(directions_[index + backward], backward, below.data(), sentences, words, states.data());
      }
      below.swap(states);
    }
    return below;
  }

 private:
  struct Direction {
    Affine from_input;
    Linear from_state;
  };

  void run(const Direction& lstm, bool backward, float* below, size_t sentences, size_t words,
           float* states) const {
    const size_t inputs = lstm.from_input.linear.inputs();
    Table gates(sentences, lstm.from_input.width()), cells(sentences, size_);
    Strided previous{};
    for (size_t step = 0; step < words; ++step) {
      const size_t word = backward ? words - 1 - step : step;
      const Strided current{states + (2 * word + backward) * size_, words * state_size()};
      lstm.from_input.apply({below + word * inputs, words * inputs}, sentences, gates);
      if (step > 0) lstm.from_state.add_products(previous, sentences, gates);
      for (size_t row = 0; row < sentences; ++row) {
        kernels_.step_lstm(gates[row], size_, cells[row], current[row]);
      }
      previous = current;
    }
  }

  const Kernels& kernels_;
  size_t size_;
  std::vector<Direction> directions_;
};

}  // namespace pointer
