// The module reorder_plugin.aligning._hmm. Its types are described in _hmm.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "numbering.hpp"
#include "symmetrize.hpp"
#include "training.hpp"

namespace nb = nanobind;

namespace aligning {
namespace {

template <class Number, size_t dimensions>
using Array = nb::ndarray<const Number, nb::ndim<dimensions>, nb::c_contig, nb::device::cpu>;
using Rows = std::vector<std::vector<float>>;

void require_fit(bool condition) {
  if (!condition) throw std::invalid_argument("the arrays do not fit together");
}

bool is_below(int64_t index, size_t size) { return index >= 0 && size_t(index) < size; }

// A `Text` that keeps its arrays alive, and has checked them once.
struct CheckedText {
  CheckedText(Array<int32_t, 2> types, Array<int32_t, 1> tokens, Array<int64_t, 1> starts,
              Array<uint8_t, 1> evidence, Array<int64_t, 1> evidence_starts)
      : arrays(types, tokens, starts, evidence, evidence_starts),
        text{reinterpret_cast<const Word*>(types.data()),
             tokens.data(),
             starts.data(),
             evidence.data(),
             evidence_starts.data(),
             starts.size() / 2} {
    require_fit(types.shape(1) == 3 && starts.size() % 2 &&
                evidence_starts.size() == text.size + 1);
    require_fit(starts(0) == 0 && size_t(starts(2 * text.size)) == tokens.size());
    require_fit(evidence_starts(0) == 0 && size_t(evidence_starts(text.size)) == evidence.size());
    for (size_t token = 0; token < tokens.size(); ++token) {
      require_fit(is_below(tokens(token), types.shape(0)));
      const Word& word = text.types[tokens(token)];
      require_fit(std::min({word.stem, word.features[0], word.features[1]}) >= 0);
      stems = std::max(stems, size_t(word.stem) + 1);
      features = std::max({features, size_t(word.features[0]) + 1, size_t(word.features[1]) + 1});
    }
    for (size_t pair = 0; pair < text.size; ++pair) {
      const auto [source, target] = text[pair].sides;
      require_fit(source.size - 1 < UINT16_MAX && target.size - 1 < UINT16_MAX);
      const auto codes = size_t(evidence_starts(pair + 1) - evidence_starts(pair));
      require_fit(codes == 0 || codes == 2 * source.size * target.size);
    }
  }

  const Text& for_reading(const Hmm& hmm) const {
    require_fit(features + JumpModel::kFirstFeature <= hmm.jumps[0].weights.rows());
    return text;
  }

