// A linear layer in int8.
#pragma once

#include <cmath>

#include "rows.hpp"

namespace pointer {

class Linear {
 public:
  // `weights` is [outputs][inputs], as in PyTorch.
  Linear(const Kernels& kernels, const float* weights, size_t outputs, size_t inputs)
      : kernels_(&kernels),
        inputs_(inputs),
        outputs_(outputs),
        depth_(round_up(inputs, kDepth)),
        steps_(round_up(outputs, kColumns)),
        zero_sums_(steps_.size()),
        tiles_(steps_.size() * depth_ / sizeof(Line)) {
    for (size_t output = 0; output < outputs; ++output) pack(weights + output * inputs, output);
  }

  size_t inputs() const { return inputs_; }
  // The outputs, and padding after them.
  size_t width() const { return steps_.size(); }

  // Each row of `totals`, which has room for `width()`, becomes `start(row)` plus its product.
  template <class Start>
  void add_products(const Bytes& rows, Start start, Strided totals) const {
    alignas(Line) int32_t sums[kRows * kColumns] = {};
    for (size_t column = 0; column < width(); column += kColumns) {  // A tile stays in the cache.
      const int8_t* tile = reinterpret_cast<const int8_t*>(tiles_.data()) + column * depth_;
      const size_t used = std::min(kColumns, outputs_ - column);
      for (size_t first = 0; first < rows.count(); first += kRows) {
        kernels_->multiply(rows[first], depth_, tile, used, sums);
        for (size_t row = first; row < std::min(first + kRows, rows.count()); ++row) {
          kernels_->add_scaled(sums + (row - first) * kColumns, &zero_sums_[column],
                               &steps_[column], rows.step(row), start(row) + column,
                               totals[row] + column);
        }
      }
    }
  }

 private:
  struct alignas(64) Line {
    int8_t bytes[64];
  };

  void pack(const float* weights, size_t output) {
    float largest = 1e-30f;
    for (size_t input = 0; input < inputs_; ++input) {
      largest = std::max(largest, std::abs(weights[input]));
    }
    steps_[output] = largest / kMaxWeight;
    int8_t* tile = reinterpret_cast<int8_t*>(tiles_.data()) + output / kColumns * kColumns * depth_;
    for (size_t input = 0; input < inputs_; ++input) {
      const auto byte = int8_t(std::lround(weights[input] / steps_[output]));
      tile[(input / kDepth * kColumns + output % kColumns) * kDepth + input % kDepth] = byte;
      zero_sums_[output] += kZero * byte;
    }
  }

  const Kernels* kernels_;
  size_t inputs_, outputs_, depth_;
  std::vector<float> steps_;
  std::vector<int32_t> zero_sums_;  // What a row of zeros gives.
  std::vector<Line> tiles_;
};

}  // namespace pointer
