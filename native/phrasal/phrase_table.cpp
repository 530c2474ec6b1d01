#include "phrase_table.hpp"

namespace phrasal {
namespace {

void check_trie(PhraseTrie trie, size_t vocabulary_size) {
  require(trie.prefixes.size() == trie.words.size(), "the arrays differ in length");
  require(all_within(trie.words, 0, vocabulary_size), "a phrase has an unknown word");
  std::vector<uint8_t> lengths(trie.words.size());
  for (size_t node = 0; node < lengths.size(); ++node) {
    const int32_t prefix = trie.prefixes[node];
    require(prefix >= PhraseTrie::kEmpty && prefix < int64_t(node), "a phrase has no beginning");
    lengths[node] = prefix == PhraseTrie::kEmpty ? 1 : lengths[prefix] + 1;
    require(lengths[node] <= kMaxPhraseWords, "a phrase is too long");
  }
}

}  // namespace

PhraseTable::PhraseTable(PhraseTrie sources, PhraseTrie targets, View<int64_t> offsets,
                         View<int32_t> entry_targets, View<InnerLinks> links,
                         View<PairScores> scores, size_t source_count, size_t target_count)
    : source_words(source_count),
      target_words(target_count),
      children_(sources.words.size()),
      sources_(sources),
      targets_(targets),
      offsets_(offsets),
      entry_targets_(entry_targets),
      links_(links),
      scores_(scores) {
  check_trie(sources, source_words);
  check_trie(targets, target_words);
  require(Ragged<int32_t>(entry_targets, offsets).size() == sources.words.size() &&
              links.size() == entry_targets.size() && scores.size() == entry_targets.size(),
          "the arrays differ in length");
  require(all_within(entry_targets, 0, targets.words.size()), "a pair has no target phrase");
  require(all_moderate({reinterpret_cast<const float*>(scores.data), kPairScores * scores.size()}),
          "a score is not a number");
  for (size_t node = 0; node < sources.words.size(); ++node) {
    require(extend(sources.prefixes[node], sources.words[node]) == kAbsent,
            "a phrase is listed twice");
    children_.add(sources, int32_t(node));
  }
}

}  // namespace phrasal
