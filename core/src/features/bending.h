/* The length, area or volume that an element gains as it bends onto the true shape. */
#ifndef WC_FEATURES_BENDING_H
#define WC_FEATURES_BENDING_H

#include "features/domain.h"

typedef struct wc_gain {
  double measure;
  wc_index edge[2]; /* the element's edge whose middle lies farthest from the true shape */
  double bulge;     /* that distance; 0 if the element does not bend */
  double swept;     /* by a triangle: the volume, toward its normal */
} wc_gain;

/* For an element of the input or of the mesh being optimized, with its corners at `x`. `bent` takes
 * the bent lines and triangles of that same mesh to their origins. The element is halved
 * `halvings` times, and each halving leaves a quarter of the error. */
wc_gain wc_gain_of_bending(const wc_domain *domain, const wc_face_table bent[3], int dimension,
                           const wc_row *row, const vec *x, wc_index origin, int halvings);

/* The measure of the CAD behind a label, or the input's where there is none. */
double wc_true_measure(const wc_domain *domain, wc_index label);

/* Takes the corners of each bent line and triangle to its origin. They are the mesh's, or the
 * domain's own if that is null. False when memory runs out. Free both tables in any case. */
bool wc_index_bent(const wc_domain *domain, const wc_complex *mesh, wc_face_table bent[3]);

#endif
