// The forward-backward algorithm for the HMM of Vogel, Ney and Tillmann (1996).
//
// One sentence is read from left to right. Each of its words comes from a place in the other
// sentence, or from nothing, which keeps the place (Och and Ney 2003). The other sentence's words
// are the places 1 to n. Reading starts at place 0, and ends with a jump to place n + 1.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace aligning {

class Matrix {
 public:
  void reset(size_t rows, size_t columns) {
    rows_ = rows, columns_ = columns;
    values_.assign(rows * columns, 0);
  }
  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  float* operator[](size_t row) { return values_.data() + row * columns_; }
  const float* operator[](size_t row) const { return values_.data() + row * columns_; }

 private:
  size_t rows_ = 0, columns_ = 0;
  std::vector<float> values_;
};

struct Trellis {
  Matrix emissions;               // [words][places]. The first and last place emit nothing.
  std::vector<float> from_null;   // [words]
  Matrix posteriors;              // [words][places]
  Matrix expected_jumps;          // [places][places]

  // Model 1: every place is as likely as any other.
  void run_without_jumps() {
    const size_t places = emissions.columns();
    posteriors = emissions;
    for (size_t word = 0; word < emissions.rows(); ++word) {
      float* row = posteriors[word];
      float total = from_null[word] * float(places - 2);
      for (size_t place = 0; place < places; ++place) total += row[place];
      for (size_t place = 0; place < places; ++place) row[place] /= total;
    }
  }

  // `jumps` is [places][places].
  void run(const Matrix& jumps) {
    forward(jumps);
    backward(jumps);
  }

 private:
  static constexpr float kNegligible = 1e-7f;  // Most places are, and skipping them saves most work.

  void forward(const Matrix& jumps) {
    const size_t words = emissions.rows(), places = emissions.columns();
    posteriors.reset(words, places);
    reached_.reset(words + 1, places);
    scales_.resize(words);
    reached_[0][0] = 1;
    for (size_t word = 0; word < words; ++word) {
      float *__restrict linked = posteriors[word], *__restrict after = reached_[word + 1];
      const float* before = reached_[word];
      for (size_t from = 0; from + 1 < places; ++from) {
        if (before[from] < kNegligible) continue;
        for (size_t to = 0; to < places; ++to) linked[to] += before[from] * jumps[from][to];
      }
      float total = 0;
      for (size_t to = 0; to < places; ++to) {
        linked[to] *= emissions[word][to];
        total += after[to] = linked[to] + before[to] * from_null[word];
      }
      const float scale = scales_[word] = 1 / total;
      for (size_t to = 0; to < places; ++to) linked[to] *= scale, after[to] *= scale;
    }
  }

  void backward(const Matrix& jumps) {
    const size_t words = emissions.rows(), places = emissions.columns(), end = places - 1;
    std::vector<float> rest(places), arriving(places);
    expected_jumps.reset(places, places);
    float total = 0;
    for (size_t from = 0; from < end; ++from) total += reached_[words][from] * jumps[from][end];
    for (size_t from = 0; from < end; ++from) {
      rest[from] = jumps[from][end] / total;
      expected_jumps[from][end] = reached_[words][from] / total;
    }
    for (size_t word = words; word-- > 0;) {
      for (size_t to = 0; to < places; ++to) {
        posteriors[word][to] *= rest[to];
        arriving[to] = rest[to] * emissions[word][to] * scales_[word];
      }
      for (size_t from = 0; from < end; ++from) {
        const float before = reached_[word][from];
        if (before < kNegligible) {
          rest[from] = 0;
          continue;
        }
        float *__restrict counts = expected_jumps[from], onward = 0;
        for (size_t to = 0; to < places; ++to) {
          onward += jumps[from][to] * arriving[to];
          counts[to] += before * arriving[to];
        }
        rest[from] = onward + rest[from] * from_null[word] * scales_[word];
      }
    }
    for (size_t from = 0; from < end; ++from) {
      for (size_t to = 0; to < places; ++to) expected_jumps[from][to] *= jumps[from][to];
    }
  }

  Matrix reached_;  // The forward probabilities, with each row scaled to sum to one.
  std::vector<float> scales_;
};

}  // namespace aligning
