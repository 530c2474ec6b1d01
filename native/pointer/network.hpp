// From word ids to orders, as best_orders of reorder_plugin/methods/pointer/search.py finds them.
#pragma once

#include "chart.hpp"
#include "decoder.hpp"
#include "encoder.hpp"

namespace pointer {

struct Search {
  bool chart, pointer;
  float neighbour_weight;
};

class Network {
 public:
  Network(const Weights& weights, size_t features, size_t layers, Search search)
      : embeddings_(weights, features),
        encoder_(weights, embeddings_.size(), layers),
        head_(weights, encoder_.state_size()),
        decoder_(weights, encoder_.state_size()),
        search_(search) {
    weights.require_all_taken();
  }

  size_t features() const { return embeddings_.features(); }

  // From `ids[tokens][features]` to `orders[tokens]`, one sentence after another. Neighbours of
  // one length are multiplied together.
  void reorder(const int64_t* ids, const std::vector<size_t>& lengths, int32_t* orders) const {
    Tokens tokens = embeddings_.look_up(ids, std::reduce(lengths.begin(), lengths.end()));
    const Table lowest = encoder_.lowest_gates(tokens);
    for (size_t first = 0, token = 0; first < lengths.size();) {
      const size_t words = lengths[first], most = std::min(kGroup, lengths.size() - first);
      size_t count = 1;
      while (count < most && lengths[first + count] == words) ++count;
      choose(encoder_.read(lowest, &tokens.rows[token], count, words), words, orders + token);
      first += count;
      token += count * words;
    }
  }

 private:
  static constexpr size_t kGroup = 32;  // Sentences whose states fit the cache beside the weights.

  void choose(const Bytes& states, size_t words, int32_t* orders) const {
    Table sides(states.count(), head_.width());
    const std::vector<Pairs> all = head_.read(states, words, sides);
    if (search_.pointer) decoder_.point(states, all, orders);
    if (!search_.chart) return;
    Chart chart(words);
    std::vector<int32_t> charted(words);
    for (const Pairs& pairs : all) {
      const auto precedence = [&](size_t left, size_t right) {
        return pairs.precedence[left][right] * pairs.weight(left, right);
      };
      const auto value = [&](const int32_t* order) {
        return head_.value(pairs, order, search_.neighbour_weight);
      };
      chart.search(precedence, charted.data());
      const bool differs = !std::equal(charted.begin(), charted.end(), orders);
      if (!search_.pointer || (differs && value(charted.data()) >= value(orders))) {
        std::copy(charted.begin(), charted.end(), orders);
      }
      orders += words;
    }
  }

  Embeddings embeddings_;
  Encoder encoder_;
  PrecedenceHead head_;
  Decoder decoder_;
  Search search_;
};

}  // namespace pointer
