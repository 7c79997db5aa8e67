#include "mesh/zone.h"

bool wc_zone_clear(wc_zone *zone, const wc_complex *mesh) {
  const ptrdiff_t cells = mesh->rows[mesh->dimension].count;
  if (!WC_RESIZE(zone->has_vertex, mesh->vertices.count) || !WC_RESIZE(zone->has_cell, cells) ||
      !WC_RESERVE(zone->cells, mesh->rows[mesh->dimension].capacity))
    return false;
  memset(zone->has_vertex.at, 0, zone->has_vertex.count);
  memset(zone->has_cell.at, 0, zone->has_cell.count);
  zone->cells.count = 0;
  return true;
}

void wc_zone_free(wc_zone *zone) {
  free(zone->has_vertex.at);
  free(zone->has_cell.at);
  free(zone->cells.at);
}

void wc_zone_add_corners(wc_zone *zone, const wc_complex *mesh, const wc_indices *cells) {
  const int top = mesh->dimension;
  uint8_t *const has = zone->has_vertex.at;
  const wc_row *const rows = mesh->rows[top].at;
  for (const wc_index *c = cells->at, *end = c + cells->count; c < end; c++) {
    const wc_row row = rows[*c];
    has[row.v[0]] = has[row.v[1]] = has[row.v[2]] = has[row.v[top]] = true;
  }
  for (ptrdiff_t v = 0; mesh->links.count > 0 && v < mesh->vertices.count; v++)
    if (has[v] && mesh->vertices.at[v].link != WC_NONE) {
      wc_orbit orbit;
      wc_find_orbit(mesh, (wc_index)v, &orbit);
      for (int i = 1; i < orbit.count; i++)
        has[orbit.vertices[i]] = true;
    }
}

/* The next of some flags that is set, or their end. */
static const uint8_t *next_set(const uint8_t *from, const uint8_t *end) {
  const uint8_t *found = from < end && *from ? from : memchr(from, true, end - from);
  return found ? found : end;
}

void wc_zone_list_cells(wc_zone *zone, const wc_editor *editor) {
  const uint8_t *const vertices = zone->has_vertex.at, *end = vertices + zone->has_vertex.count;
  uint8_t *const cells = zone->has_cell.at;
  for (const uint8_t *v = next_set(vertices, end); v < end; v = next_set(v + 1, end)) {
    const wc_batch star = cells_around(editor, (wc_index)(v - vertices));
    for (ptrdiff_t i = 0; i < star.count; i++)
      cells[star.rows[i].v[0]] = true;
  }
  zone->cells.count = 0;
  end = cells + zone->has_cell.count;
  for (const uint8_t *c = next_set(cells, end); c < end; c = next_set(c + 1, end))
    zone->cells.at[zone->cells.count++] = (wc_index)(c - cells);
}

bool wc_zone_surround(wc_zone *zone, const wc_editor *editor, const wc_indices *cells, int rings) {
  if (!wc_zone_clear(zone, &editor->mesh))
    return false;
  for (int ring = 0; ring < rings; ring++) {
    wc_zone_add_corners(zone, &editor->mesh, ring == 0 ? cells : &zone->cells);
    wc_zone_list_cells(zone, editor);
  }
  return true;
}
