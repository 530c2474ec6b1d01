#include "sentence_space.hpp"

#include <bitset>

namespace phrasal {
namespace {

// `bits` must not be zero.
int trailing_zeros(uint64_t bits) {
#if defined(__GNUC__)
  return __builtin_ctzll(bits);
#else
  int count = 0;
  for (; !(bits & 1); bits >>= 1) ++count;
  return count;
#endif
}

bool is_covered(const Place& place, int position) {
  const int offset = position - place.gap;
  return offset < 0 || (offset <= kMaxDistortion && place.covered >> offset & 1);
}

Place after(const Place& from, int start, int end) {
  const uint64_t covered = from.covered | ((uint64_t(1) << (end - start)) - 1)
                                              << (start - from.gap);
  const int closed = trailing_zeros(~covered);
  return {covered >> closed, from.gap + closed, end, is_covered(from, start - 1) ? -1 : start};
}

}  // namespace

SentenceSpace::SentenceSpace(const Input& input, const PhraseTable& table, OptionCache& cache,
                             int limit, float distortion_weight)
    : length_(int(input.words.size())),
      limit_(limit),
      distortion_weight_(distortion_weight),
      options_(length_) {
  for (int start = 0; start < length_; ++start) {
    int32_t node = PhraseTrie::kEmpty;
    for (int last = start; last < std::min(length_, start + kMaxPhraseWords); ++last) {
      node = table.extend(node, input.words[last]);
      if (node == PhraseTable::kAbsent) break;
      options_[start][last - start] = cache.find(node);
    }
    if (!options_[start][0]) options_[start][0] = cache.pass_through(input.copies[start]);
  }
  estimate_spans();
}

void SentenceSpace::estimate_spans() {
  gaps_.assign(size_t(length_ + 1) * (limit_ + 1), 0);
  tails_.assign(length_ + 1, 0);
  for (int start = length_ - 1; start >= 0; --start) {
    // The best first phrase of a span, followed by the best of what `rest` says remains.
    const auto best = [&](int words, auto rest) {
      float top = -INFINITY;
      for (int first = 1; first <= std::min(words, kMaxPhraseWords); ++first) {
        const Options* options = options_[start][first - 1];
        if (options) top = std::max(top, options->best_estimate() + rest(first));
      }
      return top;
    };
    tails_[start] = best(length_ - start, [&](int first) { return tails_[start + first]; });
    for (int words = 1; words <= std::min(limit_, length_ - start); ++words) {
      gap_estimate(start, words) =
          best(words, [&](int first) { return gap_estimate(start + first, words - first); });
    }
  }
}

// Counts the jumps that are still to come, as Moore and Quirk (2007) do. Without them a hypothesis
// that has skipped words looks better than it is, and crowds out the others.
float SentenceSpace::future(const Place& place) const {
  float estimate = 0;
  int position = place.gap, end = place.end, jumps = 0;
  for (uint64_t covered = place.covered; covered;) {
    const int open = trailing_zeros(covered), closed = trailing_zeros(~(covered >> open));
    estimate += gap_estimate(position, open);
    jumps += std::abs(position - end);
    end = position + open;
    position = end + closed;
    covered >>= open + closed;
  }
  if (position < length_) jumps += std::abs(position - end);
  return estimate + tails_[position] - distortion_weight_ * float(jumps);
}

void SentenceSpace::add_moves(const Place& from, std::vector<Move>& moves) const {
  const int covered = from.gap + int(std::bitset<64>(from.covered).count());
  const int last_start = std::min({length_ - 1, from.end + limit_, from.gap + limit_});
  for (int start = std::max(from.gap, from.end - limit_); start <= last_start; ++start) {
    // A phrase that leaves a gap must end where a jump can still lead back to it.
    const int reach = start == from.gap ? length_ : std::min(length_, from.gap + limit_);
    for (int end = start + 1; end <= std::min(reach, start + kMaxPhraseWords); ++end) {
      if (is_covered(from, end - 1)) break;
      const Options* options = options_[start][end - start - 1];
      if (!options) continue;
      const Place next = after(from, start, end);
      const Orientation orientation = start == from.end      ? kMonotone
                                      : end == from.swap_end ? kSwap
                                                             : kDiscontinuous;
      moves.push_back({options, next, future(next), start, covered + end - start,
                       uint8_t(end - start), uint8_t(std::abs(start - from.end)), orientation});
    }
  }
}

}  // namespace phrasal
