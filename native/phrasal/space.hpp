// What the search needs to know about an input: which phrases can come next, and at what cost.
#pragma once

#include "options.hpp"

namespace phrasal {

// An edge of a lattice. It carries the source word at `position`.
struct Edge {
  int32_t from, to, position;
  float log_probability;
};

// With this probability, the words [middle, end) go before the words [start, middle).
struct SwapRule {
  int32_t start, middle, end;
  float probability;
};

struct Input {
  View<Word> words;
  View<Word> copies;     // The target word that each becomes if it passes through.
  View<Edge> edges;      // Empty, unless the input is a lattice.
  View<SwapRule> swaps;  // To be scored by the order of the target words (SPTO).
};

// How far a translation has come. Hypotheses in one place have the same moves.
struct Place {
  uint64_t covered = 0;   // Bit i stands for word `gap + i`.
  int32_t gap = 0;        // The first word that is not covered. In a lattice, the node.
  int32_t end = 0;        // Where the last phrase ended.
  int32_t swap_end = -1;  // Where it began, if the word before it is not covered.

  bool operator==(const Place& other) const {
    return covered == other.covered && gap == other.gap && end == other.end &&
           swap_end == other.swap_end;
  }
};

struct Move {
  const Options* options;
  Place next;
  float future;  // An estimate of the weighted score from `next` to the end.
  int32_t start, stack;
  uint8_t length, jump;
  Orientation orientation;
};

class Space {
 public:
  virtual ~Space() = default;
  // Each move leads to a later stack, and a translation is complete in this one.
  virtual int last_stack() const = 0;
  virtual void add_moves(const Place& from, std::vector<Move>& moves) const = 0;
};

}  // namespace phrasal
