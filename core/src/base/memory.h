/* Allocation that checks sizes, and growable lists. */
#ifndef WC_BASE_MEMORY_H
#define WC_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <wellcentered.h>

/* Null only on failure, even for a count of 0. Release with free(). */
void *wc_allocate(size_t count, size_t size);
void *wc_allocate_zeroed(size_t count, size_t size);

#define WC_NEW(type, count) ((type *)wc_allocate((size_t)(count), sizeof(type)))
#define WC_NEW_ZEROED(type, count) ((type *)wc_allocate_zeroed((size_t)(count), sizeof(type)))

/* A list starts zeroed. Release it with free(list.at). */
#define WC_LIST(type)                                                                              \
  struct {                                                                                         \
    type *at;                                                                                      \
    ptrdiff_t count, capacity;                                                                     \
  }

bool wc_grow(void *array_pointer, ptrdiff_t *capacity, ptrdiff_t needed, size_t size);

/* These are false, and leave the list as it was, when memory runs out. */
#define WC_RESERVE(list, needed)                                                                   \
  ((needed) <= (list).capacity ||                                                                  \
   wc_grow(&(list).at, &(list).capacity, (needed), sizeof *(list).at))
#define WC_PUSH(list, ...)                                                                         \
  (WC_RESERVE(list, (list).count + 1) && ((list).at[(list).count++] = (__VA_ARGS__), true))
#define WC_RESIZE(list, size) (WC_RESERVE(list, size) && ((list).count = (size), true))
#define WC_ASSIGN(list, other)                                                                     \
  (WC_RESIZE(list, (other).count) &&                                                               \
   wc_copy((list).at, (other).at, (size_t)(list).count * sizeof *(list).at))

/* memcpy, but an empty array may be null. */
static inline bool wc_copy(void *to, const void *from, size_t bytes) {
  if (to && bytes > 0)
    memcpy(to, from, bytes);
  return true;
}

typedef WC_LIST(wc_index) wc_indices;

#endif
