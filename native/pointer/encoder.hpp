// The BiLSTM of reorder_plugin/methods/pointer/network.py.
#pragma once

#include "embeddings.hpp"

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

  // What a token adds to the gates of the lowest layer, in each direction. It does not depend on
  // the sentence, so a token that comes again costs nothing.
  Table lowest_gates(Tokens& tokens) const {
    const size_t inputs = directions_[0].from_input.linear.inputs();
    const Bytes embedded(kernels_, {tokens.embedded.data(), inputs}, tokens.distinct, inputs);
    Table gates(tokens.distinct, 2 * width());
    for (bool backward : {false, true}) {
      const Strided half{gates[0] + backward * width(), gates.stride()};
      directions_[backward].from_input.apply(embedded, half);
    }
    return gates;
  }

  // From each word's row of `lowest`, `[sentences][words]`, to `[sentences][words][state]`.
  Bytes read(const Table& lowest, const size_t* rows, size_t sentences, size_t words) const {
    Table states(sentences * words, state_size()), gates(sentences, width());
    for (bool backward : {false, true}) {
      const size_t half = backward * width();
      const auto look_up = [&](size_t word) {
        return [&, word](size_t row) { return lowest[rows[row * words + word]] + half; };
      };
      run(directions_[backward].from_state, backward, look_up, sentences, words, gates, states);
    }
    for (size_t index = 2; index < directions_.size(); index += 2) {
      std::vector<Bytes> below;
      for (size_t word = 0; word < words; ++word) {
        const Strided column{states[word], words * state_size()};
        below.emplace_back(kernels_, column, sentences, state_size());
      }
      for (bool backward : {false, true}) {
        const Direction& lstm = directions_[index + backward];
        const auto multiply = [&](size_t word) {
          lstm.from_input.apply(below[word], gates);
          return [&](size_t row) { return gates[row]; };
        };
        run(lstm.from_state, backward, multiply, sentences, words, gates, states);
      }
    }
    return {kernels_, states, sentences * words, state_size()};
  }

 private:
  struct Direction {
    Affine from_input;
    Linear from_state;
  };

  size_t width() const { return directions_[0].from_input.width(); }

  // `inputs_at(word)(sentence)` is what the layer below adds to the gates.
  template <class InputsAt>
  void run(const Linear& from_state, bool backward, InputsAt inputs_at, size_t sentences,
           size_t words, Strided gates, Strided states) const {
    Table cells = Table::zeros(sentences, size_);
    Strided previous{};
    for (size_t step = 0; step < words; ++step) {
      const size_t word = backward ? words - 1 - step : step;
      const Strided current{states[word] + backward * size_, words * state_size()};
      const auto inputs = inputs_at(word);
      if (step > 0) from_state.add_products({kernels_, previous, sentences, size_}, inputs, gates);
      for (size_t row = 0; row < sentences; ++row) {
        kernels_.step_lstm(step > 0 ? gates[row] : inputs(row), size_, cells[row], current[row]);
      }
      previous = current;
    }
  }

  const Kernels& kernels_;
  size_t size_;
  std::vector<Direction> directions_;
};

}  // namespace pointer
