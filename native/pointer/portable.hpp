// The kernels that are plain loops, which the compiler vectorises anew inside each caller.
// Any change to their rounding changes some orders of the models that users have stored.
#pragma once

#include <cstring>

#include "kernels.hpp"

#define PORTABLE __attribute__((always_inline)) inline

namespace pointer {

template <class To, class From>
PORTABLE To bits_of(const From* from) {
  To to;
  std::memcpy(&to, from, sizeof to);
  return to;
}

PORTABLE float quantize(const float* __restrict values, size_t size, uint8_t* __restrict bytes) {
  int32_t largest = 0;  // The bits of positive floats sort as the floats do, and vectorise better.
  for (size_t i = 0; i < size; ++i) {
    const int32_t magnitude = bits_of<int32_t>(values + i) & INT32_MAX;
    largest = magnitude > largest ? magnitude : largest;
  }
  const float step = bits_of<float>(&largest) / 127 + 1e-30f, steps_in_one = 1 / step;
  for (size_t i = 0; i < size; ++i) {
    bytes[i] = uint8_t(int32_t(values[i] * steps_in_one + (kZero + 0.5f)));
  }
  return step;
}

PORTABLE void add_scaled(const int32_t* __restrict sums, const float* __restrict steps, float step,
                         const float* start, float* totals) {
#pragma GCC ivdep
  for (size_t i = 0; i < kColumns; ++i) totals[i] = start[i] + float(sums[i]) * steps[i] * step;
}

// Lambert's continued fraction, to within 1e-4.
PORTABLE float fast_tanh(float x) {
  x = x < 4.97f ? x : 4.97f;
  x = x > -4.97f ? x : -4.97f;
  const float square = x * x;
  return x * (135135 + square * (17325 + square * (378 + square))) /
         (135135 + square * (62370 + square * (3150 + square * 28)));
}

PORTABLE float fast_sigmoid(float x) { return 0.5f + 0.5f * fast_tanh(0.5f * x); }

PORTABLE void step_lstm(const float* __restrict gates, size_t size, float* __restrict cells,
                        float* __restrict states) {
  for (size_t i = 0; i < size; ++i) {
    cells[i] = fast_sigmoid(gates[size + i]) * cells[i] +
               fast_sigmoid(gates[i]) * fast_tanh(gates[2 * size + i]);
  }
  for (size_t i = 0; i < size; ++i) {
    states[i] = fast_sigmoid(gates[3 * size + i]) * fast_tanh(cells[i]);
  }
}

PORTABLE void step_gru(const float* __restrict of_input, const float* __restrict of_state,
                       size_t size, float* __restrict states) {
  for (size_t i = 0; i < size; ++i) {
    const float reset = fast_sigmoid(of_input[i] + of_state[i]);
    const float update = fast_sigmoid(of_input[size + i] + of_state[size + i]);
    const float fresh = fast_tanh(of_input[2 * size + i] + reset * of_state[2 * size + i]);
    states[i] = fresh + update * (states[i] - fresh);
  }
}

template <class Term>
PORTABLE float sum(size_t size, Term term) {
  constexpr size_t kLanes = 16;  // Fixed, so that the sum is rounded alike at every vector width.
  float lanes[kLanes] = {}, total = 0;
  size_t start = 0;
  for (; start + kLanes <= size; start += kLanes) {
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) lanes[lane] += term(start + lane);
  }
  for (; start < size; ++start) total += term(start);
  for (size_t lane = 0; lane < 4; ++lane) {
    total += (lanes[lane] + lanes[lane + 4]) + (lanes[lane + 8] + lanes[lane + 12]);
  }
  return total;
}

PORTABLE float dot(const float* one, const float* other, size_t size) {
  return sum(size, [&](size_t i) __attribute__((always_inline)) { return one[i] * other[i]; });
}

PORTABLE float score_pair(const float* left, const float* right, const float* distance,
                          const float* weights, size_t size) {
  return sum(size, [&](size_t i) __attribute__((always_inline)) {
    const float hidden = left[i] + right[i] + distance[i];
    return (hidden > 0 ? hidden : 0) * weights[i];
  });
}

}  // namespace pointer

// The kernels for one target. `on<function>` is the function, compiled for that target.
#define KERNELS(name, multiply, on)                                                     \
  Kernels {                                                                             \
    name, multiply, on<quantize>, on<add_scaled>, on<step_lstm>, on<step_gru>, on<dot>, \
        on<score_pair>                                                                  \
  }
