/* Joining the elements of a level into oriented features, and finding which of them are flat. */
#ifndef WC_FEATURES_JOIN_H
#define WC_FEATURES_JOIN_H

#include "features/domain.h"

/* Whether all the triangles lie in one plane, to rounding. */
bool wc_find_plane(const wc_mesh *input, int threads, vec *normal);

/* Needs the level's cuts and turns. Cuts a one-sided surface open. False when memory runs out. */
bool wc_join_features(wc_domain *domain, int dimension, int threads);

#endif
