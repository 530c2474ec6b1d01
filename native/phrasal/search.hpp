// Beam search with one stack for each number of covered words, filled by cube pruning.
#pragma once

#include "hypothesis.hpp"

namespace phrasal {

// Keeps its buffers from one input to the next. One for each thread.
class Search {
 public:
  Search(const Model& model, const Features& weights, const Limits& limits)
      : model_(model), weights_(weights), limits_(limits), language_model_(model.language_model) {}

  // Returns the index of the best complete hypothesis. The others are its alternatives.
  int32_t run(const Input& input, const Space& space);
  const std::vector<Hypothesis>& hypotheses() const { return hypotheses_; }

 private:
  // A grid. Its rows are hypotheses in one place, and its columns the options of one move.
  struct Cube {
    Move move;
    int32_t first_row, end_row;  // Into rows_.
  };
  struct Cell {
    float priority;
    int32_t cube, row, column;
    bool operator<(const Cell& other) const { return priority < other.priority; }
  };
  struct Scored {
    float score, language_model_score, jump_score;
    LanguageModel::State state;
  };

  void open_cubes(const Space& space);
  void score_best_cells(const std::vector<Cube>& cubes, bool complete);
  std::pair<int32_t, float> score_run(const Move& move, Cell cell, bool complete);
  void keep_best(const std::vector<Cube>& cubes, bool complete);
  void add_to_stack(const Hypothesis& hypothesis, bool complete);
  float departure_score(const Hypothesis& from, const Move& move) const;
  float estimate(const Move& move, int32_t row, int32_t column) const;
  Scored score(const Hypothesis& from, const Move& move, const Option& option, bool complete);
  Hypothesis extend(int32_t from, const Move& move, const Option& option, bool complete);

  const Model& model_;
  const Features& weights_;
  const Limits& limits_;
  CachedLanguageModel language_model_;
  View<Word> words_;
  int last_stack_ = 0;
  bool scores_jumps_ = false;

  std::vector<Hypothesis> hypotheses_;
  std::vector<int32_t> stack_;  // The winners of recombination, the best first.
  std::vector<int32_t> rows_;   // Earlier stacks, grouped by place.
  std::vector<int32_t> slots_;  // A hash table of the stack: the last hypothesis in each state.
  std::vector<std::vector<Cube>> waiting_;  // By stack.
  std::vector<Move> moves_;
  std::vector<Cell> frontier_, scored_;
};

}  // namespace phrasal
