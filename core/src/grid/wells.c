#include "grid/wells.h"

#include "base/error.h"
#include "mesh/input.h"

/* A well's cell reaches this far along its shortest edge. Under 1/2, two wells leave a face between
 * them, and each circumcenter stays in its triangle's cell. */
static const double WELL_REACH = 1.0 / 3;

/* From p to the middle of the edge to q. On the globe it is projected from the Earth's center onto
 * the tangent plane at p, which keeps great circles straight and those right angles right. */
static vec half_edge(const wc_primal *m, wc_index p, wc_index q) {
  const vec x = primal_point(m, p), half = scale(0.5, sub(primal_point(m, q), x));
  if (m->radius == 0)
    return half;
  const double sag = dot(half, x) / norm2(x);
  return scale(1 / (1 + sag), add_scaled(half, -sag, x));
}

vec wc_well_rim(const wc_primal *m, wc_index point, wc_index neighbour) {
  const vec x = primal_point(m, point);
  if (!is_well(m, point))
    return x;
  const vec half = half_edge(m, point, neighbour);
  return onto_surface(m->radius, add_scaled(x, m->inversion[point] / norm2(half), half));
}

wc_status wc_add_wells(wc_primal *m, const wc_index *wells, wc_index count, wc_grid_store *store,
                       wc_error *error) {
  const wc_mesh *mesh = &m->embedding.mesh;
  if (m->dimension == 3)
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wells get cells among triangles and prisms; for tetrahedra, use voronoi");
  if (!(m->inversion = WC_NEW(double, mesh->point_count)))
    return wc_out_of_memory(error);
  for (wc_index i = 0; i < count; i++)
    if (!is_well(m, wells[i])) {
      m->cell_of[wells[i]] = wc_store_cell(store, primal_point(m, wells[i]), 0, wells[i], WC_NONE);
      m->inversion[wells[i]] = INFINITY;
    }
  if (store->failed)
    return wc_out_of_memory(error);
  for (wc_index side = 0; side < 3 * m->count; side++) {
    wc_index ends[3];
    side_corners(m, side, ends);
    for (int i = 0; i < 2; i++) {
      const wc_index p = ends[i], other = m->ring[side];
      if (!is_well(m, p))
        continue;
      if (other == side || input_label(mesh, 2, side / 3) != input_label(mesh, 2, other / 3))
        return wc_refuse_at(m, side / 3, primal_point(m, p),
                            "has a well on the boundary of its region", error);
      store->cell_elements.at[m->cell_of[p]] = side / 3;
      m->inversion[p] =
          lesser(m->inversion[p], 2 * WELL_REACH * norm2(half_edge(m, p, ends[1 - i])));
    }
  }
  return WC_OK;
}
