// How often each two stems were linked, and how often each stem had no link.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "text.hpp"

namespace aligning {

// Counts are whole numbers of this unit, so that what was added can be taken away exactly.
constexpr int32_t kOne = 128;

struct Link {
  uint16_t source, target, count;
};
using Links = std::vector<Link>;

// The counts of one source stem. Each target stem has one bucket, a cache line that is searched
// without a branch, so the look-ups for a sentence pair wait for memory all at once.
class Row {
 public:
  int32_t operator[](int32_t stem) const {
    const Bucket& bucket = buckets_[index(stem)];
    int32_t count = 0;
#pragma GCC unroll 1  // Unrolled, it would not be vectorised.
    for (size_t slot = 0; slot < kSlots; ++slot) {
      count += -int32_t(bucket.stems[slot] == stem) & bucket.counts[slot];
    }
    return count;
  }

  void add(int32_t stem, int32_t count) {
    Bucket& bucket = buckets_[index(stem)];
    size_t slot = first_slot(bucket.stems, stem);
    if (slot == kSlots) slot = first_slot(bucket.counts, 0);
    if (slot < kSlots) {
      bucket.stems[slot] = stem, bucket.counts[slot] += count;
      return;
    }
    Row larger;
    larger.buckets_.resize(2 * buckets_.size());
    for_each([&](int32_t each, int32_t its_count) { larger.add(each, its_count); });
    larger.add(stem, count);
    *this = std::move(larger);
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const Bucket& bucket : buckets_) {
      for (size_t slot = 0; slot < kSlots; ++slot) {
        if (bucket.counts[slot]) visit(bucket.stems[slot], bucket.counts[slot]);
      }
    }
  }

 private:
  static constexpr size_t kSlots = 8;
  struct alignas(64) Bucket {
    int32_t stems[kSlots] = {}, counts[kSlots] = {};  // A slot whose count is 0 is free.
  };

  // As `std::find`, but with no branch to guess wrong.
  static size_t first_slot(const int32_t* slots, int32_t value) {
    size_t first = kSlots;
    for (size_t slot = kSlots; slot-- > 0;) first = slots[slot] == value ? slot : first;
    return first;
  }

  size_t index(int32_t stem) const {
    return size_t(uint64_t(uint32_t(stem) * 0x9E3779B9u) * buckets_.size() >> 32);
  }

  std::vector<Bucket> buckets_{1};
};

struct Lexicon {
  struct Stem {
    int64_t linked = 0, unlinked = 0;
  };

  explicit Lexicon(size_t size)
      : rows(size), stems{std::vector<Stem>(size), std::vector<Stem>(size)} {}

  // Text that the model has not learned from may have stems beyond its own.
  Stem of(size_t side, int32_t stem) const {
    return size_t(stem) < stems[side].size() ? stems[side][size_t(stem)] : Stem{};
  }

  void add(int32_t source, int32_t target, int32_t count) {
    rows[size_t(source)].add(target, count);
    stems[0][size_t(source)].linked += count, stems[1][size_t(target)].linked += count;
  }

  void add_unlinked(size_t side, int32_t stem, int64_t count) {
    stems[side][size_t(stem)].unlinked += count, unlinked[side] += count;
  }

  // A pair's links change the rows and the totals, which threads may do at the same time. Each
  // takes one `share` of the rows. A `sign` of -1 undoes the change.
  void add_to_rows(const Pair& pair, const Links& links, int32_t sign, size_t share,
                   uint32_t shares) {
    for (const Link& link : links) {
      const auto source = uint32_t(pair.sides[0][link.source].stem);
      if (source % shares != share) continue;
      rows[source].add(pair.sides[1][link.target].stem, sign * link.count);
    }
  }

  void add_to_totals(const Pair& pair, const Links& links, int32_t sign) {
    for (const Link& link : links) {
      stems[0][size_t(pair.sides[0][link.source].stem)].linked += sign * link.count;
      stems[1][size_t(pair.sides[1][link.target].stem)].linked += sign * link.count;
    }
    for (size_t side : {0, 1}) {
      find_unlinked(pair, links, side, left_);
      for (size_t word = 0; word < left_.size(); ++word) {
        add_unlinked(side, pair.sides[side][word].stem, sign * left_[word]);
      }
    }
  }

  // What the links leave of each word of a side.
  static void find_unlinked(const Pair& pair, const Links& links, size_t side,
                            std::vector<int32_t>& left) {
    left.assign(pair.sides[side].size, kOne);
    for (const Link& link : links) {
      int32_t& rest = left[side ? link.target : link.source];
      rest = std::max(0, rest - link.count);
    }
  }

  std::vector<Row> rows;
  std::array<std::vector<Stem>, 2> stems;
  alignas(64) std::array<int64_t, 2> unlinked{};  // Apart from `rows`, which other threads read.

 private:
  std::vector<int32_t> left_;
};

}  // namespace aligning
