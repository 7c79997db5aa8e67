/* A complex with the star of each vertex, and a journal that takes changes back. */
#ifndef WC_MESH_EDITOR_H
#define WC_MESH_EDITOR_H

#include "mesh/complex.h"

/* The elements around a vertex, as a range of the pool. Each row holds the element's index and then
 * its other corners, in the order that keeps it positive: a wc_batch with the vertex as center. */
typedef struct wc_star {
  wc_index first, count, capacity;
} wc_star;

/* What the editor keeps for each vertex. */
typedef struct wc_hub {
  wc_star stars[3];      /* of lines, triangles and tetrahedra */
  uint32_t mark;         /* see wc_new_marks */
  bool has_new_elements; /* since someone cleared this */
} wc_hub;

/* An element that was added, or removed from `origin`. */
typedef struct wc_edit {
  int dimension;
  wc_index element, origin;
} wc_edit;

typedef struct wc_saved_vertex {
  vec x;
  wc_vertex vertex;
  wc_index index;
} wc_saved_vertex;

/* Starts zeroed. Once memory has run out, changes may be incomplete and `failed` stays set. */
typedef struct wc_editor {
  wc_complex mesh;
  WC_LIST(wc_hub) hubs;
  WC_LIST(wc_row) pool;
  wc_indices gaps[4];
  WC_LIST(wc_edit) edits;
  WC_LIST(wc_saved_vertex) saved;
  wc_index cell_count;
  uint64_t key_seed; /* of the vertices that it adds */
  uint32_t last_mark;
  bool failed;
} wc_editor;

/* A moment to roll back to, until the next commit. */
typedef struct wc_moment {
  ptrdiff_t edits, saved, vertices, links;
} wc_moment;

bool wc_editor_load(wc_editor *editor, const wc_complex *mesh);
void wc_editor_free(wc_editor *editor);

/* WC_NONE when memory runs out. Only new vertices may be given links. */
wc_index wc_add_vertex(wc_editor *editor, wc_site site, wc_vertex vertex);
void wc_add_element(wc_editor *editor, int dimension, wc_row row, wc_index origin);
void wc_remove_element(wc_editor *editor, int dimension, wc_index element);
/* Call this before changing a vertex or its position. */
void wc_save_vertex(wc_editor *editor, wc_index vertex);

wc_moment wc_now(const wc_editor *editor);
void wc_roll_back(wc_editor *editor, wc_moment moment);
void wc_commit(wc_editor *editor);

/* The first of `count` consecutive marks that no vertex has. */
uint32_t wc_new_marks(wc_editor *editor, uint32_t count);

static inline wc_batch star_of(const wc_editor *editor, int dimension, wc_index vertex) {
  const wc_star *star = editor->hubs.at[vertex].stars + dimension - 1;
  return (wc_batch){editor->mesh.sites.at, editor->pool.at + star->first, star->count, vertex};
}

static inline wc_batch cells_around(const wc_editor *editor, wc_index vertex) {
  return star_of(editor, editor->mesh.dimension, vertex);
}

static inline bool are_neighbours(const wc_editor *editor, wc_index a, wc_index b) {
  const wc_batch star = cells_around(editor, a);
  for (const wc_row *row = star.rows; row < star.rows + star.count; row++)
    if (row->v[1] == b || row->v[2] == b || row->v[3] == b)
      return true;
  return false;
}

#endif
