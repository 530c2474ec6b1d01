#include "decoding.hpp"

#include <atomic>
#include <future>

#include "chart_nbest.hpp"
#include "lattice_space.hpp"
#include "nbest.hpp"
#include "search.hpp"
#include "sentence_space.hpp"

namespace phrasal {
namespace {

void check_request(const Model& model, const std::vector<Input>& inputs, View<float> weights,
                   const Limits& limits) {
  require(weights.size() == (limits.span ? size_t(kChartFeatures) : size_t(kFeatures)),
          "the weights are those of another kind of system");
  require(all_moderate(weights), "a weight is not a moderate number");
  require(0 <= limits.distortion && limits.distortion <= kMaxDistortion && 0 <= limits.span &&
              std::min({limits.beam, limits.pops, limits.translations, limits.nbest}) >= 1,
          "a limit of the search is out of range");
  require(all_within(model.language_model_words, 0, model.language_model.vocabulary_size()),
          "the vocabulary does not fit the language model");
  for (const Input& input : inputs) {
    require(input.words.size() == input.copies.size() && all_within(input.words, 0, INT32_MAX) &&
                all_within(input.copies, 0, INT32_MAX),
            "a word has no valid number");
    require(!limits.span || !input.edges.size(), "a hierarchical system takes no lattices");
  }
}

Features phrasal_features(View<float> values) {
  Features features;
  std::copy(values.begin(), values.end(), features.begin());
  return features;
}

class PhrasalWorker {
 public:
  PhrasalWorker(const Model& model, View<float> weights, const Limits& limits)
      : model_(model),
        weights_(phrasal_features(weights)),
        limits_(limits),
        cache_(model, weights_, limits),
        search_(model, weights_, limits) {}

  std::vector<Translation> translate(const Input& input) {
    if (input.edges.size()) {
      return translate(input, LatticeSpace(input, model_.table, cache_, weights_[kLattice]));
    }
    return translate(input, SentenceSpace(input, model_.table, cache_, limits_.distortion,
                                          weights_[kDistortion]));
  }

 private:
  std::vector<Translation> translate(const Input& input, const Space& space) {
    const int32_t best = search_.run(input, space);
    return best_translations(search_.hypotheses(), best, space.last_stack(), limits_.nbest);
  }

  const Model& model_;
  const Features weights_;
  const Limits& limits_;
  OptionCache cache_;
  Search search_;
};

class ChartWorker {
 public:
  ChartWorker(const Model& model, View<float> weights, const Limits& limits)
      : model_(model), limits_(limits), chart_(model, weights, limits) {}

  std::vector<Translation> translate(const Input& input) {
    const int32_t best = chart_.run(input);
    return best_translations(chart_.items(), best, model_, limits_.nbest);
  }

 private:
  const Model& model_;
  const Limits& limits_;
  Chart chart_;
};

template <class Worker>
std::vector<std::vector<Translation>> decode_with(const Model& model,
                                                  const std::vector<Input>& inputs,
                                                  View<float> weights, const Limits& limits,
                                                  int threads) {
  std::vector<std::vector<Translation>> results(inputs.size());
  std::atomic<size_t> next{0};
  const auto work = [&] {
    Worker worker(model, weights, limits);
    for (size_t index; (index = next++) < inputs.size();) {
      results[index] = worker.translate(inputs[index]);
    }
  };
  std::vector<std::future<void>> others;  // A future carries its thread's exception back.
  for (int thread = 1; thread < threads && size_t(thread) < inputs.size(); ++thread) {
    others.push_back(std::async(std::launch::async, work));
  }
  work();
  for (auto& other : others) other.get();
  return results;
}

}  // namespace

std::vector<std::vector<Translation>> decode(const Model& model, const std::vector<Input>& inputs,
                                             View<float> weights, const Limits& limits,
                                             int threads) {
  check_request(model, inputs, weights, limits);
  const auto run = limits.span ? decode_with<ChartWorker> : decode_with<PhrasalWorker>;
  return run(model, inputs, weights, limits, threads);
}

}  // namespace phrasal
