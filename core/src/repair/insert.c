/* Incremental Delaunay insertion by flips (Edelsbrunner and Shah, Algorithmica 15, 1996). */
#include "geometry/barycentric.h"
#include "repair/moves.h"
#include "tuning.h"

const double WC_CENTROIDS[5][4] = {
    {0}, {1}, {0.5, 0.5}, {1.0 / 3, 1.0 / 3, 1.0 / 3}, {0.25, 0.25, 0.25, 0.25}};

/* Whether the apex lies in the circumsphere of each of the pivot's cells that it is not yet in. */
static bool conflicts(const wc_editor *editor, wc_pivot pivot, wc_index apex) {
  const wc_complex *mesh = &editor->mesh;
  wc_cavity cavity;
  if (!wc_cavity_open(&cavity, editor, pivot) || cavity.carrier < pivot.count)
    return false;
  const wc_elements *old = cavity.old + mesh->dimension;
  for (const wc_row *row = old->rows; row < old->rows + old->count; row++) {
    if (row_has(row, apex))
      continue;
    vec x[4];
    row_positions(mesh, mesh->dimension, row, x);
    const vec center = circumcenter(mesh->dimension, x);
    if (!(norm2(sub(sub(mesh->sites.at[apex].x, x[0]), center)) < norm2(center)))
      return false;
  }
  return true;
}

static bool flip_toward(wc_workpiece *piece, wc_index apex, wc_row in_star, double *rise) {
  static const unsigned faces[] = {WC_FAR_FACE, WC_FAR_EDGE, 10, 12}; /* then its other edges */
  const bool solid = piece->editor.mesh.dimension == 3;
  for (int f = solid ? 0 : 1; f < (solid ? 4 : 2); f++) {
    const wc_pivot pivot = face_of(&in_star, faces[f]);
    piece->work += WC_SINGLE_CELL_WORK;
    if (conflicts(&piece->editor, pivot, apex) &&
        wc_reconnect(piece, pivot, apex, NULL, rise) != WC_NONE)
      return true;
  }
  return false;
}

wc_index wc_insert(wc_workpiece *piece, wc_pivot pivot, double *rise) {
  const wc_index apex = wc_reconnect(piece, pivot, WC_NONE, WC_CENTROIDS[pivot.count], rise);
  for (int at = 0, flips = 0; apex != WC_NONE && flips < WC_LARGEST_CAVITY;) {
    const wc_batch star = cells_around(&piece->editor, apex);
    if (at >= star.count)
      break;
    /* A flip puts its cells at the end of the star, and fills this place from there. */
    if (flip_toward(piece, apex, star.rows[at], rise))
      flips++;
    else
      at++;
  }
  return apex;
}
