/* What is wrong with a cell, and which of two meshes is the better. */
#ifndef WC_REPAIR_SCORE_H
#define WC_REPAIR_SCORE_H

#include "features/domain.h"

typedef struct wc_goal {
  double q;      /* the least h/R */
  double held_q; /* an easier target, pursued before, on which no ground may be lost; or 0 */
  bool acute_faces;
  bool keep_connectivity;
} wc_goal;

enum wc_fault {
  WC_OFF_TARGET = 1,
  WC_OFF_CENTER = 2, /* not well-centered */
  WC_OBTUSE_FACE = 4,
  WC_SLIVER = 8,
  WC_INVALID = 16
};

/* Counts of cells. An invalid cell is also off center, that off the held target,
 * and that off the target. */
typedef struct wc_score {
  int64_t invalid, slivers, off_center, off_held, off_target, obtuse_faced;
  double shortfall;
} wc_score;

/* The loss whose minimum meets the goal. */
wc_loss wc_loss_for(const wc_domain *domain, const wc_goal *goal);

/* Returns the wc_fault bits of a cell, and adds them to the score. */
unsigned wc_judge(const wc_goal *goal, const wc_complex *mesh, const wc_row *row, wc_grade grade,
                  wc_score *score);

/* Judges the cells from `first` up to `end`. Gaps get 0. */
wc_score wc_judge_cells(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                        ptrdiff_t first, ptrdiff_t end, uint8_t *faults);

void wc_score_add(wc_score *total, const wc_score *part);

/* Negative if `a` has better counts than `b`, and positive if it has worse. */
int wc_compare_counts(const wc_score *a, const wc_score *b);

bool wc_is_better(const wc_score *a, const wc_score *b);

static inline int64_t fault_count(const wc_score *score) {
  return score->off_target + score->slivers + score->obtuse_faced;
}

#endif
