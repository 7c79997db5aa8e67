/* What is wrong with a cell, and which of two meshes is the better. */
#ifndef WC_REPAIR_SCORE_H
#define WC_REPAIR_SCORE_H

#include "features/domain.h"
#include "mesh/zone.h"

typedef struct wc_goal {
  double q;             /* the least h/R */
  double held_q;        /* an easier target, pursued before, on which no ground may be lost; or 0 */
  double least_versine; /* 1 - cos of the angle that no cell may fall under */
  bool centers;         /* cells are to be well-centered, and meet `q` */
  bool acute_faces;
  bool nonnegative;   /* no link or coupling is to be negative */
  bool holds_weights; /* they have been secured, and the other faults have their turn again */
  bool keep_connectivity;
} wc_goal;

enum wc_fault {
  WC_OFF_TARGET = 1,
  WC_SLIVER = 2,     /* well under its floor */
  WC_OFF_CENTER = 4, /* not well-centered */
  WC_OBTUSE_FACE = 8,
  WC_TOO_SHARP = 16, /* under the goal's least angle */
  WC_INVALID = 32,
  WC_NEGATIVE = 64, /* it has the least part of a negative weight */
  /* These are worth some effort, but no refinement. */
  WC_MINOR_FAULTS = WC_OFF_TARGET | WC_SLIVER
};

/* Counts of cells. An invalid cell is also off center, that off the held target, and that off the
 * target. One that is too sharp is also a sliver. */
typedef struct wc_score {
  int64_t invalid, too_sharp, slivers, off_center, off_held, off_target, obtuse_faced;
  int64_t negative; /* weights */
  double shortfall;
} wc_score;

/* The loss whose minimum meets the goal. */
wc_loss wc_loss_for(const wc_domain *domain, const wc_goal *goal);

/* Returns the wc_fault bits of a cell, and adds them to the score. */
unsigned wc_judge(const wc_goal *goal, const wc_complex *mesh, const wc_row *row, wc_grade grade,
                  wc_score *score);

/* Judges `cells` from `first` up to `end`, or without them the mesh's own. Gaps get 0. */
wc_score wc_judge_cells(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                        const wc_index *cells, ptrdiff_t first, ptrdiff_t end, uint8_t *faults);

/* If the goal asks, adds the negative weights to the faults and the score, and marks the edges that
 * need acute angles. In a patch, those on its boundary are unknown. With a zone, only those among
 * its vertices count. False when memory runs out. */
bool wc_judge_weights(const wc_goal *goal, const wc_domain *domain, wc_complex *mesh,
                      const wc_zone *zone, uint8_t *faults, wc_score *score);

/* `sign` is 1 or -1. */
void wc_score_add(wc_score *total, int sign, const wc_score *part);

/* Negative if `a` has better counts than `b`, and positive if it has worse. */
int wc_compare_counts(const wc_score *a, const wc_score *b);

bool wc_is_better(const wc_score *a, const wc_score *b);

static inline bool seeks_weights(const wc_goal *goal) {
  return goal->nonnegative && !goal->holds_weights;
}

static inline bool is_minor(unsigned faults) {
  return !(faults & ~WC_MINOR_FAULTS);
}

static inline int64_t major_count(const wc_score *score) {
  return score->off_center + score->too_sharp + score->obtuse_faced + score->negative;
}

static inline int64_t fault_count(const wc_score *score) {
  return score->off_target + score->slivers + score->obtuse_faced + score->negative;
}

#endif
