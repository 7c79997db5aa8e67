/* What the kernels of triangles and tetrahedra share: loading cells, the terms of the loss, and
 * the loops over a batch. Each file supplies the geometry, as an evaluate_fn. */
#ifndef WC_KERNELS_WIDE_CELLS_H
#define WC_KERNELS_WIDE_CELLS_H

#include "kernels/wide.h"
#include "tuning.h"

typedef struct wide_cells {
  wvec x[4];
  wide weight, floor;
  wide_bits packed[4];
} wide_cells;

#if WIDTH == 8
INLINE wide load_pair(const double *low, const double *high) {
  return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high), 1);
}
#endif

/* Loads the site of one corner of each row, and transposes them into four wide columns. */
INLINE void load_sites(const wc_site *sites, const wc_row *rows, int corner, wide column[4]) {
#define SITE(lane) (&sites[rows[lane].v[corner]].x.x)
#if WIDTH == 8
  wide a = load_pair(SITE(0), SITE(2)), b = load_pair(SITE(1), SITE(3));
  wide c = load_pair(SITE(4), SITE(6)), d = load_pair(SITE(5), SITE(7));
  wide xz0 = _mm512_unpacklo_pd(a, b), yw0 = _mm512_unpackhi_pd(a, b);
  wide xz1 = _mm512_unpacklo_pd(c, d), yw1 = _mm512_unpackhi_pd(c, d);
  column[0] = _mm512_shuffle_f64x2(xz0, xz1, 0x88);
  column[1] = _mm512_shuffle_f64x2(yw0, yw1, 0x88);
  column[2] = _mm512_shuffle_f64x2(xz0, xz1, 0xdd);
  column[3] = _mm512_shuffle_f64x2(yw0, yw1, 0xdd);
#else
  UNROLL for (int k = 0; k < 4; k += 2) {
#if WIDTH == 4
    wide a = _mm256_loadu2_m128d(SITE(2) + k, SITE(0) + k);
    wide b = _mm256_loadu2_m128d(SITE(3) + k, SITE(1) + k);
    column[k] = _mm256_unpacklo_pd(a, b);
    column[k + 1] = _mm256_unpackhi_pd(a, b);
#else
    wide a, b;
    memcpy(&a, (const char *)SITE(0) + k * sizeof(double), sizeof a);
    memcpy(&b, (const char *)SITE(1) + k * sizeof(double), sizeof b);
    column[k] = (wide){a[0], b[0]};
    column[k + 1] = (wide){a[1], b[1]};
#endif
  }
#endif
#undef SITE
}

/* Lanes past the end of the batch repeat its last cell. */
INLINE wide_cells load_cells(const wc_loss *loss, int corners, const wc_batch *batch,
                             ptrdiff_t first) {
  const wc_row *rows = batch->rows + first;
  const ptrdiff_t last = batch->count - first - 1;
  wc_row padded[WIDTH];
  if (last < WIDTH - 1) {
    UNROLL for (int lane = 0; lane < WIDTH; lane++) padded[lane] = rows[lane < last ? lane : last];
    rows = padded;
  }
  wide_cells cells;
  wide_bits key = {0};
  UNROLL for (int k = 0; k < corners; k++) {
    wide column[4];
    if (k == 0 && batch->center != WC_NONE) {
      const wc_site *site = batch->sites + batch->center;
      column[0] = splat(site->x.x);
      column[1] = splat(site->x.y);
      column[2] = splat(site->x.z);
      column[3] = (wide)((wide_bits){0} + site->packed);
    } else {
      load_sites(batch->sites, rows, k, column);
    }
    cells.x[k] = (wvec){column[0], column[1], column[2]};
    cells.packed[k] = (wide_bits)column[3];
    const wide floor = (wide)(cells.packed[k] & WC_FLOOR_BITS);
    key += cells.packed[k] >> 1;
    cells.floor = k ? wide_min(cells.floor, floor) : floor;
  }
  cells.weight = loss->penalties ? 1 + gather(loss->penalties, key & loss->penalty_mask) : splat(1);
  return cells;
}

/* A term of the loss as a function of one quantity: value, slope and Gauss-Newton curvature. */
typedef struct term {
  wide value, slope, curvature;
} term;

/* weight * max(0, limit - a)^2 */
INLINE term hinge(wide weight, wide limit, wide a) {
  wide u = positive_part(limit - a);
  return (term){weight * u * u, -2 * weight * u, choose(u > 0, 2 * weight, splat(0))};
}

INLINE term centering_term(const wc_loss *loss, bool is_power, wide weight, wide q) {
  if (is_power) {
    wide u = 2 * q - 1, size = wide_abs(u), lower = wide_power(size, loss->power - 1);
    return (term){lower * size, 2 * loss->power * choose(u < 0, -lower, lower), splat(0)};
  }
  term t = hinge(weight, splat(loss->margin), q);
  if (loss->saturation > 0) {
    wide u = positive_part(loss->margin - q) * (1 / loss->saturation), z = 1 / (1 + u * u);
    t = (term){t.value * z, t.slope * z * z, t.curvature * z * z};
  }
  return t;
}

