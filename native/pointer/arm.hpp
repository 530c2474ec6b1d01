// The kernels for 64-bit ARM, with and without its dot-product instructions.
#pragma once

#include <arm_neon.h>

#include "portable.hpp"

#if defined(__ARM_FEATURE_DOTPROD)  // As on Apple's processors.
#define DOT
#define HAS_DOT true
#elif defined(__linux__) && !defined(__clang__)
#include <sys/auxv.h>
#define DOT __attribute__((target("arch=armv8.2-a+dotprod")))
#define HAS_DOT (getauxval(AT_HWCAP) & HWCAP_ASIMDDP)
#endif

namespace pointer {
namespace {

void multiply_neon(const uint8_t* rows, const Tile& tile, int32_t* sums) {
  for (size_t column = 0; column < tile.used; column += 4) {
    int32x4_t totals[kRows][2] = {};  // Each holds both halves of two columns.
    for (size_t run = 0; run < tile.depth; run += kRun) {
      int16x8_t parts[kRows][2] = {};
      for (size_t input = run; input < run + kRun; input += kDepth) {
        const int8x16_t weights = vld1q_s8(tile.weights + input * kColumns + column * kDepth);
#pragma GCC unroll 4
        for (size_t row = 0; row < kRows; ++row) {
          const int32x4_t bytes = vdupq_n_s32(bits_of<int32_t>(rows + row * tile.depth + input));
          const int8x16_t four = vsubq_s8(vreinterpretq_s8_s32(bytes), vdupq_n_s8(kZero));
          parts[row][0] = vmlal_s8(parts[row][0], vget_low_s8(weights), vget_low_s8(four));
          parts[row][1] = vmlal_high_s8(parts[row][1], weights, four);
        }
      }
#pragma GCC unroll 4
      for (size_t row = 0; row < kRows; ++row) {
        totals[row][0] = vpadalq_s16(totals[row][0], parts[row][0]);
        totals[row][1] = vpadalq_s16(totals[row][1], parts[row][1]);
      }
    }
#pragma GCC unroll 4
    for (size_t row = 0; row < kRows; ++row) {
      vst1q_s32(sums + row * kColumns + column, vpaddq_s32(totals[row][0], totals[row][1]));
    }
  }
}

template <auto function>
constexpr auto on_neon = function;

const Kernels kNeon = KERNELS("neon", multiply_neon, on_neon);

#ifdef DOT
DOT void multiply_dot(const uint8_t* rows, const Tile& tile, int32_t* sums) {
  constexpr size_t kLanes = 4, kVectors = 4, kStep = kColumns * kDepth;
  for (size_t column = 0; column < tile.used; column += kVectors * kLanes) {
    int32x4_t totals[kRows * kVectors];
#pragma GCC unroll 16
    for (size_t i = 0; i < kRows * kVectors; ++i) totals[i] = vdupq_n_s32(0);
    for (size_t input = 0; input < tile.depth; input += kLanes * kDepth) {
#pragma GCC unroll 16
      for (size_t i = 0; i < kRows * kVectors; ++i) {
        const int8_t* own =
            tile.weights + input * kColumns + (column + i / kRows * kLanes) * kDepth;
        const uint8x16_t bytes = vld1q_u8(rows + i % kRows * tile.depth + input);
        const int8x16_t row = vreinterpretq_s8_u8(vsubq_u8(bytes, vdupq_n_u8(kZero)));
        totals[i] = vdotq_laneq_s32(totals[i], vld1q_s8(own), row, 0);
        totals[i] = vdotq_laneq_s32(totals[i], vld1q_s8(own + kStep), row, 1);
        totals[i] = vdotq_laneq_s32(totals[i], vld1q_s8(own + 2 * kStep), row, 2);
        totals[i] = vdotq_laneq_s32(totals[i], vld1q_s8(own + 3 * kStep), row, 3);
      }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < kRows * kVectors; ++i) {
      vst1q_s32(sums + i % kRows * kColumns + column + i / kRows * kLanes, totals[i]);
    }
  }
}

const Kernels kDot = KERNELS("neon-dot", multiply_dot, on_neon);
#endif

std::vector<const Kernels*> supported() {
#ifdef DOT
  if (HAS_DOT) return {&kDot, &kNeon};
#endif
  return {&kNeon};
}

}  // namespace
}  // namespace pointer
