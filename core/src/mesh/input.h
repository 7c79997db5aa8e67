/* The caller's mesh: checking it, and reading it. */
#ifndef WC_MESH_INPUT_H
#define WC_MESH_INPUT_H

#include <wellcentered.h>

/* Copies the caller's struct, whatever release it was compiled against, and checks everything that
 * it points to. `*dimension` is that of the cells. */
wc_status wc_accept_mesh(const wc_mesh *given, int threads, wc_mesh *mesh, int *dimension,
                         wc_error *error);

static inline const wc_index *input_corners(const wc_mesh *mesh, int dimension, wc_index element) {
  return mesh->corners[dimension] + (ptrdiff_t)(dimension + 1) * element;
}

static inline int32_t input_label(const wc_mesh *mesh, int dimension, wc_index element) {
  return mesh->labels[dimension] ? mesh->labels[dimension][element] : 0;
}

static inline unsigned input_flags(const wc_mesh *mesh, int dimension, wc_index element) {
  return mesh->element_flags[dimension] ? mesh->element_flags[dimension][element] : 0;
}

static inline unsigned input_point_flags(const wc_mesh *mesh, wc_index point) {
  return mesh->point_flags ? mesh->point_flags[point] : 0;
}

/* For messages. */
const char *wc_element_noun(int dimension);
long long wc_element_id(const wc_mesh *mesh, int dimension, wc_index element);
long long wc_point_id(const wc_mesh *mesh, wc_index point);

#endif
