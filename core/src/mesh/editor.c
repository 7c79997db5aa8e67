#include "mesh/editor.h"

#include "base/random.h"
#include "mesh/rows.h"
#include "mesh/validate.h"

/* Room for a star to grow before it must move to the end of the pool. */
enum { STAR_SLACK = 4 };

/* Arrays begin with a quarter to spare, since one that moves leaves a hole in the heap. */
static ptrdiff_t with_spare(ptrdiff_t count) {
  return count + count / 4;
}

static wc_star *star_at(const wc_editor *editor, int dimension, wc_index vertex) {
  return editor->hubs.at[vertex].stars + dimension - 1;
}

/* The rows past the end are read but not used. */
static bool resize_pool(wc_editor *editor, ptrdiff_t size) {
  return size <= INT32_MAX && WC_RESERVE(editor->pool, size + WC_ROWS_OVERREAD) &&
         WC_RESIZE(editor->pool, size);
}

static void attach(wc_editor *editor, int dimension, wc_index element) {
  const wc_index *v = editor->mesh.rows[dimension].at[element].v;
  for (int i = 0; i <= dimension; i++) {
    wc_star *star = star_at(editor, dimension, v[i]);
    wc_row *row = editor->pool.at + star->first + star->count++;
    editor->hubs.at[v[i]].has_new_elements = true;
    if (dimension == 3)
      *row = (wc_row){{element, v[i ^ 1], v[i ^ 2], v[i ^ 3]}};
    else if (dimension == 2)
      *row = (wc_row){{element, v[(i + 1) % 3], v[(i + 2) % 3], WC_NONE}};
    else
      *row = (wc_row){{element, v[1 - i], WC_NONE, WC_NONE}};
  }
  editor->cell_count += dimension == editor->mesh.dimension;
}

static void detach(wc_editor *editor, int dimension, wc_index element) {
  const wc_index *v = editor->mesh.rows[dimension].at[element].v;
  for (int i = 0; i <= dimension; i++) {
    wc_star *star = star_at(editor, dimension, v[i]);
    wc_row *last = editor->pool.at + star->first + --star->count, *row = last;
    while (row->v[0] != element)
      row--;
    *row = *last;
  }
  editor->cell_count -= dimension == editor->mesh.dimension;
}

static bool build_stars(wc_editor *editor, int dimension) {
  const wc_complex *mesh = &editor->mesh;
  const wc_index count = (wc_index)mesh->rows[dimension].count;
  const wc_index *origins = mesh->origins[dimension].at;
  for (wc_index e = 0; e < count; e++)
    for (int i = 0; origins[e] != WC_NONE && i <= dimension; i++)
      star_at(editor, dimension, mesh->rows[dimension].at[e].v[i])->capacity++;
  ptrdiff_t end = editor->pool.count;
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    wc_star *star = star_at(editor, dimension, v);
    star->first = (wc_index)end;
    star->capacity += star->capacity ? STAR_SLACK : 0;
    end += star->capacity;
  }
  wc_indices *gaps = editor->gaps + dimension;
  gaps->count = 0;
  if (!WC_RESERVE(editor->pool, with_spare(end)) || !resize_pool(editor, end) ||
      !WC_RESERVE(*gaps, with_spare(count)))
    return false;
  for (wc_index e = 0; e < count; e++) {
    if (origins[e] == WC_NONE)
      gaps->at[gaps->count++] = e;
    else
      attach(editor, dimension, e);
  }
  return true;
}

static bool reserve_for(wc_editor *editor, const wc_complex *mesh) {
  const int top = mesh->dimension;
  const ptrdiff_t vertices = with_spare(mesh->vertices.count);
  const ptrdiff_t cells = with_spare(mesh->rows[top].count);
  return WC_RESERVE(editor->mesh.sites, vertices) && WC_RESERVE(editor->mesh.vertices, vertices) &&
         WC_RESERVE(editor->hubs, vertices) && WC_RESERVE(editor->mesh.rows[top], cells) &&
         WC_RESERVE(editor->mesh.origins[top], cells);
}

bool wc_editor_load(wc_editor *editor, const wc_complex *mesh) {
  bool loaded = reserve_for(editor, mesh) && wc_complex_copy(&editor->mesh, mesh) &&
                WC_RESIZE(editor->hubs, mesh->vertices.count) && WC_RESIZE(editor->pool, 1);
  editor->edits.count = editor->saved.count = editor->cell_count = 0;
  for (ptrdiff_t v = 0; loaded && v < mesh->vertices.count; v++)
    editor->hubs.at[v] = (wc_hub){0};
  for (int d = 1; d <= mesh->dimension; d++)
    loaded = loaded && build_stars(editor, d);
  editor->failed |= !loaded;
  return loaded;
}

void wc_editor_free(wc_editor *editor) {
  wc_complex_free(&editor->mesh);
  free(editor->hubs.at);
  free(editor->pool.at);
  for (int d = 0; d < 4; d++)
    free(editor->gaps[d].at);
  free(editor->edits.at);
  free(editor->saved.at);
}

