#include "search/layer_sizes.h"

#include "geometry/barycentric.h"
#include "repair/sizes.h"
#include "tolerances.h"

/* A few thin cells are an accident. An inner vertex with nothing else around it is in a layer, and
 * so is the wall beside it. */
static void fit_to_layer(wc_complex *mesh, const wc_row *cell, const float *thickest,
                         double stretch) {
  const int top = mesh->dimension;
  wc_vertex *vertices = mesh->vertices.at;
  bool is_in_layer = false;
  for (const wc_index *v = cell->v; v <= cell->v + top; v++)
    if (vertices[*v].dimension == top &&
        (vertices[*v].flags & WC_SHRUNK || vertices[*v].size > stretch * thickest[*v])) {
      shrink(vertices + *v, thickest[*v]);
      vertices[*v].flags |= WC_IN_LAYER;
      is_in_layer = true;
    }
  for (const wc_index *v = cell->v; is_in_layer && v <= cell->v + top; v++)
    if (vertices[*v].dimension < top) {
      shrink(vertices + *v, thickest[*v]);
      vertices[*v].flags |= WC_IN_LAYER;
    }
}

bool wc_fit_sizes_to_layers(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  if (job->goal.least_versine >= 1 - cos(WC_LAYER_ANGLE * WC_DEGREE))
    return true;
  float *thickest = WC_NEW_ZEROED(float, mesh->vertices.count);
  if (!thickest)
    return false;
  for (wc_index c = 0; c < mesh->rows[top].count; c++) {
    if (mesh->origins[top].at[c] == WC_NONE)
      continue;
    const wc_row *row = mesh->rows[top].at + c;
    vec x[4];
    row_positions(mesh, top, row, x);
    const double height = least_height(top, x);
    for (const wc_index *v = row->v; v <= row->v + top; v++)
      thickest[*v] = (float)greater(thickest[*v], height);
  }
  for (wc_index c = 0; c < job->faults.count; c++)
    if (job->faults.at[c])
      fit_to_layer(mesh, mesh->rows[top].at + c, thickest, job->tuning.layer_stretch);
  free(thickest);
  return true;
}
