/* The true shape of a curve or surface. With no CAD behind it, that is the input's elements. With
 * CAD it is what the host projects onto. The host is slow and takes one call at a time, so each
 * input element also has a quadratic estimate of the shape over it. */
#ifndef WC_FEATURES_SHAPE_H
#define WC_FEATURES_SHAPE_H

#include "features/locate.h"

/* Moves a point onto the CAD near a place. False if the host cannot. */
bool wc_ask_host(const wc_domain *domain, int dimension, const wc_place *place, vec *point);

/* As in wc_bulge; null if the element has no CAD behind it. */
const vec *wc_bulges(const wc_domain *domain, int dimension, wc_index element);

/* The estimate, less the flat element, at some barycentric coordinates. */
vec wc_lift(const vec *bulges, int dimension, const double *weights);

/* The estimate's tangent or normal at a place, in the orientation in which its element is listed.
 */
vec wc_shape_direction(const wc_domain *domain, int dimension, const wc_place *place);

#endif
