/* The energy of some cells as a function of the vertices that move, on a compact copy of both.
 * Each vertex has its own unit of length, 1 / sqrt(stiffness), which makes grading harmless. */
#ifndef WC_MOTION_OBJECTIVE_H
#define WC_MOTION_OBJECTIVE_H

#include "features/domain.h"

/* Cells in runs that are compact in space. Threads take one run at a time. */
typedef struct wc_runs {
  const wc_index *cells;
  const wc_index *ends;
  wc_index count;
} wc_runs;

typedef struct wc_mover {
  vec x;       /* at the last point kept */
  vec axis;    /* the tangent of its curve or the normal of its surface */
  double unit; /* of length */
  int dimension;
  wc_index slider; /* if its feature is bent; otherwise WC_NONE */
} wc_mover;

typedef struct wc_slider {
  wc_vertex kept, tried;
} wc_slider;

/* A periodic copy of a mover. */
typedef struct wc_follower {
  wc_index site, leader;
  transform map;
} wc_follower;

enum { WC_MOST_COLOURS = 64 };

typedef struct wc_objective {
  const wc_domain *domain;
  const wc_loss *loss;
  const wc_cell_kernels *kernels;
  int threads;
  wc_indices vertices; /* of each site: movers first */
  wc_site *sites;
  wc_pull *pulls;
  wc_row *rows;
  WC_LIST(wc_mover) movers;
  WC_LIST(wc_slider) sliders;
  WC_LIST(wc_follower) followers;

  /* Runs of one colour share no vertex. Those past the last colour go one by one. */
  wc_runs runs;
  wc_index *run_order, colour_ends[WC_MOST_COLOURS];
  wc_index longest_chain; /* the cells of one evaluation that no threads could share */
  double *sums;
} wc_objective;

/* `runs` must hold every cell around a vertex that is `active`; null makes all of them active.
 * False when memory runs out; free it in any case. */
bool wc_objective_create(wc_objective *f, const wc_domain *domain, const wc_complex *mesh,
                         const wc_loss *loss, wc_runs runs, const uint8_t *active, int threads);
void wc_objective_free(wc_objective *f);

/* The energy at the sites. */
double wc_objective_evaluate(wc_objective *f);

/* Sets the units from the last evaluation, and returns the largest gradient in them. */
double wc_objective_rescale(wc_objective *f);

/* Puts the sites at `length` times `direction` from the point kept, and writes the step taken. */
void wc_objective_try(wc_objective *f, double length, const float *direction, float *step);

/* Keeps the point last evaluated, and writes `factor` times its gradient. */
void wc_objective_keep(wc_objective *f, double factor, float *gradient);

/* Moves the mesh's vertices to the point kept. */
void wc_objective_store(const wc_objective *f, wc_complex *mesh);

#endif
