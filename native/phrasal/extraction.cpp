#include "extraction.hpp"

#include <tuple>

#include "lexicon.hpp"
#include "phrase_filter.hpp"
#include "phrase_table.hpp"

namespace phrasal {
namespace {

constexpr size_t kPairsAReport = 1000;
constexpr size_t kPairsAWord = 8;  // Few corpora have more phrase pairs for each source word.

// A large corpus has tens of millions, so the orientations share a word with the links.
struct Occurrence {
  int32_t source, target;
  InnerLinks links : 8 * kMaxPhraseWords, backward : 2, forward : 2;
};

size_t vocabulary_size(const Ragged<Word>& text) {
  const View<Word> words = text.values();
  require(all_within(words, 0, INT32_MAX), "a word has no valid number");
  const Word largest = words.size() ? *std::max_element(words.begin(), words.end()) : 0;
  return size_t(std::max(largest + 1, kMaxGaps));
}

class TrieBuilder {
 public:
  int32_t add(const Word* words, int length) {
    int32_t node = PhraseTrie::kEmpty;
    for (const Word* word = words; word != words + length; ++word) {
      const int32_t child = children_.find(trie_.view(), node, *word);
      node = child == Children::kAbsent ? add_child(node, *word) : child;
    }
    return node;
  }

  GrownTrie finish() {
    children_ = Children(0);
    return std::move(trie_);
  }

 private:
  int32_t add_child(int32_t node, Word word) {
    const auto child = int32_t(trie_.words.size());
    if (size_t(child) == children_.room()) {
      children_ = Children(2 * children_.room());
      for (int32_t each = 0; each < child; ++each) children_.add(trie_.view(), each);
    }
    trie_.prefixes.push_back(node);
    trie_.words.push_back(word);
    children_.add(trie_.view(), child);
    return child;
  }

  GrownTrie trie_;
  Children children_{1};
};

class Extractor {
 public:
  Extractor(size_t source_words, size_t target_words, int max_source, int max_target)
      : max_source_(max_source),
        max_target_(max_target),
        given_source_(source_words),
        given_target_(target_words),
        stands_alone_(source_words) {}

  // Growing would hold two copies of the largest array. Room that stays unused takes no memory.
  void expect(size_t source_words) { occurrences_.reserve(kPairsAWord * source_words); }

  void count_words(const AlignedPair& pair, View<Link> links) {
    for (const auto [i, j] : links) count_link(pair.source[i], pair.target[j]);
    for (size_t i = 0; i < pair.source.size(); ++i) {
      if (pair.targets_of[i].empty()) count_link(pair.source[i], Lexicon::kNull);
    }
    for (size_t j = 0; j < pair.target.size(); ++j) {
      if (pair.sources_of[j].empty()) count_link(Lexicon::kNull, pair.target[j]);
    }
  }

  void extract(const AlignedPair& pair) {
    const int length = int(pair.target.size());
    for (int first = 0; first < length; ++first) {
      Span sources;
      for (int last = first; last < std::min(length, first + max_target_); ++last) {
        sources.include(pair.sources_of[last]);
        if (sources.empty()) continue;
        if (sources.length() > max_source_) break;
        if (pair.consistent(sources, {first, last})) add_widened(pair, sources, {first, last});
      }
    }
  }

  // A gap translates as itself, so it leaves the lexical weights as they are.
  void allow_gaps() {
    has_gaps_ = true;
    for (Word gap = 0; gap < kMaxGaps; ++gap) {
      count_link(gap, gap);
      stands_alone_[gap] = true;
    }
  }

  void add(const GappedRule& rule) {
    occurrences_.push_back({sources_.add(rule.source.begin(), rule.source.length),
                            targets_.add(rule.target.begin(), rule.target.length), rule.links,
                            kMonotone, kMonotone});
  }

  // A word that only occurs inside longer phrases would otherwise pass through untranslated.
  void add_missing_words() {
    for (Word word = 0; size_t(word) < stands_alone_.size(); ++word) {
      const Word translation = given_source_.favourite(word);
      if (stands_alone_[word] || translation == Lexicon::kNull) continue;
      occurrences_.push_back({sources_.add(&word, 1), targets_.add(&translation, 1),
                              inner_link(0, 0), kDiscontinuous, kDiscontinuous});
    }
  }

  PhraseCounts finish(const PhraseFilter& filter) {
    PhraseCounts counts{sources_.finish(), targets_.finish(), {}, {}, {}, {}, {}, {}};
    std::sort(occurrences_.begin(), occurrences_.end(), [](const auto& a, const auto& b) {
      return std::tuple(a.source, a.target, InnerLinks(a.links)) <
             std::tuple(b.source, b.target, InnerLinks(b.links));
    });
    size_t pairs = 0;
    for_each_pair([&](View<Occurrence>) { ++pairs; });
    for (auto* each : {&counts.sources, &counts.targets, &counts.counts}) each->reserve(pairs);
    for_each_pair([&](View<Occurrence> same_pair) {
      const int32_t source = same_pair[0].source;
      const bool is_next = counts.sources.empty() || counts.sources.back() != source;
      counts.is_kept.push_back(is_next ? filter.keeps(counts.source_phrases.view().spell(source))
                                       : counts.is_kept.back());
      counts.sources.push_back(source);
      counts.targets.push_back(same_pair[0].target);
      counts.counts.push_back(int32_t(same_pair.size()));
    });
    const auto kept = size_t(std::count(counts.is_kept.begin(), counts.is_kept.end(), 1));
    counts.links.reserve(kept);
    counts.scores.reserve(kept * kPairScores);
    size_t pair = 0;
    for_each_pair([&](View<Occurrence> same_pair) {
      if (counts.is_kept[pair++]) add_entry(same_pair, counts);
    });
    return counts;
  }

