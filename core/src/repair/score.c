#include "repair/score.h"

#include "tuning.h"

wc_loss wc_loss_for(const wc_domain *domain, const wc_goal *goal) {
  const wc_style *style = WC_STYLES + domain->dimension;
  return (wc_loss){.shape_weight = style->shape_weight,
                   .full_floor = 1 - cos(style->floor_angle * WC_DEGREE),
                   .margin = lesser(goal->q + style->headroom, 1.0 / domain->dimension),
                   .face_weight = goal->acute_faces ? WC_FACE_WEIGHT : 0,
                   .sliver_weight = WC_SLIVER_WEIGHT,
                   .planar = domain->is_planar,
                   .normal = domain->normal};
}

unsigned wc_judge(const wc_goal *goal, const wc_complex *mesh, const wc_row *row, wc_grade grade,
                  wc_score *score) {
  const bool is_sliver = grade.versine < WC_SLIVER_SHARE * grade.floor;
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
  score->slivers += is_sliver && !invalid;
  score->off_center += off_center;
  score->off_held += grade.q < lesser(target, goal->held_q) || off_center;
  score->off_target += off_target;
  score->obtuse_faced += obtuse_face;
  score->shortfall += greater(0, target - grade.q);
  return off_target * WC_OFF_TARGET | off_center * WC_OFF_CENTER | obtuse_face * WC_OBTUSE_FACE |
         is_sliver * WC_SLIVER | invalid * WC_INVALID;
}

wc_score wc_judge_cells(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                        ptrdiff_t first, ptrdiff_t end, uint8_t *faults) {
  const wc_cell_kernels *kernels = wc_kernels_available(0)->cells[mesh->dimension];
  wc_score score = {0};
  while (first < end) {
    wc_row rows[WC_BATCH];
    wc_index ids[WC_BATCH];
    wc_grade grades[WC_BATCH];
    int count = 0;
    for (; first < end && count < WC_BATCH; first++) {
      const wc_index cell = ids[count] = (wc_index)first;
      rows[count] = mesh->rows[mesh->dimension].at[cell];
      count += mesh->origins[mesh->dimension].at[cell] != WC_NONE;
      faults[cell] = 0;
    }
    kernels->grade(loss, (wc_batch){mesh->sites.at, rows, count, WC_NONE}, grades);
    for (int i = 0; i < count; i++)
      faults[ids[i]] = (uint8_t)wc_judge(goal, mesh, rows + i, grades[i], &score);
  }
  return score;
}

void wc_score_add(wc_score *total, const wc_score *part) {
  total->invalid += part->invalid;
  total->slivers += part->slivers;
  total->off_center += part->off_center;
  total->off_held += part->off_held;
  total->off_target += part->off_target;
  total->obtuse_faced += part->obtuse_faced;
  total->shortfall += part->shortfall;
}

int wc_compare_counts(const wc_score *a, const wc_score *b) {
  const int64_t in_order[] = {a->invalid - b->invalid,
                              a->off_center - b->off_center +
                                  WC_SLIVER_COST * (a->slivers - b->slivers),
                              a->obtuse_faced - b->obtuse_faced, a->off_target - b->off_target};
  for (size_t i = 0; i < sizeof in_order / sizeof *in_order; i++)
    if (in_order[i] != 0)
      return in_order[i] < 0 ? -1 : 1;
  return 0;
}

bool wc_is_better(const wc_score *a, const wc_score *b) {
  const int counts = wc_compare_counts(a, b);
  return counts ? counts < 0 : a->shortfall < WC_WORTHWHILE * b->shortfall;
}
