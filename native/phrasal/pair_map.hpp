// A hash table from two integers to a value. It probes one flat array, where std::unordered_map
// would allocate each entry and miss the cache twice for each look-up.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "large_pages.hpp"

namespace phrasal {

inline uint64_t pair_key(int32_t first, int32_t second) {
  return uint64_t(uint32_t(first)) << 32 | uint32_t(second);
}

// The high bits of the result are the well-mixed ones.
inline uint64_t scramble(uint64_t key) { return (key ^ key >> 29) * 0x9E3779B97F4A7C15u; }

// Holds any pair but (-1, -1).
template <class Value>
class PairMap {
 public:
  explicit PairMap(size_t expected = 0) {
    while ((size_t(1) << bits_) < expected + expected / 2) ++bits_;
    reserve_large_pages(slots_, size_t(1) << bits_);
    slots_.resize(size_t(1) << bits_);
  }

  const Value* find(int32_t first, int32_t second) const {
    const Slot& slot = slots_[locate(pair_key(first, second))];
    return slot.key == kEmpty ? nullptr : &slot.value;
  }

  // The stored value, and whether it is new.
  std::pair<Value&, bool> insert(int32_t first, int32_t second, Value value) {
    if (4 * size_ >= 3 * slots_.size()) grow();
    Slot& slot = slots_[locate(pair_key(first, second))];
    const bool is_new = slot.key == kEmpty;
    if (is_new) {
      slot = {pair_key(first, second), value};
      ++size_;
    }
    return {slot.value, is_new};
  }

  // After this, `count` insertions move no value.
  void make_room(size_t count) {
    while (4 * (size_ + count) >= 3 * slots_.size()) grow();
  }

  template <class Visit>
  void for_each(Visit visit) {
    for (Slot& slot : slots_) {
      if (slot.key != kEmpty) visit(slot.value);
    }
  }

 private:
  static constexpr uint64_t kEmpty = ~uint64_t(0);
  struct Slot {
    uint64_t key = kEmpty;
    Value value{};
  };

  size_t locate(uint64_t key) const {
    const size_t mask = (size_t(1) << bits_) - 1;
    size_t index = scramble(key) >> (64 - bits_);
    while (slots_[index].key != key && slots_[index].key != kEmpty) index = (index + 1) & mask;
    return index;
  }

  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(size_t(1) << ++bits_));
    for (const Slot& slot : old) {
      if (slot.key != kEmpty) slots_[locate(slot.key)] = slot;
    }
  }

  int bits_ = 4;
  size_t size_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace phrasal
