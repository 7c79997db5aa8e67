/* Some models close a periodic mesh by letting its last cells refer back to its first points. Taken
 * as they are given, those cells span the mesh and fold back over their neighbours at both ends. */
#include "base/threads.h"
#include "intake/defects.h"

typedef struct axis {
  double low, high;
} axis;

static double coordinate(const wc_domain *domain, wc_index point, int k) {
  return domain->input.points[3 * (ptrdiff_t)point + k];
}

/* A bit for each axis along which the cell spans over half of the mesh. */
static unsigned spanned_axes(const wc_domain *domain, const axis axes[3], wc_index cell) {
  const wc_index *v = domain_corners(domain, domain->dimension, cell);
  unsigned spanned = 0;
  for (int k = 0; k < 3; k++) {
    const double a = coordinate(domain, v[0], k), b = coordinate(domain, v[1], k),
                 c = coordinate(domain, v[2], k), d = coordinate(domain, v[domain->dimension], k);
    const double span = greater(greater(a, b), greater(c, d)) - lesser(lesser(a, b), lesser(c, d));
    spanned |= (unsigned)(2 * span > axes[k].high - axes[k].low) << k;
  }
  return spanned;
}

/* Counts the facets between the cells that span axis k and those that do not. One point that is far
 * out of place makes folds too, but at one end only. */
static bool wraps_along(const wc_domain *domain, const uint8_t *spanned, axis extent, int k) {
  const int n = domain->dimension + 1;
  const wc_level *level = domain->levels + n - 1;
  int64_t folds[2] = {0, 0}, smooth = 0;
  for (wc_index c = 0; c < level->count; c++)
    for (wc_index side = n * c; spanned[c] >> k & 1 && side < n * (c + 1); side++) {
      const wc_index across = level->ring[side];
      if (spanned[across / n] >> k & 1)
        continue;
      const wc_index on_facet = level->corners[n * c + (side + 1) % n];
      if (dot(side_inward(domain, side), side_inward(domain, across)) > 0)
        folds[2 * coordinate(domain, on_facet, k) > extent.low + extent.high]++;
      else
        smooth++;
    }
  return folds[0] > 0 && folds[1] > 0 && folds[0] + folds[1] > smooth;
}

void wc_find_wrapped_cells(const wc_domain *domain, int threads, uint8_t *defects) {
  const wc_level *level = domain->levels + domain->dimension;
  /* A surface in space may fold, as at the edge of a blade. */
  if (!fills_space(domain, domain->dimension) && domain->input.coordinate_system == WC_CARTESIAN)
    return;
  axis axes[3] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
  for (wc_index p = 0; p < domain->input.point_count; p++)
    for (int k = 0; k < 3; k++)
      axes[k] = (axis){lesser(axes[k].low, coordinate(domain, p, k)),
                       greater(axes[k].high, coordinate(domain, p, k))};
  uint8_t *spanned = defects;
  unsigned any = 0, wrapped = 0;
#pragma omp parallel for num_threads(wc_threads_for(level->count, threads)) reduction(| : any)
  for (wc_index c = 0; c < level->count; c++)
    any |= spanned[c] = takes_part(level, c) ? (uint8_t)spanned_axes(domain, axes, c) : 0;
  for (int k = 0; k < 3; k++)
    wrapped |= (unsigned)(any >> k & 1 && wraps_along(domain, spanned, axes[k], k)) << k;
  for (wc_index c = 0; any && c < level->count; c++)
    defects[c] = spanned[c] & wrapped ? WC_WRAPPED : WC_SOUND;
}
