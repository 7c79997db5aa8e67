#include "measure/summary.h"

#include "base/error.h"
#include "base/growing.h"
#include "geometry/vec.h"

void wc_summary_init(wc_summary *summary, size_t struct_size) {
  const wc_summary empty = {.min_h_over_r = INFINITY,
                            .min_angle = INFINITY,
                            .max_angle = -INFINITY,
                            .min_dual_edge_ratio = INFINITY};
  wc_give_struct(summary, struct_size, &empty, sizeof empty);
}

wc_status wc_check_summary(const wc_summary *summary, wc_error *error) {
  if (summary && summary->struct_size < WC_SIZE_THROUGH(wc_summary, min_dual_edge_ratio))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wc_summary has an unknown struct_size; start from wc_default_summary()");
  return WC_OK;
}

/* Pools two samples, of which the second has the given share of all values. */
static void pool(double *mean, double *std, double other_mean, double other_std, double share) {
  const double shift = other_mean - *mean;
  *std = sqrt((1 - share) * (*std * *std + share * shift * shift) + share * other_std * other_std);
  *mean += share * shift;
}

/* The first release's summary ends before it. */
static bool has_couplings(const wc_summary *summary) {
  return summary->struct_size >= WC_SIZE_THROUGH(wc_summary, negative_couplings);
}

void wc_summary_merge(wc_summary *total, const wc_summary *piece) {
  if (piece->dimension < total->dimension)
    return;
  if (piece->dimension > total->dimension)
    wc_summary_init(total, total->struct_size);
  total->dimension = piece->dimension;
  total->cells += piece->cells;
  if (piece->cells > 0) {
    const double share = (double)piece->cells / (double)total->cells;
    pool(&total->mean_h_over_r, &total->std_h_over_r, piece->mean_h_over_r, piece->std_h_over_r,
         share);
    pool(&total->mean_angle, &total->std_angle, piece->mean_angle, piece->std_angle, share);
  }
  total->not_well_centered += piece->not_well_centered;
  total->not_completely_well_centered += piece->not_completely_well_centered;
  total->min_h_over_r = lesser(total->min_h_over_r, piece->min_h_over_r);
  total->min_angle = lesser(total->min_angle, piece->min_angle);
  total->max_angle = greater(total->max_angle, piece->max_angle);
  total->e_p += piece->e_p;
  total->e_infinity = greater(total->e_infinity, piece->e_infinity);
  total->lonely_vertices += piece->lonely_vertices;
  total->non_delaunay_facets += piece->non_delaunay_facets;
  total->wrong_side_facets += piece->wrong_side_facets;
  total->min_dual_edge_ratio = lesser(total->min_dual_edge_ratio, piece->min_dual_edge_ratio);
  if (has_couplings(total) && has_couplings(piece))
    total->negative_couplings += piece->negative_couplings;
}

const char *wc_summary_figure(const wc_summary *summary, int figure, double *value) {
  const struct {
    const char *name;
    double value;
  } figures[] = {
      {"Cells", (double)summary->cells},
      {"NotWellCentered", (double)summary->not_well_centered},
      {"NotCompletelyWellCentered", (double)summary->not_completely_well_centered},
      {"MinHOverR", summary->min_h_over_r},
      {"MeanHOverR", summary->mean_h_over_r},
      {"StdHOverR", summary->std_h_over_r},
      {"MinAngle", summary->min_angle},
      {"MaxAngle", summary->max_angle},
      {"StdAngle", summary->std_angle},
      {"Ep", summary->e_p},
      {"EInfinity", summary->e_infinity},
      {"LonelyVertices", (double)summary->lonely_vertices},
      {"NonDelaunayFacets", (double)summary->non_delaunay_facets},
      {"WrongSideFacets", (double)summary->wrong_side_facets},
      {"MinDualEdgeRatio", summary->min_dual_edge_ratio},
      {"NegativeCouplings", has_couplings(summary) ? (double)summary->negative_couplings : 0}};
  if (figure < 0 || figure >= (int)(sizeof figures / sizeof *figures) - !has_couplings(summary))
    return NULL;
  *value = figures[figure].value;
  return figures[figure].name;
}
