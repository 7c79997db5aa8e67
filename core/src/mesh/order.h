/* The caller's mesh, renumbered so that what is near in space is near in memory. Meshers number in
 * no useful order, and every sweep over a large mesh would mostly wait for its points. */
#ifndef WC_MESH_ORDER_H
#define WC_MESH_ORDER_H

#include "base/memory.h"

typedef struct wc_order {
  wc_mesh given;
  /* Its points and cells are sorted; the other elements keep their order, and so do cells with the
   * same corners. It has no ids. */
  wc_mesh sorted;
  int dimension;
  wc_index *given_point, *given_cell; /* for each of the sorted */
  wc_index *sorted_cell;              /* for each of the given */
} wc_order;

/* `given` has been checked, and `order` must stay where it is. False when memory runs out; free it
 * in any case. */
bool wc_order_create(wc_order *order, const wc_mesh *given, int dimension, int threads);
void wc_order_free(wc_order *order);

/* What messages call a point or a cell of the sorted mesh. */
long long wc_sorted_point_id(const wc_order *order, wc_index point);
long long wc_sorted_cell_id(const wc_order *order, wc_index cell);

#endif
