/* The search's loss on tetrahedra in single precision, which steers as well at half the cost. Edges
 * are taken in double precision. So is all that decides or is reported: grades, E_p, and any cell
 * that is nearly flat or far from the size of its batch. */
#define WC_SINGLE
#include "kernels/wide_sites.h"
#include "kernels/wide_tetrahedra.h"

#define PRECISE FOR_THIS_ISA(wc_tetrahedra)
enum { PIECES = WIDTH / DOUBLES };

INLINE wide narrow(const doubles piece[PIECES]) {
#if DOUBLES == 4
  return _mm256_set_m128(_mm256_cvtpd_ps(piece[1]), _mm256_cvtpd_ps(piece[0]));
#else
  wide a;
  UNROLL for (int lane = 0; lane < WIDTH; lane++) a[lane] =
      (float)piece[lane / DOUBLES][lane % DOUBLES];
  return a;
#endif
}

INLINE doubles widen(wide a, int piece) {
#if DOUBLES == 4
  return _mm256_cvtps_pd(piece ? _mm256_extractf128_ps(a, 1) : _mm256_castps256_ps128(a));
#else
  doubles b;
  UNROLL for (int lane = 0; lane < DOUBLES; lane++) b[lane] = a[piece * DOUBLES + lane];
  return b;
#endif
}

/* The lower or upper half of each 64 bits. */
INLINE wide_bits halves(const doubles piece[PIECES], bool upper) {
#if DOUBLES == 4
  const wide a = (wide)piece[0], b = (wide)piece[1];
  const wide mixed = upper ? _mm256_shuffle_ps(a, b, 0xdd) : _mm256_shuffle_ps(a, b, 0x88);
  return (wide_bits)_mm256_permute4x64_pd((doubles)mixed, 0xd8);
#else
  wide_bits a;
  UNROLL for (int lane = 0; lane < WIDTH; lane++) a[lane] =
      (uint32_t)(((words)piece[lane / DOUBLES])[lane % DOUBLES] >> 32 * upper);
  return a;
#endif
}

/* The power of two that brings the first edge of a batch to about 1. */
INLINE double zoom_of(const wc_batch *batch) {
  if (batch->count == 0)
    return 1;
  const vec edge = sub(batch->sites[batch->rows->v[2]].x, batch->sites[batch->rows->v[1]].x);
  const uint64_t exponent = 0x7ff0000000000000U, squared_one = 0x7fe0000000000000U;
  double length = fabs(edge.x) + fabs(edge.y) + fabs(edge.z);
  uint64_t bits;
  memcpy(&bits, &length, sizeof bits);
  bits = squared_one - (bits & exponent);
  memcpy(&length, &bits, sizeof bits);
  return length;
}

/* With corner 0 at the origin. */
INLINE wide_cells load_cells(const wc_loss *loss, const wc_batch *batch, ptrdiff_t first,
                             double zoom) {
  wc_row padded[WIDTH];
  const wc_row *rows = full_rows(batch, first, padded);
  doubles origin[PIECES][4], floor[PIECES];
  wide_cells cells;
  wide_bits key = {0};
  UNROLL for (int k = 0; k < 4; k++) {
    doubles edge[3][PIECES], packed[PIECES];
    UNROLL for (int p = 0; p < PIECES; p++) {
      doubles column[4];
      load_corner(batch, rows + p * DOUBLES, k, column);
      UNROLL for (int i = 0; i < 3; i++) {
        origin[p][i] = k ? origin[p][i] : column[i];
        edge[i][p] = k ? zoom * (column[i] - origin[p][i]) : (doubles){0};
      }
      packed[p] = column[3];
      const doubles own = (doubles)((words)column[3] & WC_FLOOR_BITS);
      floor[p] = k ? least_of(floor[p], own) : own;
    }
    cells.x[k] = k ? (wvec){narrow(edge[0]), narrow(edge[1]), narrow(edge[2])} : (wvec){0};
    cells.packed[k] = halves(packed, false);
    key += cells.packed[k] >> 1;
  }
  cells.floor = narrow(floor);
  cells.weight =
      loss->penalties ? 1 + gather(loss->penalties, key & (uint32_t)loss->penalty_mask) : splat(1);
  return cells;
}

