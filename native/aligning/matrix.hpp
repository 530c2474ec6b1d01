// Matrices whose rows are whole blocks of eight floats, so that no loop needs a scalar tail.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace aligning {

constexpr size_t kLanes = 8;
constexpr size_t padded(size_t size) { return (size + kLanes - 1) / kLanes * kLanes; }

#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wpsabi"  // No block is passed to code outside this module.
using Block = float __attribute__((vector_size(4 * kLanes), aligned(4)));
#else
struct Block {
  float lanes[kLanes];
  float& operator[](size_t lane) { return lanes[lane]; }
  float operator[](size_t lane) const { return lanes[lane]; }
  friend Block operator+(Block one, const Block& other) {
    for (size_t lane = 0; lane < kLanes; ++lane) one[lane] += other[lane];
    return one;
  }
  friend Block operator*(Block one, const Block& other) {
    for (size_t lane = 0; lane < kLanes; ++lane) one[lane] *= other[lane];
    return one;
  }
  friend Block operator*(Block one, float factor) {
    for (float& lane : one.lanes) lane *= factor;
    return one;
  }
};
#endif

inline Block& block(float* row, size_t start) { return *reinterpret_cast<Block*>(row + start); }
inline const Block& block(const float* row, size_t start) {
  return *reinterpret_cast<const Block*>(row + start);
}

inline float sum(const Block& x) {
  return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

// `size` is a multiple of `kLanes`, here and below.
inline void add(const float* term, float* total, size_t size) {
  for (size_t at = 0; at < size; at += kLanes)
    block(total, at) = block(total, at) + block(term, at);
}

inline void scale(float* row, float factor, size_t size) {
  for (size_t at = 0; at < size; at += kLanes) block(row, at) = block(row, at) * factor;
}

inline float sum(const float* row, size_t size) {
  Block total{};
  for (size_t at = 0; at < size; at += kLanes) total = total + block(row, at);
  return sum(total);
}

class Matrix {
 public:
  // Fills it with zeros.
  void reset(size_t rows, size_t columns) {
    reshape(rows, columns);
    std::fill_n((*this)[0], rows * width_, 0.0f);
  }
  // Leaves whatever was there.
  void reshape(size_t rows, size_t columns) {
    rows_ = rows, columns_ = columns, width_ = padded(columns);
    if (values_.size() * kLanes < rows * width_) values_.resize(rows * width_ / kLanes);
  }
  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  size_t width() const { return width_; }  // With the padding.
  float* operator[](size_t row) { return reinterpret_cast<float*>(values_.data()) + row * width_; }
  const float* operator[](size_t row) const {
    return reinterpret_cast<const float*>(values_.data()) + row * width_;
  }

 private:
  size_t rows_ = 0, columns_ = 0, width_ = 0;
  struct alignas(4 * kLanes) Aligned {
    float lanes[kLanes];
  };
  std::vector<Aligned> values_;
};

}  // namespace aligning
