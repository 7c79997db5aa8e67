#include "motion/lbfgs.h"

#include "base/memory.h"
#include "base/threads.h"
#include "kernels/kernels.h"

/* Sums are taken block by block, so that they do not depend on the threads. */
enum { BLOCK = 16384 };

typedef struct update {
  const wc_lbfgs *lbfgs;
  const wc_kernels *kernels;
  float *y, keep, a;
  const float *x, *z;
} update;

static void update_block(void *context, ptrdiff_t block) {
  const update *u = context;
  const ptrdiff_t at = block * BLOCK, rest = u->lbfgs->size - at;
  u->lbfgs->sums[block] = u->kernels->update_and_dot(u->y + at, u->keep, u->a, u->x + at, u->z + at,
                                                     rest < BLOCK ? rest : BLOCK);
}

/* Sets y = keep * y + a * x and returns y . z. */
static double update_and_dot(const wc_lbfgs *lbfgs, float *y, double keep, double a, const float *x,
                             const float *z) {
  update u = {lbfgs, wc_kernels_available(0), y, (float)keep, (float)a, x, z};
  const ptrdiff_t blocks = (lbfgs->size + BLOCK - 1) / BLOCK;
  wc_run_tasks(lbfgs->threads, 0, blocks, update_block, &u);
  double sum = 0;
  for (ptrdiff_t block = 0; block < blocks; block++)
    sum += lbfgs->sums[block];
  return sum;
}

bool wc_lbfgs_create(wc_lbfgs *lbfgs, ptrdiff_t size, int threads) {
  size = (size + 15) / 16 * 16;
  *lbfgs = (wc_lbfgs){.size = size, .threads = threads};
  float *next = lbfgs->storage = WC_NEW_ZEROED(float, (4 + 2 * WC_LBFGS_PAIRS) * size);
  lbfgs->sums = WC_NEW(double, size / BLOCK + 1);
  if (!lbfgs->storage || !lbfgs->sums)
    return false;
  lbfgs->gradient = next;
  lbfgs->step = next += size;
  lbfgs->direction = next += size;
  lbfgs->last_gradient = next += size;
  for (int k = 0; k < WC_LBFGS_PAIRS; k++) {
    lbfgs->s[k] = next += size;
    lbfgs->y[k] = next += size;
  }
  return true;
}

void wc_lbfgs_free(wc_lbfgs *lbfgs) {
  free(lbfgs->storage);
  free(lbfgs->sums);
}

void wc_lbfgs_restart(wc_lbfgs *lbfgs, double gamma) {
  lbfgs->pairs = 0;
  lbfgs->gamma = gamma;
  memset(lbfgs->direction, 0, lbfgs->size * sizeof(float));
}

/* The two loops, with each update fused to the next product. */
double wc_lbfgs_direct(wc_lbfgs *lbfgs) {
  const int n = lbfgs->pairs;
  float *d = lbfgs->direction, *g = lbfgs->gradient, **s = lbfgs->s, **y = lbfgs->y;
  double alpha[WC_LBFGS_PAIRS];
  double product = update_and_dot(lbfgs, d, 0, n ? 1 : lbfgs->gamma, g, n ? s[0] : g);
  for (int k = 0; k < n; k++) {
    alpha[k] = lbfgs->rho[k] * product;
    product = update_and_dot(lbfgs, d, 1, -alpha[k], y[k], k + 1 < n ? s[k + 1] : y[k]);
  }
  for (int k = n - 1; k >= 0; k--) {
    const double keep = k == n - 1 ? lbfgs->gamma : 1, beta = lbfgs->rho[k] * keep * product;
    product = update_and_dot(lbfgs, d, keep, alpha[k] - beta, s[k], k > 0 ? y[k - 1] : g);
  }
  lbfgs->gradient = lbfgs->last_gradient;
  lbfgs->last_gradient = g;
  return product;
}

void wc_lbfgs_learn(wc_lbfgs *lbfgs) {
  float *s = lbfgs->step, *y = lbfgs->last_gradient;
  const double sy = update_and_dot(lbfgs, y, -1, 1, lbfgs->gradient, s);
  const double yy = update_and_dot(lbfgs, y, 1, 0, y, y);
  if (!(sy > 0 && yy > 0 && isfinite(yy)))
    return;
  lbfgs->step = lbfgs->s[WC_LBFGS_PAIRS - 1];
  lbfgs->last_gradient = lbfgs->y[WC_LBFGS_PAIRS - 1];
  for (int k = WC_LBFGS_PAIRS - 1; k > 0; k--) {
    lbfgs->s[k] = lbfgs->s[k - 1];
    lbfgs->y[k] = lbfgs->y[k - 1];
    lbfgs->rho[k] = lbfgs->rho[k - 1];
  }
  lbfgs->s[0] = s;
  lbfgs->y[0] = y;
  lbfgs->rho[0] = 1 / sy;
  lbfgs->gamma = sy / yy;
  lbfgs->pairs += lbfgs->pairs < WC_LBFGS_PAIRS;
}
