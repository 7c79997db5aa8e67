/* What each cell adds to the weights of its facets and edges. */
#ifndef WC_MEASURE_WEIGHT_PARTS_H
#define WC_MEASURE_WEIGHT_PARTS_H

#include "measure/weights.h"

/* A cell's parts are those of its facets, opposite corner 0, 1 and so on, and then those of a
 * tetrahedron's edges. */
enum { WC_MOST_PARTS = 10 };

static inline int wc_part_count(int dimension) {
  return dimension == 3 ? WC_MOST_PARTS : 3;
}

/* The face of a part, with a bit for each of its corners. */
static inline unsigned wc_face_of_part(int dimension, int part) {
  static const uint8_t faces[2][WC_MOST_PARTS] = {{6, 5, 3}, {14, 13, 11, 7, 3, 5, 9, 6, 10, 12}};
  return faces[dimension == 3][part];
}

static inline int wc_part_of_face(int dimension, unsigned face) {
  static const uint8_t parts[2][16] = {{[6] = 0, [5] = 1, [3] = 2},
                                       {[14] = 0,
                                        [13] = 1,
                                        [11] = 2,
                                        [7] = 3,
                                        [3] = 4,
                                        [5] = 5,
                                        [9] = 6,
                                        [6] = 7,
                                        [10] = 8,
                                        [12] = 9}};
  return parts[dimension == 3][face];
}

/* Writes the parts of one listed cell after another. A flat cell's are 0. */
void wc_set_weight_parts(const wc_cell_view *cells, const wc_index *listed, ptrdiff_t count,
                         double *parts);

#endif
