// The rules with gaps that a sentence pair shows, and the choice of those that a grammar keeps.
#pragma once

#include "aligned_pair.hpp"
#include "rules.hpp"

namespace phrasal {

struct GrammarLimits {
  int initial_words;  // 0 for a table without gaps.
  int min_count;
  int64_t max_rules;
};

struct GappedRule {
  Phrase source, target;
  InnerLinks links;
  uint64_t source_hash, hash;
};

// Cuts one or two smaller initial phrases out of each one. An initial phrase agrees with the links,
// and begins and ends with linked words on both sides.
class RuleFinder {
 public:
  RuleFinder(int initial_words, int max_source, int max_target)
      : initial_words_(initial_words), max_source_(max_source), max_target_(max_target) {}

  // Each once. Otherwise a rule would count more, the more ways there are to fill its gaps.
  const std::vector<GappedRule>& rules_of(const AlignedPair& pair);

 private:
  struct Box {
    Span source, target;
  };

  void find_initial_phrases(const AlignedPair& pair);
  void add_rule(const AlignedPair& pair, const Box& whole, std::initializer_list<Box> gaps);

  const int initial_words_, max_source_, max_target_;
  std::vector<Box> phrases_, inner_;  // By their first source word.
  std::vector<GappedRule> rules_;
};

// Bounds a grammar in two passes over the corpus. The first counts source sides, in a table of
// fixed size in which a few share a counter. The second keeps a sample of the rules of the frequent
// ones.
class RuleSieve {
 public:
  explicit RuleSieve(size_t corpus_words);

  void count(const GappedRule& rule) { ++counts_[slot(rule)]; }
  // Raises the least count from `min_count` until about `max_rules` occurrences or fewer pass.
  void close(const GrammarLimits& limits);
  bool keeps(const GappedRule& rule, size_t row) const;

 private:
  size_t slot(const GappedRule& rule) const {
    return (rule.source_hash >> 32) * counts_.size() >> 32;
  }

  std::vector<uint32_t> counts_;
  uint32_t least_ = 1, samples_ = 0;
};

}  // namespace phrasal
