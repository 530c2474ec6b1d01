// A word lattice, each path of which is translated monotonically (Elming 2008).
#pragma once

#include <deque>

#include "space.hpp"

namespace phrasal {

class LatticeSpace final : public Space {
 public:
  // Edges lead from lower to higher nodes. With swaps, each path must hold each word once.
  LatticeSpace(const Input& input, const PhraseTable& table, OptionCache& cache, float weight);

  int last_stack() const override { return nodes_.back().depth; }
  void add_moves(const Place& from, std::vector<Move>& moves) const override;

 private:
  using Positions = std::vector<int>;
  struct Node {
    std::vector<Edge> edges;
    std::vector<bool> covered;  // The words before the node. Only swaps need them.
    int depth = 0;              // The length of the longest path to the node.
    std::vector<Move> moves;
    float future = 0;
  };

  void build_nodes();
  void index_swaps();
  void follow(Node& origin, const Node& node, int32_t phrase, Positions& path, float path_score);
  const Options* rescored(const Options& options, const Node& origin, const Positions& path,
                          float path_score);
  float swap_score(const Node& origin, const Positions& sequence) const;

  const Input& input_;
  const PhraseTable& table_;
  OptionCache& cache_;
  const float weight_;
  std::vector<Node> nodes_;
  std::vector<std::vector<SwapRule>> swaps_by_left_word_;
  std::deque<Options> rescored_;
};

}  // namespace phrasal
