/* Search directions by limited-memory BFGS (Nocedal, Math. Comp. 35, 1980). Single precision is
 * enough for a direction, and halves the memory that each one reads. */
#ifndef WC_MOTION_LBFGS_H
#define WC_MOTION_LBFGS_H

#include "tolerances.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct wc_lbfgs {
  ptrdiff_t size;
  int threads;
  /* The caller writes the gradient at the current point, and the step that it took to get there. */
  float *gradient, *step;
  float *direction; /* uphill */

  float *last_gradient, *s[WC_LBFGS_PAIRS], *y[WC_LBFGS_PAIRS]; /* newest first */
  double rho[WC_LBFGS_PAIRS], gamma;
  int pairs;
  float *storage;
  double *sums;
} wc_lbfgs;

/* False when memory runs out; free it in any case. */
bool wc_lbfgs_create(wc_lbfgs *lbfgs, ptrdiff_t size, int threads);
void wc_lbfgs_free(wc_lbfgs *lbfgs);

/* Forgets the past, and takes the inverse Hessian to be `gamma` times the identity. */
void wc_lbfgs_restart(wc_lbfgs *lbfgs, double gamma);

/* Sets the direction, and returns its product with the gradient. */
double wc_lbfgs_direct(wc_lbfgs *lbfgs);

/* Learns from the step and the new gradient. */
void wc_lbfgs_learn(wc_lbfgs *lbfgs);

#endif
