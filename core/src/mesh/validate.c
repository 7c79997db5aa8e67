#include "mesh/validate.h"

static bool is_live(const wc_complex *mesh, int dimension, wc_index element) {
  return mesh->origins[dimension].at[element] != WC_NONE;
}

static bool holds_all(const wc_row *outer, const wc_row *inner, int first, int last) {
  for (int i = first; i <= last; i++)
    if (!row_has(outer, inner->v[i]))
      return false;
  return true;
}

static const char *validate_vertex(const wc_editor *editor, wc_index vertex) {
  const wc_complex *mesh = &editor->mesh;
  if (!isfinite(norm2(mesh->sites.at[vertex].x)))
    return "a vertex is not finite";
  for (int d = 1; d <= mesh->dimension; d++) {
    const wc_batch star = star_of(editor, d, vertex);
    if (star.count > 0 && mesh->vertices.at[vertex].flags & WC_GONE)
      return "a vertex that is gone has elements";
    if (star.count > 0 && d < mesh->vertices.at[vertex].dimension)
      return "a vertex inside a feature has an element of a lower dimension";
    for (const wc_row *entry = star.rows; entry < star.rows + star.count; entry++) {
      const wc_row *element = mesh->rows[d].at + entry->v[0];
      if (!is_live(mesh, d, entry->v[0]) || !row_has(element, vertex) ||
          !holds_all(element, entry, 1, d))
        return "a star lists an element that is not at its vertex";
    }
  }
  for (wc_index l = mesh->vertices.at[vertex].link; l != WC_NONE; l = mesh->links.at[l].next)
    if (wc_image(mesh, mesh->links.at[l].image, mesh->links.at[l].transform ^ 1) != vertex)
      return "a periodic link has no reverse";
  return NULL;
}

/* How many elements of a dimension have all the corners of a face. */
static int count_cofaces(const wc_editor *editor, int dimension, const wc_row *face, int corners) {
  const wc_batch star = star_of(editor, dimension, face->v[0]);
  int count = 0;
  for (const wc_row *entry = star.rows; entry < star.rows + star.count; entry++)
    count += holds_all(editor->mesh.rows[dimension].at + entry->v[0], face, 1, corners - 1);
  return count;
}

static const char *validate_element(const wc_editor *editor, int dimension, wc_index element) {
  const wc_complex *mesh = &editor->mesh;
  const wc_row *row = mesh->rows[dimension].at + element;
  for (int i = 0; i <= dimension; i++) {
    if (row->v[i] < 0 || row->v[i] >= mesh->vertices.count)
      return "an element has a corner that is no vertex";
    for (int j = 0; j < i; j++)
      if (row->v[i] == row->v[j])
        return "an element has a corner twice";
  }
  if (count_cofaces(editor, dimension, row, dimension + 1) == 0)
    return "an element is missing from the star of its corner";
  if (count_cofaces(editor, mesh->dimension, row, dimension + 1) == 0)
    return "a line or triangle is no face of a cell";
  return NULL;
}

const char *wc_validate_changes(const wc_editor *editor) {
  const char *wrong = NULL;
  for (ptrdiff_t i = 0; !wrong && i < editor->edits.count; i++) {
    const wc_edit edit = editor->edits.at[i];
    if (is_live(&editor->mesh, edit.dimension, edit.element))
      wrong = validate_element(editor, edit.dimension, edit.element);
    /* One corner of each element is enough to visit a cavity's vertices, most of them often. */
    if (!wrong)
      wrong = validate_vertex(editor, editor->mesh.rows[edit.dimension].at[edit.element].v[0]);
  }
  for (ptrdiff_t i = 0; !wrong && i < editor->saved.count; i++)
    if (!isfinite(norm2(editor->mesh.sites.at[editor->saved.at[i].index].x)))
      wrong = "a vertex is not finite";
  return wrong;
}

const char *wc_validate(const wc_editor *editor) {
  const wc_complex *mesh = &editor->mesh;
  const char *wrong = NULL;
  wc_index cells = 0;
  for (int d = 1; d <= mesh->dimension; d++)
    for (wc_index e = 0; !wrong && e < mesh->rows[d].count; e++)
      if (is_live(mesh, d, e)) {
        wrong = validate_element(editor, d, e);
        cells += d == mesh->dimension;
      }
  for (wc_index v = 0; !wrong && v < mesh->vertices.count; v++)
    wrong = validate_vertex(editor, v);
  return wrong || cells == editor->cell_count ? wrong : "the count of cells is wrong";
}
