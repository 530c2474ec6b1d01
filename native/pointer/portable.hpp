// The kernels that are plain loops, which the compiler vectorises anew inside each caller.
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

// Rounded once on every processor. The compiler may fuse no other product with a sum.
PORTABLE float fused(float a, float b, float c) { return __builtin_fmaf(a, b, c); }

// The first coefficient is the constant.
template <class... Higher>
PORTABLE float polynomial(float x, float first, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return (void)x, first;
  } else {
    return fused(polynomial(x, higher...), x, first);
  }
}

PORTABLE float clamped(float x, float limit) {
  x = x < limit ? x : limit;
  return x > -limit ? x : -limit;
}

PORTABLE float quantize(const float* __restrict values, size_t size, uint8_t* __restrict bytes) {
  int32_t largest = 0;  // The bits of positive floats sort as the floats do, and vectorise better.
  for (size_t i = 0; i < size; ++i) {
    const int32_t magnitude = bits_of<int32_t>(values + i) & INT32_MAX;
    largest = magnitude > largest ? magnitude : largest;
  }
  const float step = bits_of<float>(&largest) / kZero + 1e-30f, steps_in_one = 1 / step;
  for (size_t i = 0; i < size; ++i) {
    bytes[i] = uint8_t(int32_t(fused(values[i], steps_in_one, kZero + 0.5f)));
  }
  return step;
}

PORTABLE void add_scaled(const int32_t* __restrict sums, const float* __restrict steps, float step,
                         const float* start, float* totals) {
#pragma GCC ivdep
  for (size_t i = 0; i < kColumns; ++i) totals[i] = fused(sums[i] * steps[i], step, start[i]);
}

// A fitted ratio, to within 8e-4, which is far below the step of a byte.
PORTABLE float fast_tanh(float x) {
  x = clamped(x, 4.5f);
  const float square = x * x;
  return x * polynomial(square, 0.997978f, 0.0783535f) /
         polynomial(square, 1, 0.406869f, 0.00585385f);
}

// (1 + tanh(x / 2)) / 2, with the halves inside the coefficients.
PORTABLE float fast_sigmoid(float x) {
  x = clamped(x, 9);
  const float square = x * x;
  const float above = polynomial(square, 0.997978f / 4, 0.0783535f / 16);
  return fused(x, above / polynomial(square, 1, 0.406869f / 4, 0.00585385f / 16), 0.5f);
}

// Short loops, since a processor overlaps only the few turns that it can see.
PORTABLE void step_lstm(const float* __restrict gates, size_t size, float* __restrict cells,
                        float* __restrict states) {
  for (size_t i = 0; i < size; ++i) {
    states[i] = fast_sigmoid(gates[i]) * fast_tanh(gates[2 * size + i]);
  }
  for (size_t i = 0; i < size; ++i) {
    cells[i] = fused(fast_sigmoid(gates[size + i]), cells[i], states[i]);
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
    const float fresh = fast_tanh(fused(reset, of_state[2 * size + i], of_input[2 * size + i]));
    states[i] = fused(update, states[i] - fresh, fresh);
  }
}

// The sum of `one(i) * other[i]`.
template <class One>
PORTABLE float sum_of_products(One one, const float* other, size_t size) {
  constexpr size_t kLanes = 16;  // Fixed, so that the sum is rounded alike at every vector width.
  float lanes[kLanes] = {}, total = 0;
  size_t start = 0;
  for (; start + kLanes <= size; start += kLanes) {
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) {
      lanes[lane] = fused(one(start + lane), other[start + lane], lanes[lane]);
    }
  }
  for (; start < size; ++start) total += one(start) * other[start];
  float four[4];
#pragma GCC unroll 1
  for (size_t i = 0; i < 4; ++i)
    four[i] = (lanes[i] + lanes[i + 8]) + (lanes[i + 4] + lanes[i + 12]);
  return total + ((four[0] + four[2]) + (four[1] + four[3]));
}

PORTABLE float dot(const float* one, const float* other, size_t size) {
  const auto element = [&](size_t i) __attribute__((always_inline)) { return one[i]; };
  return sum_of_products(element, other, size);
}

PORTABLE float score_pair(const float* left, const float* right, const float* distance,
                          const float* weights, size_t size) {
  const auto hidden = [&](size_t i) __attribute__((always_inline)) {
    const float sum = left[i] + right[i] + distance[i];
    return sum > 0 ? sum : 0;
  };
  return sum_of_products(hidden, weights, size);
}

// min(x, 0) - log(1 + exp(-|x|)), to within 1e-5. The C library's would not vectorise.
PORTABLE void log_sigmoid(const float* __restrict logits, size_t size, float* __restrict logs) {
  for (size_t i = 0; i < size; ++i) {
    const float x = logits[i], small = clamped(__builtin_fabsf(x), 32) / -32;
    float power = polynomial(small, 1, 1, 1 / 2.f, 1 / 6.f, 1 / 24.f, 1 / 120.f);
    for (int times = 0; times < 5; ++times) power *= power;
    const float ratio = power / (2 + power);  // The logarithm is twice its atanh.
    const float series = polynomial(ratio * ratio, 2, 2 / 3.f, 2 / 5.f, 2 / 7.f, 2 / 9.f);
    logs[i] = fused(-ratio, series, x < 0 ? x : 0);
  }
}

}  // namespace pointer

// The kernels for one target. `on<function>` is the function, compiled for that target.
#define KERNELS(name, multiply, on)                                                     \
  Kernels {                                                                             \
    name, multiply, on<quantize>, on<add_scaled>, on<step_lstm>, on<step_gru>, on<dot>, \
        on<score_pair>, on<log_sigmoid>                                                 \
  }
