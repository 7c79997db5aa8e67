/* The input's high-order elements, and their true shape. */
#ifndef WC_CURVED_ELEMENTS_H
#define WC_CURVED_ELEMENTS_H

#include "base/memory.h"
#include "curved/basis.h"
#include "geometry/vec.h"

/* Starts zeroed. */
typedef struct wc_high_order {
  wc_mesh mesh;
  int dimension; /* of the cells */
  WC_LIST(wc_basis) bases;
  int64_t *first_node[4]; /* of each element, in mesh.nodes */
  uint8_t *is_node;       /* for each point: some element has it, and none as a corner */
} wc_high_order;

/* Whether the caller's struct has the fields for them, and uses them. */
bool wc_has_high_order(const wc_mesh *given);

/* Checks the caller's mesh. Release the elements in any case. */
wc_status wc_high_order_create(wc_high_order *elements, const wc_mesh *given, int threads,
                               wc_error *error);
void wc_high_order_free(wc_high_order *elements);

/* Null for a linear element. */
static inline const wc_basis *basis_of(const wc_high_order *h, int dimension, wc_index element) {
  const int32_t *layout_of = h->mesh.layout_of[dimension];
  return layout_of && layout_of[element] != WC_NONE ? h->bases.at + layout_of[element] : NULL;
}

/* The point at a node of an element, counting from its first corner. */
static inline wc_index node_of(const wc_high_order *h, int dimension, wc_index element, int node) {
  return node <= dimension
             ? h->mesh.corners[dimension][(dimension + 1) * (ptrdiff_t)element + node]
             : h->mesh.nodes[dimension][h->first_node[dimension][element] + node - dimension - 1];
}

/* A face of an element, or the whole of it. Places on it are its own barycentric weights. */
typedef struct wc_piece {
  wc_index element;
  uint8_t element_dimension, dimension;
  uint8_t corners[4]; /* which of the element's */
} wc_piece;

static inline wc_piece whole_of(int dimension, wc_index element) {
  return (wc_piece){element, (uint8_t)dimension, (uint8_t)dimension, {0, 1, 2, 3}};
}

static inline wc_index corner_of(const wc_high_order *h, const wc_piece *piece, int corner) {
  return node_of(h, piece->element_dimension, piece->element, piece->corners[corner]);
}

/* The rate of change of position as weight moves from one of its corners to another. */
vec wc_piece_tangent(const wc_high_order *h, const wc_piece *piece, const double *place, int from,
                     int to);

/* Moves `place` to that nearest to `point`, on the piece or past its sides, and returns its
 * position. */
vec wc_piece_approach(const wc_high_order *h, const wc_piece *piece, vec point, double *place);

/* Whether its nodes take a line off its chord, or a triangle out of its plane. */
bool wc_piece_is_bent(const wc_high_order *h, const wc_piece *piece);

#endif
