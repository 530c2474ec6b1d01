#include "nbest.hpp"

#include <queue>
#include <unordered_set>

namespace phrasal {
namespace {

// Most derivations only cut the same words into other phrases, so the search for new ones must end.
constexpr size_t kDerivationsForEachTranslation = 20;

// A derivation that follows an earlier one from the end of the sentence, and then turns off.
struct Detour {
  float score;
  size_t start, turn;  // The earlier one is trail[start...], and trail[turn] is replaced.
  bool operator<(const Detour& other) const { return score < other.score; }
};

// `path` runs from the last phrase to the first.
Translation describe(const std::vector<Hypothesis>& hypotheses, View<int32_t> path, int last_stack,
                     float score) {
  Translation translation{{}, std::vector<float>(kFeatures), score};
  std::vector<float>& features = translation.features;
  for (size_t index = path.size(); index-- > 0;) {
    const Hypothesis& step = hypotheses[path[index]];
    const Option& option = *step.option;
    translation.words.insert(translation.words.end(), option.target.begin(), option.target.end());
    features[kLanguageModel] += step.language_model_score;
    features[kWordPenalty] -= float(option.target.length);
    features[kPhrasePenalty] += 1;
    features[kDistortion] -= step.jump;
    features[kMaximumEntropy] += step.jump_score;
    features[kLattice] += option.lattice_score;
    if (!option.scores) {
      features[kUnknownWords] -= 1;
      continue;
    }
    const Orientation onward = index ? hypotheses[path[index - 1]].orientation
                                     : closing_orientation(step.place, last_stack);
    for (int feature : {0, 1, 2, 3, kBackward + step.orientation, kForward + onward}) {
      features[feature] += (*option.scores)[feature];
    }
  }
  return translation;
}

uint64_t hash_words(const std::vector<Hypothesis>& hypotheses, View<int32_t> path) {
  uint64_t hash = 0;
  for (size_t index = path.size(); index-- > 0;) {
    hash = hash_of(hypotheses[path[index]].option->target, hash);
  }
  return hash;
}

}  // namespace

std::vector<Translation> best_translations(const std::vector<Hypothesis>& hypotheses, int32_t best,
                                           int last_stack, size_t count) {
  std::vector<Translation> translations;
  std::unordered_set<uint64_t> seen;
  std::priority_queue<Detour> detours;
  std::vector<int32_t> trail;  // Every derivation so far, end to end.
  int32_t turned_to = best;
  float score = hypotheses[best].score;
  for (size_t start = 0, tried = 1;; ++tried) {
    for (int32_t at = turned_to; hypotheses[at].option; at = hypotheses[at].previous) {
      const Hypothesis& step = hypotheses[at];
      if (step.alternative != kNoHypothesis) {
        detours.push(
            {score - step.score + hypotheses[step.alternative].score, start, trail.size()});
      }
      trail.push_back(at);
    }
    const View<int32_t> path{trail.data() + start, trail.size() - start};
    if (seen.insert(hash_words(hypotheses, path)).second) {
      translations.push_back(describe(hypotheses, path, last_stack, score));
    }
    if (translations.size() == count || detours.empty() ||
        tried == count * kDerivationsForEachTranslation) {
      return translations;
    }
    const Detour detour = detours.top();
    detours.pop();
    start = trail.size();
    for (size_t index = detour.start; index < detour.turn; ++index) trail.push_back(trail[index]);
    turned_to = hypotheses[trail[detour.turn]].alternative;
    score = detour.score;
  }
}

}  // namespace phrasal
