/* The check that each label keeps its length, area or volume. It may move from the input's towards
 * the true one, and past either by WC_MEASURE_TOLERANCE. */
#ifndef WC_FEATURES_DRIFT_H
#define WC_FEATURES_DRIFT_H

#include "features/domain.h"

/* Returns the greatest drift of a label, which is 1 at the tolerance, or -1 when memory runs out.
 * A deep undercut of the input's vertices counts as one. Where it is over 1, marks the corners of
 * the elements to blame WC_DRIFTED. */
double wc_check_drift(wc_domain *domain, wc_complex *mesh, int threads);

#endif
