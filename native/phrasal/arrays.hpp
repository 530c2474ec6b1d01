// Views of arrays that Python owns, and the checks that make them safe to index.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

namespace phrasal {

using Word = int32_t;

// Reaches Python as a ValueError.
inline void require(bool condition, const char* fault) {
  if (!condition) throw std::invalid_argument(fault);
}

template <class T>
struct View {
  const T* data = nullptr;
  size_t count = 0;

  size_t size() const { return count; }
  const T* begin() const { return data; }
  const T* end() const { return data + count; }
  const T& operator[](size_t index) const { return data[index]; }
};

inline bool all_within(View<int32_t> values, int64_t low, int64_t end) {
  return std::all_of(values.begin(), values.end(), [=](int32_t v) { return low <= v && v < end; });
}

// The bound keeps sums of these numbers finite too.
inline bool all_moderate(View<float> values) {
  size_t moderate = 0;
  for (float value : values) moderate += std::abs(value) < 1e9f;
  return moderate == values.size();
}

// Rows of different lengths, end to end. Row i is values[offsets[i], offsets[i + 1]).
template <class T>
class Ragged {
 public:
  Ragged(View<T> values, View<int64_t> offsets) : values_(values), offsets_(offsets) {
    require(offsets.size() > 0 && offsets[0] == 0 &&
                std::is_sorted(offsets.begin(), offsets.end()) &&
                offsets[offsets.size() - 1] == int64_t(values.size()),
            "the offsets do not fit their rows");
  }

  size_t size() const { return offsets_.size() - 1; }
  View<T> values() const { return values_; }
  View<T> operator[](size_t row) const {
    return {values_.data + offsets_[row], size_t(offsets_[row + 1] - offsets_[row])};
  }

 private:
  View<T> values_;
  View<int64_t> offsets_;
};

}  // namespace phrasal
