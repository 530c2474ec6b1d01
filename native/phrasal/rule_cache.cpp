#include "rule_cache.hpp"

#include <numeric>

namespace phrasal {
namespace {

constexpr size_t kMostRulesHeld = 500'000;

}  // namespace

RuleCache::RuleCache(const Model& model, View<float> weights, size_t translations,
                     CachedLanguageModel& language_model)
    : model_(model),
      weights_(weights),
      translations_(translations),
      language_model_(language_model) {
  glue_.push_back(score({{0, 1}, 2}, nullptr));
}

const Rules* RuleCache::find(int32_t node, int gaps) {
  const PhraseTable& table = model_.table;
  if (table.first_entry(node) == table.end_entry(node)) return nullptr;
  const auto [known, is_new] = found_.try_emplace(node);
  Rules& best = known->second;
  if (!is_new) return &best;
  Rules all;
  std::vector<std::pair<float, size_t>> ranked;
  for (int64_t entry = table.first_entry(node); entry < table.end_entry(node); ++entry) {
    const ScoredRule& rule = all.emplace_back(score(table.target(entry), &table.scores(entry)));
    require(rule.gaps == gaps && rule.fillers[0] + rule.fillers[1] == (gaps == kMaxGaps),
            "the two sides of a rule differ in their gaps");
    ranked.emplace_back(-rule.score, ranked.size());
  }
  std::sort(ranked.begin(), ranked.end());
  ranked.resize(std::min(ranked.size(), translations_));
  best.reserve(ranked.size());
  for (const auto& each : ranked) best.push_back(all[each.second]);
  held_ += best.size();
  return &best;
}

const Rules* RuleCache::pass_through(Word copy) {
  require(!is_gap(copy), "a word has no valid number");
  return &copies_.try_emplace(copy, 1, score({{copy}, 1}, nullptr)).first->second;
}

void RuleCache::forget_if_large() {
  if (held_ <= kMostRulesHeld) return;
  found_.clear();
  held_ = 0;
}

void RuleCache::add_features(const ScoredRule& rule, std::vector<float>& features) {
  if (rule.scores) {
    for (int feature = 0; feature < kPairScores; ++feature)
      features[feature] += (*rule.scores)[feature];
  } else if (rule.gaps) {
    features[kGlue] += 1;
    return;
  } else {
    features[kPassedThrough] -= 1;
  }
  features[kWordPenalty] -= float(rule.target.length - rule.gaps);
  features[kPhrasePenalty] += 1;
}

ScoredRule RuleCache::score(const Phrase& target, const PairScores* scores) {
  ScoredRule rule{0, 0, {}, {}, target, scores};
  features_.assign(kChartFeatures, 0);
  for (Word word : target) {
    if (is_gap(word)) {
      require(rule.gaps < kMaxGaps, "a rule has too many gaps");
      rule.fillers[rule.gaps++] = word;
    } else {
      features_[kLanguageModel] +=
          rule.runs[rule.gaps].append(model_.language_model_word(word), language_model_);
    }
  }
  add_features(rule, features_);
  rule.score = std::inner_product(features_.begin(), features_.end(), weights_.begin(), 0.0f);
  return rule;
}

}  // namespace phrasal
