#include "repair/score.h"

#include "base/threads.h"
#include "measure/weights.h"

wc_loss wc_loss_for(const wc_domain *domain, const wc_goal *goal) {
  const wc_tuning *tuning = goal->tuning;
  return (wc_loss){
      .shape_weight = tuning->shape_weight,
      .full_floor = 1 - cos(tuning->floor_angle * WC_DEGREE),
      .margin = lesser(target_of(goal) + tuning->margin_offset, 1.0 / domain->dimension),
      .face_weight = goal->faults & (WC_OBTUSE_FACE | WC_NEGATIVE) ? tuning->face_weight : 0,
      .only_marked = !(goal->faults & WC_OBTUSE_FACE),
      .sliver_weight = tuning->sliver_weight,
      .sharp_versine = WC_SHARP_ONSET * goal->least_versine,
      .planar = domain->is_planar,
      .normal = domain->normal};
}

/* A quick test that most cells pass. */
static inline bool is_faultless(const wc_goal *goal, const wc_grade *grade) {
  return grade->q >= target_of(goal) && grade->face_q > WC_SAFELY_ACUTE &&
         grade->versine >= greater(goal->least_versine, WC_SLIVER_SHARE * grade->floor);
}

unsigned wc_judge(const wc_goal *goal, const wc_complex *mesh, const wc_row *row, wc_grade grade,
                  wc_score *score) {
  if (is_faultless(goal, &grade))
    return 0;
  const bool invalid = grade.q == WC_INVALID_Q;
  const bool too_sharp = !invalid && grade.versine < goal->least_versine;
  const bool sliver = too_sharp || (goal->faults & WC_SLIVER && !invalid &&
                                    grade.versine < WC_SLIVER_SHARE * grade.floor);
  const bool obtuse_face = !invalid && grade.face_q <= WC_SAFELY_ACUTE;
  const double q = goal->faults & WC_OFF_CENTER || invalid ? grade.q : 1;
  const bool off_center = q <= WC_SAFELY_ACUTE;
  /* A triangle with an angle a has another of at least 90 - a/2 degrees, of cosine sin(a/2). */
  const double reach =
      row_flags(mesh, mesh->dimension, row) & WC_TIP ? WC_TIP_SHARE * sqrt(grade.versine / 2) : 1;
  bool off_target = false;
  for (int i = 0; i < goal->target_count; i++)
    score->off_target[i] += off_target = off_center || q < lesser(goal->targets[i], reach);
  score->invalid += invalid;
  score->too_sharp += too_sharp;
  score->slivers += sliver;
  score->off_center += off_center;
  score->obtuse_faced += obtuse_face;
  score->shortfall += greater(0, lesser(target_of(goal), reach) - q);
  return off_target * WC_OFF_TARGET | off_center * WC_OFF_CENTER | obtuse_face * WC_OBTUSE_FACE |
         sliver * WC_SLIVER | too_sharp * WC_TOO_SHARP | invalid * WC_INVALID;
}

static wc_score judge_share(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                            const wc_index *cells, ptrdiff_t first, ptrdiff_t end,
                            uint8_t *faults) {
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

/* Scores are added up by shares, in order, so that the sum does not depend on the threads. */
enum { MOST_SHARES = 64, LEAST_SHARE = 4096 };

int wc_judging_shares(ptrdiff_t count) {
  return (int)lesser(MOST_SHARES, 1 + (double)count / LEAST_SHARE);
}

wc_score wc_judge_cells(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                        const wc_index *cells, ptrdiff_t count, int threads, uint8_t *faults) {
  const int shares = wc_judging_shares(count);
  if (shares == 1)
    return judge_share(goal, loss, mesh, cells, 0, count, faults);
  wc_score scores[MOST_SHARES], total = {0};
#pragma omp parallel for num_threads(threads)
  for (int i = 0; i < shares; i++)
    scores[i] = judge_share(goal, loss, mesh, cells, wc_share_start(count, i, shares),
                            wc_share_start(count, i + 1, shares), faults);
  for (int i = 0; i < shares; i++)
    wc_score_add(&total, 1, scores + i);
  return total;
}

static void judge_weight(wc_complex *mesh, const wc_weight *weight, uint8_t *faults,
                         wc_score *score) {
  const wc_index *v = weight->corners;
  const bool is_edge = v[2] == WC_NONE;
  const wc_vertex *a = mesh->vertices.at + v[0], *b = mesh->vertices.at + v[1];
  if (a->flags & b->flags & mesh->vertices.at[v[is_edge ? 1 : 2]].flags & WC_CLUSTER_BOUNDARY)
    return;
  score->negative++;
  faults[weight->least_cell] |= WC_NEGATIVE;
  /* Inside a region, centering the cells is enough. */
  for (int i = 0;
       i < 2 && is_edge && a->dimension < mesh->dimension && b->dimension < mesh->dimension; i++)
    mesh->sites.at[v[i]].packed |= WC_ACUTE_MARK;
}

bool wc_judge_weights(const wc_goal *goal, const wc_domain *domain, wc_complex *mesh,
                      const wc_zone *zone, int threads, uint8_t *faults, wc_score *score) {
  if (!(goal->faults & WC_NEGATIVE))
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
                              .is_inner = zone ? zone->has_vertex.at : NULL,
                              .threads = threads};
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
  for (int i = 0; i < WC_MOST_TARGETS; i++)
    total->off_target[i] += sign * part->off_target[i];
  total->obtuse_faced += sign * part->obtuse_faced;
  total->negative += sign * part->negative;
  total->shortfall += sign * part->shortfall;
}

int64_t wc_count_faults(const wc_goal *goal, const wc_score *score, unsigned faults) {
  const int64_t by_bit[] = {score->off_target[goal->target_count - 1],
                            score->slivers,
                            score->off_center,
                            score->obtuse_faced,
                            score->too_sharp,
                            score->invalid,
                            score->negative};
  int64_t count = 0;
  for (size_t bit = 0; bit < sizeof by_bit / sizeof *by_bit; bit++)
    count += faults >> bit & 1 ? by_bit[bit] : 0;
  return count;
}

static double major_cost(const wc_tuning *tuning, const wc_score *score) {
  return tuning->too_sharp_cost * (double)score->too_sharp +
         tuning->negative_cost * (double)score->negative +
         tuning->off_center_cost * (double)score->off_center + (double)score->obtuse_faced;
}

int wc_compare(const wc_goal *goal, const wc_score *a, const wc_score *b) {
  const double in_order[] = {(double)(a->invalid - b->invalid),
                             major_cost(goal->tuning, a) - major_cost(goal->tuning, b),
                             (double)(wc_count_faults(goal, a, WC_MINOR_FAULTS) -
                                      wc_count_faults(goal, b, WC_MINOR_FAULTS)),
                             (b->shortfall < WC_WORTHWHILE * a->shortfall) -
                                 (a->shortfall < WC_WORTHWHILE * b->shortfall)};
  for (size_t i = 0; i < sizeof in_order / sizeof *in_order; i++)
    if (in_order[i] != 0)
      return in_order[i] < 0 ? -1 : 1;
  return 0;
}

bool wc_loses_ground(const wc_goal *goal, unsigned held, const wc_score *before,
                     const wc_score *after) {
  for (int i = 0; held & WC_OFF_TARGET && i < goal->target_count; i++)
    if (after->off_target[i] > before->off_target[i])
      return true;
  for (unsigned fault = WC_SLIVER; fault <= WC_NEGATIVE; fault *= 2)
    if (held & fault && wc_count_faults(goal, after, fault) > wc_count_faults(goal, before, fault))
      return true;
  return false;
}
