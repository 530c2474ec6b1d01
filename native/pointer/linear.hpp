// A linear layer in int8.
//
// Each row of inputs has its own scale. The dynamic quantisation of PyTorch and of ONNX Runtime
// has one for the whole batch, which would make a sentence's order depend on its neighbours.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels.hpp"

namespace pointer {

inline size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

// Rows of floats, `stride` apart.
struct Strided {
  float* data;
  size_t stride;
  float* operator[](size_t row) const { return data + row * stride; }
};

// Rows of floats that start as zeros.
class Table {
 public:
  Table(size_t rows, size_t columns) : values_(rows * columns), stride_(columns) {}
  size_t stride() const { return stride_; }
  float* operator[](size_t row) { return &values_[row * stride_]; }
  const float* operator[](size_t row) const { return &values_[row * stride_]; }
  operator Strided() { return {values_.data(), stride_}; }

 private:
  std::vector<float> values_;
  size_t stride_;
};

class Linear {
 public:
  // `weights` is [outputs][inputs], as in PyTorch.
  Linear(const Kernels& kernels, const float* weights, size_t outputs, size_t inputs)
      : kernels_(&kernels),
        inputs_(inputs),
        depth_(round_up(inputs, kDepth)),
        steps_(round_up(outputs, kColumns)),
        zero_sums_(steps_.size()),
        tiles_(steps_.size() * depth_ / sizeof(Line)) {
    for (size_t output = 0; output < outputs; ++output) pack(weights + output * inputs, output);
  }

  size_t inputs() const { return inputs_; }
  // The outputs, and padding after them.
  size_t width() const { return steps_.size(); }

  // Adds each row's product to its row of `totals`, which has room for `width()`.
  void add_products(Strided rows, size_t count, Strided totals) const {
    std::vector<uint8_t> bytes(round_up(count, kRows) * depth_);
    std::vector<float> row_steps(count);
    for (size_t row = 0; row < count; ++row) {
      row_steps[row] = kernels_->quantize(rows[row], inputs_, &bytes[row * depth_]);
    }
    alignas(Line) int32_t sums[kRows * kColumns];
    for (size_t column = 0; column < width(); column += kColumns) {  // A tile stays in the cache.
      const int8_t* tile = reinterpret_cast<const int8_t*>(tiles_.data()) + column * depth_;
      for (size_t first = 0; first < count; first += kRows) {
        kernels_->multiply(&bytes[first * depth_], depth_, tile, sums);
        for (size_t row = first; row < std::min(first + kRows, count); ++row) {
          kernels_->add_scaled(sums + (row - first) * kColumns, &zero_sums_[column],
                               &steps_[column], row_steps[row], totals[row] + column);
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
  size_t inputs_, depth_;
  std::vector<float> steps_;
  std::vector<int32_t> zero_sums_;  // What a row of zeros gives.
  std::vector<Line> tiles_;
};

}  // namespace pointer
