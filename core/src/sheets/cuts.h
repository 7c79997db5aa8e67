/* How the prisms over a plan are cut into tetrahedra.
 *
 * Each edge of the plan has a direction, and no triangle's three form a cycle. So they order its
 * corners a, b, c, and its prism is cut into (a b c a'), (a' b c b') and (a' b' c c'): the corners
 * rise one at a time. Each vertex also has a shift w in the plane, and lies t^2 w away on the far
 * side of a layer of thickness t. */
#ifndef WC_SHEETS_CUTS_H
#define WC_SHEETS_CUTS_H

#include "sheets/stack.h"

/* More triangles cannot meet at one vertex with angles of 30 degrees. */
enum { WC_MOST_SPOKES = 12 };

/* A vertex of the plan, with what is around it. */
typedef struct wc_column {
  vec shift;
  vec tangents[2]; /* the directions that it may take; zero where it has fewer */
  double size;     /* the mean length of its edges */
  int spoke_count, triangle_count;
  wc_index spokes[WC_MOST_SPOKES], triangles[WC_MOST_SPOKES]; /* neighbours, and cells */
  unsigned earlier;                                           /* a bit for each spoke that is */
} wc_column;

typedef struct wc_cuts {
  const wc_stack *stack;
  wc_complex *plan;
  wc_column *columns; /* release with free() */
} wc_cuts;

/* With no order and no shifts yet. Declines if a vertex has too many neighbours. */
wc_verdict wc_cuts_create(wc_cuts *cuts, const wc_stack *stack, wc_complex *plan);

/* `spoke_count` if it is no neighbour. */
static inline int spoke_to(const wc_column *column, wc_index neighbour) {
  int i = 0;
  while (i < column->spoke_count && column->spokes[i] != neighbour)
    i++;
  return i;
}

static inline bool is_before(const wc_cuts *cuts, wc_index a, wc_index b) {
  return cuts->columns[b].earlier >> spoke_to(cuts->columns + b, a) & 1;
}

/* Where a vertex of the plan lies on a horizon. */
static inline vec place_on_horizon(const wc_cuts *cuts, wc_index v, int horizon) {
  return add_scaled(raised(cuts->stack, cuts->plan->sites.at[v].x, 2 * horizon),
                    cuts->stack->horizons.at[horizon].offset, cuts->columns[v].shift);
}

/* Cuts the prism over a point, line or triangle of the plan into dimension + 1 simplices. Their
 * corners are i for the element's corner i, and dimension + 1 + i for the one above it. */
void wc_cut_prism(const wc_cuts *cuts, int dimension, const wc_index *corners, int layer,
                  wc_row *pieces);

#endif
