#include "search.hpp"

#include <tuple>

#include "heap.hpp"

namespace phrasal {
namespace {

constexpr float kSurpriseCarried = 0.5f;

}  // namespace

int32_t Search::run(const Input& input, const Space& space) {
  words_ = input.words;
  scores_jumps_ = model_.jumps.active() && input.edges.size() == 0;
  hypotheses_.assign(1, {});
  hypotheses_[0].state = model_.language_model.start();
  stack_.assign(1, 0);
  rows_.clear();
  last_stack_ = space.last_stack();
  waiting_.resize(last_stack_ + 1);
  for (int stack = 1; stack <= last_stack_; ++stack) {
    open_cubes(space);
    const std::vector<Cube> cubes = std::exchange(waiting_[stack], {});
    score_best_cells(cubes, stack == last_stack_);
    keep_best(cubes, stack == last_stack_);
  }
  return stack_[0];
}

// Groups the stack by place, and leaves a cube for each move with the stack that it leads to.
void Search::open_cubes(const Space& space) {
  std::sort(stack_.begin(), stack_.end(), [&](int32_t left, int32_t right) {
    const Place &a = hypotheses_[left].place, &b = hypotheses_[right].place;
    return std::tie(a.covered, a.gap, a.end, a.swap_end, left) <
           std::tie(b.covered, b.gap, b.end, b.swap_end, right);
  });
  int32_t first = int32_t(rows_.size());
  rows_.insert(rows_.end(), stack_.begin(), stack_.end());
  for (int32_t end = first; size_t(first) < rows_.size(); first = end) {
    const Place& place = hypotheses_[rows_[first]].place;
    while (size_t(end) < rows_.size() && hypotheses_[rows_[end]].place == place) ++end;
    moves_.clear();
    space.add_moves(place, moves_);
    for (const Move& move : moves_) waiting_[move.stack].push_back({move, first, end});
  }
}

// Cells are visited in the order of their estimates, which leave out the words across the phrase
// boundary. What those words turn out to cost is passed on to the neighbours only in part, so one
// cell that the language model dislikes does not hide all those behind it.
void Search::score_best_cells(const std::vector<Cube>& cubes, bool complete) {
  frontier_.clear();
  scored_.clear();
  for (size_t cube = 0; cube < cubes.size(); ++cube) {
    const int32_t row = cubes[cube].first_row;
    frontier_.push_back({estimate(cubes[cube].move, row, 0), int32_t(cube), row, 0});
  }
  std::make_heap(frontier_.begin(), frontier_.end());
  while (!frontier_.empty() && scored_.size() < size_t(limits_.pops)) {
    const Cell cell = frontier_.front();
    const Move& move = cubes[cell.cube].move;
    const auto [column, surprise] = score_run(move, cell, complete);
    const float carried = kSurpriseCarried * surprise;
    if (size_t(column) < move.options->all().size()) {
      replace_top(frontier_,
                  {estimate(move, cell.row, column) + carried, cell.cube, cell.row, column});
    } else {
      remove_top(frontier_);
    }
    if (const int32_t row = cell.row + 1; cell.column == 0 && row < cubes[cell.cube].end_row) {
      frontier_.push_back({estimate(move, row, 0) + carried, cell.cube, row, 0});
      std::push_heap(frontier_.begin(), frontier_.end());
    }
  }
}

// Scores a cell, and those after it in its row that are nearly as promising, which is cheaper than
// a visit to the heap for each. Returns the next column, and the best score less its estimate.
std::pair<int32_t, float> Search::score_run(const Move& move, Cell cell, bool complete) {
  const Hypothesis& from = hypotheses_[rows_[cell.row]];
  const auto& columns = move.options->ranked(move.orientation);
  const float least = columns[cell.column].estimate - std::abs(weights_[kLanguageModel]);
  const float departure = departure_score(from, move);
  float surprise = -INFINITY;
  do {
    const auto [estimate, option] = columns[cell.column];
    const float real = score(from, move, *option, complete).score;
    cell.priority = real + move.future;
    scored_.push_back(cell);
    surprise = std::max(surprise, real - departure - estimate);
  } while (size_t(++cell.column) < columns.size() && columns[cell.column].estimate >= least);
  return {cell.column, surprise};
}

void Search::keep_best(const std::vector<Cube>& cubes, bool complete) {
  const size_t beam = complete && limits_.nbest == 1 ? 1 : limits_.beam;
  size_t slots = 16;
  while (slots < 4 * std::min(beam, scored_.size())) slots *= 2;
  slots_.assign(slots, kNoHypothesis);
  stack_.clear();
  std::make_heap(scored_.begin(), scored_.end());
  for (; !scored_.empty() && stack_.size() < beam; remove_top(scored_)) {
    const Cell& cell = scored_.front();
    const Move& move = cubes[cell.cube].move;
    const Option& option = *move.options->ranked(move.orientation)[cell.column].option;
    add_to_stack(extend(rows_[cell.row], move, option, complete), complete);
  }
}

// Hypotheses arrive best first, so one that recombines is the last alternative so far.
void Search::add_to_stack(const Hypothesis& hypothesis, bool complete) {
  const Place& place = hypothesis.place;
  const uint64_t hash = scramble(scramble(place.covered ^ pair_key(place.gap, 0)) ^
                                 pair_key(place.end, hypothesis.state));
  size_t slot = complete ? 0 : (hash >> 32) & (slots_.size() - 1);
  while (!complete && slots_[slot] != kNoHypothesis &&
         !hypotheses_[slots_[slot]].recombines_with(hypothesis)) {
    slot = (slot + 1) & (slots_.size() - 1);
  }
  const int32_t index = int32_t(hypotheses_.size());
  if (slots_[slot] == kNoHypothesis) {
    stack_.push_back(index);
  } else if (limits_.nbest > 1) {
    hypotheses_[slots_[slot]].alternative = index;
  } else {
    return;
  }
  slots_[slot] = index;
  hypotheses_.push_back(hypothesis);
}

// The score of a hypothesis once it has jumped to the phrase of a move.
float Search::departure_score(const Hypothesis& from, const Move& move) const {
  return from.score + from.regret[move.orientation] - weights_[kDistortion] * move.jump;
}

float Search::estimate(const Move& move, int32_t row, int32_t column) const {
  return departure_score(hypotheses_[rows_[row]], move) +
         move.options->ranked(move.orientation)[column].estimate + move.future;
}

Search::Scored Search::score(const Hypothesis& from, const Move& move, const Option& option,
                             bool complete) {
  Scored scored{departure_score(from, move) + option.score + option.backward[move.orientation], 0,
                0, from.state};
  for (int index = 0; index < option.target.length; ++index) {
    const Option::Isolated& isolated = option.isolated[index];
    const LanguageModel::Step step = language_model_.step(scored.state, isolated.word);
    scored.language_model_score += step.score;
    scored.state = step.next;
    if (step.next == isolated.state) {
      scored.language_model_score += isolated.rest;
      scored.state = option.isolated[option.target.length - 1].state;
      break;
    }
  }
  if (complete) {
    scored.language_model_score += language_model_.step(scored.state, LanguageModel::kEnd).score;
    scored.score += option.regret[closing_orientation(move.next, last_stack_)];
  }
  if (scores_jumps_) {
    const int to = move.start + entry_word(option.links, move.length);
    scored.jump_score = model_.jumps.log_probability(words_, from.history, to);
  }
  scored.score += weights_[kLanguageModel] * scored.language_model_score +
                  weights_[kMaximumEntropy] * scored.jump_score;
  return scored;
}

Hypothesis Search::extend(int32_t from, const Move& move, const Option& option, bool complete) {
  const Scored scored = score(hypotheses_[from], move, option, complete);
  JumpHistory history;
  if (scores_jumps_) {
    const Phrase& target = option.target;
    history = {
        move.start + exit_word(option.links, move.length), target.words[target.length - 1],
        target.length > 1 ? target.words[target.length - 2] : hypotheses_[from].history.last};
  }
  return {scored.score,      from,         kNoHypothesis,
          move.next,         scored.state, option.regret,
          history,           &option,      scored.language_model_score,
          scored.jump_score, move.jump,    move.orientation};
}

}  // namespace phrasal