INLINE wc_batch group_at(wc_batch batch, ptrdiff_t first) {
  return (wc_batch){batch.sites, batch.rows + first, lane_count(&batch, first), batch.center};
}

static double energy(const wc_loss *loss, wc_batch batch, double *each) {
  if (loss->power > 0)
    return PRECISE.energy(loss, batch, each);
  const double zoom = zoom_of(&batch);
  wide_sum sum = {0};
  double precise = 0;
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    const wide_cells cells = load_cells(loss, &batch, first, zoom);
    const evaluation e = evaluate_tetrahedra(loss, &cells, ENERGY, false);
    if (!each && any(~(e.valid | e.is_doubtful)))
      return INFINITY;
    if (any(e.is_doubtful)) {
      precise += PRECISE.energy(loss, group_at(batch, first), each ? each + first : NULL);
      continue;
    }
    const wide energies = energy_of(&e, lanes_in_use(&batch, first));
    accumulate(&sum, first, energies);
    for (int lane = 0; each && lane < lane_count(&batch, first); lane++)
      each[first + lane] = energies[lane];
  }
  return total(sum) + precise;
}

static void model(const wc_loss *loss, wc_batch batch, wc_model *out) {
  const double zoom = zoom_of(&batch);
  model_sums sums;
  UNROLL for (int k = 0; k < 10; k++) sums.of[k] = (wide_sum){0};
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    const wide_cells cells = load_cells(loss, &batch, first, zoom);
    const evaluation e = evaluate_tetrahedra(loss, &cells, MODEL, false);
    if (any(e.is_doubtful)) {
      PRECISE.model(loss, batch, out);
      return;
    }
    accumulate_model(&sums, first, &e, lanes_in_use(&batch, first));
  }
  total_model(&sums, zoom, out);
}

INLINE void add_pulls(const wc_batch *batch, ptrdiff_t first, const evaluation *e, double zoom,
                      wc_pull *pulls) {
  const pull_row back = {zoom, zoom, zoom, zoom * zoom};
  pull_row rows[4][WIDTH];
  UNROLL for (int k = 0; k < 4; k++) {
    const wvec g = e->gradient[k];
    UNROLL for (int p = 0; p < PIECES; p++)
        to_rows(widen(g.x, p), widen(g.y, p), widen(g.z, p), widen(e->stiffness[k], p),
                rows[k] + p * DOUBLES);
  }
  const int lanes = lane_count(batch, first);
  for (int lane = 0; lane < lanes; lane++) {
    UNROLL for (int k = 0; k < 4; k++) {
      const pull_row row = back * rows[k][lane];
      add_pull(pulls + batch->rows[first + lane].v[k], &row);
    }
  }
}

static double gradient(const wc_loss *loss, wc_batch batch, wc_pull *pulls) {
  if (loss->power > 0)
    return PRECISE.gradient(loss, batch, pulls);
  const double zoom = zoom_of(&batch);
  wide_sum sum = {0};
  double precise = 0;
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    const wide_cells cells = load_cells(loss, &batch, first, zoom);
    const evaluation e = evaluate_tetrahedra(loss, &cells, GRADIENT, false);
    if (any(e.is_doubtful)) {
      precise += PRECISE.gradient(loss, group_at(batch, first), pulls);
      continue;
    }
    accumulate(&sum, first, energy_of(&e, lanes_in_use(&batch, first)));
    add_pulls(&batch, first, &e, zoom, pulls);
  }
  return total(sum) + precise;
}

static void grade(const wc_loss *loss, wc_batch batch, wc_grade *grades) {
  PRECISE.grade(loss, batch, grades);
}

const wc_cell_kernels FOR_THIS_ISA(wc_quick_tetrahedra) = {energy, model, gradient, grade};
