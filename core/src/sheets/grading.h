/* Refining a plan toward some points. */
#ifndef WC_SHEETS_GRADING_H
#define WC_SHEETS_GRADING_H

#include "sheets/stack.h"

/* The longest edge that is allowed: `size` at the nearest focus, plus `slope` times the distance
 * from it, up to `largest`. */
typedef struct wc_grading {
  WC_LIST(vec) foci;
  double size, slope, largest;
} wc_grading;

double wc_distance_to_focus(const wc_grading *grading, vec point);

/* Without the limit of `largest`. */
double wc_graded_size(const wc_grading *grading, vec point);

/* Halves edges until none is too long. Declines if that takes over `most` triangles. */
wc_verdict wc_grade_plan(const wc_domain *domain, const wc_grading *grading, double most,
                         wc_complex *plan);

#endif
