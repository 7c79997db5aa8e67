/* The edges and faces of a mesh, each numbered once. */
#ifndef WC_DUAL_FACES_H
#define WC_DUAL_FACES_H

#include <wellcentered.h>

#include <stddef.h>

/* A face of a cell is a set of its corners, one bit for each. A cell lists its k-faces in the
 * ascending order of those sets. */
typedef unsigned corner_set;

static inline int corners_in(corner_set face) {
  return (int)((face & 1) + (face >> 1 & 1) + (face >> 2 & 1) + (face >> 3));
}

static inline int face_position(corner_set face) {
  static const unsigned char position[16] = {0, 0, 1, 0, 2, 1, 2, 0, 3, 3, 4, 1, 5, 2, 3, 0};
  return position[face];
}

static inline int faces_per_cell(int dimension, int k) {
  static const unsigned char binomial[2][4] = {{3, 3, 1, 0}, {4, 6, 4, 1}};
  return binomial[dimension - 2][k];
}

static inline corner_set all_corners(int dimension) {
  return dimension == 2 ? 7U : 15U;
}

/* The face's place in wc_dual.cell_faces[k] and cell_parts[k]. */
static inline ptrdiff_t face_slot(int dimension, wc_index cell, corner_set face) {
  return (ptrdiff_t)cell * faces_per_cell(dimension, corners_in(face) - 1) + face_position(face);
}

static inline wc_index dual_face(const wc_dual *dual, wc_index cell, corner_set face) {
  return dual->cell_faces[corners_in(face) - 1][face_slot(dual->dimension, cell, face)];
}

/* Sets count[k], corners[k] and cell_faces[k] of a dual whose dimension is set. After a failure
 * the dual is still fit for wc_dual_free. */
wc_status wc_number_faces(const wc_mesh *mesh, int k, wc_dual *dual, wc_error *error);

#endif
