/* A complex with the star of each vertex, and a journal that takes changes back. */
#ifndef WC_MESH_EDITOR_H
#define WC_MESH_EDITOR_H

#include "mesh/editor_state.h"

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

#endif
