#include "mesh/neighbourhood.h"

/* The vertices that are to have all their cells, each once. */
typedef struct inner_vertices {
  wc_editor *editor;
  wc_indices list;
  uint32_t listed, gathered; /* marks */
} inner_vertices;

static void add_orbit(inner_vertices *inner, wc_index vertex) {
  wc_editor *editor = inner->editor;
  if (editor->hubs.at[vertex].mark == inner->listed)
    return;
  wc_orbit orbit;
  wc_find_orbit(&editor->mesh, vertex, &orbit);
  for (const wc_index *v = orbit.vertices; v < orbit.vertices + orbit.count; v++)
    if (editor->hubs.at[*v].mark != inner->listed) {
      editor->hubs.at[*v].mark = inner->listed;
      editor->failed |= !WC_PUSH(inner->list, *v);
    }
}

static void grow(inner_vertices *inner, wc_index cell, int rings) {
  const wc_complex *mesh = &inner->editor->mesh;
  for (int i = 0; i <= mesh->dimension; i++)
    add_orbit(inner, mesh->rows[mesh->dimension].at[cell].v[i]);
  for (ptrdiff_t ring = 1, at = 0; ring < rings; ring++)
    for (const ptrdiff_t end = inner->list.count; at < end; at++) {
      const wc_batch star = cells_around(inner->editor, inner->list.at[at]);
      for (ptrdiff_t c = 0; c < star.count; c++)
        for (int i = 1; i <= mesh->dimension; i++)
          add_orbit(inner, star.rows[c].v[i]);
    }
}

/* Lists the elements around a vertex that no vertex before it has listed. */
static void gather(wc_neighbourhood *n, const inner_vertices *inner, wc_index vertex) {
  wc_editor *editor = inner->editor;
  const int top = editor->mesh.dimension;
  for (int d = 1; d <= top; d++) {
    const wc_batch star = star_of(editor, d, vertex);
    for (const wc_row *row = star.rows; row < star.rows + star.count; row++) {
      bool is_listed = d == top && row->v[0] == n->elements[top].at[0];
      for (int i = 1; i <= d; i++)
        is_listed |= editor->hubs.at[row->v[i]].mark == inner->gathered;
      editor->failed |= !is_listed && !WC_PUSH(n->elements[d], row->v[0]);
    }
  }
  editor->hubs.at[vertex].mark = inner->gathered;
}

bool wc_neighbourhood_open(wc_neighbourhood *n, wc_editor *editor, wc_index cell, int rings) {
  inner_vertices inner = {.editor = editor, .listed = wc_new_marks(editor, 2)};
  inner.gathered = inner.listed + 1;
  editor->failed |= !WC_PUSH(n->elements[editor->mesh.dimension], cell);
  grow(&inner, cell, rings);
  for (ptrdiff_t i = 0; i < inner.list.count && !editor->failed; i++)
    gather(n, &inner, inner.list.at[i]);
  free(inner.list.at);

  const wc_index *elements[4];
  wc_index counts[4];
  for (int d = 0; d < 4; d++) {
    elements[d] = n->elements[d].at;
    counts[d] = (wc_index)n->elements[d].count;
  }
  if (editor->failed ||
      (editor->failed = !wc_submesh_create(&n->part, &editor->mesh, elements, counts)))
    return false;
  for (wc_index v = 0; v < n->part.vertices.count; v++)
    if (editor->hubs.at[n->part.vertices.at[v]].mark != inner.gathered)
      n->part.mesh.vertices.at[v].flags |= WC_PATCH_BOUNDARY;
  return true;
}

/* Also lengthens the part's list of vertices to all that it has now. */
static void put_back_vertices(wc_submesh *part, wc_editor *editor) {
  const wc_complex *mesh = &part->mesh;
  const wc_index known = (wc_index)part->vertices.count;
  if ((editor->failed |= !WC_RESIZE(part->vertices, mesh->vertices.count)))
    return;
  wc_index *index = part->vertices.at;
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    wc_vertex vertex = mesh->vertices.at[v];
    vertex.link = v < known ? editor->mesh.vertices.at[index[v]].link : WC_NONE;
    if (v >= known) {
      index[v] =
          vertex.flags & WC_GONE ? WC_NONE : wc_add_vertex(editor, mesh->sites.at[v], vertex);
    } else if (!(vertex.flags & WC_PATCH_BOUNDARY)) {
      editor->mesh.vertices.at[index[v]] = vertex;
      editor->mesh.sites.at[index[v]] = mesh->sites.at[v];
    }
  }
  for (wc_index v = known; v < mesh->vertices.count && !editor->failed; v++)
    for (wc_index l = mesh->vertices.at[v].link; l != WC_NONE; l = mesh->links.at[l].next) {
      const wc_link link = mesh->links.at[l];
      if (index[v] != WC_NONE && index[link.image] != WC_NONE)
        editor->failed |=
            !wc_complex_link(&editor->mesh, index[v], index[link.image], link.transform);
    }
}

static void put_back_elements(const wc_neighbourhood *n, wc_editor *editor, int dimension) {
  const wc_complex *mesh = &n->part.mesh;
  const wc_indices *old = n->elements + dimension;
  for (wc_index e = 0; e < mesh->rows[dimension].count && !editor->failed; e++) {
    const wc_index origin = mesh->origins[dimension].at[e];
    wc_row row = mesh->rows[dimension].at[e];
    for (int i = 0; origin != WC_NONE && i <= dimension; i++)
      row.v[i] = n->part.vertices.at[row.v[i]];
    if (e < old->count && origin != WC_NONE &&
        rows_equal(&row, editor->mesh.rows[dimension].at + old->at[e])) {
      editor->mesh.origins[dimension].at[old->at[e]] = origin;
      continue;
    }
    if (e < old->count)
      wc_remove_element(editor, dimension, old->at[e]);
    if (origin != WC_NONE)
      wc_add_element(editor, dimension, row, origin);
  }
}

void wc_neighbourhood_put_back(wc_neighbourhood *n, wc_editor *editor) {
  put_back_vertices(&n->part, editor);
  for (int d = 1; d <= editor->mesh.dimension; d++)
    put_back_elements(n, editor, d);
  wc_commit(editor);
}

void wc_neighbourhood_free(wc_neighbourhood *n) {
  wc_submesh_free(&n->part);
  for (int d = 0; d < 4; d++)
    free(n->elements[d].at);
}
