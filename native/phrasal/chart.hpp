// Chart decoding with cube pruning (Chiang 2007). Rules translate spans, and glue joins those.
#pragma once

#include "rule_cache.hpp"
#include "space.hpp"

namespace phrasal {

constexpr int32_t kNoItem = -1;

// A translation of a span: a rule, and the items that fill its gaps.
struct Item {
  float score;
  int32_t alternative;  // The next best of those that recombine with this one.
  std::array<int32_t, kMaxGaps> children;
  const ScoredRule* rule;  // Null for the start of the sentence.
  Fragment fragment;
};

// Keeps its buffers from one input to the next. One for each thread.
class Chart {
 public:
  Chart(const Model& model, View<float> weights, const Limits& limits);

  // Returns the index of the best complete item. The others are its alternatives.
  int32_t run(const Input& input);
  const std::vector<Item>& items() const { return items_; }

 private:
  // The winners of recombination in a span, the best first: items [first, first + count).
  struct Range {
    int32_t first = 0, count = 0;
  };
  // The beginning of a source side, matched from the start of a span.
  struct Match {
    int32_t node, node_after_gap;
    int gaps;
    std::array<Range, kMaxGaps> children;
  };
  // Its axes are the rules of one source side, and the items for each gap.
  struct Cube {
    const Rules* rules;
    int gaps;
    std::array<Range, kMaxGaps> children;
  };
  struct Cell {
    float priority;
    int32_t cube;
    std::array<int32_t, 1 + kMaxGaps> at;
    bool operator<(const Cell& other) const { return priority < other.priority; }
  };
  struct Ranked {
    float score;
    int32_t index;
    bool operator<(const Ranked& other) const { return score < other.score; }
  };

  void translate_spans(const Input& input, int start);
  void add_match(int length, int32_t node, int gaps, std::array<Range, kMaxGaps> children);
  int32_t glue_spans(int words);
  Range& span(int start, int length) { return spans_[size_t(start) * limits_.span + length - 1]; }

  Range fill(size_t pops, bool complete);
  float estimate(const Cell& cell) const;
  Item build(const Cell& cell, bool complete);
  Range keep_best(bool complete);

  const Model& model_;
  const Limits& limits_;
  const float language_model_weight_;
  CachedLanguageModel language_model_;
  RuleCache rules_;

  std::vector<Item> items_, built_;
  std::vector<Range> spans_;
  std::vector<std::vector<Match>> matches_;  // By the number of words that they cover.
  std::vector<Cube> cubes_;
  std::vector<Cell> frontier_;
  std::vector<Ranked> ranked_;
  std::vector<int32_t> winners_;
  std::vector<int32_t> slots_;  // A hash table of a span: the last item built in each state.
};

}  // namespace phrasal
