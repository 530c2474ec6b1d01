#include "lattice_space.hpp"

namespace phrasal {
namespace {

constexpr float kLeastProbability = 1e-6f;  // So that no rule can forbid an order outright.

// The source positions of a phrase, in the order of their first target words. An unaligned word
// stays behind the word before it.
std::vector<int> in_target_order(const std::vector<int>& path, InnerLinks links) {
  std::vector<std::pair<int, size_t>> keyed;
  for (size_t source = 0; source < path.size(); ++source) {
    int key = source ? keyed.back().first : -1;
    for (int target = kMaxPhraseWords - 1; target >= 0; --target) {
      if (links & inner_link(int(source), target)) key = target;
    }
    keyed.emplace_back(key, source);
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<int> sequence;
  for (const auto& [key, source] : keyed) sequence.push_back(path[source]);
  return sequence;
}

}  // namespace

LatticeSpace::LatticeSpace(const Input& input, const PhraseTable& table, OptionCache& cache,
                           float weight)
    : input_(input),
      table_(table),
      cache_(cache),
      weight_(weight),
      swaps_by_left_word_(input.words.size()) {
  build_nodes();
  if (input.swaps.size()) index_swaps();
  Positions path;
  for (auto node = nodes_.rbegin() + 1; node != nodes_.rend(); ++node) {
    node->future = -INFINITY;
    follow(*node, *node, PhraseTrie::kEmpty, path, 0);
  }
}

void LatticeSpace::build_nodes() {
  for (const Edge& edge : input_.edges) {
    require(0 <= edge.from && edge.from < edge.to && size_t(edge.position) < input_.words.size() &&
                size_t(edge.to) <= input_.edges.size() && all_moderate({&edge.log_probability, 1}),
            "an edge lies outside its lattice");
    nodes_.resize(std::max(nodes_.size(), size_t(edge.to) + 1));
    nodes_[edge.from].edges.push_back(edge);
  }
  for (const Node& node : nodes_) {
    require(!node.edges.empty() || &node == &nodes_.back(), "a path of the lattice has a dead end");
    for (const Edge& edge : node.edges) {
      nodes_[edge.to].depth = std::max(nodes_[edge.to].depth, node.depth + 1);
    }
  }
}

void LatticeSpace::index_swaps() {
  for (const SwapRule& swap : input_.swaps) {
    require(0 <= swap.start && swap.start < swap.middle && swap.middle < swap.end &&
                size_t(swap.end) <= input_.words.size() && all_moderate({&swap.probability, 1}),
            "a swap lies outside its sentence");
    for (int word = swap.start; word < swap.middle; ++word)
      swaps_by_left_word_[word].push_back(swap);
  }
  for (Node& node : nodes_) {
    node.covered.resize(input_.words.size());
    for (const Edge& edge : node.edges) {
      nodes_[edge.to].covered = node.covered;
      nodes_[edge.to].covered[edge.position] = true;
    }
  }
}

// Gives `origin` a move for each path that extends `path`, and whose words are in the table.
void LatticeSpace::follow(Node& origin, const Node& node, int32_t phrase, Positions& path,
                          float path_score) {
  for (const Edge& edge : node.edges) {
    const Node& next = nodes_[edge.to];
    const int32_t longer = table_.extend(phrase, input_.words[edge.position]);
    const float score = path_score + edge.log_probability;
    const Options* options = cache_.find(longer);
    if (!options && path.empty()) options = cache_.pass_through(input_.copies[edge.position]);
    path.push_back(edge.position);
    if (options) {
      options = rescored(*options, origin, path, score);
      origin.moves.push_back({options,
                              {0, edge.to, next.depth, -1},
                              next.future,
                              origin.depth,
                              next.depth,
                              uint8_t(path.size()),
                              0,
                              kMonotone});
      origin.future = std::max(origin.future, options->best_estimate() + next.future);
    }
    if (longer != PhraseTable::kAbsent) follow(origin, next, longer, path, score);
    path.pop_back();
  }
}

const Options* LatticeSpace::rescored(const Options& options, const Node& origin,
                                      const Positions& path, float path_score) {
  const auto in_a_swap = [&](int word) { return !swaps_by_left_word_[word].empty(); };
  const bool meets_swap = std::any_of(path.begin(), path.end(), in_a_swap);
  if (path_score == 0 && !meets_swap) return &options;
  std::vector<Option> scored = options.all();
  for (Option& option : scored) {
    option.lattice_score = path_score;
    if (meets_swap) option.lattice_score += swap_score(origin, in_target_order(path, option.links));
    option.score += weight_ * option.lattice_score;
  }
  return &rescored_.emplace_back(std::move(scored));
}

// A swap is made if its whole right side is out when the first word of its left side comes. So one
// phrase settles it, and hypotheses need not remember their order.
float LatticeSpace::swap_score(const Node& origin, const Positions& sequence) const {
  float score = 0;
  for (auto word = sequence.begin(); word != sequence.end(); ++word) {
    const auto count_out = [&](int start, int end) {
      return std::count(origin.covered.begin() + start, origin.covered.begin() + end, true) +
             std::count_if(sequence.begin(), word, [=](int i) { return start <= i && i < end; });
    };
    for (const SwapRule& swap : swaps_by_left_word_[*word]) {
      const auto [start, middle, end, probability] = swap;
      if (count_out(start, middle) > 0) continue;
      const bool made = count_out(middle, end) == end - middle;
      score += std::log(std::max(made ? probability : 1 - probability, kLeastProbability));
    }
  }
  return score;
}

void LatticeSpace::add_moves(const Place& from, std::vector<Move>& moves) const {
  const std::vector<Move>& leaving = nodes_[from.gap].moves;
  moves.insert(moves.end(), leaving.begin(), leaving.end());
}

}  // namespace phrasal
