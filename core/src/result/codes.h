/* Which input point gives a point its codes: integers, such as boundary markers, that describe the
 * feature that a point lies on, and that can be neither averaged nor taken from another feature. */
#ifndef WC_RESULT_CODES_H
#define WC_RESULT_CODES_H

#include "features/domain.h"

typedef struct wc_codes {
  const wc_domain *domain;
  uint8_t *dimension_of; /* for each input point, the least of the elements that have it */
  /* For each element, a point near it that is inside its feature, or WC_NONE. Null until needed. */
  wc_index *inner_point[4];
} wc_codes;

/* False when memory runs out. Free it in any case. */
bool wc_codes_create(wc_codes *codes, const wc_domain *domain);
void wc_codes_free(wc_codes *codes);

/* For a place in an input element, a near point inside that element's feature or, if the feature
 * has none, the nearest corner. WC_NONE when memory runs out. */
wc_index wc_code_source(wc_codes *codes, int dimension, wc_index element, const double *weights);

#endif
