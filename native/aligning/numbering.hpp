// A number for each word of a bitext, in the order in which the words first come.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace aligning {

class Numbering {
 public:
  // A line feed ends each token of `text`. `lengths` are those of a source and a target in turn.
  std::vector<int32_t> of(std::string_view text, const std::vector<size_t>& lengths) {
    std::vector<int32_t> numbers;
    for (size_t sentence = 0; sentence < lengths.size(); ++sentence) {
      for (size_t token = 0; token < lengths[sentence]; ++token) {
        const size_t end = text.find('\n');
        if (end == text.npos) throw std::invalid_argument("the text has too few tokens");
        numbers.push_back(number(sentence % 2, text.substr(0, end)));
        text.remove_prefix(end + 1);
      }
    }
    if (!text.empty()) throw std::invalid_argument("the text has too many tokens");
    return numbers;
  }

  // Each one's side and spelling. A deque never moves them, so the keys below stay valid.
  std::deque<std::pair<size_t, std::string>> words;

 private:
  int32_t number(size_t side, std::string_view token) {
    auto& known = numbers_[side];
    if (const auto found = known.find(token); found != known.end()) return found->second;
    words.emplace_back(side, token);
    return known[words.back().second] = int32_t(words.size() - 1);
  }

  std::array<std::unordered_map<std::string_view, int32_t>, 2> numbers_;
};

}  // namespace aligning
