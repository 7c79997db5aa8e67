/* The layers, built again over an optimized base. */
#ifndef WC_LAYERS_REBUILD_H
#define WC_LAYERS_REBUILD_H

#include "geometry/vec.h"
#include "layers/columns.h"

typedef struct wc_layered_output {
  wc_layered_result shown; /* first, so that a pointer to either is one to the other */
  wc_result *base;
  wc_mesh mesh;
  WC_LIST(vec) points;
  WC_LIST(double) moved_weights;
  wc_indices point_source, moved_points, moved_corners, moved_codes, links;
  wc_indices corners[WC_ELEMENT_TYPES], sources[WC_ELEMENT_TYPES], labels[WC_ELEMENT_TYPES];
} wc_layered_output;

/* Fills the lists from `out->base`. False when memory runs out. */
bool wc_rebuild_layers(const wc_columns *columns, wc_layered_output *out);

#endif
