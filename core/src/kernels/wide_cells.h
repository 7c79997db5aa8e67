/* The loops over a batch in double precision. Triangles and tetrahedra each supply their geometry,
 * as an evaluate_fn. */
#ifndef WC_KERNELS_WIDE_CELLS_H
#define WC_KERNELS_WIDE_CELLS_H

#include "kernels/wide_sites.h"
#include "kernels/wide_terms.h"

INLINE wide_cells load_cells(const wc_loss *loss, int corners, const wc_batch *batch,
                             ptrdiff_t first) {
  wc_row padded[WIDTH];
  const wc_row *rows = full_rows(batch, first, padded);
  wide_cells cells;
  wide_bits key = {0};
  UNROLL for (int k = 0; k < corners; k++) {
    wide column[4];
    load_corner(batch, rows, k, column);
    cells.x[k] = (wvec){column[0], column[1], column[2]};
    cells.packed[k] = (wide_bits)column[3];
    const wide floor = (wide)(cells.packed[k] & WC_FLOOR_BITS);
    key += cells.packed[k] >> 1;
    cells.floor = k ? wide_min(cells.floor, floor) : floor;
  }
  cells.weight = loss->penalties ? 1 + gather(loss->penalties, key & loss->penalty_mask) : splat(1);
  return cells;
}

typedef evaluation evaluate_fn(const wc_loss *, const wide_cells *, wanted, bool is_power);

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
  model_sums sums;
  UNROLL for (int k = 0; k < 10; k++) sums.of[k] = (wide_sum){0};
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    wide_cells cells = load_cells(loss, corners, &batch, first);
    evaluation e = evaluate(loss, &cells, MODEL, false);
    accumulate_model(&sums, first, &e, lanes_in_use(&batch, first));
  }
  total_model(&sums, 1, model);
}

INLINE double batch_gradient(evaluate_fn *evaluate, int corners, bool is_power, const wc_loss *loss,
                             wc_batch batch, wc_pull *pulls) {
  wide_sum sum = {0};
  for (ptrdiff_t first = 0; first < batch.count; first += WIDTH) {
    wide_cells cells = load_cells(loss, corners, &batch, first);
    evaluation e = evaluate(loss, &cells, GRADIENT, is_power);
    accumulate(&sum, first, energy_of(&e, lanes_in_use(&batch, first)));
    pull_row rows[4][WIDTH];
    UNROLL for (int k = 0; k < corners; k++)
        to_rows(e.gradient[k].x, e.gradient[k].y, e.gradient[k].z, e.stiffness[k], rows[k]);
    const int lanes = lane_count(&batch, first);
    for (int lane = 0; lane < lanes; lane++) {
      UNROLL for (int k = 0; k < corners; k++)
          add_pull(pulls + batch.rows[first + lane].v[k], rows[k] + lane);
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
