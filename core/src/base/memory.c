#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "base/memory.h"

#include <stdint.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

/* Faulting in small pages costs as much as a whole pass over a large array. */
static void *prefer_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t huge_page = (size_t)2 << 20;
  if (block && bytes >= 2 * huge_page) {
    size_t skip = -(uintptr_t)block % huge_page;
    (void)madvise((char *)block + skip, (bytes - skip) / huge_page * huge_page, MADV_HUGEPAGE);
  }
#else
  (void)bytes;
#endif
  return block;
}

void *wc_allocate(size_t count, size_t size) {
  if (count > PTRDIFF_MAX / size)
    return NULL;
  return prefer_huge_pages(malloc(count ? count * size : 1), count * size);
}

void *wc_allocate_zeroed(size_t count, size_t size) {
  return prefer_huge_pages(calloc(count ? count : 1, size), count * size);
}

bool wc_grow(void *array_pointer, ptrdiff_t *capacity, ptrdiff_t needed, size_t size) {
  ptrdiff_t grown = *capacity + *capacity / 2 + 8;
  if (grown < needed)
    grown = needed;
  if ((size_t)grown > PTRDIFF_MAX / size)
    return false;
  void *array;
  memcpy(&array, array_pointer, sizeof array);
  array = array ? realloc(array, (size_t)grown * size) : wc_allocate((size_t)grown, size);
  if (!array)
    return false;
  memcpy(array_pointer, &array, sizeof array);
  *capacity = grown;
  return true;
}
