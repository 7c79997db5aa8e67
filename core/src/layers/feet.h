/* Columns of prisms, and the mesh of simplices that they stand on.
 *
 * The ends of the prisms join into surfaces, one of which is the base. The prisms' other edges join
 * into lines, each with its foot on the base. An element above the base has the feet of its corners
 * as its footprint. */
#ifndef WC_LAYERS_FEET_H
#define WC_LAYERS_FEET_H

#include "base/memory.h"
#include "layers/elements.h"
#include "mesh/face_table.h"

/* An element of the input, as one of those that a simplex of the base stands for. */
typedef struct wc_member {
  wc_index simplex;
  int type;
  wc_index surfaces[2]; /* the least and the greatest among its corners' */
  int32_t label;
  wc_index element;
} wc_member;

/* The points, lines or triangles of the base. */
typedef struct wc_footprints {
  wc_indices corners;
  WC_LIST(wc_member) members; /* by simplex */
  wc_index *first_member;
  int32_t *labels; /* equal where the members' types, surfaces and labels are */
  uint8_t *flags;
  int64_t *ids;
  wc_index *originals; /* the input's simplex with the same corners, or WC_NONE */
} wc_footprints;

typedef struct wc_columns {
  wc_mesh given;
  wc_element_list lists[WC_ELEMENT_TYPES];
  wc_index *foot;           /* for each point; itself unless it is above the base */
  wc_index *surface;        /* for each point; 0 unless it is above the base */
  wc_face_table point_over; /* see point_above */

  /* The input's points with the footprints and the tetrahedra. What cannot follow is frozen. */
  wc_mesh base;
  wc_footprints footprints[3];
  uint8_t *point_flags;
  WC_LIST(wc_label_name) names;      /* of the base's labels */
  wc_indices kept[WC_ELEMENT_TYPES]; /* what stays as it is, and has no footprint */
  bool are_vertical;
} wc_columns;

/* Sets `foot`, `surface` and `point_over`. */
bool wc_find_feet(wc_columns *columns);

/* The key in a wc_face_table of the point over a foot on a surface. */
#define WC_POINT_KEY(foot, surface) ((const wc_index[]){foot, WC_MAX_COUNT + (surface)})

/* WC_NONE if there is none. */
static inline wc_index point_above(const wc_columns *columns, wc_index foot, wc_index surface) {
  return surface ? wc_face_find(&columns->point_over, WC_POINT_KEY(foot, surface), 2) : foot;
}

#endif
