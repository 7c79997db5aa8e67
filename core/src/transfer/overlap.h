/* The measure of what two elements share. */
#ifndef WC_TRANSFER_OVERLAP_H
#define WC_TRANSFER_OVERLAP_H

#include "geometry/vec.h"

/* A simplex, or a prism as the triangle through the middles of its three rising edges. */
typedef struct wc_solid {
  int type;
  vec x[4], rise[3];
} wc_solid;

/* An element as the half-spaces that bound it. A line or triangle is swept at right angles to
 * itself, a triangle on a sphere of positive `radius` along the radii, and a prism along its rise.
 */
typedef struct wc_window {
  int count;
  double radius, volume;    /* the second of a tetrahedron */
  vec axis;                 /* a unit vector: along a line, or the sweep of a triangle */
  vec points[4], inward[4]; /* scaled so that a height is a barycentric coordinate */
} wc_window;

wc_window wc_window_of(const wc_solid *solid, double radius);

/* The length, area or volume of the part of `solid` that lies in the window. Clears bit i of
 * `*reached` if that part cannot go on past the side opposite corner i. */
double wc_measure_within(const wc_solid *solid, const wc_window *window, unsigned *reached);

/* That of the whole. */
double wc_solid_measure(const wc_solid *solid, double radius);

#endif
