// An HMM for each direction, with one lexicon, and how they read a sentence pair.
#pragma once

#include "jump_model.hpp"
#include "lexicon.hpp"
#include "trellis.hpp"

namespace aligning {

struct Hmm {
  // `priors` is how likely each stem of each side is as a new translation, and last any other stem.
  Hmm(std::array<std::vector<float>, 2> priors, float smoothing, size_t features)
      : priors(std::move(priors)),
        smoothing(smoothing),
        lexicon(this->priors[0].size() - 1),
        jumps{JumpModel(features), JumpModel(features)} {}

  float prior(size_t side, int32_t stem) const {
    return priors[side][std::min(size_t(stem), priors[side].size() - 1)];
  }

  std::array<std::vector<float>, 2> priors;
  float smoothing;  // How many links the priors weigh against those of a stem.
  Lexicon lexicon;
  std::array<JumpModel, 2> jumps;  // Among each side's words.
};

// The room that one thread needs to find posteriors.
class Reader {
 public:
  Reader() {
    for (size_t code = 0; code < factors_.size(); ++code)
      factors_[code] = std::exp((float(code) - 128) / 12);
  }

  // The lexicon counts as if it lacked `own`, the links that this pair gave it. Otherwise a rare
  // word would keep whatever it was first linked to. `gradients` has one for each side, or is null.
  void read(const Hmm& hmm, const Pair& pair, const Links& own, Matrix* gradients) {
    find_counts(hmm, pair, own);
    for (size_t side : {0, 1}) {
      Trellis& trellis = sides_[side].trellis;
      fill_emissions(hmm, pair, side);
      const Sentence& places = pair.sides[!side];
      trellis.run(jumps_.predict(hmm.jumps[!side], places), kBeam / float(places.size + 2),
                  gradients);
      if (gradients) jumps_.find_gradient(trellis.expected_jumps, gradients[!side]);
    }
  }

  // Calls `visit` with a source word, a target word, and the posteriors that the target word comes
  // from the source word and the other way round.
  template <class Visit>
  void for_each_link(Visit visit) const {
    const Matrix &backward = sides_[0].trellis.posteriors, &forward = sides_[1].trellis.posteriors;
    for (size_t source = 0; source < backward.rows(); ++source) {
      for (size_t target = 0; target < forward.rows(); ++target) {
        visit(source, target, forward[target][source + 1], backward[source][target + 1]);
      }
    }
  }

 private:
  static constexpr float kNull = 0.2f, kNullSmoothing = 1000 * kOne, kSameStem = kOne;
  static constexpr float kBeam = 0.03f;  // Of the mean probability of a place.

  struct Side {
    std::vector<int32_t> stems;
    std::vector<size_t> first;          // Each word's first word with the same stem.
    std::vector<Lexicon::Stem> totals;  // Only those of first words count.
    Trellis trellis;                    // Reads this side's words.
  };

  void find_counts(const Hmm& hmm, const Pair& pair, const Links& own) {
    for (size_t index : {0, 1}) {
      Side& side = sides_[index];
      side.stems.clear(), side.first.clear(), side.totals.clear();
      for (size_t word = 0; word < pair.sides[index].size; ++word) {
        const int32_t stem = side.stems.emplace_back(pair.sides[index][word].stem);
        side.first.push_back(
            size_t(std::find(side.stems.begin(), side.stems.end(), stem) - side.stems.begin()));
        side.totals.push_back(hmm.lexicon.of(index, stem));
      }
      if (own.empty()) continue;
      Lexicon::find_unlinked(pair, own, index, left_);
      for (size_t word = 0; word < left_.size(); ++word)
        side.totals[side.first[word]].unlinked -= left_[word];
    }
    auto& [source, target] = sides_;
    counts_.reset(source.stems.size(), target.stems.size());
    for (size_t row = 0; row < counts_.rows(); ++row) {
      const auto stem = size_t(source.stems[row]);
      if (source.first[row] != row || stem >= hmm.lexicon.rows.size()) continue;
      const Row& known = hmm.lexicon.rows[stem];
      float* counts = counts_[row];
      for (int32_t other : target.stems) *counts++ = float(known[other]);
    }
    for (const Link& link : own) {
      const size_t row = source.first[link.source], column = target.first[link.target];
      counts_[row][column] -= link.count;
      source.totals[row].linked -= link.count, target.totals[column].linked -= link.count;
    }
  }

  void fill_emissions(const Hmm& hmm, const Pair& pair, size_t index) {
    Side &read = sides_[index], &other = sides_[!index];
    const size_t words = read.stems.size(), places = other.stems.size();
    Trellis& trellis = read.trellis;
    trellis.emissions.reset(words, places + 2);
    trellis.from_null.resize(words), shares_.resize(places);
    const float smoothing = hmm.smoothing * kOne;
    for (size_t place = 0; place < places; ++place) {
      shares_[place] = (1 - kNull) / (float(other.totals[other.first[place]].linked) + smoothing);
    }
    // The strides lead through a [source][target] table, by a word that is read and by a place.
    const size_t width = counts_.width(), stride = index ? 1 : width, step = index ? width : 1;
    for (size_t word = 0; word < words; ++word) {
      const int32_t stem = read.stems[word];
      const float prior = hmm.prior(index, stem),
                  unlinked = float(read.totals[read.first[word]].unlinked);
      trellis.from_null[word] = kNull * (unlinked + kNullSmoothing * prior) /
                                (float(hmm.lexicon.unlinked[index]) + kNullSmoothing);
      const float* counts = counts_[0] + read.first[word] * stride;
      float* row = trellis.emissions[word] + 1;
      const float fresh[] = {smoothing * prior, smoothing * prior + kSameStem},
                  *shares = shares_.data();
      const size_t* first = other.first.data();
      const int32_t* stems = other.stems.data();
      for (size_t place = 0; place < places; ++place) {
        row[place] = (counts[first[place] * step] + fresh[stems[place] == stem]) * shares[place];
      }
      if (!pair.evidence) continue;
      const uint8_t* codes = pair.evidence + (index * words + word) * places;
      for (size_t place = 0; place < places; ++place) row[place] *= factors_[codes[place]];
    }
  }

  std::array<Side, 2> sides_;
  Jumps jumps_;
  Matrix counts_;  // [source words][target words], filled for first words only.
  std::vector<float> shares_;
  std::vector<int32_t> left_;
  std::array<float, 256> factors_;
};

// Runs `work` as code for the widest vectors that the processor has. Each sum is in a fixed order.
#if defined(__GNUC__) && defined(__x86_64__)
template <class Work>
__attribute__((target("avx2"), flatten)) void with_avx2(Work work) {
  work();
}

template <class Work>
void vectorized(Work work) {
  __builtin_cpu_supports("avx2") ? with_avx2(work) : work();
}
#else
template <class Work>
void vectorized(Work work) {
  work();
}
#endif

}  // namespace aligning
