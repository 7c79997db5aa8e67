/* Moves sites and pulls between their rows in memory and columns in registers. */
#ifndef WC_KERNELS_WIDE_SITES_H
#define WC_KERNELS_WIDE_SITES_H

#include "kernels/wide.h"

typedef double doubles __attribute__((vector_size(sizeof(double) * DOUBLES)));
typedef uint64_t words __attribute__((vector_size(sizeof(doubles))));

#if DOUBLES == 8
INLINE doubles load_pair(const double *low, const double *high) {
  return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high), 1);
}
#endif

/* Loads the site of one corner of each row, and transposes them into four wide columns. */
INLINE void load_sites(const wc_site *sites, const wc_row *rows, int corner, doubles column[4]) {
#define SITE(lane) (&sites[rows[lane].v[corner]].x.x)
#if DOUBLES == 8
  doubles a = load_pair(SITE(0), SITE(2)), b = load_pair(SITE(1), SITE(3));
  doubles c = load_pair(SITE(4), SITE(6)), d = load_pair(SITE(5), SITE(7));
  doubles xz0 = _mm512_unpacklo_pd(a, b), yw0 = _mm512_unpackhi_pd(a, b);
  doubles xz1 = _mm512_unpacklo_pd(c, d), yw1 = _mm512_unpackhi_pd(c, d);
  column[0] = _mm512_shuffle_f64x2(xz0, xz1, 0x88);
  column[1] = _mm512_shuffle_f64x2(yw0, yw1, 0x88);
  column[2] = _mm512_shuffle_f64x2(xz0, xz1, 0xdd);
  column[3] = _mm512_shuffle_f64x2(yw0, yw1, 0xdd);
#else
  UNROLL for (int k = 0; k < 4; k += 2) {
#if DOUBLES == 4
    doubles a = _mm256_loadu2_m128d(SITE(2) + k, SITE(0) + k);
    doubles b = _mm256_loadu2_m128d(SITE(3) + k, SITE(1) + k);
    column[k] = _mm256_unpacklo_pd(a, b);
    column[k + 1] = _mm256_unpackhi_pd(a, b);
#else
    doubles a, b;
    memcpy(&a, (const char *)SITE(0) + k * sizeof(double), sizeof a);
    memcpy(&b, (const char *)SITE(1) + k * sizeof(double), sizeof b);
    column[k] = (doubles){a[0], b[0]};
    column[k + 1] = (doubles){a[1], b[1]};
#endif
  }
#endif
#undef SITE
}

typedef double pull_row __attribute__((vector_size(32)));

/* The reverse of load_sites. */
INLINE void to_rows(doubles x, doubles y, doubles z, doubles w, pull_row row[DOUBLES]) {
#if DOUBLES == 8
  const __m512i low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), high = low + 4;
  const doubles xy[2] = {_mm512_unpacklo_pd(x, y), _mm512_unpackhi_pd(x, y)};
  const doubles zw[2] = {_mm512_unpacklo_pd(z, w), _mm512_unpackhi_pd(z, w)};
  UNROLL for (int k = 0; k < 4; k++) {
    doubles pair = _mm512_permutex2var_pd(xy[k % 2], k < 2 ? low : high, zw[k % 2]);
    row[k % 2 + k / 2 * 4] = _mm512_castpd512_pd256(pair);
    row[k % 2 + k / 2 * 4 + 2] = _mm512_extractf64x4_pd(pair, 1);
  }
#elif DOUBLES == 4
  const doubles xy[2] = {_mm256_unpacklo_pd(x, y), _mm256_unpackhi_pd(x, y)};
  const doubles zw[2] = {_mm256_unpacklo_pd(z, w), _mm256_unpackhi_pd(z, w)};
  UNROLL for (int k = 0; k < 2; k++) {
    row[k] = _mm256_permute2f128_pd(xy[k], zw[k], 0x20);
    row[k + 2] = _mm256_permute2f128_pd(xy[k], zw[k], 0x31);
  }
#else
  UNROLL for (int k = 0; k < 2; k++) row[k] = (pull_row){x[k], y[k], z[k], w[k]};
#endif
}

INLINE doubles least_of(doubles a, doubles b) {
#if DOUBLES == 4
  return _mm256_min_pd(a, b);
#else
  return (doubles)(((words)(a < b) & (words)a) | (~(words)(a < b) & (words)b));
#endif
}

/* The rows from `first` on. Lanes past the end of the batch repeat its last cell. */
INLINE const wc_row *full_rows(const wc_batch *batch, ptrdiff_t first, wc_row padded[WIDTH]) {
  const wc_row *rows = batch->rows + first;
  const ptrdiff_t last = batch->count - first - 1;
  if (last >= WIDTH - 1)
    return rows;
  UNROLL for (int lane = 0; lane < WIDTH; lane++) padded[lane] = rows[lane < last ? lane : last];
  return padded;
}

INLINE void load_corner(const wc_batch *batch, const wc_row *rows, int corner, doubles column[4]) {
  if (corner > 0 || batch->center == WC_NONE) {
    load_sites(batch->sites, rows, corner, column);
    return;
  }
  const wc_site *site = batch->sites + batch->center;
  column[0] = site->x.x - (doubles){0};
  column[1] = site->x.y - (doubles){0};
  column[2] = site->x.z - (doubles){0};
  column[3] = (doubles)((words){0} + site->packed);
}

INLINE void add_pull(wc_pull *pull, const pull_row *addend) {
  pull_row row;
  memcpy(&row, pull, sizeof row);
  row += *addend;
  memcpy(pull, &row, sizeof row);
}

INLINE wide_mask lanes_in_use(const wc_batch *batch, ptrdiff_t first) {
  static const real_mask lanes[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  wide_mask lane;
  memcpy(&lane, lanes, sizeof lane);
  return lane < (real_mask)(batch->count - first);
}

INLINE int lane_count(const wc_batch *batch, ptrdiff_t first) {
  return batch->count - first < WIDTH ? (int)(batch->count - first) : WIDTH;
}

#endif
