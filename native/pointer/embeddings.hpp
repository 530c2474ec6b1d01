// The embeddings of reorder_plugin/methods/pointer/network.py, looked up once for each distinct token.
#pragma once

#include <string_view>
#include <unordered_map>

#include "weights.hpp"

namespace pointer {

struct Tokens {
  size_t distinct;
  std::vector<float> embedded;  // [distinct][size]
  std::vector<size_t> rows;     // Each token's row of `embedded`.
};

class Embeddings {
 public:
  Embeddings(const Weights& weights, size_t features) {
    for (size_t feature = 0; feature < features; ++feature) {
      const std::string name = "encoder.embeddings." + std::to_string(feature) + ".weight";
      const size_t rows = weights[name].rows, columns = weights[name].columns;
      tables_.push_back({weights.floats(name, rows, columns), rows, columns});
      size_ += columns;
    }
  }

  size_t features() const { return tables_.size(); }
  size_t size() const { return size_; }

  // `ids` is [count][features].
  Tokens look_up(const int64_t* ids, size_t count) const {
    Tokens tokens{};
    std::unordered_map<std::string_view, size_t> seen;
    for (size_t token = 0; token < count; ++token, ids += features()) {
      const std::string_view key(reinterpret_cast<const char*>(ids), features() * sizeof *ids);
      const auto [entry, is_new] = seen.try_emplace(key, seen.size());
      if (is_new) append(ids, tokens.embedded);
      tokens.rows.push_back(entry->second);
    }
    tokens.distinct = seen.size();
    return tokens;
  }

 private:
  struct Feature {
    std::vector<float> values;
    size_t rows, columns;
  };

  void append(const int64_t* ids, std::vector<float>& embedded) const {
    for (const Feature& table : tables_) {
      const auto id = size_t(*ids++);
      if (id >= table.rows) throw std::invalid_argument("an id has no embedding");
      const float* row = &table.values[id * table.columns];
      embedded.insert(embedded.end(), row, row + table.columns);
    }
  }

  std::vector<Feature> tables_;
  size_t size_ = 0;
};

}  // namespace pointer
