// The module reorder_plugin.phrasal._native. Its types are described in _native.pyi.
#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "decoding.hpp"
#include "extraction.hpp"
#include "mira.hpp"
#include "numpy.hpp"
#include "ter.hpp"

namespace phrasal {
namespace {

using Trie = std::pair<Array<int32_t>, Array<Word>>;

// The table only views its arrays, so they are held here.
struct HeldTable {
  HeldTable(Trie sources, Trie targets, Rows<int32_t> entries, Array<InnerLinks> links,
            Array<float> scores, Array<float> jump_logits, size_t source_words, size_t target_words)
      : held(targets, entries, links, scores, jump_logits),
        table({view(sources.first), view(sources.second)},
              {view(targets.first), view(targets.second)}, view(entries.second),
              view(entries.first), view(links), records<PairScores>(scores), source_words,
              target_words),
        jumps(records<JumpModel::Logits>(jump_logits), source_words, target_words) {}

  std::tuple<Trie, Rows<int32_t>, Array<InnerLinks>, Array<float>, Array<float>> held;
  PhraseTable table;
  JumpModel jumps;
};

template <class Function>
auto without_gil(Function function) {
  nb::gil_scoped_release released;
  return function();
}

nb::tuple count_phrases_in(Rows<Word> source, Rows<Word> target, Rows<int32_t> links,
                           Rows<Word> only_for, int max_source_words, int max_target_words,
                           GrammarLimits grammar, const std::function<void(size_t)>& advance) {
  PhraseCounts counts = without_gil([&] {
    return count_phrases(ragged<Word>(source), ragged<Word>(target), ragged<Link>(links),
                         ragged<Word>(only_for), max_source_words, max_target_words, grammar,
                         advance);
  });
  const auto trie = [](GrownTrie& grown) {
    return nb::make_tuple(to_numpy(std::move(grown.prefixes)), to_numpy(std::move(grown.words)));
  };
  return nb::make_tuple(trie(counts.source_phrases), trie(counts.target_phrases),
                        to_numpy(std::move(counts.sources)), to_numpy(std::move(counts.targets)),
                        to_numpy(std::move(counts.counts)), to_numpy(std::move(counts.is_kept)),
                        to_numpy(std::move(counts.links)), to_numpy(std::move(counts.scores)));
}

nb::tuple flatten(const std::vector<std::vector<Translation>>& results) {
  std::vector<int32_t> inputs;
  std::vector<Word> words;
  std::vector<int64_t> offsets{0};
  std::vector<float> features, scores;
  for (size_t input = 0; input < results.size(); ++input) {
    for (const Translation& each : results[input]) {
      inputs.push_back(int32_t(input));
      words.insert(words.end(), each.words.begin(), each.words.end());
      offsets.push_back(int64_t(words.size()));
      features.insert(features.end(), each.features.begin(), each.features.end());
      scores.push_back(each.score);
    }
  }
  return nb::make_tuple(to_numpy(std::move(inputs)),
                        nb::make_tuple(to_numpy(std::move(words)), to_numpy(std::move(offsets))),
                        to_numpy(std::move(features)), to_numpy(std::move(scores)));
}

nb::tuple decode_rows(const HeldTable& held, const LanguageModel& language_model,
                      Array<Word> language_model_words, Rows<Word> word_rows, Rows<Word> copy_rows,
                      Rows<int32_t> edge_rows, Rows<int32_t> swap_rows, Array<float> weights,
                      Limits limits, int threads) {
  const auto words = ragged<Word>(word_rows), copies = ragged<Word>(copy_rows);
  const auto edges = ragged<Edge>(edge_rows);
  const auto swaps = ragged<SwapRule>(swap_rows);
  require(
      copies.size() == words.size() && edges.size() == words.size() && swaps.size() == words.size(),
      "the arrays differ in length");
  std::vector<Input> inputs;
  for (size_t row = 0; row < words.size(); ++row) {
    inputs.push_back({words[row], copies[row], edges[row], swaps[row]});
  }
  const Model model{held.table, language_model, held.jumps, view(language_model_words)};
  return flatten(
      without_gil([&] { return decode(model, inputs, view(weights), limits, threads); }));
}

nb::object count_matches_in(Rows<Word> translation_rows, Rows<Word> reference_rows,
                            Array<int32_t> reference_of) {
  const auto translations = ragged<Word>(translation_rows),
             references = ragged<Word>(reference_rows);
  const View<int32_t> chosen = view(reference_of);
  require(chosen.size() == translations.size() && all_within(chosen, 0, references.size()),
          "a translation has no reference");
  std::vector<double> all;
  for (size_t row = 0; row < translations.size(); ++row) {
    const BleuCounts counts = count_matches(translations[row], references[chosen[row]]);
    all.insert(all.end(), counts.begin(), counts.end());
  }
  return to_numpy(std::move(all));
}

}  // namespace
}  // namespace phrasal

NB_MODULE(_native, module) {
  using namespace phrasal;

  nb::class_<LanguageModel>(module, "LanguageModel")
      .def("__init__",
           [](LanguageModel* self, Array<int32_t> contexts, Array<Word> words,
              Array<float> probabilities, Array<float> backoffs) {
             new (self)
                 LanguageModel(view(contexts), view(words), view(probabilities), view(backoffs));
           })
      .def("score",
           [](const LanguageModel& self, Array<Word> words) { return self.score(view(words)); });
  nb::class_<HeldTable>(module, "PhraseTable")
      .def(nb::init<Trie, Trie, Rows<int32_t>, Array<InnerLinks>, Array<float>, Array<float>,
                    size_t, size_t>());
  nb::class_<Limits>(module, "Limits").def(nb::init<int, int, int, int, int, int>());
  nb::class_<GrammarLimits>(module, "GrammarLimits").def(nb::init<int, int, int64_t>());

  module.def("count_phrases", count_phrases_in);
  module.def("decode", decode_rows);
  module.def("count_matches", count_matches_in);
  module.def("bleu", bleu);
  module.def("count_edits", [](Array<Word> translation, Array<Word> reference) {
    return count_edits(view(translation), view(reference));
  });
  module.def("batch_mira", [](Array<float> features, Rows<double> counts, Rows<int32_t> visits,
                              std::vector<double> weights, double max_step) {
    return without_gil([&] {
      return batch_mira(view(features), ragged<BleuCounts>(counts), ragged<int32_t>(visits),
                        weights, max_step);
    });
  });
}