/* As a function of the cosine of the angle. */
INLINE term sliver_term(const wc_loss *loss, const wide_cells *cells, wide cosine) {
  wide floor = wide_max(cells->floor, splat(WC_LEAST_FLOOR));
  const double sharp = loss->sharp_versine > WC_LEAST_FLOOR ? loss->sharp_versine : WC_LEAST_FLOOR;
  const term a =
      hinge(loss->sliver_weight * cells->weight / (floor * floor), -(1 - cells->floor), -cosine);
  const term b = hinge(WC_SHARP_WEIGHT / (sharp * sharp) * cells->weight,
                       wide_min(splat(loss->sharp_versine), cells->floor) - 1, -cosine);
  return (term){a.value + b.value, a.slope + b.slope, a.curvature + b.curvature};
}

/* As a function of the distortion, which is the inverse mean ratio to the power dimension / 2. */
INLINE term shape_term(const wc_loss *loss, bool is_power, int dimension, const wide_cells *cells,
                       wide distortion) {
  if (is_power) {
    wide slope = loss->shape_weight * (dimension == 2 ? splat(1) : inverse_cube_root(distortion));
    return (term){slope * distortion, slope * (2.0 / dimension), splat(0)};
  }
  wide weight = (loss->shape_weight / loss->full_floor) * cells->floor, excess = distortion - 1;
  return (term){weight * excess * excess, 2 * weight * excess, 2 * weight};
}

typedef enum wanted { ENERGY, MODEL, GRADIENT, GRADE } wanted;

typedef struct evaluation {
  wide_mask valid;
  wide pressure, shape;   /* the two parts of the energy */
  wvec gradient[4];       /* MODEL sets only the first */
  wide stiffness[4];      /* GRADIENT */
  wide hessian[6];        /* MODEL */
  wide q, cosine, face_q; /* GRADE: the least, the greatest, the least */
} evaluation;

/* Adds a term to the model, given the gradient `j` of its quantity at corner 0. */
INLINE void add_to_model(evaluation *out, term t, wvec j) {
  wvec cj = wscale(t.curvature, j);
  out->gradient[0] = wadd(out->gradient[0], wscale(t.slope, j));
  out->hessian[0] += cj.x * j.x;
  out->hessian[1] += cj.y * j.y;
  out->hessian[2] += cj.z * j.z;
  out->hessian[3] += cj.x * j.y;
  out->hessian[4] += cj.x * j.z;
  out->hessian[5] += cj.y * j.z;
}

/* Gauss-Newton drops the shape term's own curvature, and sees none at all where the hinges are
 * slack. This stands in for both; `g2` is the squared gradient of barycentric coordinate 0. */
INLINE void damp_model(evaluation *out, term shape, wide g2) {
  wide damping = (shape.slope + WC_SHAPE_DAMPING * shape.curvature) * g2;
  UNROLL for (int k = 0; k < 3; k++) out->hessian[k] += damping;
}

typedef evaluation evaluate_fn(const wc_loss *, const wide_cells *, wanted, bool is_power);

INLINE wide_mask lanes_in_use(const wc_batch *batch, ptrdiff_t first) {
  static const int64_t lanes[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  wide_mask lane;
  memcpy(&lane, lanes, sizeof lane);
  return lane < batch->count - first;
}

INLINE int lane_count(const wc_batch *batch, ptrdiff_t first) {
  return batch->count - first < WIDTH ? (int)(batch->count - first) : WIDTH;
}

INLINE wide energy_of(const evaluation *e, wide_mask in_use) {
  return choose(in_use, choose(e->valid, e->pressure + e->shape, splat(INFINITY)), splat(0));
}

INLINE double batch_energy(evaluate_fn *evaluate, int corners, bool is_power, const wc_loss *loss,
                           wc_batch batch, double *each) {
  wide_sum sum = {0};
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    wide_cells cells = load_cells(loss, corners, &batch, first);
    evaluation e = evaluate(loss, &cells, ENERGY, is_power);
    wide energy = energy_of(&e, lanes_in_use(&batch, first));
    accumulate(&sum, first, energy);
    for (int lane = 0; each && lane < lane_count(&batch, first); lane++)
      each[first + lane] = energy[lane];
  }
  return total(sum);
}

INLINE void batch_model(evaluate_fn *evaluate, int corners, const wc_loss *loss, wc_batch batch,
                        wc_model *model) {
  wide_sum sums[10];
  UNROLL for (int k = 0; k < 10; k++) sums[k] = (wide_sum){0};
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    wide_cells cells = load_cells(loss, corners, &batch, first);
    evaluation e = evaluate(loss, &cells, MODEL, false);
    wide_mask in_use = lanes_in_use(&batch, first);
    const wide parts[10] = {
        energy_of(&e, in_use), e.gradient[0].x, e.gradient[0].y, e.gradient[0].z, e.hessian[0],
        e.hessian[1],          e.hessian[2],    e.hessian[3],    e.hessian[4],    e.hessian[5]};
    UNROLL for (int k = 0; k < 10; k++)
        accumulate(sums + k, first, choose(in_use, parts[k], splat(0)));
  }
  model->energy = total(sums[0]);
  model->gradient = (vec){total(sums[1]), total(sums[2]), total(sums[3])};
  UNROLL for (int k = 0; k < 6; k++) model->hessian[k] = total(sums[4 + k]);
}

