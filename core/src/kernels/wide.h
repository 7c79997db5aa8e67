/* One wide type for every instruction set: a double for each of WIDTH cells. */
#ifndef WC_KERNELS_WIDE_H
#define WC_KERNELS_WIDE_H

#include "kernels/kernels.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define WIDTH 8
#elif defined(__AVX2__)
#include <immintrin.h>
#define WIDTH 4
#else
#define WIDTH 2
#endif

#define PASTE_(a, b) a##_##b
#define PASTE(a, b) PASTE_(a, b)
#define FOR_THIS_ISA(name) PASTE(name, WC_ISA)

/* Corner and lane loops must vanish, so that the arrays they index live in registers. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 12")

typedef double wide __attribute__((vector_size(8 * WIDTH)));
typedef int64_t wide_mask __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t wide_bits __attribute__((vector_size(8 * WIDTH)));

INLINE wide splat(double a) {
  return a - (wide){0};
}

INLINE wide choose(wide_mask mask, wide yes, wide no) {
  return (wide)((mask & (wide_mask)yes) | (~mask & (wide_mask)no));
}

#if WIDTH == 8
#define INTRINSIC(name) _mm512_##name##_pd
#elif WIDTH == 4
#define INTRINSIC(name) _mm256_##name##_pd
#endif

INLINE wide wide_max(wide a, wide b) {
#ifdef INTRINSIC
  return INTRINSIC(max)(a, b);
#else
  return choose(a > b, a, b);
#endif
}

INLINE wide wide_min(wide a, wide b) {
#ifdef INTRINSIC
  return INTRINSIC(min)(a, b);
#else
  return choose(a < b, a, b);
#endif
}

INLINE wide wide_sqrt(wide a) {
#ifdef INTRINSIC
  return INTRINSIC(sqrt)(a);
#else
  return (wide){sqrt(a[0]), sqrt(a[1])};
#endif
}

INLINE bool any(wide_mask mask) {
#if WIDTH == 8
  return _mm512_movepi64_mask((__m512i)mask) != 0;
#elif WIDTH == 4
  return _mm256_movemask_pd((wide)mask) != 0;
#else
  return (mask[0] | mask[1]) != 0;
#endif
}

INLINE wide gather(const float *table, wide_bits index) {
  wide values;
  UNROLL for (int lane = 0; lane < WIDTH; lane++) values[lane] = table[index[lane]];
  return values;
}

INLINE wide wide_abs(wide a) {
  return (wide)((wide_bits)a & (UINT64_MAX >> 1));
}

INLINE wide positive_part(wide a) {
  return wide_max(a, splat(0));
}

/* a^p for a >= 0 and p >= 0. */
INLINE wide wide_power(wide a, double p) {
  wide result = splat(1);
  unsigned whole = (unsigned)p;
  if (whole != p) {
    for (int lane = 0; lane < WIDTH; lane++)
      result[lane] = pow(a[lane], p);
    return result;
  }
  for (; whole > 1; whole >>= 1, a *= a)
    if (whole & 1)
      result *= a;
  return whole ? result * a : result;
}

/* a^(-1/3) for a > 0: a third of the exponent, to within 7%, then Newton's method. */
INLINE wide inverse_cube_root(wide a) {
  wide_bits third = (wide_bits)a >> 2;
  third += third >> 2;
  third += third >> 4;
  third += third >> 8;
  third += third >> 16;
  wide y = (wide)(0x553f000000000000u - third);
  UNROLL for (int step = 0; step < 4; step++) y += (y * (1.0 / 3)) * (1 - (a * y) * (y * y));
  return y;
}

/* In degrees, the angle with a sine proportional to s >= 0 and a cosine proportional to c. */
INLINE wide wide_angle(wide s, wide c) {
  const double root3 = 1.7320508075688772;
  wide low = wide_min(s, wide_abs(c)), high = wide_max(s, wide_abs(c));
  /* Turning by 30 degrees leaves a tangent under tan(15), where 13 terms of the series suffice. */
  wide_mask turned = low > (2 - root3) * high;
  wide t = choose(turned, root3 * low - high, low) / choose(turned, low + root3 * high, high);
  wide series = splat(0);
  UNROLL for (int k = 25; k > 1; k -= 2) series = (1.0 / k - series) * (t * t);
  wide angle = (t - t * series) * (1 / WC_DEGREE) + choose(turned, splat(30), splat(0));
  angle = choose(s > wide_abs(c), 90 - angle, angle);
  return choose(c < 0, 180 - angle, angle);
}

typedef struct wvec {
  wide x, y, z;
} wvec;

INLINE wvec wadd(wvec a, wvec b) {
  return (wvec){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE wvec wsub(wvec a, wvec b) {
  return (wvec){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE wvec wscale(wide s, wvec a) {
  return (wvec){s * a.x, s * a.y, s * a.z};
}

/* s a + t b */
INLINE wvec wcombine(wide s, wvec a, wide t, wvec b) {
  return wadd(wscale(s, a), wscale(t, b));
}

INLINE wide wdot(wvec a, wvec b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE wvec wcross(wvec a, wvec b) {
  return (wvec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* A sum kept in eight lanes whatever the width, so that it rounds alike everywhere. */
#define PARTS (8 / WIDTH)
typedef struct wide_sum {
  wide part[PARTS];
} wide_sum;

/* `first` is the index of the item in lane 0. */
INLINE void accumulate(wide_sum *sum, ptrdiff_t first, wide a) {
  sum->part[(size_t)first / WIDTH % PARTS] += a;
}

INLINE double total(wide_sum sum) {
  double a[8];
  memcpy(a, sum.part, sizeof a);
  return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
}

extern const wc_cell_kernels FOR_THIS_ISA(wc_triangles), FOR_THIS_ISA(wc_tetrahedra);
void FOR_THIS_ISA(wc_measure_block)(int dimension, const double *points, const wc_index *corners,
                                    int count, double power, wc_measured *measured);

#endif
