/* The check that each label keeps its length, area or volume. That may move from the input's
 * towards the true one, and past either by WC_MEASURE_TOLERANCE. Beyond that it has drifted. */
#ifndef WC_FEATURES_DRIFT_H
#define WC_FEATURES_DRIFT_H

#include "features/domain.h"

/* Adds `sign` times the measure of the mesh's elements to that of each of the domain's labels. */
void wc_add_measures(const wc_domain *domain, const wc_complex *mesh, double sign,
                     double *measures);

/* 1 if `measure` is too large for the label, -1 if it is too small, and otherwise 0. */
int wc_drift_of(const wc_domain *domain, wc_index label, double measure);

/* Two vertices. */
typedef WC_LIST(wc_row) wc_edges;

/* Checks `mesh`, a part of the whole whose change took each label's measure from `before` to
 * `measures`. Returns 1 if it is faithful, 0 if not, and -1 when memory runs out.
 *
 * Lists the edges to split: those that bring a drifted label back the most, and those that pass far
 * under a vertex of the input. Adds `drifts` to those of each vertex that bounds such a label. */
int wc_check_fidelity(const wc_domain *domain, wc_complex *mesh, const double *before,
                      const double *measures, int drifts, wc_edges *to_split);

#endif
