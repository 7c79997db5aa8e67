/* The mesh of simplices that a grid is built on. Sides are as in mesh/facets.h. */
#ifndef WC_GRID_PRIMAL_H
#define WC_GRID_PRIMAL_H

#include "dual/globe.h"
#include "grid/store.h"
#include "mesh/face_table.h"

typedef struct wc_primal {
  wc_embedding embedding;
  int dimension, threads;
  wc_index count;
  double radius;     /* of the globe, or 0 */
  bool is_oriented;  /* false for a surface in space, which has no "above" */
  wc_index *corners; /* of the cells; right-handed, or anticlockwise as seen from above */
  wc_index *ring;    /* the other side of each facet, or the same on the boundary */
  ptrdiff_t boundary_count;
  vec *centers;

  wc_face_table tags;    /* from its corners to the first element below the cells that has them */
  wc_index *next_tag[3]; /* the next with the same corners, or WC_NONE */
  uint8_t *is_tagged;    /* for each point: some such element has it */

  /* Set with the grid. */
  wc_grid_kind kind;
  wc_index *cell_of; /* for each point, the grid's cell that is centered there, or WC_NONE */
  double *inversion; /* for each point that is a well: see wc_well_rim. Null without wells */
} wc_primal;

/* Refuses flat cells, folds, and facets of more than two cells. Free it in any case. */
wc_status wc_primal_create(wc_primal *primal, const wc_mesh *mesh, int threads, wc_error *error);
void wc_primal_free(wc_primal *primal);

/* Fails with "<cell> <fault>, at <place>". */
wc_status wc_refuse_at(const wc_primal *primal, wc_index cell, vec place, const char *fault,
                       wc_error *error);

/* The first element with these corners, or WC_NONE. */
wc_index wc_first_tag(const wc_primal *primal, const wc_index *corners, int count);

/* Pairs every element that has these corners with `index`, in lists[its dimension]. */
void wc_pair_tags(const wc_primal *primal, wc_grid_store *store, wc_indices *lists,
                  const wc_index *corners, int count, wc_index index);

static inline vec primal_point(const wc_primal *primal, wc_index point) {
  return vec_at(primal->embedding.mesh.points, point);
}

static inline const wc_index *primal_corners(const wc_primal *primal, wc_index cell) {
  return primal->corners + (ptrdiff_t)(primal->dimension + 1) * cell;
}

static inline wc_index cell_of_side(const wc_primal *primal, wc_index side) {
  return primal->dimension == 2 ? side / 3 : side / 4;
}

static inline void primal_positions(const wc_primal *primal, const wc_index *points, int count,
                                    vec *x) {
  for (int i = 0; i < count; i++)
    x[i] = primal_point(primal, points[i]);
}

/* In the order that makes the facet face outward. */
static inline void side_corners(const wc_primal *primal, wc_index side, wc_index facet[3]) {
  static const int outward[2][4][3] = {{{1, 2, 2}, {2, 0, 0}, {0, 1, 1}},
                                       {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};
  const wc_index first = cell_of_side(primal, side) * (primal->dimension + 1);
  for (int i = 0; i < 3; i++)
    facet[i] = primal->corners[first + outward[primal->dimension - 2][side - first][i]];
}

/* A mesher numbers its cells in no order in space, so a loop over sides mostly waits for memory.
 * This fetches what it will need this many sides later. */
enum { WC_SIDES_AHEAD = 48 };

static inline void fetch_ahead(const wc_primal *primal, wc_index side) {
  if (side >= (primal->dimension + 1) * primal->count - WC_SIDES_AHEAD)
    return;
  const wc_index later = side + WC_SIDES_AHEAD, point = primal->corners[later];
  __builtin_prefetch(primal->embedding.mesh.points + 3 * (ptrdiff_t)point);
  __builtin_prefetch(primal->cell_of + point);
  __builtin_prefetch(primal->is_tagged + point);
  __builtin_prefetch(primal->centers + cell_of_side(primal, primal->ring[later]));
}

/* The unit normal of a triangle. */
static inline vec upward(const wc_primal *primal, wc_index cell) {
  if (primal->is_oriented && primal->radius == 0)
    return (vec){0, 0, 1};
  vec x[3];
  primal_positions(primal, primal_corners(primal, cell), 3, x);
  return unit(direction_of(2, x));
}

/* The unit vector to the right of the way from a to b within a triangle. */
static inline vec rightward(const wc_primal *primal, wc_index cell, vec a, vec b) {
  return unit(cross(sub(b, a), primal->radius > 0 ? add(a, b) : upward(primal, cell)));
}

/* A direction in space as the caller sees it: on the globe, east and north at a place. */
static inline vec wc_local_direction(const wc_primal *primal, vec place, vec direction) {
  if (primal->radius == 0)
    return direction;
  const double longitude = atan2(place.y, place.x);
  const vec east = {-sin(longitude), cos(longitude), 0};
  return (vec){dot(direction, east), dot(direction, cross(unit(place), east)), 0};
}

/* A cell on the way round a hinge: a point among triangles, an edge among tetrahedra. The way came
 * in through the facet that joins the hinge to corner `behind`, and leaves through the one that
 * joins it to corner `ahead`. */
typedef struct wc_turn {
  wc_index cell;
  int behind, ahead;
} wc_turn;

static inline wc_index entry_side(const wc_primal *primal, wc_turn at) {
  return (primal->dimension + 1) * at.cell + at.ahead;
}

static inline wc_index exit_side(const wc_primal *primal, wc_turn at) {
  return (primal->dimension + 1) * at.cell + at.behind;
}

static inline int corner_index(const wc_primal *primal, wc_index cell, wc_index point) {
  int i = 0;
  while (primal_corners(primal, cell)[i] != point)
    i++;
  return i;
}

/* False, with the turn as it was, at the boundary. */
static inline bool turn_on(const wc_primal *primal, wc_turn *at) {
  const wc_index side = exit_side(primal, *at), other = primal->ring[side];
  if (other == side)
    return false;
  const wc_index next = cell_of_side(primal, other);
  *at = (wc_turn){next, corner_index(primal, next, primal_corners(primal, at->cell)[at->ahead]),
                  other - (primal->dimension + 1) * next};
  return true;
}

#endif
