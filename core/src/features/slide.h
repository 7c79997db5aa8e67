/* Vertices move within their features, and elements stay close to theirs.
 *
 * On a curved feature a vertex follows a quadratic estimate of each input element, and becomes
 * stale. The host's projection, which is slow and takes one call at a time, then settles it. */
#ifndef WC_FEATURES_SLIDE_H
#define WC_FEATURES_SLIDE_H

#include "features/domain.h"

/* Fills an orthonormal basis of the directions that the vertex may take, one for each dimension. */
void wc_tangents(const wc_domain *domain, const wc_vertex *vertex, vec basis[3]);

/* Moves the vertex at `*x` by about `step`, which is along its tangents. */
void wc_slide(const wc_domain *domain, wc_vertex *vertex, vec *x, vec step);

/* Slides the first vertex of an orbit, and takes its copies along. */
void wc_slide_orbit(const wc_domain *domain, wc_complex *mesh, const wc_orbit *orbit, vec step);

/* Puts a new vertex, whose dimension and home are set, on its feature near `*x`. */
void wc_drop(const wc_domain *domain, wc_vertex *vertex, vec *x);

/* Puts a stale vertex and its copies on the true shape. False if the host cannot. */
bool wc_settle(const wc_domain *domain, wc_complex *mesh, wc_index vertex);

/* Whether a line or triangle lies near its feature and faces the same way. Brings `*origin` to
 * the element nearest to it. */
bool wc_is_faithful(const wc_domain *domain, const wc_complex *mesh, int dimension,
                    const wc_row *row, wc_index *origin);

/* Whether that needs asking. A flat feature among cells that fill space cannot fold unseen. */
static inline bool can_stray(const wc_domain *domain, int dimension, wc_index origin) {
  return !fills_space(domain, dimension) && (!fills_space(domain, domain->dimension) ||
                                             !feature_of(domain, dimension, origin)->is_flat);
}

#endif
