#include "kernels.hpp"

#if defined(__x86_64__) && defined(__GNUC__)

#include <immintrin.h>

#include <cstring>

#define AVX2 __attribute__((target("avx2")))
#define VNNI __attribute__((target("avx512f,avx512bw,avx512vl,avx512vnni")))
// Plain loops, which the compiler vectorises anew inside each caller.
#define PORTABLE __attribute__((always_inline)) inline

namespace pointer {
namespace {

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

PORTABLE void add_scaled(const int32_t* __restrict sums, const int32_t* __restrict zero_sums,
                         const float* __restrict steps, float step, const float* start,
                         float* totals) {
#pragma GCC ivdep
  for (size_t i = 0; i < kColumns; ++i) {
    totals[i] = start[i] + float(sums[i] - zero_sums[i]) * steps[i] * step;
  }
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

AVX2 void multiply_avx2(const uint8_t* rows, size_t depth, const int8_t* tile, size_t used,
                        int32_t* sums) {
  constexpr size_t kLanes = 8, kVectors = 2;
  const __m256i ones = _mm256_set1_epi16(1);
  for (size_t column = 0; column < used; column += kVectors * kLanes) {
    __m256i totals[kRows][kVectors] = {};
    for (size_t input = 0; input < depth; input += kDepth) {
      const auto* weights =
          reinterpret_cast<const __m256i*>(tile + input * kColumns + column * kDepth);
      for (size_t row = 0; row < kRows; ++row) {
        const __m256i four = _mm256_set1_epi32(bits_of<int32_t>(rows + row * depth + input));
        for (size_t part = 0; part < kVectors; ++part) {
          const __m256i pairs = _mm256_maddubs_epi16(four, _mm256_loadu_si256(weights + part));
          totals[row][part] = _mm256_add_epi32(totals[row][part], _mm256_madd_epi16(pairs, ones));
        }
      }
    }
    for (size_t row = 0; row < kRows; ++row) {
      auto* out = reinterpret_cast<__m256i*>(sums + row * kColumns + column);
      for (size_t part = 0; part < kVectors; ++part) {
        _mm256_storeu_si256(out + part, totals[row][part]);
      }
    }
  }
}

VNNI void multiply_vnni(const uint8_t* rows, size_t depth, const int8_t* tile, size_t /*used*/,
                        int32_t* sums) {
  constexpr size_t kLanes = 16, kVectors = kColumns / kLanes;
  __m512i totals[kRows * kVectors];
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows * kVectors; ++i) totals[i] = _mm512_setzero_si512();
  for (size_t input = 0; input < depth; input += kDepth) {
    const auto* weights = reinterpret_cast<const __m512i*>(tile + input * kColumns);
#pragma GCC unroll 16
    for (size_t i = 0; i < kRows * kVectors; ++i) {
      const __m512i four = _mm512_set1_epi32(bits_of<int32_t>(rows + i / kVectors * depth + input));
      totals[i] = _mm512_dpbusd_epi32(totals[i], four, _mm512_loadu_si512(weights + i % kVectors));
    }
  }
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows * kVectors; ++i) _mm512_storeu_si512(sums + i * kLanes, totals[i]);
}

template <auto function, class... Arguments>
AVX2 auto on_avx2(Arguments... arguments) -> decltype(function(arguments...)) {
  return function(arguments...);
}

template <auto function, class... Arguments>
VNNI auto on_vnni(Arguments... arguments) -> decltype(function(arguments...)) {
  return function(arguments...);
}

const Kernels kAvx2{
    "avx2",             on_avx2<quantize>, multiply_avx2, on_avx2<add_scaled>,
    on_avx2<step_lstm>, on_avx2<step_gru>, on_avx2<dot>,  on_avx2<score_pair>};
const Kernels kVnni{
    "avx512-vnni",      on_vnni<quantize>, multiply_vnni, on_vnni<add_scaled>,
    on_vnni<step_lstm>, on_vnni<step_gru>, on_vnni<dot>,  on_vnni<score_pair>};

}  // namespace

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> found;
  if (__builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vl")) {
    found.push_back(&kVnni);
  }
  if (__builtin_cpu_supports("avx2")) found.push_back(&kAvx2);
  return found;
}

}  // namespace pointer

#else

std::vector<const pointer::Kernels*> pointer::available_kernels() { return {}; }

#endif
