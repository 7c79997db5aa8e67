/* One wide type for every instruction set: a number for each of WIDTH cells. It is a double or, in
 * a file that defines WC_SINGLE, a float. */
#ifndef WC_KERNELS_WIDE_H
#define WC_KERNELS_WIDE_H

#include "kernels/kernels.h"

/* DOUBLES fit a register. */
#if defined(__AVX512F__)
#include <immintrin.h>
#define DOUBLES 8
#elif defined(__AVX2__)
#include <immintrin.h>
#define DOUBLES 4
#else
#define DOUBLES 2
#endif

#define PASTE_(a, b) a##_##b
#define PASTE(a, b) PASTE_(a, b)
#define FOR_THIS_ISA(name) PASTE(name, WC_ISA)

/* Corner and lane loops must vanish, so that the arrays they index live in registers. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 12")

#ifdef WC_SINGLE
#define WIDTH 8
typedef float real;
typedef int32_t real_mask;
typedef uint32_t real_bits;
#if DOUBLES > 2
#define INTRINSIC(name) _mm256_##name##_ps
#endif
#else
#define WIDTH DOUBLES
typedef double real;
typedef int64_t real_mask;
typedef uint64_t real_bits;
#if DOUBLES == 8
#define INTRINSIC(name) _mm512_##name##_pd
#elif DOUBLES == 4
#define INTRINSIC(name) _mm256_##name##_pd
#endif
#endif

typedef real wide __attribute__((vector_size(sizeof(real) * WIDTH)));
typedef real_mask wide_mask __attribute__((vector_size(sizeof(wide))));
typedef real_bits wide_bits __attribute__((vector_size(sizeof(wide))));

INLINE wide splat(double a) {
  return (real)a - (wide){0};
}

INLINE wide choose(wide_mask mask, wide yes, wide no) {
  return (wide)((mask & (wide_mask)yes) | (~mask & (wide_mask)no));
}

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
  UNROLL for (int lane = 0; lane < WIDTH; lane++) a[lane] = (real)sqrt((double)a[lane]);
  return a;
#endif
}

INLINE bool any(wide_mask mask) {
#if DOUBLES == 8 && !defined(WC_SINGLE)
  return _mm512_movepi64_mask((__m512i)mask) != 0;
#elif defined(INTRINSIC)
  return INTRINSIC(movemask)((wide)mask) != 0;
#else
  real_mask all = 0;
  UNROLL for (int lane = 0; lane < WIDTH; lane++) all |= mask[lane];
  return all != 0;
#endif
}

INLINE wide gather(const float *table, wide_bits index) {
  wide values;
  UNROLL for (int lane = 0; lane < WIDTH; lane++) values[lane] = table[index[lane]];
  return values;
}

INLINE wide wide_abs(wide a) {
  return (wide)((wide_bits)a & ((real_bits)-1 >> 1));
}

INLINE wide positive_part(wide a) {
  return wide_max(a, splat(0));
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
  real a[8];
  memcpy(a, sum.part, sizeof a);
  return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
}

extern const wc_cell_kernels FOR_THIS_ISA(wc_triangles), FOR_THIS_ISA(wc_tetrahedra),
    FOR_THIS_ISA(wc_quick_tetrahedra);
void FOR_THIS_ISA(wc_measure_block)(int dimension, const double *points, const wc_index *corners,
                                    int count, double power, wc_measured *measured);
void FOR_THIS_ISA(wc_measure_centering)(int dimension, const double *points,
                                        const wc_index *corners, int count, wc_measured *measured);

#endif
