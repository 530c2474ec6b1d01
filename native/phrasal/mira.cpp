#include "mira.hpp"

#include <numeric>

namespace phrasal {
namespace {

constexpr double kBackgroundDecay = 0.999;

class Mira {
 public:
  Mira(View<float> features, const Ragged<BleuCounts>& candidates, std::vector<double> weights)
      : features_(features), candidates_(candidates), weights_(std::move(weights)) {
    background_.fill(1);
  }

  const std::vector<double>& weights() const { return weights_; }

  // Moves the weights from the "fear", which scores well but is bad, towards the "hope".
  void learn(size_t sentence, double max_step) {
    struct Choice {
      const BleuCounts* counts = nullptr;
      double score = 0, gain = 0;
    } hope, fear, best;
    for (const BleuCounts& counts : candidates_[sentence]) {
      const BleuCounts total = background_ + counts;
      const Choice each{&counts, score(counts, weights_), bleu(total) * total[kReferenceLength]};
      if (!hope.counts) hope = fear = best = each;
      if (each.score + each.gain > hope.score + hope.gain) hope = each;
      if (each.score - each.gain > fear.score - fear.gain) fear = each;
      if (each.score > best.score) best = each;
    }
    const double loss = hope.gain - fear.gain - (hope.score - fear.score);
    const float *towards = row(*hope.counts), *away = row(*fear.counts);
    double norm = 0;
    for (size_t i = 0; i < weights_.size(); ++i) norm += std::pow(towards[i] - away[i], 2);
    if (loss > 0 && norm > 0) {
      const double step = std::min(max_step, loss / norm);
      for (size_t i = 0; i < weights_.size(); ++i) weights_[i] += step * (towards[i] - away[i]);
    }
    for (double& count : background_) count *= kBackgroundDecay;
    background_ = background_ + *best.counts;
  }

  double corpus_bleu(const std::vector<double>& weights) const {
    BleuCounts total{};
    for (size_t sentence = 0; sentence < candidates_.size(); ++sentence) {
      const BleuCounts* best = candidates_[sentence].begin();
      double top = -INFINITY;
      for (const BleuCounts& counts : candidates_[sentence]) {
        const double each = score(counts, weights);
        if (each > top) top = each, best = &counts;
      }
      total = total + *best;
    }
    return bleu(total);
  }

 private:
  const float* row(const BleuCounts& candidate) const {
    return &features_[size_t(&candidate - candidates_.values().data) * weights_.size()];
  }

  double score(const BleuCounts& candidate, const std::vector<double>& weights) const {
    // Unlike inner_product, this may add in any order, and so need not wait for each sum.
    return std::transform_reduce(weights.begin(), weights.end(), row(candidate), 0.0);
  }

  View<float> features_;
  const Ragged<BleuCounts>& candidates_;
  std::vector<double> weights_;
  BleuCounts background_;  // Recent translations, among which one sentence's BLEU is measured.
};

}  // namespace

std::vector<double> batch_mira(View<float> features, const Ragged<BleuCounts>& candidates,
                               const Ragged<int32_t>& visits, std::vector<double> weights,
                               double max_step) {
  require(!weights.empty() && features.size() == candidates.values().size() * weights.size(),
          "the arrays differ in length");
  require(all_within(visits.values(), 0, candidates.size()), "a visit has no sentence");
  for (size_t sentence = 0; sentence < candidates.size(); ++sentence) {
    require(candidates[sentence].size() > 0, "a sentence has no candidate");
  }
  Mira mira(features, candidates, weights);
  std::vector<double> average = weights, best = weights;
  double best_bleu = -1, steps = 0;
  for (size_t epoch = 0; epoch < visits.size(); ++epoch) {
    for (int32_t sentence : visits[epoch]) {
      mira.learn(sentence, max_step);
      ++steps;
      for (size_t i = 0; i < average.size(); ++i)
        average[i] += (mira.weights()[i] - average[i]) / steps;
    }
    if (const double reached = mira.corpus_bleu(average); reached > best_bleu) {
      best_bleu = reached;
      best = average;
    }
  }
  return best;
}

}  // namespace phrasal
