/* Structs that callers fill, and that grow at their end from one release to the next. */
#ifndef WC_BASE_GROWING_H
#define WC_BASE_GROWING_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#define WC_SIZE_THROUGH(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

/* Fills as much of the caller's struct as both sides know, and records the caller's size. */
static inline void wc_give_struct(void *theirs, size_t their_size, const void *ours,
                                  size_t our_size) {
  memcpy(theirs, ours, their_size < our_size ? their_size : our_size);
  memcpy(theirs, &their_size, sizeof their_size);
}

/* Lays the caller's struct over our defaults. False if no release had its size. */
static inline bool wc_take_struct(void *ours, size_t our_size, const void *theirs,
                                  size_t first_release) {
  size_t size;
  memcpy(&size, theirs, sizeof size);
  if (size < first_release || size > our_size)
    return false;
  wc_give_struct(ours, our_size, theirs, size);
  return true;
}

#endif
