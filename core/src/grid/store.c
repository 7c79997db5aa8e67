#include "grid/store.h"

wc_grid_store *wc_store_create(int dimension) {
  wc_grid_store *s = WC_NEW_ZEROED(wc_grid_store, 1);
  if (s) {
    s->grid.dimension = dimension;
    s->failed =
        !WC_PUSH(s->first_face_vertex, 0) || (dimension == 2 && !WC_PUSH(s->first_cell_vertex, 0));
  }
  return s;
}

void wc_store_reserve(wc_grid_store *s, ptrdiff_t cells, ptrdiff_t faces) {
  s->failed |= !(WC_RESERVE(s->centers, cells) && WC_RESERVE(s->volumes, cells) &&
                 WC_RESERVE(s->cell_points, cells) && WC_RESERVE(s->cell_elements, cells) &&
                 WC_RESERVE(s->face_cells, 2 * faces) && WC_RESERVE(s->distances, 2 * faces) &&
                 WC_RESERVE(s->areas, faces) && WC_RESERVE(s->face_points, faces) &&
                 WC_RESERVE(s->normals, faces) && WC_RESERVE(s->first_face_vertex, faces + 1) &&
                 WC_RESERVE(s->face_vertices, s->grid.dimension * faces));
}

wc_index wc_store_vertex(wc_grid_store *s, vec x, wc_index element) {
  s->failed |= !WC_PUSH(s->vertices, x) || !WC_PUSH(s->vertex_elements, element);
  return (wc_index)s->vertices.count - 1;
}

wc_index wc_store_cell(wc_grid_store *s, vec center, double volume, wc_index point,
                       wc_index element) {
  s->failed |= !(WC_PUSH(s->centers, center) && WC_PUSH(s->volumes, volume) &&
                 WC_PUSH(s->cell_points, point) && WC_PUSH(s->cell_elements, element));
  return s->grid.cell_count++;
}

wc_index wc_store_face(wc_grid_store *s, const wc_grid_face *f) {
  s->failed |=
      !(WC_PUSH(s->face_cells, f->cells[0]) && WC_PUSH(s->face_cells, f->cells[1]) &&
        WC_PUSH(s->distances, f->distances[0]) && WC_PUSH(s->distances, f->distances[1]) &&
        WC_PUSH(s->areas, f->area) && WC_PUSH(s->face_points, f->point) &&
        WC_PUSH(s->normals, f->normal) && WC_PUSH(s->first_face_vertex, s->face_vertices.count));
  s->grid.connection_count += f->cells[1] != WC_NONE;
  return s->grid.face_count++;
}

ptrdiff_t wc_close_loop(wc_indices *loop, ptrdiff_t first) {
  ptrdiff_t end = first;
  for (ptrdiff_t i = first; i < loop->count; i++)
    if (end == first || loop->at[i] != loop->at[end - 1])
      loop->at[end++] = loop->at[i];
  loop->count = end - (end > first + 1 && loop->at[end - 1] == loop->at[first]);
  return loop->count - first;
}

void wc_store_polygon(wc_grid_store *s) {
  if (s->failed)
    return;
  wc_close_loop(&s->cell_vertices, s->first_cell_vertex.at[s->first_cell_vertex.count - 1]);
  s->failed = !WC_PUSH(s->first_cell_vertex, s->cell_vertices.count);
}

void wc_drop_unused_vertices(wc_grid_store *s) {
  wc_indices *const loops[] = {&s->face_vertices, &s->cell_vertices};
  wc_index *number = s->failed ? NULL : WC_NEW_ZEROED(wc_index, s->vertices.count);
  s->failed = !number;
  if (!number)
    return;
  for (int l = 0; l < 2; l++)
    for (ptrdiff_t i = 0; i < loops[l]->count; i++)
      number[loops[l]->at[i]] = 1;
  wc_index count = 0;
  for (ptrdiff_t v = 0; v < s->vertices.count; v++)
    if (number[v]) {
      s->vertices.at[count] = s->vertices.at[v];
      s->vertex_elements.at[count] = s->vertex_elements.at[v];
      number[v] = count++;
    }
  for (int l = 0; l < 2 && count < s->vertices.count; l++)
    for (ptrdiff_t i = 0; i < loops[l]->count; i++)
      loops[l]->at[i] = number[loops[l]->at[i]];
  s->vertices.count = s->vertex_elements.count = count;
  free(number);
}

void wc_store_show(wc_grid_store *s) {
  wc_grid *grid = &s->grid;
  grid->centers = (const double *)s->centers.at;
  grid->volumes = s->volumes.at;
  grid->cell_points = s->cell_points.at;
  grid->cell_elements = s->cell_elements.at;
  grid->face_cells = s->face_cells.at;
  grid->areas = s->areas.at;
  grid->distances = s->distances.at;
  grid->face_points = (const double *)s->face_points.at;
  grid->normals = (const double *)s->normals.at;
  grid->vertex_count = (wc_index)s->vertices.count;
  grid->vertices = (const double *)s->vertices.at;
  grid->first_face_vertex = s->first_face_vertex.at;
  grid->face_vertices = s->face_vertices.at;
  grid->first_cell_vertex = s->first_cell_vertex.at;
  grid->cell_vertices = s->cell_vertices.at;
  for (int type = 0; type < WC_ELEMENT_TYPES; type++) {
    const wc_indices *cells = s->element_cells + type, *faces = s->element_faces + type;
    grid->element_cells[type] = (wc_pairs){cells->count / 2, cells->at};
    grid->element_faces[type] = (wc_pairs){faces->count / 2, faces->at};
  }
  grid->plan = (const wc_grid *)s->plan;
  grid->elevations = s->elevations.at;
}

void wc_grid_free(wc_grid *grid) {
  for (wc_grid_store *s = (wc_grid_store *)grid, *plan; s; s = plan) {
    void *const arrays[] = {s->centers.at,        s->face_points.at,       s->normals.at,
                            s->vertices.at,       s->volumes.at,           s->areas.at,
                            s->distances.at,      s->elevations.at,        s->cell_points.at,
                            s->cell_elements.at,  s->face_cells.at,        s->face_vertices.at,
                            s->cell_vertices.at,  s->first_face_vertex.at, s->first_cell_vertex.at,
                            s->vertex_elements.at};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
      free(arrays[i]);
    for (int type = 0; type < WC_ELEMENT_TYPES; type++) {
      free(s->element_cells[type].at);
      free(s->element_faces[type].at);
    }
    plan = s->plan;
    free(s);
  }
}
