/* The changes that the search makes around one faulty cell. Each commits what it keeps. */
#ifndef WC_REPAIR_MOVES_H
#define WC_REPAIR_MOVES_H

#include "repair/cavity.h"
#include "repair/score.h"

typedef struct wc_tactics {
  int trials;   /* the most candidates to try */
  bool is_wide; /* look beyond the cell's own edges, and in a noisy order */
  bool may_grow;
  uint64_t *random;
} wc_tactics;

/* Makes the flip of one of the cell's faces that lowers the energy most, if any does. */
bool wc_flip_best(wc_workpiece *piece, wc_index cell);

/* Tries flips, collapses and insertions, each judged after smoothing, until one pays. */
bool wc_try_moves(wc_workpiece *piece, wc_index cell, const wc_tactics *tactics);

/* Collapses a vertex if, after smoothing, no cell nearby is faulty. */
bool wc_remove_if_spare(wc_workpiece *piece, const wc_goal *goal, wc_index vertex);

/* Splits edges at the cell whatever the energy says; more of them with `strength`, up to 1. */
void wc_kick(wc_workpiece *piece, wc_index cell, double strength, uint64_t *random);

/* Lowers the size at the corners of some cells to `factor` times what it was or, `to_features`,
 * times the cell's own thickness. Then splits edges until the mesh grades down to that. */
void wc_refine(wc_workpiece *piece, const wc_indices *cells, double factor, bool to_features,
               wc_index most_cells);

/* Gives a vertex's neighbours the weight 1 again. */
void wc_reset_weights(wc_editor *editor, wc_index vertex);

/* Tries to be rid of an inverted or flat cell. */
void wc_mend(wc_workpiece *piece, wc_index cell, bool keep_connectivity);

/* Splits the pivot at its centroid, and makes the mesh Delaunay around the new vertex as far as
 * flips can. As wc_reconnect; it does not commit. */
wc_index wc_insert(wc_workpiece *piece, wc_pivot pivot, double *rise);

wc_pivot wc_longest_edge(const wc_complex *mesh, const wc_row *cell);

extern const double WC_CENTROIDS[5][4]; /* by the number of corners */

#endif
