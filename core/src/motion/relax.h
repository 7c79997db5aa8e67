/* Moves one vertex at a time, downhill in the energy. */
#ifndef WC_MOTION_RELAX_H
#define WC_MOTION_RELAX_H

#include "features/domain.h"
#include "mesh/editor.h"

/* A patch being edited, and the energy that judges the edits. */
typedef struct wc_workpiece {
  wc_editor editor;
  const wc_domain *domain;
  const wc_cell_kernels *kernels;
  wc_loss loss;
  double ear_cosine; /* of the largest angle at which a corner may have just one triangle */
  int64_t work;      /* cells evaluated: a clock that every machine reads alike */
} wc_workpiece;

static inline double wc_energy(wc_workpiece *piece, wc_batch cells) {
  piece->work += cells.count;
  return piece->kernels->energy(&piece->loss, cells, NULL);
}

/* Takes a Gauss-Newton step, unless it promises less than `least_gain`. Returns the gain. */
double wc_relax(wc_workpiece *piece, wc_index vertex, double least_gain);

/* Whether the lines and triangles around a vertex follow their features. */
bool wc_star_is_faithful(const wc_workpiece *piece, wc_index vertex);

#endif
