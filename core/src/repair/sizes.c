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

float *wc_least_sizes(const wc_complex *mesh, double gradation, double floor) {
  const int top = mesh->dimension;
  const wc_vertex *vertices = mesh->vertices.at;
  float *least = WC_NEW(float, mesh->vertices.count);
  for (wc_index v = 0; least && v < mesh->vertices.count; v++) {
    const bool is_rim =
        (vertices[v].flags & (WC_CLUSTER_BOUNDARY | WC_CLUSTER_CUT)) == WC_CLUSTER_BOUNDARY;
    least[v] = is_rim ? vertices[v].size : (float)lesser(floor, vertices[v].size);
  }
  for (bool again = least; again;) {
    again = false;
    for (wc_index c = 0; c < mesh->rows[top].count; c++) {
      const wc_index *v = mesh->rows[top].at[c].v;
      for (const wc_index *a = v; mesh->origins[top].at[c] != WC_NONE && a <= v + top; a++)
        for (const wc_index *b = v; b <= v + top; b++) {
          if (least[*b] >= least[*a])
            continue;
          const float graded = (float)lesser(least[*a] - gradation * distance_between(mesh, *a, *b),
                                             vertices[*b].size);
          again |= graded > least[*b];
          least[*b] = (float)greater(least[*b], graded);
        }
    }
  }
  return least;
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
