#include "ter.hpp"

#include <tuple>
#include <vector>

namespace phrasal {
namespace {

constexpr int kLongestShift = 10, kFarthestShift = 50, kMostShiftsTried = 1000, kBand = 25;
constexpr int kUnreachable = INT32_MAX / 2;

using Words = std::vector<Word>;

// Levenshtein's table for translations of one length, filled only in a band around its diagonal.
class EditTable {
 public:
  EditTable(int length, View<Word> reference)
      : reference_(reference),
        rows_(length),
        columns_(int(reference.size())),
        cells_(size_t(rows_ + 1) * (columns_ + 1), kUnreachable) {
    for (int j = 0; j <= columns_; ++j) at(0, j) = j;
  }

  int distance(const Words& words) {
    const double slope = double(columns_) / rows_;
    const int band = slope / 2 > kBand ? int(std::ceil(slope / 2 + kBand)) : kBand;
    const auto known = std::mismatch(words_.begin(), words_.end(), words.begin()).first;
    for (int i = int(known - words_.begin()) + 1; i <= rows_; ++i) {
      const int middle = int(i * slope);
      const int last = i == rows_ ? columns_ : std::min(columns_, middle + band - 1);
      for (int j = std::max(0, middle - band); j <= last; ++j) {
        const int dropped = std::min(at(i - 1, j) + 1, kUnreachable);
        at(i, j) = j == 0 ? dropped
                          : std::min({at(i - 1, j - 1) + (words[i - 1] != reference_[j - 1]),
                                      dropped, at(i, j - 1) + 1});
      }
    }
    words_ = words;
    return at(rows_, columns_);
  }

  // Of the last translation.
  struct Path {
    std::vector<bool> right, found;  // Whether each word is matched, here and in the reference.
    std::vector<int> after;          // How many words have gone by after each reference word.
  };

  Path path() {
    Path path{std::vector<bool>(rows_), std::vector<bool>(columns_), std::vector<int>(columns_)};
    for (int i = rows_, j = columns_; i > 0 && j > 0;) {
      const bool equal = words_[i - 1] == reference_[j - 1];
      if (at(i, j) == at(i - 1, j - 1) + !equal) {
        path.after[--j] = i--;
        path.right[i] = path.found[j] = equal;
      } else if (at(i, j) == at(i - 1, j) + 1) {
        --i;
      } else {
        path.after[--j] = i;
      }
    }
    return path;
  }

 private:
  int& at(int i, int j) { return cells_[size_t(i) * (columns_ + 1) + j]; }

  View<Word> reference_;
  const int rows_, columns_;
  std::vector<int> cells_;
  Words words_;
};

// A sequence whose place `to` lies within it goes that far to the right.
Words shifted(Words words, int start, int length, int to) {
  const auto at = [&](int index) { return words.begin() + std::min(index, int(words.size())); };
  const int end = start + length;
  if (to < start) {
    std::rotate(at(to), at(start), at(end));
  } else {
    std::rotate(at(start), at(end), at(to > end ? to : to + length));
  }
  return words;
}

// Makes the shift that saves most edits, unless none saves any or too many have been `tried`.
bool shift_once(Words& words, View<Word> reference, EditTable& table, int& tried) {
  const int before = table.distance(words), size = int(words.size()), ends = int(reference.size());
  const EditTable::Path path = table.path();
  std::tuple<int, int, int, int> best{0, 0, 0, 0};  // Ties go to the longest, then the earliest.
  for (int start = 0; start < size; ++start) {
    const int last_goal = std::min(ends - 1, start + kFarthestShift);
    for (int goal = std::max(0, start - kFarthestShift); goal <= last_goal; ++goal) {
      bool all_right = true, all_found = true;
      for (int length = 1; length <= std::min({kLongestShift, size - start, ends - goal}) &&
                           words[start + length - 1] == reference[goal + length - 1];
           ++length) {
        all_right &= path.right[start + length - 1];
        all_found &= path.found[goal + length - 1];
        const bool is_there = start < path.after[goal] && path.after[goal] <= start + length;
        if (all_right || all_found || is_there) continue;
        for (int word = goal - 1, previous = -1; word < goal + length; ++word) {
          const int to = word < 0 ? 0 : path.after[word];
          if (to == previous) continue;
          previous = to;
          if (++tried >= kMostShiftsTried) return false;
          const int saved = before - table.distance(shifted(words, start, length, to));
          best = std::max(best, {saved, length, -start, -to});
        }
      }
    }
  }
  const auto [saved, length, minus_start, minus_to] = best;
  if (saved > 0) words = shifted(words, -minus_start, length, -minus_to);
  return saved > 0;
}

}  // namespace

int count_edits(View<Word> translation, View<Word> reference) {
  if (!translation.size() || !reference.size()) return int(translation.size() + reference.size());
  Words words(translation.begin(), translation.end());
  EditTable table(int(words.size()), reference);
  int shifts = 0, tried = 0;
  while (shift_once(words, reference, table, tried)) ++shifts;
  return shifts + table.distance(words);
}

}  // namespace phrasal
