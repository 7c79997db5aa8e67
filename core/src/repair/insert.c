#include "repair/insert.h"

#include "geometry/barycentric.h"

typedef enum verdict { CLEAR, CONFLICT, FIXED } verdict;

/* Whether the apex's place lies in the circumsphere of each of the pivot's cells that lacks it. */
static verdict test_spheres(wc_context *context, wc_pivot pivot, wc_index apex, vec place) {
  const wc_complex *mesh = &context->editor.mesh;
  wc_cavity cavity;
  context->work += WC_SINGLE_CELL_WORK;
  if (!wc_cavity_open(&cavity, &context->editor, pivot) || cavity.carrier < pivot.count)
    return FIXED;
  const wc_elements *old = cavity.old + mesh->dimension;
  for (const wc_row *row = old->rows; row < old->rows + old->count; row++) {
    if (row_has(row, apex))
      continue;
    vec x[4];
    row_positions(mesh, mesh->dimension, row, x);
    const vec center = circumcenter(mesh->dimension, x);
    if (!(norm2(sub(sub(place, x[0]), center)) < norm2(center)))
      return CLEAR;
  }
  return CONFLICT;
}

static bool flip_toward(wc_context *context, wc_index apex, vec place, wc_row in_star,
                        double *rise) {
  static const unsigned faces[] = {WC_FAR_FACE, WC_FAR_EDGE, 10, 12}; /* then its other edges */
  const bool solid = context->editor.mesh.dimension == 3;
  for (int f = solid ? 0 : 1; f < (solid ? 4 : 2); f++) {
    const wc_pivot pivot = face_of(&in_star, faces[f]);
    const verdict found = test_spheres(context, pivot, apex, place);
    if (found == CONFLICT && wc_reconnect(context, pivot, apex, rise) != WC_NONE)
      return true;
    /* The cell across the face is one of each of its edges too. */
    if (found == CLEAR && f == 0)
      break;
  }
  return false;
}

void wc_flip_around(wc_context *context, wc_index apex, vec place, double *rise) {
  for (int at = 0, flips = 0; flips < WC_LARGEST_CAVITY;) {
    const wc_batch star = cells_around(&context->editor, apex);
    if (at >= star.count)
      break;
    /* A flip puts its cells at the end of the star, and fills this place from there. */
    if (flip_toward(context, apex, place, star.rows[at], rise))
      flips++;
    else
      at++;
  }
}

wc_index wc_insert(wc_context *context, wc_pivot pivot, double *rise) {
  const wc_index apex = wc_reconnect(context, pivot, WC_SPLIT, rise);
  if (apex != WC_NONE)
    wc_flip_around(context, apex, context->editor.mesh.sites.at[apex].x, rise);
  return apex;
}
