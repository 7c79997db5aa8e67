/* The high-order nodes of a result. Those of edges and faces that did not change stay. The others
 * go on the true shape, and those inside follow the curved edges. */
#ifndef WC_RESULT_NODES_H
#define WC_RESULT_NODES_H

#include "curved/linear.h"
#include "mesh/face_table.h"

/* Names a node alike from every element that has it: the result's points at the corners of the face
 * that it is inside, ascending, with their weights in WC_PLACE_STEPS. The rest is 0. */
typedef struct wc_node_key {
  wc_index points[4];
  int32_t weights[4];
} wc_node_key;

typedef struct wc_node {
  wc_node_key key;
  vec x, straight;    /* where it is, and where it would be in a straight element */
  wc_index source;    /* the input's point that it is, or WC_NONE */
  wc_index next_copy; /* in a ring of its periodic copies */
  wc_index element;   /* one that has it, or WC_NONE while none has */
  uint8_t dimension;  /* of that element */
  uint8_t flattenings;
  bool is_as_it_was;
  bool is_on_feature;
  bool is_shared; /* with cells that the caller left out */
} wc_node;

/* Starts zeroed but for the first two. */
typedef struct wc_nodes {
  const wc_linear *linear;
  const wc_result *result; /* of the linear mesh */
  WC_LIST(wc_node) all;
  WC_LIST(int64_t) first[4]; /* of each element of the result, in the next; and their end */
  wc_indices of_elements[4];
  wc_indices links;   /* as in wc_mesh, but between nodes */
  wc_indices slots;   /* a hash table of the keys */
  wc_index *index_of; /* for each input point: its node if it is one, else its point, or WC_NONE */
  /* For an edge or a face of the result, and of the input: twice the line that it lies on, or twice
   * the triangle and one. */
  wc_face_table carriers, given_carriers;
} wc_nodes;

/* False when memory runs out. Release them in any case. */
bool wc_place_nodes(wc_nodes *nodes);
void wc_nodes_free(wc_nodes *nodes);

/* Null for an element of the result that is linear, or that the input did not ask for. */
static inline const wc_basis *basis_in_result(const wc_nodes *nodes, int dimension,
                                              wc_index element) {
  const wc_high_order *h = &nodes->linear->elements;
  const wc_index source = nodes->result->element_source[dimension][element];
  return source < h->mesh.element_count[dimension] ? basis_of(h, dimension, source) : NULL;
}

static inline const wc_index *nodes_in_result(const wc_nodes *nodes, int dimension,
                                              wc_index element) {
  return nodes->of_elements[dimension].at + nodes->first[dimension].at[element];
}

#endif
