/* Vertices move within their features. On CAD a vertex slides along the estimate of the shape, and
 * must be projected before its mesh is kept. */
#ifndef WC_FEATURES_SLIDE_H
#define WC_FEATURES_SLIDE_H

#include "features/domain.h"

/* Fills an orthonormal basis of the directions that the vertex may take, one for each dimension. */
void wc_tangents(const wc_domain *domain, const wc_vertex *vertex, vec basis[3]);

/* Moves the vertex at `*x` by about `step`, which is along its tangents. */
void wc_slide(const wc_domain *domain, wc_vertex *vertex, vec *x, vec step);

/* Slides the first vertex of an orbit, and takes its copies along. */
void wc_slide_orbit(const wc_domain *domain, wc_complex *mesh, const wc_orbit *orbit, vec step);

/* Puts a new vertex, whose dimension and home are set, on the true shape near `*x`. False if the
 * host cannot. */
bool wc_snap(const wc_domain *domain, wc_vertex *vertex, vec *x);

/* Likewise for a vertex that has slid, and its copies. */
bool wc_project(const wc_domain *domain, wc_complex *mesh, wc_index vertex);

#endif
