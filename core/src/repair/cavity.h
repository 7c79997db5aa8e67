/* The one operator that changes connectivity, in every dimension at once.
 *
 * A cavity is the star of a simplex, its pivot. Coning it to an apex replaces each element by
 * copies with the apex in place of one corner of the pivot. With a vertex as pivot that is a
 * collapse; with a larger pivot it is a flip or, if the apex is new, a split. The apex comes from
 * the pivot's own feature, so the lines and triangles around the pivot follow by the same rule. */
#ifndef WC_REPAIR_CAVITY_H
#define WC_REPAIR_CAVITY_H

#include "motion/relax.h"

typedef struct wc_pivot {
  int count;
  wc_index v[4];
} wc_pivot;

/* Larger stars are left alone, and so are cones that would be. */
enum { WC_LARGEST_CAVITY = 128 };

typedef struct wc_elements {
  int count;
  wc_row rows[WC_LARGEST_CAVITY];
  wc_index ids[WC_LARGEST_CAVITY]; /* for a new element, the old one that it is made from */
} wc_elements;

typedef struct wc_cavity {
  wc_pivot pivot;
  int carrier; /* the dimension of the feature that the pivot lies inside of */
  wc_index apex;
  wc_elements old[4], fresh[4];
} wc_cavity;

/* Gathers the old elements. False if the pivot is no face, or must stay. */
bool wc_cavity_open(wc_cavity *cavity, const wc_editor *editor, wc_pivot pivot);

/* Lists the vertices that may be its apex, at most WC_LARGEST_CAVITY, and returns their number. */
int wc_cavity_apexes(const wc_cavity *cavity, wc_editor *editor, wc_index *apexes);

/* Forms the fresh elements. False if there are none or too many. */
bool wc_cavity_cone(wc_cavity *cavity, int dimension, wc_index apex);

/* In place of an apex: a new vertex at the pivot's centroid, snapped to the true shape or not yet.
 */
enum { WC_SPLIT = -1, WC_SPLIT_UNSNAPPED = -2 };

/* Checks the change and makes it, with its periodic copies. Returns the apex and adds the change in
 * energy to `*rise`, or returns WC_NONE with the mesh as it was and the context's refusal set. */
wc_index wc_reconnect(wc_context *context, wc_pivot pivot, wc_index apex, double *rise);

static inline wc_batch batch_of_elements(const wc_editor *editor, const wc_elements *elements) {
  return (wc_batch){editor->mesh.sites.at, elements->rows, elements->count, WC_NONE};
}

static inline bool pivot_has(const wc_pivot *pivot, wc_index vertex) {
  for (int i = 0; i < pivot->count; i++)
    if (pivot->v[i] == vertex)
      return true;
  return false;
}

static inline wc_pivot longest_edge_of(const wc_complex *mesh, const wc_row *cell) {
  const wc_row edge = longest_edge(mesh, mesh->dimension, cell);
  return (wc_pivot){2, {edge.v[0], edge.v[1]}};
}

/* Subsets of a row's corners. In a row of a star, corner 0 stands for the center. */
enum { WC_FAR_EDGE = 6, WC_FAR_FACE = 14 };

/* The corners of a row that the bits of `subset` name. */
static inline wc_pivot face_of(const wc_row *row, unsigned subset) {
  wc_pivot face = {0};
  for (int i = 0; i < 4; i++)
    if (subset >> i & 1)
      face.v[face.count++] = row->v[i];
  return face;
}

#endif
