/* The cells around each simplex of one dimension. */
#ifndef WC_DUAL_STARS_H
#define WC_DUAL_STARS_H

#include "dual/faces.h"

#include <stdbool.h>

/* Those of simplex s are cells[first[s]] up to cells[first[s + 1]], ascending. */
typedef struct stars {
  ptrdiff_t *first;
  wc_index *cells;
} stars;

/* False if memory runs out. wc_stars_free must follow either way. */
bool wc_stars_find(const wc_dual *dual, int k, stars *around);
void wc_stars_free(stars *around);

#endif
