/* Finding what is straight or flat, to rounding. */
#ifndef WC_FEATURES_FLATNESS_H
#define WC_FEATURES_FLATNESS_H

#include "features/domain.h"

/* Whether all the triangles lie in one plane. */
bool wc_find_plane(const wc_mesh *input, int threads, vec *normal);

/* Fills in the features of a level that can bend. False when memory runs out. */
bool wc_find_shapes(wc_domain *domain, int dimension);

#endif
