/* What an editor holds, and how to read it. editor.h changes it. */
#ifndef WC_MESH_EDITOR_STATE_H
#define WC_MESH_EDITOR_STATE_H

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
  const char *violation; /* of an invariant, if that is why it has failed */
} wc_editor;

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

static inline void note_violation(wc_editor *editor, const char *validate(const wc_editor *)) {
  if (!editor->failed)
    editor->failed = (editor->violation = validate(editor)) != NULL;
}

#endif
