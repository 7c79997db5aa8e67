/* The caller's mesh as the algorithms need it: checked, in Cartesian space, and connected. */
#ifndef WC_MESH_EMBEDDING_H
#define WC_MESH_EMBEDDING_H

#include "base/memory.h"
#include "geometry/vec.h"

/* Among the flags of a point of the embedded mesh: another has taken its place in every element. */
enum { WC_POINT_MERGED = 128 };

typedef struct wc_embedding {
  wc_mesh given, mesh; /* the second keeps the first's numbers, and shares what need not change */
  int dimension;
  double middle_longitude; /* of the turn that the input's lie in */

  double *points;
  uint8_t *point_flags, *triangle_flags;
  wc_index *corners[4];
} wc_embedding;

/* Free it in any case. */
wc_status wc_embed(wc_embedding *embedding, const wc_mesh *given, int threads, wc_error *error);
void wc_embedding_free(wc_embedding *embedding);

/* A point in the caller's coordinates as one in space, and back. Back, a z that is data is 0. */
vec wc_embed_point(const wc_embedding *embedding, vec given);
vec wc_unembed_point(const wc_embedding *embedding, vec x);
void wc_unembed_points(const wc_embedding *embedding, double *points, ptrdiff_t count);

/* Whether a mesh that is given as Cartesian may well be in degrees of longitude and latitude. */
bool wc_looks_geographic(const wc_embedding *embedding);

#endif
