/* How far lines and triangles may lie from the true shape. Each operation is tested on its own.
 *
 * Moving a boundary by a distance d changes the measure inside by d times the boundary's, and the
 * boundary's own by d times its total curvature. A feature's envelope is the d at which one of
 * those, for some label, reaches WC_MEASURE_TOLERANCE. An element may lie that much farther from
 * the true shape than the input's does there, or as much nearer as it likes. */
#ifndef WC_FEATURES_ENVELOPE_H
#define WC_FEATURES_ENVELOPE_H

#include "features/domain.h"
#include "tuning.h"

/* Sets the labels, and the envelope of each feature to that distance. False when memory runs out.
 */
bool wc_set_envelopes(wc_domain *domain);

/* Elements stray both ways, so the envelopes may be used wider than that. */
typedef enum wc_widths {
  WC_SAFE,     /* no check follows */
  WC_MODERATE, /* drift.h is the check, but a drift can only be rolled back */
  WC_WIDE      /* a drift can be cured by splitting */
} wc_widths;

void wc_set_envelope_widths(wc_domain *domain, const wc_tuning *tuning, wc_widths widths);

/* How far a line or triangle is from its feature, in distance, direction or length. It is 1 at the
 * edge of the envelope times `width`, and infinite if the element is folded over. Brings `*origin`
 * to the input element nearest to it. No change may take it past 1, or past what it was if that is
 * more.
 */
double wc_deviation(const wc_domain *domain, const wc_complex *mesh, int dimension,
                    const wc_row *row, wc_index *origin, double width);

/* How far the corners of an input triangle stand over the triangle `x`, in its longest edge. A
 * surface with three edges round a tube can turn, at no change in any measure, until it passes far
 * under the input's vertices. */
double wc_undercut(const vec x[3], const vec given[3]);

/* Whether wc_deviation needs asking. A flat feature among cells that fill space cannot fold unseen,
 * but among tetrahedra its edges can grow too long. */
static inline bool can_stray(const wc_domain *domain, int dimension, wc_index origin) {
  return !fills_space(domain, dimension) &&
         (!domain->is_planar || !feature_of(domain, dimension, origin)->is_flat);
}

#endif
