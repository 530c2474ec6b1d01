// A network's weights under PyTorch's names, and the layers that are made of them.
#pragma once

#include <map>
#include <set>
#include <stdexcept>
#include <string>

#include "linear.hpp"

namespace pointer {

struct Affine {
  Linear linear;
  std::vector<float> bias;  // As wide as `linear`.

  size_t width() const { return bias.size(); }

  void apply(const Bytes& rows, Strided results) const {
    linear.add_products(rows, [&](size_t) { return bias.data(); }, results);
  }
};

struct Weights {
  struct Matrix {
    const float* data;
    size_t rows, columns;  // A vector is one column.
  };
  const Kernels& kernels;
  std::map<std::string, Matrix> matrices;
  mutable std::set<std::string> taken;

  const Matrix& operator[](const std::string& name) const {
    const auto found = matrices.find(name);
    if (found == matrices.end() || found->second.rows * found->second.columns == 0) {
      throw std::invalid_argument(name + " is missing");
    }
    return found->second;
  }

  std::vector<float> floats(const std::string& name, size_t rows, size_t columns = 1) const {
    const Matrix& matrix = (*this)[name];
    if (matrix.rows != rows || matrix.columns != columns) {
      throw std::invalid_argument(name + " has the wrong shape");
    }
    taken.insert(name);
    return {matrix.data, matrix.data + rows * columns};
  }

  // A layer that this code does not know would be left out, and the orders would be wrong.
  void require_all_taken() const {
    for (const auto& [name, matrix] : matrices) {
      if (!taken.count(name)) throw std::invalid_argument(name + " is unknown");
    }
  }

  // `suffix` is for recurrent layers, as in weight_ih_l0.
  Affine affine(const std::string& layer, size_t outputs, size_t inputs,
                const std::string& suffix = "") const {
    const auto weights = floats(layer + ".weight" + suffix, outputs, inputs);
    Affine made{{kernels, weights.data(), outputs, inputs},
                floats(layer + ".bias" + suffix, outputs)};
    made.bias.resize(made.linear.width());
    return made;
  }
};

}  // namespace pointer
