// The module reorder_plugin.aligning._hmm. Its types are described in _hmm.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "hmm.hpp"

namespace nb = nanobind;

namespace aligning {
namespace {

template <class Number, size_t dimensions>
using Array = nb::ndarray<const Number, nb::ndim<dimensions>, nb::c_contig, nb::device::cpu>;
using Rows = std::vector<std::vector<float>>;
using Candidates = std::vector<std::tuple<size_t, size_t, float, float>>;

void require_fit(bool condition) {
  if (!condition) throw std::invalid_argument("the arrays do not fit together");
}

// A model, and the numbered corpus that it reads.
class Aligner {
 public:
  Aligner(Array<int32_t, 2> types, Array<int32_t, 1> tokens, Array<int64_t, 1> starts,
          std::array<size_t, 2> own_stems)
      : types_(types),
        tokens_(tokens),
        starts_(starts),
        hmm_(count(types, 0, 1), own_stems, count(types, 1, 3)) {}

  void learn(size_t first, size_t last, bool with_jumps) {
    nb::gil_scoped_release released;
    for (size_t pair = first; pair < last; ++pair) {
      hmm_.learn(sentence(2 * pair), sentence(2 * pair + 1), with_jumps);
    }
  }

  void finish_pass() { hmm_.finish_pass(); }

  Candidates candidates(size_t pair, float floor) {
    const std::vector<Word> source = sentence(2 * pair), target = sentence(2 * pair + 1);
    hmm_.read(source, target, true);
    Candidates found;
    for (size_t row = 0; row < source.size(); ++row) {
      for (size_t column = 0; column < target.size(); ++column) {
        const float forward = hmm_.forward(row, column), backward = hmm_.backward(row, column);
        if (std::max(forward, backward) >= floor) found.emplace_back(row, column, forward, backward);
      }
    }
    return found;
  }

 private:
  static size_t count(const Array<int32_t, 2>& types, size_t first_column, size_t last_column) {
    require_fit(types.shape(1) == 3);
    int32_t largest = 0;
    for (size_t type = 0; type < types.shape(0); ++type) {
      for (size_t column = first_column; column < last_column; ++column) {
        require_fit(types(type, column) >= 0);
        largest = std::max(largest, types(type, column));
      }
    }
    return size_t(largest) + 1;
  }

  std::vector<Word> sentence(size_t index) const {
    require_fit(index + 1 < starts_.size());
    const auto start = size_t(starts_(index)), end = size_t(starts_(index + 1));
    require_fit(start < end && end <= tokens_.size());
    std::vector<Word> words;
    for (size_t token = start; token < end; ++token) {
      const auto type = size_t(tokens_(token));
      require_fit(type < types_.shape(0));
      words.push_back({types_(type, 0), types_(type, 1), types_(type, 2)});
    }
    return words;
  }

  Array<int32_t, 2> types_;
  Array<int32_t, 1> tokens_;
  Array<int64_t, 1> starts_;
  Hmm hmm_;
};

Matrix matrix_of(const Array<float, 2>& array) {
  Matrix matrix;
  matrix.reset(array.shape(0), array.shape(1));
  std::copy_n(array.data(), array.size(), matrix[0]);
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
  trellis.run(matrix_of(jumps));
  return {rows_of(trellis.posteriors), rows_of(trellis.expected_jumps)};
}

}  // namespace
}  // namespace aligning

NB_MODULE(_hmm, module) {
  using namespace aligning;

  nb::class_<Aligner>(module, "Aligner")
      .def(nb::init<Array<int32_t, 2>, Array<int32_t, 1>, Array<int64_t, 1>,
                    std::array<size_t, 2>>())
      .def("learn", &Aligner::learn)
      .def("finish_pass", &Aligner::finish_pass)
      .def("candidates", &Aligner::candidates);
  module.def("forward_backward", forward_backward);
}
