#include "mesh/complex.h"

bool wc_complex_copy(wc_complex *copy, const wc_complex *mesh) {
  bool copied = WC_ASSIGN(copy->sites, mesh->sites) && WC_ASSIGN(copy->vertices, mesh->vertices) &&
                WC_ASSIGN(copy->links, mesh->links);
  for (int d = 1; d <= mesh->dimension; d++)
    copied = copied && WC_ASSIGN(copy->rows[d], mesh->rows[d]) &&
             WC_ASSIGN(copy->origins[d], mesh->origins[d]);
  copy->dimension = mesh->dimension;
  copy->transforms = mesh->transforms;
  return copied;
}

bool wc_complex_add_vertex(wc_complex *mesh, wc_site site, wc_vertex vertex) {
  return WC_RESERVE(mesh->vertices, mesh->vertices.count + 1) && WC_PUSH(mesh->sites, site) &&
         WC_PUSH(mesh->vertices, vertex);
}

bool wc_complex_add_element(wc_complex *mesh, int dimension, wc_row row, wc_index origin) {
  return WC_RESERVE(mesh->origins[dimension], mesh->origins[dimension].count + 1) &&
         WC_PUSH(mesh->rows[dimension], row) && WC_PUSH(mesh->origins[dimension], origin);
}

bool wc_complex_link(wc_complex *mesh, wc_index from, wc_index image, wc_index by) {
  if (wc_image(mesh, from, by) != WC_NONE)
    return true;
  if (!WC_PUSH(mesh->links, (wc_link){image, by, mesh->vertices.at[from].link}))
    return false;
  mesh->vertices.at[from].link = (wc_index)mesh->links.count - 1;
  return true;
}

void wc_complex_free(wc_complex *mesh) {
  free(mesh->sites.at);
  free(mesh->vertices.at);
  free(mesh->links.at);
  for (int d = 0; d < 4; d++) {
    free(mesh->rows[d].at);
    free(mesh->origins[d].at);
  }
  *mesh = (wc_complex){0};
}

wc_index wc_image(const wc_complex *mesh, wc_index vertex, wc_index by) {
  for (wc_index l = mesh->vertices.at[vertex].link; l != WC_NONE; l = mesh->links.at[l].next)
    if (mesh->links.at[l].transform == by)
      return mesh->links.at[l].image;
  return WC_NONE;
}

void wc_find_orbit(const wc_complex *mesh, wc_index vertex, wc_orbit *orbit) {
  orbit->count = 1;
  orbit->is_whole = true;
  orbit->vertices[0] = vertex;
  orbit->maps[0] = IDENTITY;
  for (int i = 0; i < orbit->count; i++) {
    wc_index l = mesh->vertices.at[orbit->vertices[i]].link;
    for (; l != WC_NONE; l = mesh->links.at[l].next) {
      const wc_link link = mesh->links.at[l];
      int known = 0;
      while (known < orbit->count && orbit->vertices[known] != link.image)
        known++;
      if (known == WC_MOST_COPIES) {
        orbit->is_whole = false;
      } else if (known == orbit->count) {
        orbit->vertices[known] = link.image;
        orbit->maps[orbit->count++] = compose(mesh->transforms + link.transform, orbit->maps + i);
      }
    }
  }
}

void wc_mark_halo(wc_complex *mesh) {
  const int top = mesh->dimension;
  bool any = false;
  for (ptrdiff_t v = 0; !any && v < mesh->vertices.count; v++)
    any = mesh->vertices.at[v].flags & WC_CLUSTER_CUT;
  for (ptrdiff_t c = 0; any && c < mesh->rows[top].count; c++) {
    const wc_row *row = mesh->rows[top].at + c;
    if (mesh->origins[top].at[c] != WC_NONE && row_flags(mesh, top, row) & WC_CLUSTER_CUT)
      for (int i = 0; i <= top; i++)
        mesh->vertices.at[row->v[i]].flags |= WC_IN_HALO;
  }
}