typedef double pull_row __attribute__((vector_size(32)));

/* The reverse of load_sites. */
INLINE void to_rows(wvec g, wide w, pull_row row[WIDTH]) {
#if WIDTH == 8
  const __m512i low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), high = low + 4;
  const wide xy[2] = {_mm512_unpacklo_pd(g.x, g.y), _mm512_unpackhi_pd(g.x, g.y)};
  const wide zw[2] = {_mm512_unpacklo_pd(g.z, w), _mm512_unpackhi_pd(g.z, w)};
  UNROLL for (int k = 0; k < 4; k++) {
    wide pair = _mm512_permutex2var_pd(xy[k % 2], k < 2 ? low : high, zw[k % 2]);
    row[k % 2 + k / 2 * 4] = _mm512_castpd512_pd256(pair);
    row[k % 2 + k / 2 * 4 + 2] = _mm512_extractf64x4_pd(pair, 1);
  }
#elif WIDTH == 4
  const wide xy[2] = {_mm256_unpacklo_pd(g.x, g.y), _mm256_unpackhi_pd(g.x, g.y)};
  const wide zw[2] = {_mm256_unpacklo_pd(g.z, w), _mm256_unpackhi_pd(g.z, w)};
  UNROLL for (int k = 0; k < 2; k++) {
    row[k] = _mm256_permute2f128_pd(xy[k], zw[k], 0x20);
    row[k + 2] = _mm256_permute2f128_pd(xy[k], zw[k], 0x31);
  }
#else
  UNROLL for (int k = 0; k < 2; k++) row[k] = (pull_row){g.x[k], g.y[k], g.z[k], w[k]};
#endif
}

INLINE double batch_gradient(evaluate_fn *evaluate, int corners, bool is_power, const wc_loss *loss,
                             wc_batch batch, wc_pull *pulls) {
  wide_sum sum = {0};
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    wide_cells cells = load_cells(loss, corners, &batch, first);
    evaluation e = evaluate(loss, &cells, GRADIENT, is_power);
    accumulate(&sum, first, energy_of(&e, lanes_in_use(&batch, first)));
    pull_row rows[4][WIDTH];
    UNROLL for (int k = 0; k < corners; k++) to_rows(e.gradient[k], e.stiffness[k], rows[k]);
    const int lanes = lane_count(&batch, first);
    for (int lane = 0; lane < lanes; lane++) {
      UNROLL for (int k = 0; k < corners; k++) {
        wc_pull *pull = pulls + batch.rows[first + lane].v[k];
        pull_row row;
        memcpy(&row, pull, sizeof row);
        row += rows[k][lane];
        memcpy(pull, &row, sizeof row);
      }
    }
  }
  return total(sum);
}

INLINE void batch_grade(evaluate_fn *evaluate, int corners, const wc_loss *loss, wc_batch batch,
                        wc_grade *grades) {
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    wide_cells cells = load_cells(loss, corners, &batch, first);
    evaluation e = evaluate(loss, &cells, GRADE, false);
    /* Copies, since a lane taken from `e` would keep all of it in memory. */
    const wide q = choose(e.valid, e.q, splat(WC_INVALID_Q)), face_q = e.face_q;
    const wide versine = choose(e.valid, 1 - e.cosine, splat(0)), floor = cells.floor;
    for (int lane = 0; lane < lane_count(&batch, first); lane++)
      grades[first + lane] = (wc_grade){q[lane], versine[lane], floor[lane], face_q[lane]};
  }
}

/* Defines the table `name` from a file's evaluate_fn. */
#define DEFINE_CELL_KERNELS(name, evaluate, corners)                                               \
  static double energy(const wc_loss *loss, wc_batch batch, double *each) {                        \
    return loss->power > 0 ? batch_energy(evaluate, corners, true, loss, batch, each)              \
                           : batch_energy(evaluate, corners, false, loss, batch, each);            \
  }                                                                                                \
  static void model(const wc_loss *loss, wc_batch batch, wc_model *out) {                          \
    batch_model(evaluate, corners, loss, batch, out);                                              \
  }                                                                                                \
  static double gradient(const wc_loss *loss, wc_batch batch, wc_pull *pulls) {                    \
    return loss->power > 0 ? batch_gradient(evaluate, corners, true, loss, batch, pulls)           \
                           : batch_gradient(evaluate, corners, false, loss, batch, pulls);         \
  }                                                                                                \
  static void grade(const wc_loss *loss, wc_batch batch, wc_grade *grades) {                       \
    batch_grade(evaluate, corners, loss, batch, grades);                                           \
  }                                                                                                \
  const wc_cell_kernels FOR_THIS_ISA(name) = {energy, model, gradient, grade}

#endif
