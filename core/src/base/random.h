/* Hashing, and random numbers from a seed (SplitMix64). */
#ifndef WC_BASE_RANDOM_H
#define WC_BASE_RANDOM_H

#include <stdint.h>

#define WC_GOLDEN 0x9e3779b97f4a7c15u

static inline uint64_t wc_hash(uint64_t a) {
  a += WC_GOLDEN;
  a = (a ^ a >> 30) * 0xbf58476d1ce4e5b9u;
  a = (a ^ a >> 27) * 0x94d049bb133111ebu;
  return a ^ a >> 31;
}

/* In [0, 1). */
static inline double wc_random(uint64_t *state) {
  return (double)(wc_hash(*state += WC_GOLDEN) >> 11) * 0x1p-53;
}

static inline int wc_random_below(uint64_t *state, int count) {
  return (int)(wc_random(state) * count);
}

#endif
