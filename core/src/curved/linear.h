/* A high-order mesh as the search sees it: its corners, with its nodes standing in for CAD. */
#ifndef WC_CURVED_LINEAR_H
#define WC_CURVED_LINEAR_H

#include "curved/elements.h"

/* The label of an element that is added for a feature which the input does not tag. */
enum { WC_NO_LABEL = INT32_MAX };

/* The lines or the triangles: the input's, and then one for each boundary, interface or crease that
 * has none, so that it can be curved. */
typedef struct wc_linear_level {
  wc_indices corners;
  WC_LIST(int32_t) labels;
  WC_LIST(int64_t) ids;
  WC_LIST(uint8_t) flags;
  WC_LIST(wc_piece) pieces; /* what gives each its shape */
} wc_linear_level;

/* Starts zeroed, and must stay in its place. */
typedef struct wc_linear {
  wc_mesh mesh;
  wc_high_order elements;
  wc_linear_level levels[3];
  uint8_t *point_flags;
  wc_indices links;
} wc_linear;

/* A kink of over `feature_angle` degrees is a crease or a corner. Release it in any case. */
wc_status wc_linear_create(wc_linear *linear, const wc_mesh *given, double feature_angle,
                           int threads, wc_error *error);
void wc_linear_free(wc_linear *linear);

#endif
