#include "repair/sizes.h"

#include "geometry/barycentric.h"

static bool grade_cell(wc_complex *mesh, const wc_row *row, double gradation) {
  bool any = false;
  for (const wc_index *a = row->v; a <= row->v + mesh->dimension; a++)
    for (const wc_index *b = row->v; b <= row->v + mesh->dimension; b++) {
      const wc_vertex *from = mesh->vertices.at + *a;
      wc_vertex *to = mesh->vertices.at + *b;
      const float before = to->size;
      if (from->flags & WC_SHRUNK && from->size < before)
        shrink(to, from->size + gradation * distance_between(mesh, *a, *b));
      any |= to->size < before;
    }
  return any;
}

bool wc_grade_sizes(wc_complex *mesh, double gradation) {
  const int top = mesh->dimension;
  bool any = false;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    any |= (mesh->vertices.at[v].flags & WC_SHRUNK) != 0;
  for (bool again = any; again;) {
    again = false;
    for (wc_index c = 0; c < mesh->rows[top].count; c++)
      if (mesh->origins[top].at[c] != WC_NONE &&
          row_flags(mesh, top, mesh->rows[top].at + c) & WC_SHRUNK)
        again |= grade_cell(mesh, mesh->rows[top].at + c, gradation);
  }
  return any;
}

double wc_mean_edge(const wc_editor *editor, wc_index vertex) {
  const wc_batch star = cells_around(editor, vertex);
  const int top = editor->mesh.dimension;
  double sum = 0;
  for (const wc_row *row = star.rows; row < star.rows + star.count; row++)
    for (int i = 1; i <= top; i++)
      sum += distance_between(&editor->mesh, vertex, row->v[i]);
  return sum / (double)(top * star.count);
}

double wc_cells_wanted(const wc_complex *mesh, wc_index cell) {
  const int top = mesh->dimension;
  const wc_row *row = mesh->rows[top].at + cell;
  if (mesh->origins[top].at[cell] == WC_NONE)
    return 0;
  if (!(row_flags(mesh, top, row) & WC_SHRUNK))
    return 1;
  vec x[4];
  double size = 0;
  row_positions(mesh, top, row, x);
  for (int i = 0; i <= top; i++)
    size += mesh->vertices.at[row->v[i]].size / (top + 1.0);
  return greater(1, content_of(top, x) / content_at_size(top, size));
}

void wc_forget_shrinking(wc_complex *mesh) {
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~WC_SHRUNK;
}