wc_index wc_add_vertex(wc_editor *editor, wc_site site, wc_vertex vertex) {
  if (!WC_RESERVE(editor->hubs, editor->hubs.count + 1) ||
      !wc_complex_add_vertex(&editor->mesh, site, vertex)) {
    editor->failed = true;
    return WC_NONE;
  }
  editor->hubs.at[editor->hubs.count] = (wc_hub){0};
  set_site_bits(editor->mesh.sites.at + editor->hubs.count, WC_KEY_BITS,
                wc_hash(editor->key_seed + (uint64_t)editor->hubs.count));
  return (wc_index)editor->hubs.count++;
}

static bool make_room(wc_editor *editor, wc_star *star) {
  if (star->count < star->capacity)
    return true;
  const ptrdiff_t first = editor->pool.count, capacity = 2 * (ptrdiff_t)star->count + STAR_SLACK;
  if (!resize_pool(editor, first + capacity))
    return false;
  memcpy(editor->pool.at + first, editor->pool.at + star->first, star->count * sizeof(wc_row));
  star->first = (wc_index)first;
  star->capacity = (wc_index)capacity;
  return true;
}

/* Leaves a gap to put an element in. The list can hold every element, so rolling back is safe. */
static bool make_gap(wc_editor *editor, int dimension, wc_row row) {
  wc_indices *gaps = editor->gaps + dimension;
  const wc_index end = (wc_index)editor->mesh.rows[dimension].count;
  return gaps->count > 0 ||
         (WC_RESERVE(*gaps, end + 1) &&
          wc_complex_add_element(&editor->mesh, dimension, row, WC_NONE) && WC_PUSH(*gaps, end));
}

void wc_add_element(wc_editor *editor, int dimension, wc_row row, wc_index origin) {
  bool ready = make_gap(editor, dimension, row);
  for (int i = 0; i <= dimension; i++)
    ready = ready && make_room(editor, star_at(editor, dimension, row.v[i]));
  if (!ready || !WC_RESERVE(editor->edits, editor->edits.count + 1)) {
    editor->failed = true;
    return;
  }
  const wc_index element = editor->gaps[dimension].at[--editor->gaps[dimension].count];
  editor->edits.at[editor->edits.count++] = (wc_edit){dimension, element, WC_NONE};
  editor->mesh.rows[dimension].at[element] = row;
  editor->mesh.origins[dimension].at[element] = origin;
  attach(editor, dimension, element);
}

void wc_remove_element(wc_editor *editor, int dimension, wc_index element) {
  wc_index *origin = editor->mesh.origins[dimension].at + element;
  if (!WC_PUSH(editor->edits, (wc_edit){dimension, element, *origin})) {
    editor->failed = true;
    return;
  }
  detach(editor, dimension, element);
  *origin = WC_NONE;
}

void wc_save_vertex(wc_editor *editor, wc_index vertex) {
  const wc_saved_vertex saved = {editor->mesh.sites.at[vertex].x, editor->mesh.vertices.at[vertex],
                                 vertex};
  editor->failed |= !WC_PUSH(editor->saved, saved);
}

wc_moment wc_now(const wc_editor *editor) {
  return (wc_moment){editor->edits.count, editor->saved.count, editor->mesh.vertices.count,
                     editor->mesh.links.count};
}

void wc_roll_back(wc_editor *editor, wc_moment moment) {
  wc_complex *mesh = &editor->mesh;
  while (editor->edits.count > moment.edits) {
    const wc_edit edit = editor->edits.at[--editor->edits.count];
    mesh->origins[edit.dimension].at[edit.element] = edit.origin;
    if (edit.origin == WC_NONE) {
      detach(editor, edit.dimension, edit.element);
      editor->gaps[edit.dimension].at[editor->gaps[edit.dimension].count++] = edit.element;
    } else {
      attach(editor, edit.dimension, edit.element);
    }
  }
  while (editor->saved.count > moment.saved) {
    const wc_saved_vertex *saved = editor->saved.at + --editor->saved.count;
    mesh->sites.at[saved->index].x = saved->x;
    mesh->vertices.at[saved->index] = saved->vertex;
  }
  mesh->sites.count = mesh->vertices.count = editor->hubs.count = moment.vertices;
  mesh->links.count = moment.links;
}

void wc_commit(wc_editor *editor) {
  if (WC_VALIDATES)
    note_violation(editor, wc_validate_changes);
  for (ptrdiff_t i = 0; i < editor->edits.count; i++) {
    const wc_edit edit = editor->edits.at[i];
    wc_indices *gaps = editor->gaps + edit.dimension;
    if (edit.origin != WC_NONE)
      gaps->at[gaps->count++] = edit.element;
  }
  editor->edits.count = editor->saved.count = 0;
}

uint32_t wc_new_marks(wc_editor *editor, uint32_t count) {
  if (editor->last_mark > UINT32_MAX - count) {
    for (ptrdiff_t v = 0; v < editor->hubs.count; v++)
      editor->hubs.at[v].mark = 0;
    editor->last_mark = 0;
  }
  editor->last_mark += count;
  return editor->last_mark - count + 1;
}
