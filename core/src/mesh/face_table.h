/* A hash table from the corners of a point, line or triangle, in any order, to an index. */
#ifndef WC_MESH_FACE_TABLE_H
#define WC_MESH_FACE_TABLE_H

#include <stdbool.h>
#include <wellcentered.h>

typedef struct wc_face_entry {
  wc_index corners[3], value;
} wc_face_entry;

/* Release with free(table.entries). */
typedef struct wc_face_table {
  wc_face_entry *entries;
  size_t mask;
} wc_face_table;

/* With room for `capacity` faces. */
bool wc_face_table_create(wc_face_table *table, wc_index capacity);

/* The face's index, or WC_NONE. */
wc_index wc_face_find(const wc_face_table *table, const wc_index *corners, int count);

/* Stores `value` unless the face has an index already, and returns the one that it has now. */
wc_index wc_face_add(wc_face_table *table, const wc_index *corners, int count, wc_index value);

#endif
