#include "repair/score.h"

#include "measure/weights.h"
#include "tuning.h"

wc_loss wc_loss_for(const wc_domain *domain, const wc_goal *goal) {
  const wc_parameters *parameters = WC_PARAMETERS + domain->dimension;
  return (wc_loss){.flatness_discount = WC_FLATNESS_DISCOUNT,
                   .thinness_credit = WC_THINNESS_CREDIT,
                   .shape_weight = parameters->shape_weight,
                   .full_floor = 1 - cos(parameters->floor_angle * WC_DEGREE),
                   .margin = lesser(goal->q + parameters->margin_offset, 1.0 / domain->dimension),
                   .face_weight = goal->acute_faces || goal->nonnegative ? WC_FACE_WEIGHT : 0,
                   .only_marked = !goal->acute_faces,
                   .sliver_weight = WC_SLIVER_WEIGHT,
                   .sharp_versine = WC_SHARP_ONSET * goal->least_versine,
                   .planar = domain->is_planar,
                   .normal = domain->normal};
}

/* A quick test that most cells pass. */
static inline bool is_faultless(const wc_goal *goal, const wc_grade *grade) {
  return (grade->q >= goal->q) & (grade->face_q > WC_SAFELY_ACUTE) &
         (grade->versine >= greater(goal->least_versine, WC_SLIVER_SHARE * grade->floor));
}

unsigned wc_judge(const wc_goal *goal, const wc_complex *mesh, const wc_row *row, wc_grade grade,
                  wc_score *score) {
  const bool too_sharp = grade.versine < goal->least_versine;
  const bool is_sliver =
      too_sharp || (goal->centers && grade.versine < WC_SLIVER_SHARE * grade.floor);
  if (!goal->centers && grade.q != WC_INVALID_Q)
    grade.q = 1;
  if (grade.q >= goal->q && grade.face_q > WC_SAFELY_ACUTE && !is_sliver)
    return 0;
  /* A triangle with an angle a has another of at least 90 - a/2 degrees, of cosine sin(a/2). */
  double target = goal->q;
  if (row_flags(mesh, mesh->dimension, row) & WC_TIP)
    target = lesser(target, WC_TIP_SHARE * sqrt(grade.versine / 2));
  const bool invalid = grade.q == WC_INVALID_Q, off_center = grade.q <= WC_SAFELY_ACUTE;
  const bool off_target = grade.q < target || off_center;
  const bool obtuse_face = !invalid && grade.face_q <= WC_SAFELY_ACUTE;
  score->invalid += invalid;
  score->too_sharp += too_sharp && !invalid;
  score->slivers += is_sliver && !invalid;
  score->off_center += off_center;
  score->off_held += grade.q < lesser(target, goal->held_q) || off_center;
  score->off_target += off_target;
  score->obtuse_faced += obtuse_face;
  score->shortfall += greater(0, target - grade.q);
  return off_target * WC_OFF_TARGET | off_center * WC_OFF_CENTER | obtuse_face * WC_OBTUSE_FACE |
         is_sliver * WC_SLIVER | too_sharp * WC_TOO_SHARP | invalid * WC_INVALID;
}

wc_score wc_judge_cells(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                        const wc_index *cells, ptrdiff_t first, ptrdiff_t end, uint8_t *faults) {
  const wc_cell_kernels *kernels = wc_kernels_available(0)->cells[mesh->dimension];
  const wc_row *const all_rows = mesh->rows[mesh->dimension].at;
  const wc_index *const origins = mesh->origins[mesh->dimension].at;
  wc_score score = {0};
  while (first < end) {
    wc_row rows[WC_BATCH];
    wc_index ids[WC_BATCH];
    wc_grade grades[WC_BATCH];
    int count = 0;
    for (; first < end && count < WC_BATCH; first++) {
      const wc_index cell = ids[count] = cells ? cells[first] : (wc_index)first;
      rows[count] = all_rows[cell];
      count += origins[cell] != WC_NONE;
      faults[cell] = 0;
    }
    kernels->grade(loss, (wc_batch){mesh->sites.at, rows, count, WC_NONE}, grades);
    for (int i = 0; i < count; i++)
      if (!is_faultless(goal, grades + i))
        faults[ids[i]] = (uint8_t)wc_judge(goal, mesh, rows + i, grades[i], &score);
  }
  return score;
}

