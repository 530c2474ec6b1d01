// The kernels for AVX2 and for AVX-512 with VNNI.
#pragma once

#include <immintrin.h>

#include "portable.hpp"

#define AVX2 __attribute__((target("avx2")))
#define VNNI __attribute__((target("avx512f,avx512bw,avx512vl,avx512vnni")))

namespace pointer {
namespace {

AVX2 inline __m256i load(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

AVX2 void multiply_avx2(const uint8_t* rows, const Tile& tile, int32_t* sums) {
  constexpr size_t kLanes = 8, kVectors = 2;
  const size_t depth = tile.depth;
  const __m256i ones = _mm256_set1_epi16(1);
  for (size_t column = 0; column < tile.used; column += kVectors * kLanes) {
    __m256i totals[kRows * kVectors];
#pragma GCC unroll 8
    for (size_t i = 0; i < kRows * kVectors; ++i) {
      totals[i] = load(tile.offsets + column + i % kVectors * kLanes);
    }
    for (size_t input = 0; input < depth; input += kDepth) {
      const int8_t* weights = tile.weights + input * kColumns + column * kDepth;
#pragma GCC unroll 8
      for (size_t i = 0; i < kRows * kVectors; ++i) {
        const auto four = bits_of<int32_t>(rows + i / kVectors * depth + input);
        const __m256i own = load(weights + i % kVectors * kLanes * kDepth);
        const __m256i pairs = _mm256_maddubs_epi16(_mm256_set1_epi32(four), own);
        totals[i] = _mm256_add_epi32(totals[i], _mm256_madd_epi16(pairs, ones));
      }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < kRows * kVectors; ++i) {
      int32_t* out = sums + i / kVectors * kColumns + column + i % kVectors * kLanes;
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), totals[i]);
    }
  }
}

VNNI void multiply_vnni(const uint8_t* rows, const Tile& tile, int32_t* sums) {
  constexpr size_t kLanes = 16, kVectors = kColumns / kLanes;
  const size_t depth = tile.depth;
  __m512i totals[kRows * kVectors];
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows * kVectors; ++i) {
    totals[i] = _mm512_loadu_si512(tile.offsets + i % kVectors * kLanes);
  }
  for (size_t input = 0; input < depth; input += kDepth) {
    const auto* weights = reinterpret_cast<const __m512i*>(tile.weights + input * kColumns);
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

const Kernels kAvx2 = KERNELS("avx2", multiply_avx2, on_avx2);
const Kernels kVnni = KERNELS("avx512-vnni", multiply_vnni, on_vnni);

std::vector<const Kernels*> supported() {
  std::vector<const Kernels*> found;
  if (!__builtin_cpu_supports("avx2")) return found;
  if (__builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vl")) {
    found.push_back(&kVnni);
  }
  found.push_back(&kAvx2);
  return found;
}

}  // namespace
}  // namespace pointer
