// The int8 network without Python, so that test_int8.py can run it on another processor.
// It prints a line for each instruction set: its name, `worst_error`, and the orders.
#include <iostream>
#include <list>

#include "kernels.cpp"
#include "network.hpp"

using namespace pointer;

template <class Value>
Value next() {
  Value value;
  std::cin >> value;
  return value;
}

template <class Value>
std::vector<Value> next_array() {
  std::vector<Value> values(next<size_t>());
  std::cin.ignore().read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(Value));
  return values;
}

// Of the largest products that there are, as a share of the true ones. An overflow would show.
float worst_error(const Kernels& kernels) {
  constexpr size_t kSize = 100;
  Table patterns(8, kSize), products(8, kColumns);
  for (size_t row = 0; row < 8; ++row) {  // The first 2, 8, 32 or all inputs are 1, or are -1.
    for (size_t i = 0; i < kSize; ++i)
      patterns[row][i] = (i < 2u << row / 2 * 2) * (row % 2 ? 1 : -1);
  }
  const float zeros[kColumns] = {};
  const Linear linear(kernels, patterns[0], 8, kSize);
  linear.add_products({kernels, patterns, 8, kSize}, [&](size_t) { return zeros; }, products);
  float worst = 0;
  for (size_t row = 0; row < 8; ++row) {
    for (size_t column = 0; column < 8; ++column) {
      const float exact =
          std::inner_product(patterns[row], patterns[row] + kSize, patterns[column], 0.f);
      worst = std::max(worst, std::abs(products[row][column] / exact - 1));
    }
  }
  return worst;
}

int main() {
  std::list<std::vector<float>> values;
  std::map<std::string, Weights::Matrix> matrices;
  for (auto left = next<size_t>(); left > 0; --left) {
    const auto name = next<std::string>();
    const auto rows = next<size_t>();
    const auto& own = values.emplace_back(next_array<float>());
    matrices[name] = {own.data(), rows, own.size() / rows};
  }
  const auto features = next<size_t>(), layers = next<size_t>();
  const auto neighbour_weight = next<float>();
  const auto lengths = next_array<size_t>();
  const auto ids = next_array<int64_t>();
  for (const Kernels* kernels : available_kernels()) {
    const Network network({*kernels, matrices, {}}, features, layers,
                          {true, true, neighbour_weight});
    std::vector<int32_t> orders(ids.size() / features);
    network.reorder(ids.data(), lengths, orders.data());
    std::cout << kernels->name << ' ' << worst_error(*kernels);
    for (int32_t word : orders) std::cout << ' ' << word;
    std::cout << '\n';
  }
}
