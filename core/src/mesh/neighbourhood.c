#include "mesh/neighbourhood.h"

/* Each element below the cells is listed by the least of its corners in the zone. */
static bool list_elements(wc_indices *elements, const wc_editor *editor, const wc_zone *zone,
                          int dimension) {
  const uint8_t *has = zone->has_vertex.at;
  elements->count = 0;
  for (wc_index v = 0; v < zone->has_vertex.count; v++) {
    const wc_batch star = has[v] ? star_of(editor, dimension, v) : (wc_batch){0};
    for (ptrdiff_t e = 0; e < star.count; e++) {
      const wc_index *far = star.rows[e].v;
      const bool is_listed =
          (far[1] < v && has[far[1]]) || (far[dimension] < v && has[far[dimension]]);
      if (!is_listed && !WC_PUSH(*elements, far[0]))
        return false;
    }
  }
  return true;
}

bool wc_neighbourhood_open(wc_neighbourhood *n, const wc_editor *editor, const wc_zone *zone) {
  const int top = editor->mesh.dimension;
  const wc_index *elements[4] = {NULL};
  wc_index counts[4] = {0};
  for (int d = 1; d <= top; d++) {
    if (!(d == top ? WC_ASSIGN(n->elements[d], zone->cells)
                   : list_elements(n->elements + d, editor, zone, d)))
      return false;
    elements[d] = n->elements[d].at;
    counts[d] = (wc_index)n->elements[d].count;
  }
  if (!wc_submesh_create(&n->part, &editor->mesh, elements, counts))
    return false;
  for (wc_index v = 0; v < n->part.vertices.count; v++)
    if (!zone->has_vertex.at[n->part.vertices.at[v]])
      n->part.mesh.vertices.at[v].flags |= WC_CLUSTER_BOUNDARY;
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
    } else if (!(vertex.flags & WC_CLUSTER_BOUNDARY)) {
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

/* The editor's numbers for the corners of one of the copy's elements. */
static wc_row row_in_editor(const wc_neighbourhood *n, int dimension, wc_index element) {
  wc_row row = n->part.mesh.rows[dimension].at[element];
  for (int i = 0; i <= dimension; i++)
    row.v[i] = n->part.vertices.at[row.v[i]];
  return row;
}

/* Marks those that have stayed as gaps in the copy, so that only the new ones are left there. */
static void remove_old_elements(wc_neighbourhood *n, wc_editor *editor, int dimension) {
  const wc_indices *old = n->elements + dimension;
  wc_index *origins = n->part.mesh.origins[dimension].at;
  for (wc_index e = 0; e < old->count && !editor->failed; e++) {
    const wc_row row = origins[e] == WC_NONE ? (wc_row){{WC_NONE}} : row_in_editor(n, dimension, e);
    if (rows_equal(&row, editor->mesh.rows[dimension].at + old->at[e])) {
      editor->mesh.origins[dimension].at[old->at[e]] = origins[e];
      origins[e] = WC_NONE;
    } else {
      wc_remove_element(editor, dimension, old->at[e]);
    }
  }
}

/* The old elements go first, so that the stars of the new ones seldom have to grow. */
void wc_neighbourhood_put_back(wc_neighbourhood *n, wc_editor *editor) {
  const wc_complex *copy = &n->part.mesh;
  put_back_vertices(&n->part, editor);
  for (int d = 1; d <= copy->dimension; d++) {
    remove_old_elements(n, editor, d);
    for (wc_index e = 0; e < copy->rows[d].count && !editor->failed; e++)
      if (copy->origins[d].at[e] != WC_NONE)
        wc_add_element(editor, d, row_in_editor(n, d, e), copy->origins[d].at[e]);
  }
  wc_commit(editor);
}

void wc_neighbourhood_free(wc_neighbourhood *n) {
  wc_submesh_free(&n->part);
  for (int d = 0; d < 4; d++)
    free(n->elements[d].at);
}
