#include "rule_extraction.hpp"

namespace phrasal {
namespace {

constexpr uint32_t kSamples = 1000;  // Of one source side. More would change little.
constexpr size_t kCountersAWord = 128, kLeastCounters = 1 << 16, kMostCounters = 1 << 27;

}  // namespace

const std::vector<GappedRule>& RuleFinder::rules_of(const AlignedPair& pair) {
  find_initial_phrases(pair);
  rules_.clear();
  auto from = phrases_.begin();
  for (const Box& whole : phrases_) {
    while (from->source.first < whole.source.first) ++from;
    inner_.clear();
    for (auto box = from; box != phrases_.end() && box->source.first <= whole.source.last; ++box) {
      if (box->source.last <= whole.source.last && &*box != &whole) inner_.push_back(*box);
    }
    for (auto first = inner_.begin(); first != inner_.end(); ++first) {
      add_rule(pair, whole, {*first});
      for (auto second = first + 1; second != inner_.end(); ++second) {
        // Gaps side by side would give one translation many derivations.
        if (second->source.first > first->source.last + 1) add_rule(pair, whole, {*first, *second});
      }
    }
  }
  std::sort(rules_.begin(), rules_.end(), [](const auto& a, const auto& b) {
    return std::pair(a.hash, a.links) < std::pair(b.hash, b.links);
  });
  const auto same = [](const auto& a, const auto& b) { return a.hash == b.hash; };
  rules_.erase(std::unique(rules_.begin(), rules_.end(), same), rules_.end());
  return rules_;
}

void RuleFinder::find_initial_phrases(const AlignedPair& pair) {
  phrases_.clear();
  const int length = int(pair.source.size());
  for (int first = 0; first < length; ++first) {
    if (pair.unaligned_source(first)) continue;
    Span targets;
    for (int last = first; last < std::min(length, first + initial_words_); ++last) {
      if (pair.unaligned_source(last)) continue;
      targets.include(pair.targets_of[last]);
      if (targets.length() > initial_words_) break;
      Span sources;
      for (int j = targets.first; j <= targets.last; ++j) sources.include(pair.sources_of[j]);
      if (sources.first == first && sources.last == last) phrases_.push_back({sources, targets});
    }
  }
}

// A rule needs a link between two of its words.
void RuleFinder::add_rule(const AlignedPair& pair, const Box& whole,
                          std::initializer_list<Box> gaps) {
  int source_symbols = whole.source.length(), target_symbols = whole.target.length();
  for (const Box& gap : gaps) {
    source_symbols -= gap.source.length() - 1;
    target_symbols -= gap.target.length() - 1;
  }
  if (source_symbols > max_source_ || target_symbols > max_target_) return;

  using Positions = std::array<int, kMaxPhraseWords>;
  const auto cut = [&](Span Box::* side, View<Word> words, Positions& positions) {
    Phrase phrase;
    for (int at = (whole.*side).first; at <= (whole.*side).last; ++at) {
      const Box* gap = std::find_if(gaps.begin(), gaps.end(),
                                    [&](const Box& box) { return (box.*side).first == at; });
      positions[phrase.length] = at;
      phrase.words[phrase.length++] = gap == gaps.end() ? words[at] : Word(gap - gaps.begin());
      if (gap != gaps.end()) at = (gap->*side).last;
    }
    return phrase;
  };
  Positions sources, targets;
  GappedRule rule{cut(&Box::source, pair.source, sources), cut(&Box::target, pair.target, targets),
                  0, 0, 0};
  bool has_linked_words = false;
  for (int j = 0; j < rule.target.length; ++j) {
    for (int i = 0; i < rule.source.length; ++i) {
      const Word word = rule.source.words[i];
      if (is_gap(word) ? rule.target.words[j] != word : !pair.linked(sources[i], targets[j]))
        continue;
      rule.links |= inner_link(i, j);
      has_linked_words |= !is_gap(word);
    }
  }
  rule.source_hash = hash_of(rule.source, 0);
  rule.hash = hash_of(rule.target, ~rule.source_hash);
  if (has_linked_words) rules_.push_back(rule);
}

RuleSieve::RuleSieve(size_t corpus_words)
    : counts_(std::clamp(kCountersAWord * corpus_words, kLeastCounters, kMostCounters)) {}

void RuleSieve::close(const GrammarLimits& limits) {
  std::vector<int64_t> passing(kSamples + 1);  // By count.
  for (uint32_t count : counts_) passing[std::min(count, kSamples)] += std::min(count, kSamples);
  least_ = samples_ = kSamples;
  if (passing[kSamples] > limits.max_rules)
    samples_ = samples_ * limits.max_rules / passing[kSamples];
  for (int64_t total = passing[least_]; least_ > uint32_t(limits.min_count); --least_) {
    if ((total += passing[least_ - 1]) > limits.max_rules) break;
  }
}

bool RuleSieve::keeps(const GappedRule& rule, size_t row) const {
  const uint32_t count = counts_[slot(rule)];
  return count >= least_ && (scramble(rule.hash + row) >> 32) % count < samples_;
}

}  // namespace phrasal
