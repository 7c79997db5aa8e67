/* How far lines and triangles may lie from the true shape. Each operation is tested on its own.
 *
 * Moving a boundary by a distance d changes the measure inside by d times the boundary's, and the
 * boundary's own by d times its total curvature. A feature's envelope is the d at which one of
 * those, for some label, reaches WC_MEASURE_TOLERANCE. An element may lie that much farther from
 * the true shape than the input's does there, or as much nearer as it likes. */
#ifndef WC_FEATURES_ENVELOPE_H
#define WC_FEATURES_ENVELOPE_H

#include "features/domain.h"

/* Sets the labels, and the envelope of each feature to that distance. False when memory runs out.
 */
bool wc_set_envelopes(wc_domain *domain);

/* Elements stray both ways, so the envelopes may be used wider than that; drift.h is the check. */
void wc_widen_skin(wc_domain *domain);

/* Brings the widths back to 1, or if they are there, multiplies them by `factor`. */
void wc_narrow_envelopes(wc_domain *domain, double factor);

/* How far a line or triangle is from its feature, in distance or direction. It is 1 at the edge of
 * the envelope times `width`, and infinite if the element is folded over. Brings `*origin` to the
 * input element nearest to it. No change may take it past 1, or past what it was if that is more.
 */
double wc_deviation(const wc_domain *domain, const wc_complex *mesh, int dimension,
                    const wc_row *row, wc_index *origin, double width);

/* Whether that needs asking. A flat feature among cells that fill space cannot fold unseen. */
static inline bool can_stray(const wc_domain *domain, int dimension, wc_index origin) {
  return !fills_space(domain, dimension) && (!fills_space(domain, domain->dimension) ||
                                             !feature_of(domain, dimension, origin)->is_flat);
}

#endif
