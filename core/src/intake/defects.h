/* Defects of the input that no search can mend. Their cells are left as they are. */
#ifndef WC_INTAKE_DEFECTS_H
#define WC_INTAKE_DEFECTS_H

#include "features/domain.h"
#include "geometry/barycentric.h"

enum wc_defect {
  WC_SOUND = 0,
  WC_WRAPPED,    /* it joins the two ends of a periodic domain, and so lies over the other cells */
  WC_FLAT_LAYER, /* it is flat, between surfaces that coincide */
  WC_UNMATCHED   /* it has a facet that lies on others with other corners */
};

/* Makes the domain without those cells. `*defects` receives a wc_defect for each cell, or null if
 * all are sound. Free both even after a failure. */
wc_status wc_create_sound_domain(wc_domain *domain, uint8_t **defects, const wc_mesh *input,
                                 int dimension, const wc_options *options, int threads,
                                 wc_error *error);

/* Each marks its cells. False when memory runs out. */
void wc_find_wrapped_cells(const wc_domain *domain, int threads, uint8_t *defects);
bool wc_find_flat_layers(const wc_domain *domain, uint8_t *defects);
bool wc_find_unmatched_facets(const wc_domain *domain, uint8_t *defects);

/* The corners of a cell's facet. Sides are numbered as in wc_match_facets. */
static inline void side_positions(const wc_domain *domain, wc_index side, vec x[3]) {
  const int top = domain->dimension;
  wc_index facet[3];
  domain_facet(domain, top, side / (top + 1), side % (top + 1), facet);
  for (int i = 0; i < top; i++)
    x[i] = vec_at(domain->input.points, facet[i]);
}

static inline vec side_apex(const wc_domain *domain, wc_index side) {
  return vec_at(domain->input.points, domain->levels[domain->dimension].corners[side]);
}

/* The unit vector that leads from a facet straight into its cell. */
static inline vec side_inward(const wc_domain *domain, wc_index side) {
  vec x[3];
  side_positions(domain, side, x);
  const vec up = sub(side_apex(domain, side), x[0]), along = direction_of(domain->dimension - 1, x);
  return unit(domain->dimension == 3 ? scale(dot(along, up), along)
                                     : cross(cross(along, up), along));
}

#endif
