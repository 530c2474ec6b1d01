// The arithmetic of the int8 network, once for each instruction set.
//
// Sums are of integers and the rest works element by element, so every set gives the same bits,
// whatever else is in the batch.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace pointer {

// A tile of weights has this many columns, and holds kDepth inputs of each side by side.
constexpr size_t kColumns = 64, kDepth = 4;
// Rows that are multiplied at once.
constexpr size_t kRows = 4;
// Inputs are unsigned bytes around this one.
constexpr int kZero = 128;
// Inputs that NEON takes at once. It adds four products in 16 bits, and AVX2 adds two.
constexpr size_t kRun = 16;
// Weights of 7 bits overflow neither.
constexpr int kMaxWeight = 63;

struct Tile {
  size_t depth, used;      // Inputs, in whole runs, and the columns that are no padding.
  const int8_t* weights;   // [depth / kDepth][kColumns][kDepth]
  const int32_t* offsets;  // What cancels kZero in each column.
};

struct Kernels {
  const char* name;
  // kRows rows of bytes times one tile, into sums[kRows][kColumns].
  void (*multiply)(const uint8_t* rows, const Tile& tile, int32_t* sums);
  // Writes `values` as bytes, and returns the size of one step.
  float (*quantize)(const float* values, size_t size, uint8_t* bytes);
  // Adds kColumns sums, as real numbers again, to `start`, which may be `totals` itself.
  void (*add_scaled)(const int32_t* sums, const float* steps, float step, const float* start,
                     float* totals);
  // One step of an LSTM. The gates are in PyTorch's sequence: input, forget, cell, output.
  void (*step_lstm)(const float* gates, size_t size, float* cells, float* states);
  // One step of a GRU, whose gates are reset, update and new.
  void (*step_gru)(const float* of_input, const float* of_state, size_t size, float* states);
  float (*dot)(const float* one, const float* other, size_t size);
  // The precedence head's hidden layer for one pair, times its output weights.
  float (*score_pair)(const float* left, const float* right, const float* distance,
                      const float* weights, size_t size);
};

// Those that this processor runs, the fastest first. Without AVX2 or NEON there are none.
std::vector<const Kernels*> available_kernels();

}  // namespace pointer
