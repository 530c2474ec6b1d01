// Rows of numbers: as floats, and as the bytes that a linear layer multiplies.
//
// Each row has its own scale. The dynamic quantisation of PyTorch and of ONNX Runtime has one for
// the whole batch, which would make a sentence's order depend on its neighbours.
#pragma once

#include <algorithm>
#include <memory>

#include "kernels.hpp"

namespace pointer {

inline size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

// Rows of floats, `stride` apart.
struct Strided {
  float* data;
  size_t stride;
  float* operator[](size_t row) const { return data + row * stride; }
};

// Rows of floats that start unset, because most are overwritten at once.
class Table {
 public:
  Table(size_t rows, size_t columns) : values_(new float[rows * columns]), stride_(columns) {}

  static Table zeros(size_t rows, size_t columns) {
    Table table(rows, columns);
    std::fill_n(table[0], rows * columns, 0.0f);
    return table;
  }

  size_t stride() const { return stride_; }
  float* operator[](size_t row) { return values_.get() + row * stride_; }
  const float* operator[](size_t row) const { return values_.get() + row * stride_; }
  operator Strided() { return {values_.get(), stride_}; }

 private:
  std::unique_ptr<float[]> values_;
  size_t stride_;
};

class Bytes {
 public:
  Bytes(const Kernels& kernels, Strided rows, size_t count, size_t size)
      : depth_(round_up(size, kRun)), bytes_(round_up(count, kRows) * depth_), steps_(count) {
    for (size_t row = 0; row < count; ++row) {
      steps_[row] = kernels.quantize(rows[row], size, &bytes_[row * depth_]);
    }
  }

  size_t count() const { return steps_.size(); }
  const uint8_t* operator[](size_t row) const { return &bytes_[row * depth_]; }
  float step(size_t row) const { return steps_[row]; }

 private:
  size_t depth_;
  std::vector<uint8_t> bytes_;
  std::vector<float> steps_;
};

}  // namespace pointer
