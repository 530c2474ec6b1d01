#include "language_model.hpp"

namespace phrasal {
namespace {

// For each n-gram, whether a later word can depend on it.
std::vector<bool> find_histories(View<int32_t> contexts, View<float> backoffs) {
  std::vector<bool> is_history(contexts.size());
  for (size_t ngram = 0; ngram < contexts.size(); ++ngram) {
    const int32_t context = contexts[ngram];
    require(context >= -1 && context < int64_t(ngram), "an n-gram comes before its context");
    if (context >= 0) is_history[context] = true;
    if (backoffs[ngram] != 0) is_history[ngram] = true;
  }
  return is_history;
}

}  // namespace

LanguageModel::LanguageModel(View<int32_t> contexts, View<Word> words, View<float> probabilities,
                             View<float> backoffs)
    : longer_(words.size()) {
  const size_t count = words.size();
  require(contexts.size() == count && probabilities.size() == count && backoffs.size() == count,
          "the arrays differ in length");
  require(all_moderate(probabilities) && all_moderate(backoffs), "a score is not a number");
  const std::vector<bool> is_history = find_histories(contexts, backoffs);
  reserve_large_pages(histories_, count);
  for (size_t ngram = 0; ngram < count; ++ngram) {
    const State context = contexts[ngram];
    const Word word = words[ngram];
    if (context >= firsts_.back()) firsts_.push_back(State(ngram));
    State shorter = kNoHistory;
    if (context == kNoHistory) {
      require(size_t(word) == ngram && ngram == unigrams_.size(), "the unigrams are out of order");
    } else {
      require(size_t(word) < unigrams_.size(), "an n-gram has an unknown word");
      shorter = step(histories_[context].shorter, word).next;
      histories_[context].followers |= mark(word);
    }
    histories_.push_back({kLn10 * backoffs[ngram], shorter, 0});
    const Step arrival{kLn10 * probabilities[ngram], is_history[ngram] ? State(ngram) : shorter};
    if (context == kNoHistory) {
      unigrams_.push_back(arrival);
    } else {
      require(longer_.insert(context, word, arrival).second, "an n-gram is listed twice");
    }
  }
  require(unigrams_.size() > size_t(kEnd), "the sentence markers are missing");
}

double LanguageModel::score(View<Word> sentence) const {
  require(all_within(sentence, 0, vocabulary_size()), "a word is outside the vocabulary");
  double total = 0;
  State state = start();
  for (Word word : sentence) {
    const Step taken = step(state, word);
    total += taken.score;
    state = taken.next;
  }
  return (total + step(state, kEnd).score) / kLn10;
}

}  // namespace phrasal
