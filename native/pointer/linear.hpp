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
        depth_(round_up(inputs, kRun)),
        steps_(round_up(outputs, kColumns)),
        offsets_(width()),
        tiles_(width() * depth_ / sizeof(Line)) {
    for (size_t output = 0; output < outputs; ++output) pack(weights + output * inputs, output);
  }

  size_t inputs() const { return inputs_; }
  // The outputs, and padding after them.
  size_t width() const { return steps_.size(); }

  // Each row of `totals`, which has room for `width()`, becomes `start(row)` plus its product.
  template <class Start>
  void add_products(const Bytes& rows, Start start, Strided totals) const {
    alignas(Line) int32_t sums[kRows * kColumns] = {};
    for (size_t block = 0; block < rows.count(); block += kBlock) {
      const size_t end = std::min(block + kBlock, rows.count());
      for (size_t column = 0; column < width(); column += kColumns) {
        const Tile tile{depth_, std::min(kColumns, outputs_ - column),
                        reinterpret_cast<const int8_t*>(tiles_.data()) + column * depth_,
                        &offsets_[column]};
        for (size_t first = block; first < end; first += kRows) {
          const size_t last = std::min(first + kRows, end);
          for (size_t row = first; row < last; ++row) prefetch(start(row) + column);
          kernels_->multiply(rows[first], tile, sums);
          for (size_t row = first; row < last; ++row) {
            kernels_->add_scaled(sums + (row - first) * kColumns, &steps_[column], rows.step(row),
                                 start(row) + column, totals[row] + column);
          }
        }
      }
    }
  }

 private:
  static constexpr size_t kBlock = 32;  // Rows that stay in the cache beside a tile.

  struct alignas(64) Line {
    int8_t bytes[64];
  };

  static void prefetch([[maybe_unused]] const float* columns) {
#ifdef __GNUC__
    for (size_t i = 0; i < kColumns; i += 16) __builtin_prefetch(columns + i);
#endif
  }

  void pack(const float* weights, size_t output) {
    const size_t first = output / kColumns * kColumns, column = output - first;
    int8_t* tile = reinterpret_cast<int8_t*>(tiles_.data()) + first * depth_;
    float largest = 1e-30f;
    for (size_t input = 0; input < inputs_; ++input) {
      largest = std::max(largest, std::abs(weights[input]));
    }
    steps_[output] = largest / kMaxWeight;
    for (size_t input = 0; input < inputs_; ++input) {
      const auto byte = int8_t(std::lround(weights[input] / steps_[output]));
      tile[(input / kDepth * kColumns + column) * kDepth + input % kDepth] = byte;
      offsets_[output] -= kZero * byte;
    }
  }

  const Kernels* kernels_;
  size_t inputs_, outputs_, depth_;
  std::vector<float> steps_;
  std::vector<int32_t> offsets_;
  std::vector<Line> tiles_;
};

}  // namespace pointer
