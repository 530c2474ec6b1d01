// What the heap algorithms of the standard library lack.
#pragma once

#include <cstddef>
#include <vector>

namespace phrasal {

// Moves the greatest cell out of a heap, and puts `cell` in: half the work of a pop and a push.
template <class Cell>
void replace_top(std::vector<Cell>& heap, Cell cell) {
  size_t hole = 0;
  for (size_t child = 1; child < heap.size(); hole = child, child = 2 * child + 1) {
    child += child + 1 < heap.size() && heap[child] < heap[child + 1];
    if (!(cell < heap[child])) break;
    heap[hole] = heap[child];
  }
  heap[hole] = cell;
}

template <class Cell>
void remove_top(std::vector<Cell>& heap) {
  const Cell last = heap.back();
  heap.pop_back();
  if (!heap.empty()) replace_top(heap, last);
}

}  // namespace phrasal
