// Between NumPy arrays and the views and vectors of the other files.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <utility>
#include <vector>

#include "arrays.hpp"

namespace phrasal {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;
template <class T>
using Rows = std::pair<Array<T>, Array<int64_t>>;

// Sees the numbers of an array as `Record`s, each of which is made of one or more of them.
template <class Record, class T>
View<Record> records(const Array<T>& array) {
  require(array.size() * sizeof(T) % sizeof(Record) == 0, "an array has the wrong shape");
  return {reinterpret_cast<const Record*>(array.data()), array.size() * sizeof(T) / sizeof(Record)};
}

template <class T>
View<T> view(const Array<T>& array) {
  return records<T>(array);
}

template <class Record, class T>
Ragged<Record> ragged(const Rows<T>& rows) {
  return {records<Record>(rows.first), view(rows.second)};
}

template <class T>
nb::object to_numpy(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  nb::capsule owner(owned.get(),
                    [](void* held) noexcept { delete static_cast<std::vector<T>*>(held); });
  std::vector<T>& held = *owned.release();
  return nb::cast(nb::ndarray<nb::numpy, T>(held.data(), {held.size()}, owner));
}

}  // namespace phrasal
