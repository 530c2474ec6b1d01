#include "chart.hpp"

#include "heap.hpp"

namespace phrasal {
namespace {

// As in the phrasal search, the neighbours of a cell inherit only a part of its surprise.
constexpr float kSurpriseInherited = 0.5f;
// There are few of these cells, and all that follows builds on them.
constexpr size_t kPopsOfGlue = 4;

}  // namespace

Chart::Chart(const Model& model, View<float> weights, const Limits& limits)
    : model_(model),
      limits_(limits),
      language_model_weight_(weights[kLanguageModel]),
      language_model_(model.language_model),
      rules_(model, weights, limits.translations, language_model_) {}

// From the right, so that the spans inside a span are ready before it.
int32_t Chart::run(const Input& input) {
  const int words = int(input.words.size());
  rules_.forget_if_large();
  items_.clear();
  spans_.assign(size_t(words) * limits_.span, {});
  for (int start = words; start-- > 0;) translate_spans(input, start);
  return glue_spans(words);
}

void Chart::translate_spans(const Input& input, int start) {
  const int longest = std::min(limits_.span, int(input.words.size()) - start);
  matches_.resize(limits_.span + 1);
  for (auto& each : matches_) each.clear();
  matches_[0].push_back({PhraseTrie::kEmpty, PhraseTable::kAbsent, 0, {}});
  for (int length = 1; length <= longest; ++length) {
    const Word word = input.words[start + length - 1];
    for (const Match& match : matches_[length - 1]) {
      add_match(length, model_.table.extend(match.node, word), match.gaps, match.children);
    }
    for (int before = 1; before < length; ++before) {
      const Range filler = span(start + before, length - before);
      if (!filler.count) continue;
      for (Match match : matches_[before]) {
        if (match.node_after_gap == PhraseTable::kAbsent) continue;
        match.children[match.gaps] = filler;
        add_match(length, match.node_after_gap, match.gaps + 1, match.children);
      }
    }
    cubes_.clear();
    for (const Match& match : matches_[length]) {
      const Rules* rules = rules_.find(match.node, match.gaps);
      if (rules) cubes_.push_back({rules, match.gaps, match.children});
    }
    if (length == 1 && cubes_.empty()) {
      cubes_.push_back({rules_.pass_through(input.copies[start]), 0, {}});
    }
    const Range filled = span(start, length) = fill(limits_.pops, false);
    if (filled.count) add_match(length, model_.table.extend(PhraseTrie::kEmpty, 0), 1, {filled});
  }
}

void Chart::add_match(int length, int32_t node, int gaps, std::array<Range, kMaxGaps> children) {
  if (node == PhraseTable::kAbsent) return;
  const int32_t next = gaps < kMaxGaps ? model_.table.extend(node, gaps) : PhraseTable::kAbsent;
  matches_[length].push_back({node, next, gaps, children});
}

int32_t Chart::glue_spans(int words) {
  std::vector<Range> beginnings{{int32_t(items_.size()), 1}};
  items_.push_back({0, kNoItem, {}, nullptr, Fragment::start_of_sentence(model_.language_model)});
  for (int end = 1; end <= words; ++end) {
    cubes_.clear();
    for (int length = 1; length <= std::min(end, limits_.span); ++length) {
      const Range last = span(end - length, length);
      if (last.count) cubes_.push_back({rules_.glue(), 2, {beginnings[end - length], last}});
    }
    beginnings.push_back(fill(kPopsOfGlue * limits_.pops, end == words));
  }
  return beginnings.back().first;
}

// Cells are visited in the order of their estimates, which leave out the n-grams across a gap's
// edge.
Chart::Range Chart::fill(size_t pops, bool complete) {
  frontier_.clear();
  built_.clear();
  for (size_t cube = 0; cube < cubes_.size(); ++cube) {
    Cell& corner = frontier_.emplace_back(Cell{0, int32_t(cube), {}});
    corner.priority = estimate(corner);
  }
  std::make_heap(frontier_.begin(), frontier_.end());
  while (!frontier_.empty() && built_.size() < pops) {
    const Cell cell = frontier_.front();
    remove_top(frontier_);
    built_.push_back(build(cell, complete));
    const float carried = kSurpriseInherited * (built_.back().score - estimate(cell));
    const Cube& cube = cubes_[cell.cube];
    // An axis moves only while the earlier ones are at 0, so one path leads to each cell.
    for (int axis = 0; axis <= cube.gaps; ++axis) {
      Cell next = cell;
      if (++next.at[axis] < (axis ? cube.children[axis - 1].count : int(cube.rules->size()))) {
        next.priority = estimate(next) + carried;
        frontier_.push_back(next);
        std::push_heap(frontier_.begin(), frontier_.end());
      }
      if (cell.at[axis]) break;
    }
  }
  return keep_best(complete);
}

float Chart::estimate(const Cell& cell) const {
  const Cube& cube = cubes_[cell.cube];
  float score = (*cube.rules)[cell.at[0]].score;
  for (int gap = 0; gap < cube.gaps; ++gap) {
    score += items_[cube.children[gap].first + cell.at[1 + gap]].score;
  }
  return score;
}

Item Chart::build(const Cell& cell, bool complete) {
  const Cube& cube = cubes_[cell.cube];
  const ScoredRule& rule = (*cube.rules)[cell.at[0]];
  Item item{estimate(cell), kNoItem, {}, &rule, rule.runs[0]};
  float gained = 0;
  for (int gap = 0; gap < rule.gaps; ++gap) {
    const int filler = rule.fillers[gap];
    item.children[filler] = cube.children[filler].first + cell.at[1 + filler];
    gained += item.fragment.append(items_[item.children[filler]].fragment, language_model_);
    gained += item.fragment.append(rule.runs[gap + 1], language_model_);
  }
  if (complete) {
    gained += item.fragment.append(LanguageModel::kEnd, language_model_);
    item.fragment = {};  // So that all recombine.
  }
  item.score += language_model_weight_ * gained;
  return item;
}

// The winners go to the end of `items_`. For an n-best list, those that lost to them follow.
Chart::Range Chart::keep_best(bool complete) {
  const size_t beam = complete && limits_.nbest == 1 ? 1 : limits_.beam;
  ranked_.clear();
  for (const Item& item : built_) ranked_.push_back({item.score, int32_t(ranked_.size())});
  std::make_heap(ranked_.begin(), ranked_.end());
  size_t size = 16;
  while (size < 4 * std::min(beam, built_.size())) size *= 2;
  slots_.assign(size, kNoItem);
  winners_.clear();
  for (; !ranked_.empty() && winners_.size() < beam; remove_top(ranked_)) {
    const int32_t index = ranked_.front().index;
    const uint64_t key = built_[index].fragment.key();
    size_t slot = (scramble(key) >> 32) & (size - 1);
    while (slots_[slot] != kNoItem && built_[slots_[slot]].fragment.key() != key) {
      slot = (slot + 1) & (size - 1);
    }
    if (slots_[slot] == kNoItem) {
      winners_.push_back(index);
    } else if (limits_.nbest > 1) {
      built_[slots_[slot]].alternative = index;
    }
    slots_[slot] = index;
  }
  const Range range{int32_t(items_.size()), int32_t(winners_.size())};
  for (int32_t index : winners_) items_.push_back(built_[index]);
  for (size_t at = range.first; at < items_.size(); ++at) {
    if (items_[at].alternative == kNoItem) continue;
    const int32_t loser = std::exchange(items_[at].alternative, int32_t(items_.size()));
    items_.push_back(built_[loser]);
  }
  return range;
}

}  // namespace phrasal
