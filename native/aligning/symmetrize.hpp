// Merging the two directions of an alignment (Koehn, Och and Marcu 2003).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

namespace aligning {

// A source word, a target word, and how likely that link is in each direction.
using Posteriors = std::vector<std::tuple<uint16_t, uint16_t, double, double>>;
using Alignment = std::vector<std::pair<uint16_t, uint16_t>>;

// The links that are likelier than not: forwards, backwards, and in both directions.
struct Directions {
  explicit Directions(const Posteriors& found) {
    for (const auto& [source, target, one, other] : found) {
      if (one > 0.5) forward.emplace_back(source, target);
      if (other > 0.5) backward.emplace_back(source, target);
      if (one > 0.5 && other > 0.5) both.emplace_back(source, target);
    }
    std::sort(both.begin(), both.end());
  }

  Alignment forward, backward, both;
};

inline Alignment intersect(const Posteriors& found) { return Directions(found).both; }

inline Alignment grow_diag_final_and(const Posteriors& found) {
  constexpr std::array<std::pair<int, int>, 8> kNeighbours{
      {{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}}};
  const Directions directions(found);
  Alignment either = directions.forward, links;
  either.insert(either.end(), directions.backward.begin(), directions.backward.end());
  int rows = 0, columns = 0;
  for (const auto& [source, target] : either) {
    rows = std::max(rows, source + 1), columns = std::max(columns, target + 1);
  }
  std::vector<bool> is_offered(size_t(rows) * size_t(columns)), sources(rows), targets(columns);
  for (const auto& [source, target] : either) is_offered[size_t(source) * columns + target] = true;
  const auto add = [&](int source, int target) {
    links.emplace_back(source, target);
    sources[source] = targets[target] = true;
  };
  for (const auto& [source, target] : directions.both) add(source, target);
  for (size_t index = 0; index < links.size(); ++index) {  // New links grow too.
    for (const auto& [down, across] : kNeighbours) {
      const int source = links[index].first + down, target = links[index].second + across;
      if (source < 0 || target < 0 || source >= rows || target >= columns) continue;
      if (is_offered[size_t(source) * columns + target] && !(sources[source] && targets[target])) {
        add(source, target);
      }
    }
  }
  for (const auto& [source, target] : either) {
    if (!sources[source] && !targets[target]) add(source, target);
  }
  std::sort(links.begin(), links.end());
  return links;
}

// Each source word's best link, if the geometric mean of its posteriors reaches `threshold`.
// `found` is sorted.
inline Alignment likeliest(double threshold, const Posteriors& found) {
  Alignment links;
  double best = 0;
  for (const auto& [source, target, forward, backward] : found) {
    const bool has_link = !links.empty() && links.back().first == source;
    if (forward * backward < (has_link ? best : threshold * threshold)) continue;
    if (has_link) links.pop_back();
    links.emplace_back(source, target), best = forward * backward;
  }
  return links;
}

}  // namespace aligning
