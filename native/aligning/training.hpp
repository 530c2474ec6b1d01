// Incremental EM (Neal and Hinton 1998), by agreement (Liang, Taskar and Klein 2006): a link counts
// only as much as both directions believe in it.
//
// The pairs of a batch are read at once by a model that stands still, and then change it in their
// order. So the number of threads makes no difference to the result.
#pragma once

#include <numeric>

#include "hmm.hpp"
#include "workers.hpp"

namespace aligning {

class Training {
 public:
  Training(Hmm& hmm, const Text& text, size_t threads)
      : hmm_(hmm), text_(text), workers_(threads), readers_(workers_.size()), links_(text.size) {
    guess();
  }

  size_t size() const { return text_.size; }

  // One batch.
  void learn(size_t first, size_t last, bool learn_jumps) {
    if (fresh_.size() < last - first) fresh_.resize(last - first), gradients_.resize(last - first);
    const std::vector<size_t> items = longest_first(first, last);
    workers_.run(items.size(), [&](size_t turn, size_t worker) {
      vectorized([&, item = items[turn]] {
        Reader& reader = readers_[worker];
        reader.read(hmm_, text_[first + item], links_[first + item],
                    learn_jumps ? gradients_[item].data() : nullptr);
        Links links;
        links.reserve(2 * text_[first + item].sides[0].size);
        reader.for_each_link([&](size_t source, size_t target, float forward, float backward) {
          const float both = forward * backward;
          if (both < kLeastCount * kLeastCount) return;
          links.push_back({uint16_t(source), uint16_t(target),
                           uint16_t(std::min(std::sqrt(both), 1.0f) * kOne + 0.5f)});
        });
        fresh_[item] = Links(links);  // A copy has no room to spare.
      });
    });
    const size_t sides = learn_jumps ? 2 : 0, parts = is_guessed_ ? 0 : lexicon_parts();
    workers_.run(sides + parts, [&](size_t task, size_t) {
      if (task >= sides) {
        for (size_t index = first; index < last; ++index) {
          count(task - sides, index, links_[index], -1);
          count(task - sides, index, fresh_[index - first], 1);
        }
        return;
      }
      vectorized([&, side = task] {
        for (size_t index = first; index < last; ++index) {
          hmm_.jumps[side].gather(text_[index].sides[side], gradients_[index - first][side]);
        }
        hmm_.jumps[side].step();
      });
    });
    for (size_t index = first; index < last; ++index) links_[index].swap(fresh_[index - first]);
  }

  // After the first pass, the links replace the guess.
  void finish_pass() {
    if (!std::exchange(is_guessed_, false)) return;
    hmm_.lexicon = Lexicon(hmm_.lexicon.rows.size());
    workers_.run(lexicon_parts(), [&](size_t part, size_t) {
      for (size_t index = 0; index < text_.size; ++index) count(part, index, links_[index], 1);
    });
  }

 private:
  static constexpr float kLeastGuess = 0.02f, kLeastCount = 0.015f;

  // So that no thread is left with a long pair while the others wait.
  std::vector<size_t> longest_first(size_t first, size_t last) const {
    std::vector<size_t> items(last - first);
    std::iota(items.begin(), items.end(), 0);
    const auto words = [&](size_t item) {
      return text_.starts[2 * (first + item + 1)] - text_.starts[2 * (first + item)];
    };
    std::sort(items.begin(), items.end(), [&](size_t a, size_t b) { return words(a) > words(b); });
    return items;
  }

  // A first lexicon, of the stems that meet more often than by chance. Model 1 would begin with
  // all that ever meet, in a table that is many times as large and as slow.
  void guess() {
    const size_t stems = hmm_.lexicon.stems[0].size();
    std::vector<std::vector<uint32_t>> pairs_of(stems);
    std::vector<uint32_t> in_targets(stems), last(stems, ~0u), targets;
    std::vector<size_t> starts{0};
    for (uint32_t index = 0; index < text_.size; ++index) {
      const auto [source, target] = text_[index].sides;
      for (size_t word = 0; word < source.size; ++word) {
        auto& pairs = pairs_of[size_t(source[word].stem)];
        if (pairs.empty() || pairs.back() != index) pairs.push_back(index);
        hmm_.lexicon.add_unlinked(0, source[word].stem, kOne / 4);
      }
      for (size_t word = 0; word < target.size; ++word) {
        const auto stem = uint32_t(target[word].stem);
        if (std::exchange(last[stem], index) != index) targets.push_back(stem), ++in_targets[stem];
        hmm_.lexicon.add_unlinked(1, int32_t(stem), kOne / 4);
      }
      starts.push_back(targets.size());
    }
    std::vector<std::vector<std::pair<int32_t, int32_t>>> rows(stems);
    std::vector<std::vector<uint32_t>> counts(workers_.size(), std::vector<uint32_t>(stems));
    workers_.run(stems, [&](size_t stem, size_t worker) {
      std::vector<uint32_t>&together = counts[worker], met;
      for (uint32_t pair : pairs_of[stem]) {
        for (size_t each = starts[pair]; each < starts[pair + 1]; ++each) {
          if (together[targets[each]]++ == 0) met.push_back(targets[each]);
        }
      }
      const auto own = float(pairs_of[stem].size());
      for (uint32_t other : met) {
        const auto both = float(std::exchange(together[other], 0)), its = float(in_targets[other]);
        const float excess = both - 1 - (own - 1) * (its - 1) / float(text_.size);
        if (excess <= 0) continue;
        const float count = excess * excess / std::max(own, its);
        if (count > kLeastGuess) rows[stem].emplace_back(other, int32_t(count * kOne));
      }
    });
    for (size_t stem = 0; stem < stems; ++stem) {
      for (const auto& [other, count] : rows[stem]) hmm_.lexicon.add(int32_t(stem), other, count);
    }
  }

  // The totals, and a share of the rows for each other thread.
  size_t lexicon_parts() const { return std::max<size_t>(2, workers_.size()); }

  void count(size_t part, size_t pair, const Links& links, int32_t sign) {
    if (part == 0) return hmm_.lexicon.add_to_totals(text_[pair], links, sign);
    hmm_.lexicon.add_to_rows(text_[pair], links, sign, part - 1, uint32_t(lexicon_parts() - 1));
  }

  Hmm& hmm_;
  Text text_;
  Workers workers_;
  std::vector<Reader> readers_;
  std::vector<Links> links_;  // What each pair has given the lexicon.
  bool is_guessed_ = true;
  // The rest belongs to one batch.
  std::vector<Links> fresh_;
  std::vector<std::array<Matrix, 2>> gradients_;
};

}  // namespace aligning