  std::tuple<Array<int32_t, 2>, Array<int32_t, 1>, Array<int64_t, 1>, Array<uint8_t, 1>,
             Array<int64_t, 1>>
      arrays;
  Text text;
  size_t stems = 0, features = 0;
};

void make_hmm(Hmm* hmm, Array<float, 2> priors, float smoothing, size_t features) {
  require_fit(priors.shape(0) == 2 && priors.shape(1) > 0 && smoothing > 0);
  const float *first = priors.data(), *second = first + priors.shape(1);
  new (hmm) Hmm({{{first, second}, {second, second + priors.shape(1)}}}, smoothing, features);
}

void make_training(Training* training, Hmm& hmm, const CheckedText& text, size_t threads) {
  require_fit(text.stems <= hmm.lexicon.rows.size());
  nb::gil_scoped_release released;
  new (training) Training(hmm, text.for_reading(hmm), threads);
}

void learn(Training& training, size_t first, size_t last, bool learn_jumps) {
  require_fit(first <= last && last <= training.size());
  nb::gil_scoped_release released;
  training.learn(first, last, learn_jumps);
}

std::vector<Posteriors> candidates(const Hmm& hmm, const CheckedText& checked, float floor,
                                   size_t threads) {
  const Text& text = checked.for_reading(hmm);
  nb::gil_scoped_release released;
  Workers workers(threads);
  std::vector<Reader> readers(workers.size());
  std::vector<Posteriors> found(text.size);
  workers.run(text.size, [&](size_t pair, size_t worker) {
    vectorized([&] {
      readers[worker].read(hmm, text[pair], {}, nullptr);
      readers[worker].for_each_link([&](size_t row, size_t column, float forward, float backward) {
        if (std::max(forward, backward) < floor) return;
        found[pair].emplace_back(row, column, forward, backward);
      });
    });
  });
  return found;
}

template <class Number>
nb::bytes bytes_of(const std::vector<Number>& numbers) {
  return nb::bytes(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number));
}

nb::bytes numbers_of(Numbering& numbering, nb::bytes text, const std::vector<size_t>& lengths) {
  const std::string_view tokens(text.c_str(), text.size());
  std::vector<int32_t> numbers;
  {
    nb::gil_scoped_release released;
    numbers = numbering.of(tokens, lengths);
  }
  return bytes_of(numbers);
}

std::vector<std::pair<size_t, nb::bytes>> words_of(const Numbering& numbering) {
  std::vector<std::pair<size_t, nb::bytes>> words;
  for (const auto& [side, word] : numbering.words) {
    words.emplace_back(side, nb::bytes(word.data(), word.size()));
  }
  return words;
}

std::tuple<nb::bytes, nb::bytes, nb::bytes> state(const Hmm& hmm) {
  std::vector<int32_t> links;
  std::vector<int64_t> unlinked;
  std::vector<float> jumps;
  for (size_t source = 0; source < hmm.lexicon.rows.size(); ++source) {
    hmm.lexicon.rows[source].for_each([&](int32_t target, int32_t count) {
      links.insert(links.end(), {int32_t(source), target, count});
    });
  }
  for (size_t side : {0, 1}) {
    for (const Lexicon::Stem& stem : hmm.lexicon.stems[side]) unlinked.push_back(stem.unlinked);
    const Matrix& weights = hmm.jumps[side].weights;
    jumps.insert(jumps.end(), weights[0], weights[weights.rows()]);
  }
  return {bytes_of(links), bytes_of(unlinked), bytes_of(jumps)};
}

void restore(Hmm& hmm, Array<int32_t, 1> links, Array<int64_t, 1> unlinked, Array<float, 1> jumps) {
  const size_t stems = hmm.lexicon.rows.size(),
               weights = hmm.jumps[0].weights.rows() * kJumpWeights;
  require_fit(links.size() % 3 == 0 && unlinked.size() == 2 * stems && jumps.size() == 2 * weights);
  for (size_t at = 0; at < links.size(); at += 3) {
    require_fit(is_below(links(at), stems) && is_below(links(at + 1), stems) && links(at + 2) > 0);
    hmm.lexicon.add(links(at), links(at + 1), links(at + 2));
  }
  for (size_t side : {0, 1}) {
    for (size_t stem = 0; stem < stems; ++stem) {
      hmm.lexicon.add_unlinked(side, int32_t(stem), unlinked(side * stems + stem));
    }
    std::copy_n(jumps.data() + side * weights, weights, hmm.jumps[side].weights[0]);
  }
}

Matrix matrix_of(const Array<float, 2>& array) {
  Matrix matrix;
  matrix.reset(array.shape(0), array.shape(1));
  for (size_t row = 0; row < matrix.rows(); ++row) {
    std::copy_n(&array(row, 0), matrix.columns(), matrix[row]);
  }
  return matrix;
}

Rows rows_of(const Matrix& matrix) {
  Rows rows;
  for (size_t row = 0; row < matrix.rows(); ++row) {
    rows.emplace_back(matrix[row], matrix[row] + matrix.columns());
  }
  return rows;
}

std::pair<Rows, Rows> forward_backward(Array<float, 2> jumps, Array<float, 2> emissions,
                                       std::vector<float> from_null) {
  require_fit(jumps.shape(0) == jumps.shape(1) && jumps.shape(0) == emissions.shape(1));
  require_fit(jumps.shape(0) > 2 && from_null.size() == emissions.shape(0));
  Trellis trellis;
  trellis.emissions = matrix_of(emissions), trellis.from_null = from_null;
  trellis.run(matrix_of(jumps), 0, true);
  return {rows_of(trellis.posteriors), rows_of(trellis.expected_jumps)};
}

}  // namespace
}  // namespace aligning

NB_MODULE(_hmm, module) {
  using namespace aligning;

  nb::class_<Numbering>(module, "Numbering")
      .def(nb::init<>())
      .def("of", numbers_of)
      .def("words", words_of);
  nb::class_<CheckedText>(module, "HmmText")
      .def(nb::init<Array<int32_t, 2>, Array<int32_t, 1>, Array<int64_t, 1>, Array<uint8_t, 1>,
                    Array<int64_t, 1>>());
  nb::class_<Hmm>(module, "Hmm")
      .def("__init__", make_hmm)
      .def("candidates", candidates)
      .def("state", state)
      .def("restore", restore);
  nb::class_<Training>(module, "HmmTraining")
      .def("__init__", make_training, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("learn", learn)
      .def("finish_pass", &Training::finish_pass);
  module.def("forward_backward", forward_backward);
  module.def("intersect", intersect);
  module.def("grow_diag_final_and", grow_diag_final_and);
  module.def("likeliest", likeliest);
}
