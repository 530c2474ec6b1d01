// Asking for large pages, which make a big table quicker both to fill and to probe at random.
#pragma once

#include <cstdint>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace phrasal {

// Only a hint, and only on Linux.
template <class T>
void reserve_large_pages(std::vector<T>& empty, size_t count) {
  empty.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t kPage = uintptr_t(1) << 21;
  const uintptr_t start = reinterpret_cast<uintptr_t>(empty.data());
  const uintptr_t first = (start + kPage - 1) & ~(kPage - 1), end = start + count * sizeof(T);
  if (first + kPage <= end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
}

}  // namespace phrasal
