#include "options.hpp"

namespace phrasal {
namespace {

float largest(const ByOrientation& scores) { return std::max({scores[0], scores[1], scores[2]}); }

// Ties go by position, so that the result does not depend on the standard library.
void sort_ranked(std::vector<Options::Ranked>& ranked) {
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return a.estimate != b.estimate ? a.estimate > b.estimate : a.option < b.option;
  });
}

std::vector<Option> best_options(std::vector<Option> options, size_t count) {
  if (options.size() <= count) return options;
  std::vector<Options::Ranked> ranked;
  for (const Option& each : options) {
    ranked.push_back({each.score + each.isolated_score + largest(each.backward), &each});
  }
  sort_ranked(ranked);
  std::vector<Option> best;
  for (size_t rank = 0; rank < count; ++rank) best.push_back(*ranked[rank].option);
  return best;
}

}  // namespace

Options::Options(std::vector<Option> options) : options_(std::move(options)) {
  ByOrientation best;
  for (int orientation = 0; orientation < kOrientations; ++orientation) {
    std::vector<Ranked>& ranked = ranked_[orientation];
    ranked.reserve(options_.size());
    for (const Option& each : options_) {
      ranked.push_back({each.score + each.isolated_score + each.backward[orientation], &each});
    }
    sort_ranked(ranked);
    best[orientation] = ranked[0].estimate;
  }
  best_estimate_ = largest(best);
}

const Options* OptionCache::find(int32_t node) {
  const PhraseTable& table = model_.table;
  if (node == PhraseTable::kAbsent || table.first_entry(node) == table.end_entry(node))
    return nullptr;
  if (const auto known = translations_.find(node); known != translations_.end())
    return &known->second;
  std::vector<Option> options;
  options.reserve(table.end_entry(node) - table.first_entry(node));
  for (int64_t entry = table.first_entry(node); entry < table.end_entry(node); ++entry) {
    options.push_back(score(table.target(entry), &table.scores(entry), table.links(entry)));
  }
  options = best_options(std::move(options), limits_.translations);
  return &translations_.try_emplace(node, std::move(options)).first->second;
}

const Options* OptionCache::pass_through(Word copy) {
  std::vector<Option> only{score({{copy}, 1}, nullptr, inner_link(0, 0))};
  return &copies_.try_emplace(copy, std::move(only)).first->second;
}

Option OptionCache::score(const Phrase& target, const PairScores* scores, InnerLinks links) const {
  Option option{};
  option.target = target;
  option.scores = scores;
  option.links = links;
  option.score = weights_[kPhrasePenalty] - weights_[kWordPenalty] * float(target.length);
  if (scores) {
    const auto weighted = [&](int feature) { return weights_[feature] * (*scores)[feature]; };
    for (int feature = 0; feature < kTranslationScores; ++feature)
      option.score += weighted(feature);
    ByOrientation forward;
    for (int orientation = 0; orientation < kOrientations; ++orientation) {
      // A monotone search meets one orientation, so hypotheses need not differ in the others.
      const int met = limits_.distortion ? orientation : kMonotone;
      option.backward[orientation] = weighted(kBackward + met);
      forward[orientation] = weighted(kForward + met);
    }
    option.score += largest(forward);
    for (int each = 0; each < kOrientations; ++each)
      option.regret[each] = forward[each] - largest(forward);
  } else {
    option.score -= weights_[kUnknownWords];
  }

  float total = 0;
  LanguageModel::State state = LanguageModel::kNoHistory;
  for (int index = 0; index < target.length; ++index) {
    const Word word = model_.language_model_word(target.words[index]);
    const LanguageModel::Step step = model_.language_model.step(state, word);
    total += step.score;
    state = step.next;
    option.isolated[index] = {word, state, -total};
  }
  for (int index = 0; index < target.length; ++index) option.isolated[index].rest += total;
  option.isolated_score = weights_[kLanguageModel] * total;
  return option;
}

}  // namespace phrasal
