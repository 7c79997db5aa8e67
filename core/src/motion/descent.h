/* Moves many vertices at once, downhill in the energy. */
#ifndef WC_MOTION_DESCENT_H
#define WC_MOTION_DESCENT_H

#include "base/watch.h"
#include "mesh/short_edges.h"
#include "motion/objective.h"

typedef struct wc_descent {
  const wc_domain *domain;
  const wc_loss *loss;
  wc_edge_floor floor;
  wc_runs runs;
  const uint8_t *active; /* as for wc_objective_create */
  int iterations;
  double tolerance; /* it has converged when a step gains less than this share of the energy */
  bool projects;    /* puts every vertex that slid on the CAD */
  int threads;
  wc_watch *watch;
  wc_index *longest_chain; /* null, or gets that of wc_objective */
} wc_descent;

/* Returns the number of evaluations, or -1, with the mesh as it was, when memory runs out. */
int64_t wc_descend(const wc_descent *descent, wc_complex *mesh);

#endif
