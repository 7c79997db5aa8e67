/* Finding the place in a feature that is nearest to a point, from an element near it. */
#ifndef WC_FEATURES_LOCATE_H
#define WC_FEATURES_LOCATE_H

#include "features/domain.h"

typedef struct wc_place {
  wc_index element;
  double weights[4]; /* of its corners as the domain lists them; none is negative */
  double distance2;
} wc_place;

/* Walks straight toward the point, and so may stop where the feature's boundary is in the way. */
wc_place wc_walk_to(const wc_domain *domain, int dimension, wc_index start, vec point);

/* The cell that holds the point, with its weights there, if the cells fill space and a short walk
 * gets there; otherwise WC_NONE. It is much the quickest of the three. */
wc_index wc_find_holder(const wc_domain *domain, int dimension, wc_index start, vec point,
                        double weights[4]);

/* Also finds the way around. */
wc_place wc_locate(const wc_domain *domain, int dimension, wc_index start, vec point);

#endif
