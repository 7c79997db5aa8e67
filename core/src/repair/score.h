/* What is wrong with a cell, and which of two meshes is the better. */
#ifndef WC_REPAIR_SCORE_H
#define WC_REPAIR_SCORE_H

#include "features/domain.h"
#include "mesh/zone.h"
#include "tuning.h"

enum wc_fault {
  WC_OFF_TARGET = 1, /* its least h/R is under the goal's */
  WC_SLIVER = 2,     /* well under its floor */
  WC_OFF_CENTER = 4, /* not well-centered */
  WC_OBTUSE_FACE = 8,
  WC_TOO_SHARP = 16, /* under the goal's least angle */
  WC_INVALID = 32,   /* inverted or flat */
  WC_NEGATIVE = 64,  /* it has the least part of a negative weight */
  /* A solver can live with these. */
  WC_MINOR_FAULTS = WC_OFF_TARGET | WC_SLIVER
};

enum { WC_MOST_TARGETS = 16 };

typedef struct wc_goal {
  unsigned faults; /* the wc_fault bits that count. WC_INVALID and WC_TOO_SHARP always do */
  /* The least h/R. The last is the present target, and those before it were pursued first. */
  double targets[WC_MOST_TARGETS];
  int target_count;
  double least_versine; /* 1 - cos of the angle that no cell may fall under */
  const wc_tuning *tuning;
} wc_goal;

/* Counts of cells. An invalid cell is also off center, and that off every target. One that is too
 * sharp is also a sliver. */
typedef struct wc_score {
  int64_t invalid, too_sharp, slivers, off_center, obtuse_faced;
  int64_t negative; /* weights */
  int32_t off_target[WC_MOST_TARGETS];
  double shortfall; /* the sum of max(0, target - least h/R) */
} wc_score;

static inline double target_of(const wc_goal *goal) {
  return goal->targets[goal->target_count - 1];
}

/* The loss whose minimum meets the goal. */
wc_loss wc_loss_for(const wc_domain *domain, const wc_goal *goal);

/* Returns the wc_fault bits of a cell, and adds them to the score. */
unsigned wc_judge(const wc_goal *goal, const wc_complex *mesh, const wc_row *row, wc_grade grade,
                  wc_score *score);

/* Judges the listed cells, or without a list the mesh's first `count`. Gaps get 0. */
wc_score wc_judge_cells(const wc_goal *goal, const wc_loss *loss, const wc_complex *mesh,
                        const wc_index *cells, ptrdiff_t count, int threads, uint8_t *faults);

/* The number of shares into which that divides `count` cells. */
int wc_judging_shares(ptrdiff_t count);

/* If they count, adds the negative weights to the faults and the score, and marks the edges that
 * need acute angles. In a cluster, those on its boundary are unknown. With a zone, only those among
 * its vertices count. False when memory runs out. */
bool wc_judge_weights(const wc_goal *goal, const wc_domain *domain, wc_complex *mesh,
                      const wc_zone *zone, int threads, uint8_t *faults, wc_score *score);

/* `sign` is 1 or -1. */
void wc_score_add(wc_score *total, int sign, const wc_score *part);

/* The sum of the counts of some wc_fault bits. */
int64_t wc_count_faults(const wc_goal *goal, const wc_score *score, unsigned faults);

/* The one ordering of meshes: negative if `a` is the better, and positive if `b` is. It compares
 * the invalid cells, then a weighted sum of the other major faults, then the minor faults, and
 * then the shortfall. All are sums over cells, so a better cluster makes a better mesh. */
int wc_compare(const wc_goal *goal, const wc_score *a, const wc_score *b);

/* Whether `after` has more than `before` of any of the wc_fault bits in `held`. WC_OFF_TARGET
 * stands for each of the targets. */
bool wc_loses_ground(const wc_goal *goal, unsigned held, const wc_score *before,
                     const wc_score *after);

static inline bool is_minor(unsigned faults) {
  return !(faults & ~WC_MINOR_FAULTS);
}

#endif
