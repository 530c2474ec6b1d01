// The forward-backward algorithm for the HMM of Vogel, Ney and Tillmann (1996).
//
// One sentence is read from left to right. Each of its words comes from a place in the other
// sentence, or from nothing, which keeps the place (Och and Ney 2003). The other sentence's words
// are the places 1 to n. Reading starts at place 0, and ends with a jump to place n + 1.
#pragma once

#include "matrix.hpp"

namespace aligning {

struct Trellis {
  Matrix emissions;              // [words][places]. The first and last place emit nothing.
  std::vector<float> from_null;  // [words]
  Matrix posteriors;             // [words][places]
  Matrix expected_jumps;         // [places][places]

  // `jumps` is [places][places]. No path goes on from a place that is less likely than `beam`.
  void run(const Matrix& jumps, float beam, bool count_jumps) {
    forward(jumps, beam);
    backward(jumps, count_jumps);
  }

 private:
  void forward(const Matrix& jumps, float beam) {
    const size_t words = emissions.rows(), places = emissions.columns(), width = emissions.width();
    posteriors.reshape(words, places);
    reached_.reset(words + 1, places);
    scales_.resize(words), ends_.assign(words + 1, 0), live_.resize(words * places);
    reached_[0][0] = 1;
    size_t last = 0;
    for (size_t word = 0; word < words; ++word) {
      float *linked = posteriors[word], *after = reached_[word + 1];
      const float *before = reached_[word], *emitted = emissions[word];
      const size_t first = last;
      for (size_t from = 0; from + 1 < places; ++from) {
        live_[last] = uint32_t(from);
        last += before[from] >= beam;
      }
      ends_[word + 1] = last;
      for (size_t to = 0; to < width; to += kLanes) {
        Block arriving{};
        for (size_t each = first; each < last; ++each) {
          arriving = arriving + block(jumps[live_[each]], to) * before[live_[each]];
        }
        block(after, to) = block(linked, to) = arriving * block(emitted, to);
      }
      const float null = from_null[word];
      for (size_t each = first; each < last; ++each)
        after[live_[each]] += before[live_[each]] * null;
      const float factor = scales_[word] = 1 / sum(after, width);
      scale(linked, factor, width), scale(after, factor, width);
    }
  }

  void backward(const Matrix& jumps, bool count_jumps) {
    const size_t words = emissions.rows(), places = emissions.columns(), width = emissions.width();
    const size_t end = places - 1;
    rows_.reset(3, places);
    float *rest = rows_[0], *earlier = rows_[1], *arriving = rows_[2], total = 0;
    for (size_t from = 0; from < end; ++from) total += reached_[words][from] * jumps[from][end];
    for (size_t from = 0; from < end; ++from) rest[from] = jumps[from][end] / total;
    if (count_jumps) {
      expected_jumps.reset(places, places);
      for (size_t from = 0; from < end; ++from) {
        expected_jumps[from][end] = reached_[words][from] / total;
      }
    }
    for (size_t word = words; word-- > 0; std::swap(rest, earlier)) {
      float* linked = posteriors[word];
      const float *emitted = emissions[word], factor = scales_[word];
      for (size_t to = 0; to < width; to += kLanes) {
        block(linked, to) = block(linked, to) * block(rest, to);
        block(arriving, to) = block(rest, to) * block(emitted, to) * factor;
        block(earlier, to) = Block{};
      }
      const float null = from_null[word] * factor;
      for (size_t each = ends_[word], last = ends_[word + 1]; each < last; ++each) {
        const size_t from = live_[each];
        const float* row = jumps[from];
        Block onward{};
        for (size_t to = 0; to < width; to += kLanes) {
          onward = onward + block(row, to) * block(arriving, to);
        }
        earlier[from] = sum(onward) + rest[from] * null;
        if (!count_jumps) continue;
        float *counts = expected_jumps[from], before = reached_[word][from];
        for (size_t to = 0; to < width; to += kLanes) {
          block(counts, to) = block(counts, to) + block(arriving, to) * before;
        }
      }
    }
    if (!count_jumps) return;
    float* counts = expected_jumps[0];
    for (size_t at = 0; at < end * width; at += kLanes) {
      block(counts, at) = block(counts, at) * block(jumps[0], at);
    }
  }

  Matrix reached_;  // The forward probabilities, with each row scaled to sum to one.
  Matrix rows_;
  std::vector<float> scales_;
  std::vector<uint32_t> live_;  // The places within the beam, word after word.
  std::vector<size_t> ends_;    // Where each word's part of them ends.
};

}  // namespace aligning
