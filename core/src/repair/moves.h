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
bool wc_flip_best(wc_context *context, wc_index cell);

/* Tries flips, collapses and insertions, each judged after smoothing, until one pays. */
bool wc_try_moves(wc_context *context, wc_index cell, const wc_tactics *tactics);

/* Splits the ears in the skin of tetrahedra. A triangle that is one gets split in its trials. */
void wc_split_ears(wc_context *context);

/* Collapses a vertex if, after smoothing, no cell nearby is faulty. Returns the vertex that took
 * its cells, or WC_NONE. */
wc_index wc_remove_if_spare(wc_context *context, const wc_goal *goal, wc_index vertex);

/* Splits edges at a triangle whatever the energy says; more of them with `strength`, up to 1. */
void wc_perturb(wc_context *context, wc_index cell, double strength, uint64_t *random);

/* Splits the edges that are too long for the sizes that have shrunk. Returns whether any were. */
bool wc_refine_to_size(wc_context *context);

/* Lowers the size at a triangle's corners to `factor` times its own thickness, and refines to that.
 */
void wc_refine_to_thickness(wc_context *context, wc_index cell, double factor);

/* Splits the longest edges of some cells, until `count` cells have been added. */
void wc_split_longest(wc_context *context, const wc_indices *cells, double count);

/* Tries to be rid of an inverted or flat cell. */
void wc_untangle(wc_context *context, wc_index cell, bool keep_connectivity);

/* Joins a vertex, by flips, to the cells whose circumspheres hold `place`. It does not commit. */
void wc_flip_around(wc_context *context, wc_index apex, vec place, double *rise);

/* Splits the pivot at its centroid, and makes the mesh Delaunay around the new vertex as far as
 * flips can. As wc_reconnect; it does not commit. */
wc_index wc_insert(wc_context *context, wc_pivot pivot, double *rise);

/* Moves a vertex that has no copies to a place, and cells out of its way. False if it got only part
 * of the way. It does not commit. */
bool wc_move_through(wc_context *context, wc_index vertex, vec place);

/* As wc_insert. If cells lie between the edge's middle and the true shape, it works the new vertex
 * through them. */
wc_index wc_insert_and_snap(wc_context *context, wc_pivot edge);

wc_pivot wc_longest_edge(const wc_complex *mesh, const wc_row *cell);

#endif
