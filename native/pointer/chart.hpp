// The best BTG order of one sentence, as reorder_plugin/methods/pointer/btg.py finds it for a
// batch.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace pointer {

class Chart {
 public:
  explicit Chart(size_t words) : size_(words + 1), summed_(size_ * size_), best_(summed_) {}

  // `precedence(left, right)` scores keeping two words in their order, against swapping them.
  template <class Precedence>
  void search(Precedence precedence, int32_t* order) {
    for (size_t left = 0; left + 1 < size_; ++left) {
      double row = 0;
      for (size_t right = left + 1; right + 1 < size_; ++right) {
        row -= precedence(left, right);
        summed_[at(left + 1, right + 1)] = summed_[at(left, right + 1)] + row;
      }
      summed_[at(left + 1, left + 1)] = summed_[at(left, left + 1)];
    }
    for (size_t width = 2; width < size_; ++width) {
      for (size_t start = 0; start + width < size_; ++start) fill(start, start + width);
    }
    follow(0, size_ - 1, order);
  }

 private:
  size_t at(size_t start, size_t end) const { return start * size_ + end; }

  double gain_of_swap(size_t start, size_t middle, size_t end) const {
    return summed_[at(middle, end)] - summed_[at(start, end)] - summed_[at(middle, middle)] +
           summed_[at(start, middle)];
  }

  double value(size_t start, size_t middle, size_t end) const {
    const double gain = gain_of_swap(start, middle, end);
    return best_[at(start, middle)] + best_[at(middle, end)] + (gain + std::abs(gain)) / 2;
  }

  // It has no branch to guess wrong. The split is found again for the few spans that need it.
  void fill(size_t start, size_t end) {
    double best = 0;
    for (size_t middle = start + 1; middle < end; ++middle) {
      best = std::max(best, value(start, middle, end));
    }
    best_[at(start, end)] = best;
  }

  int32_t* follow(size_t start, size_t end, int32_t* order) const {
    if (end - start == 1) {
      *order = int32_t(start);
      return order + 1;
    }
    size_t middle = start + 1;
    while (middle + 1 < end && value(start, middle, end) < best_[at(start, end)]) ++middle;
    return gain_of_swap(start, middle, end) > 0 ? follow(start, middle, follow(middle, end, order))
                                                : follow(middle, end, follow(start, middle, order));
  }

  size_t size_;
  // summed_[x][y] is the gain from swapping each word before x with each later word before y.
  std::vector<double> summed_, best_;
};

}  // namespace pointer
