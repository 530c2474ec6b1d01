// The module reorder_plugin.methods.pointer._int8. Its types are described in _int8.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "network.hpp"

namespace nb = nanobind;

namespace pointer {
namespace {

using Floats = nb::ndarray<const float, nb::c_contig, nb::device::cpu>;
using Ids = nb::ndarray<const int64_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Scores = nb::ndarray<const float, nb::ndim<3>, nb::c_contig, nb::device::cpu>;
using Joined = nb::ndarray<int32_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Orders = nb::ndarray<int32_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

void require_fit(bool condition) {
  if (!condition) throw std::invalid_argument("the arrays do not fit together");
}

const Kernels& kernels_named(const std::string& name) {
  for (const Kernels* kernels : available_kernels()) {
    if (kernels->name == name) return *kernels;
  }
  throw std::invalid_argument("this processor lacks " + name);
}

void build(Network* self, const std::string& instruction_set,
           const std::map<std::string, Floats>& arrays, size_t features, size_t layers,
           bool with_chart, bool with_pointer, float neighbour_weight) {
  require_fit(features > 0 && layers > 0 && (with_chart || with_pointer));
  Weights weights{kernels_named(instruction_set), {}, {}};
  for (const auto& [name, array] : arrays) {
    require_fit(array.ndim() == 1 || array.ndim() == 2);
    weights.matrices[name] = {array.data(), array.shape(0), array.ndim() == 2 ? array.shape(1) : 1};
  }
  new (self) Network(weights, features, layers, {with_chart, with_pointer, neighbour_weight});
}

void reorder(const Network& network, Ids ids, const std::vector<size_t>& lengths, Joined orders) {
  require_fit(ids.shape(1) == network.features() && ids.shape(0) == orders.size());
  for (size_t words : lengths) require_fit(words > 0 && words <= orders.size());
  require_fit(!lengths.empty() && std::reduce(lengths.begin(), lengths.end()) == orders.size());
  nb::gil_scoped_release released;
  network.reorder(ids.data(), lengths, orders.data());
}

void btg_orders(Scores precedence, Orders orders) {
  const size_t words = orders.shape(1);
  require_fit(precedence.shape(0) == orders.shape(0) && words > 0);
  require_fit(precedence.shape(1) == words && precedence.shape(2) == words);
  nb::gil_scoped_release released;
  Chart chart(words);
  for (size_t sentence = 0; sentence < orders.shape(0); ++sentence) {
    chart.search([&](size_t left, size_t right) { return precedence(sentence, left, right); },
                 &orders(sentence, 0));
  }
}

}  // namespace
}  // namespace pointer

NB_MODULE(_int8, module) {
  using namespace pointer;

  module.def("instruction_sets", [] {
    std::vector<std::string> names;
    for (const Kernels* kernels : available_kernels()) names.push_back(kernels->name);
    return names;
  });
  module.def("btg_orders", btg_orders, nb::arg(), nb::arg().noconvert());
  nb::class_<Network>(module, "Network")
      .def("__init__", build)
      .def("reorder", reorder, nb::arg(), nb::arg(), nb::arg().noconvert());
}