 private:
  template <class Visit>
  void for_each_pair(Visit visit) const {
    const Occurrence* const end = occurrences_.data() + occurrences_.size();
    for (const Occurrence *first = occurrences_.data(), *next = first; first != end; first = next) {
      while (next != end && next->source == first->source && next->target == first->target) ++next;
      visit(View<Occurrence>{first, size_t(next - first)});
    }
  }

  void count_link(Word source, Word target) {
    given_source_.count(source, target);
    given_target_.count(target, source);
  }

  // The pair itself, and each way to take in unaligned source words at its edges.
  void add_widened(const AlignedPair& pair, Span core, Span targets) {
    const int32_t target = targets_.add(&pair.target[targets.first], targets.length());
    for (int first = core.first; core.last - first < max_source_; --first) {
      for (int last = core.last; last - first < max_source_; ++last) {
        occurrences_.push_back({sources_.add(&pair.source[first], last - first + 1), target,
                                pair.inner_links({first, last}, targets),
                                pair.orientation(targets.first - 1, first - 1, last + 1),
                                pair.orientation(targets.last + 1, last + 1, first - 1)});
        if (first == last) stands_alone_[pair.source[first]] = true;
        if (!pair.unaligned_source(last + 1)) break;
      }
      if (!pair.unaligned_source(first - 1)) break;
    }
  }

  void add_entry(View<Occurrence> same_pair, PhraseCounts& counts) const {
    std::array<int32_t, 2 * kOrientations> orientations{};
    InnerLinks links = 0;
    for (size_t index = 0, run = 0, longest = 0; index < same_pair.size(); ++index) {
      const Occurrence& each = same_pair[index];
      ++orientations[each.backward];
      ++orientations[kOrientations + each.forward];
      run = index && each.links == same_pair[index - 1].links ? run + 1 : 1;
      if (run > longest) longest = run, links = each.links;
    }
    const Phrase source = counts.source_phrases.view().spell(same_pair[0].source);
    const Phrase target = counts.target_phrases.view().spell(same_pair[0].target);
    counts.links.push_back(links);
    const float backward = given_target_.weight(
        target, source, [=](int j, int i) { return links & inner_link(i, j); });
    const float forward = given_source_.weight(
        source, target, [=](int i, int j) { return links & inner_link(i, j); });
    PairScores scores{0, backward, 0, forward};
    if (has_gaps_) {
      mark_kind(source, target, int(same_pair.size()), scores);
    } else {
      std::copy(orientations.begin(), orientations.end(), &scores[kTranslationScores]);
    }
    counts.scores.insert(counts.scores.end(), scores.begin(), scores.end());
  }

  const int max_source_, max_target_;
  Lexicon given_source_, given_target_;
  std::vector<bool> stands_alone_;
  bool has_gaps_ = false;
  TrieBuilder sources_, targets_;
  std::vector<Occurrence> occurrences_;
};

}  // namespace

PhraseCounts count_phrases(const Ragged<Word>& source, const Ragged<Word>& target,
                           const Ragged<Link>& links, const Ragged<Word>& only_for,
                           int max_source_words, int max_target_words, const GrammarLimits& grammar,
                           const std::function<void(size_t)>& advance) {
  require(source.size() == target.size() && source.size() == links.size(),
          "the sides differ in length");
  require(std::min(max_source_words, max_target_words) >= 1 &&
              std::max(max_source_words, max_target_words) <= kMaxPhraseWords,
          "a phrase has one to seven words");
  Extractor extractor(vocabulary_size(source), vocabulary_size(target), max_source_words,
                      max_target_words);
  extractor.expect(source.values().size());
  const auto read_pairs = [&](auto visit) {
    for (size_t row = 0; row < source.size(); ++row) {
      visit(AlignedPair(source[row], target[row], links[row]), row);
      if ((row + 1) % kPairsAReport == 0) advance(kPairsAReport);
    }
  };
  const auto add_phrases = [&](const AlignedPair& pair, size_t row) {
    extractor.count_words(pair, links[row]);
    extractor.extract(pair);
  };
  if (!grammar.initial_words) {
    read_pairs(add_phrases);
  } else {
    require(all_within(source.values(), kMaxGaps, INT32_MAX) &&
                all_within(target.values(), kMaxGaps, INT32_MAX),
            "a word has the number of a gap");
    RuleFinder finder(grammar.initial_words, max_source_words, max_target_words);
    RuleSieve sieve(source.values().size());
    extractor.allow_gaps();
    read_pairs([&](const AlignedPair& pair, size_t) {
      for (const GappedRule& rule : finder.rules_of(pair)) sieve.count(rule);
    });
    sieve.close(grammar);
    read_pairs([&](const AlignedPair& pair, size_t row) {
      add_phrases(pair, row);
      for (const GappedRule& rule : finder.rules_of(pair)) {
        if (sieve.keeps(rule, row)) extractor.add(rule);
      }
    });
  }
  extractor.add_missing_words();
  return extractor.finish(PhraseFilter(only_for));
}

}  // namespace phrasal
