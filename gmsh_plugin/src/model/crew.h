#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>
#ifdef __linux__
#include <sys/mman.h>
#endif
#ifdef _OPENMP
#include <omp.h>
#endif

namespace wc {

// Nodes and elements lie all over the heap, and waiting for each would take most of a conversion.
constexpr std::size_t lookahead = 16;

template <class Item> void prefetch(const Item *item) {
  __builtin_prefetch(item);
  __builtin_prefetch(reinterpret_cast<const char *>(item) + sizeof(Item) - 1);
}

template <class Item> void prefetch(const std::vector<Item *> &items, std::size_t index) {
  if (index < items.size())
    prefetch(items[index]);
}

// Small pages are slow to fault in, and a large table of them is slow to look things up in.
inline void preferHugePages([[maybe_unused]] void *block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = 2 << 20;
  const std::size_t skip = -reinterpret_cast<std::uintptr_t>(block) % hugePage;
  if (bytes >= skip + hugePage)
    madvise(static_cast<char *>(block) + skip, (bytes - skip) / hugePage * hugePage, MADV_HUGEPAGE);
#endif
}

// The threads that convert a mesh. What they run must not throw, and so not allocate.
class Crew {
public:
  // 0 is all cores, whatever Gmsh has told OpenMP.
  explicit Crew([[maybe_unused]] int wanted) {
#ifdef _OPENMP
    size = wanted > 0 && wanted < omp_get_num_procs() ? wanted : omp_get_num_procs();
#endif
  }

  template <class Body> void forEach(std::size_t count, Body body) const {
#pragma omp parallel for num_threads(sizeFor(count)) schedule(dynamic, chunk)
    for (std::size_t i = 0; i < count; i++)
      body(i);
  }

  // Calls body(first, end) for runs of at most `batch` items.
  template <class Body> void forBatches(std::size_t count, Body body) const {
#pragma omp parallel for num_threads(sizeFor(count)) schedule(dynamic, chunk / batch)
    for (std::size_t first = 0; first < count; first += batch)
      body(first, std::min(first + batch, count));
  }

  static constexpr std::size_t batch = 32;

  // Two jobs on about `count` items.
  template <class First, class Second>
  void sideBySide([[maybe_unused]] std::size_t count, First first, Second second) const {
#pragma omp parallel for num_threads(sizeFor(count) > 1 ? 2 : 1)
    for (int job = 0; job < 2; job++)
      job == 0 ? first() : second();
  }

  // Most of a large resize is the faulting in of pages, which threads can share.
  template <class Item> void resize(std::vector<Item> &items, std::size_t count) const {
    if (count > 2 * items.size()) {
      items.reserve(count);
      auto *fresh = reinterpret_cast<volatile char *>(items.data() + items.size());
      const std::size_t bytes =
          (count - items.size()) * sizeof(Item); // NOLINT(*-sizeof-expression)
      preferHugePages(items.data() + items.size(), bytes);
      forEach(bytes / stride, [&](std::size_t i) { fresh[i * stride] = 0; });
    }
    items.resize(count);
  }

private:
  static constexpr std::size_t chunk = 4096; // items: far more than are fetched ahead
  static constexpr std::size_t stride = 128; // bytes, so that a chunk is many pages

  // A short loop ends before a second thread wakes.
  int sizeFor(std::size_t count) const {
    return count < 4 * chunk ? 1 : size;
  }

  int size = 1;
};

} // namespace wc
