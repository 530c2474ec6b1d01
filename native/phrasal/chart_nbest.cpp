#include "chart_nbest.hpp"

#include <optional>
#include <queue>
#include <unordered_set>

namespace phrasal {
namespace {

// A polynomial hash of words, so that the hash of a whole follows from those of its parts.
struct Yield {
  static constexpr uint64_t kBase = 0x9E3779B97F4A7C15u;
  uint64_t hash = 0, shift = 1;

  static Yield of(Word word) { return {scramble(scramble(uint32_t(word))) >> 1, kBase}; }
  void append(Yield next) { *this = {hash * next.shift + next.hash, shift * next.shift}; }
};

// An item's rule, with the derivation of this rank in each gap.
struct Derivation {
  float score;
  int32_t item;
  std::array<int32_t, kMaxGaps> ranks;
  Yield yield;
  bool operator<(const Derivation& other) const { return score < other.score; }
};

int gaps_of(const Item& item) { return item.rule ? item.rule->gaps : 0; }

// The lazy k-best algorithm of Huang and Chiang (2005). A chart has far more derivations of the
// same words than a phrasal search, so each span drops its own repeats, and does not leave that to
// the top.
class KBest {
 public:
  explicit KBest(const std::vector<Item>& items) : items_(items) {}

  // Among those of a winner of recombination and its alternatives. Null if there are too few.
  const Derivation* find(int32_t winner, size_t rank) {
    const auto [entry, is_new] = lists_.try_emplace(winner);
    List& list = entry->second;
    for (int32_t at = winner; is_new && at != kNoItem; at = items_[at].alternative) {
      list.candidates.push({items_[at].score, at, {}, {}});
    }
    while (list.found.size() <= rank) {
      if (list.last) offer_neighbours(*std::exchange(list.last, std::nullopt), list);
      if (list.candidates.empty()) return nullptr;
      Derivation& next = list.last.emplace(list.candidates.top());
      list.candidates.pop();
      next.yield = yield_of(next);
      if (list.yields.insert(next.yield.hash).second) list.found.push_back(next);
    }
    return &list.found[rank];
  }

  // Adds its words, and all its features but the language model's.
  void describe(Derivation derivation, Translation& translation) {
    const ScoredRule* rule = items_[derivation.item].rule;
    if (!rule) return;
    RuleCache::add_features(*rule, translation.features);
    for (Word word : rule->target) {
      if (is_gap(word)) {
        describe(*child(derivation, word), translation);
      } else {
        translation.words.push_back(word);
      }
    }
  }

 private:
  struct List {
    std::vector<Derivation> found;
    std::priority_queue<Derivation> candidates;
    std::optional<Derivation> last;  // Its neighbours wait until more is asked for.
    std::unordered_set<uint64_t> yields;
  };

  const Derivation* child(const Derivation& parent, int gap) {
    return find(items_[parent.item].children[gap], parent.ranks[gap]);
  }

  // As in a cube, one path leads to each pair of ranks.
  void offer_neighbours(const Derivation& from, List& list) {
    for (int gap = 0; gap < gaps_of(items_[from.item]); ++gap) {
      Derivation next = from;
      ++next.ranks[gap];
      next.score -= child(from, gap)->score;
      if (const Derivation* worse = child(next, gap)) {
        next.score += worse->score;
        list.candidates.push(next);
      }
      if (from.ranks[gap]) break;
    }
  }

  Yield yield_of(const Derivation& derivation) {
    Yield yield;
    if (const ScoredRule* rule = items_[derivation.item].rule) {
      for (Word word : rule->target) {
        yield.append(is_gap(word) ? child(derivation, word)->yield : Yield::of(word));
      }
    }
    return yield;
  }

  const std::vector<Item>& items_;
  std::unordered_map<int32_t, List> lists_;
};

}  // namespace

std::vector<Translation> best_translations(const std::vector<Item>& items, int32_t best,
                                           const Model& model, size_t count) {
  KBest derivations(items);
  std::vector<Translation> translations;
  std::vector<Word> known;
  for (size_t rank = 0; rank < count; ++rank) {
    const Derivation* found = derivations.find(best, rank);
    if (!found) break;
    Translation translation{{}, std::vector<float>(kChartFeatures), found->score};
    derivations.describe(*found, translation);
    known.clear();
    for (Word word : translation.words) known.push_back(model.language_model_word(word));
    if (!known.empty()) {  // As in the phrasal search, an empty line has no score.
      const double score = model.language_model.score({known.data(), known.size()});
      translation.features[kLanguageModel] = float(kLn10 * score);
    }
    translations.push_back(std::move(translation));
  }
  return translations;
}

}  // namespace phrasal