static void judge_weight(wc_complex *mesh, const wc_weight *weight, uint8_t *faults,
                         wc_score *score) {
  const wc_index *v = weight->corners;
  const bool is_edge = v[2] == WC_NONE;
  const wc_vertex *a = mesh->vertices.at + v[0], *b = mesh->vertices.at + v[1];
  if (a->flags & b->flags & mesh->vertices.at[v[is_edge ? 1 : 2]].flags & WC_PATCH_BOUNDARY)
    return;
  score->negative++;
  faults[weight->least_cell] |= WC_NEGATIVE;
  /* Inside a region, centering the cells is enough. */
  for (int i = 0;
       i < 2 && is_edge && a->dimension < mesh->dimension && b->dimension < mesh->dimension; i++)
    mesh->sites.at[v[i]].packed |= WC_ACUTE_MARK;
}

bool wc_judge_weights(const wc_goal *goal, const wc_domain *domain, wc_complex *mesh,
                      const wc_zone *zone, uint8_t *faults, wc_score *score) {
  if (!goal->nonnegative)
    return true;
  const int top = mesh->dimension;
  const wc_cell_view cells = {.dimension = top,
                              .count = (wc_index)(zone ? zone->cells.count : mesh->rows[top].count),
                              .point_count = (wc_index)mesh->sites.count,
                              .corners = mesh->rows[top].at->v,
                              .points = &mesh->sites.at->x.x,
                              .corner_stride = sizeof(wc_row) / sizeof(wc_index),
                              .point_stride = sizeof(wc_site) / sizeof(double),
                              .labels = domain->input.labels[top],
                              .sources = mesh->origins[top].at,
                              .subset = zone ? zone->cells.at : NULL,
                              .is_inner = zone ? zone->has_vertex.at : NULL};
  wc_weights weights = {0};
  wc_watch_negative_parts(&weights, &cells);
  const bool judged = wc_keep_negative(&weights, &cells);
  for (ptrdiff_t i = 0; i < weights.list.count; i++)
    judge_weight(mesh, weights.list.at + i, faults, score);
  free(weights.list.at);
  return judged;
}

void wc_score_add(wc_score *total, int sign, const wc_score *part) {
  total->invalid += sign * part->invalid;
  total->too_sharp += sign * part->too_sharp;
  total->slivers += sign * part->slivers;
  total->off_center += sign * part->off_center;
  total->off_held += sign * part->off_held;
  total->off_target += sign * part->off_target;
  total->obtuse_faced += sign * part->obtuse_faced;
  total->negative += sign * part->negative;
  total->shortfall += sign * part->shortfall;
}

static int64_t cost_of(const wc_score *score) {
  return WC_OFF_CENTER_COST * score->off_center + WC_TOO_SHARP_COST * score->too_sharp +
         WC_NEGATIVE_COST * score->negative + WC_OBTUSE_COST * score->obtuse_faced + score->slivers;
}

int wc_compare_counts(const wc_score *a, const wc_score *b) {
  const int64_t in_order[] = {a->invalid - b->invalid, cost_of(a) - cost_of(b),
                              a->off_target - b->off_target};
  for (size_t i = 0; i < sizeof in_order / sizeof *in_order; i++)
    if (in_order[i] != 0)
      return in_order[i] < 0 ? -1 : 1;
  return 0;
}

bool wc_is_better(const wc_score *a, const wc_score *b) {
  const int counts = wc_compare_counts(a, b);
  return counts ? counts < 0 : a->shortfall < WC_WORTHWHILE * b->shortfall;
}
