/* wc_grid_create: from the caller's mesh to the right builder, and back to its coordinates. */
#include "base/error.h"
#include "base/growing.h"
#include "base/threads.h"
#include "grid/kinds.h"
#include "mesh/input.h"

wc_status wc_parse_grid_kind(const char *text, int *kind, wc_error *error) {
  if (!text || !kind)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the text or the place of the grid's kind is null");
  if (strcmp(text, "simplices") != 0 && strcmp(text, "voronoi") != 0)
    return wc_fail(error, WC_ERROR_ARGUMENT, "a grid is simplices or voronoi, not \"%.200s\"",
                   text);
  *kind = strcmp(text, "voronoi") == 0 ? WC_GRID_VORONOI : WC_GRID_SIMPLICES;
  return WC_OK;
}

static wc_status accept_options(const wc_grid_options *given, wc_grid_options *o, wc_error *error) {
  *o = wc_default_grid_options();
  if (given && !wc_take_struct(o, sizeof *o, given, WC_SIZE_THROUGH(wc_grid_options, thickness)))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wc_grid_options has an unknown struct_size; start from "
                   "wc_default_grid_options()");
  if (o->kind != WC_GRID_SIMPLICES && o->kind != WC_GRID_VORONOI)
    return wc_fail(error, WC_ERROR_ARGUMENT, "%d is no wc_grid_kind", o->kind);
  if (o->well_count < 0 || (o->well_count > 0 && !o->wells))
    return wc_fail(error, WC_ERROR_ARGUMENT, "the wells have a negative count or no array");
  if (!(o->thickness >= 0 && o->thickness <= WC_MAX_COORDINATE))
    return wc_fail(error, WC_ERROR_ARGUMENT, "the thickness must lie between 0 and 1e30");
  return WC_OK;
}

/* Lists the wells as points of the cells: for columns, their feet. */
static wc_status place_wells(const wc_primal *m, const wc_columns *columns,
                             const wc_grid_options *o, wc_indices *wells, wc_error *error) {
  const wc_mesh *mesh = &m->embedding.mesh;
  uint8_t *is_used = WC_NEW_ZEROED(uint8_t, mesh->point_count);
  wc_status status = is_used && WC_RESIZE(*wells, o->well_count) ? WC_OK : wc_out_of_memory(error);
  for (wc_index i = 0; !status && i < (m->dimension + 1) * m->count; i++)
    is_used[m->corners[i]] = true;
  for (wc_index i = 0; !status && i < o->well_count; i++) {
    const wc_index p = o->wells[i];
    if (p < 0 || p >= mesh->point_count)
      status = wc_fail(error, WC_ERROR_ARGUMENT, "well %d is out of range for %d points", p,
                       mesh->point_count);
    else if (!is_used[wells->at[i] = columns ? columns->foot[p] : p])
      status = wc_fail(error, WC_ERROR_MESH,
                       "the well at point %lld is no corner of a cell; embed it in the mesh",
                       wc_point_id(mesh, p));
  }
  free(is_used);
  return status;
}

static wc_status build_on(wc_primal *m, const wc_columns *columns, wc_grid_options options,
                          wc_grid_store *store, wc_error *error) {
  wc_indices wells = {0};
  wc_status status = options.well_count ? place_wells(m, columns, &options, &wells, error) : WC_OK;
  options.wells = wells.at;
  m->kind = (wc_grid_kind)options.kind;
  if (!status)
    status = m->kind == WC_GRID_VORONOI ? wc_build_voronoi(m, store, error)
                                        : wc_build_simplices(m, &options, store, error);
  free(wells.at);
  if (!status)
    wc_drop_unused_vertices(store);
  return status || !store->failed ? status : wc_out_of_memory(error);
}

static void restore_coordinates(const wc_primal *m, wc_grid_store *s) {
  for (ptrdiff_t f = 0; m->radius > 0 && f < s->normals.count; f++)
    s->normals.at[f] = wc_local_direction(m, s->face_points.at[f], s->normals.at[f]);
  wc_unembed_points(&m->embedding, (double *)s->centers.at, s->centers.count);
  wc_unembed_points(&m->embedding, (double *)s->face_points.at, s->face_points.count);
  wc_unembed_points(&m->embedding, (double *)s->vertices.at, s->vertices.count);
}

/* Leaves what it made in `*made`, even if it fails. */
static wc_status build(wc_primal *m, const wc_columns *columns, const wc_grid_options *options,
                       wc_grid_store **made, wc_error *error) {
  const bool is_layered = columns || (options->thickness > 0 && m->dimension == 2);
  if (is_layered && !m->is_oriented)
    return wc_fail(error, WC_ERROR_MESH,
                   "only a horizontal mesh can become a layer; to see this one from above, set "
                   "CoordinateSystem = Plan");
  wc_grid_store *store = *made = wc_store_create(is_layered ? 3 : m->dimension);
  wc_grid_store *flat = store &&is_layered ? store->plan = wc_store_create(2) : store;
  if (!flat || flat->failed || store->failed)
    return wc_out_of_memory(error);
  wc_status status = build_on(m, columns, *options, flat, error);
  if (!status && is_layered)
    status = wc_build_layers(m, columns, options->thickness, store, error);
  if (status)
    return status;
  restore_coordinates(m, flat);
  for (int d = 0; columns && d < 2; d++) /* they name the base's simplices, not the caller's */
    flat->element_cells[d].count = flat->element_faces[d].count = 0;
  if (columns)
    wc_copy(flat->cell_elements.at, store->cell_elements.at,
            (size_t)flat->cell_elements.count * sizeof(wc_index));
  wc_store_show(flat);
  wc_store_show(store);
  return WC_OK;
}

static wc_status find_columns(wc_columns *c, wc_error *error) {
  if (c->lists[3].count > 0)
    return wc_fail(error, WC_ERROR_MESH, "no grid: the mesh has both tetrahedra and prisms");
  c->given.point_flags = NULL; /* nothing moves, so nothing need be held */
  c->given.link_count = 0;
  if (!wc_columns_find(c))
    return wc_out_of_memory(error);
  if (c->kept[WC_PRISM].count > 0)
    return wc_fail(error, WC_ERROR_MESH, "no grid: prism %lld is in no column over a common base",
                   listed_id(c->lists + WC_PRISM, c->kept[WC_PRISM].at[0]));
  if (!c->are_vertical)
    return wc_fail(error, WC_ERROR_MESH, "no grid: the columns of prisms must be parallel to z");
  if (c->base.coordinate_system == WC_CARTESIAN)
    c->base.coordinate_system = WC_PLAN;
  return WC_OK;
}

wc_status wc_grid_create(const wc_mesh *mesh, const wc_layers *layers, const wc_grid_options *given,
                         wc_grid **grid, wc_error *error) {
  if (!grid)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the grid is null");
  wc_grid_options options;
  wc_columns columns = {0};
  wc_primal primal = {0};
  wc_grid_store *made = NULL;
  wc_status status = accept_options(given, &options, error);
  const int threads = wc_thread_count(options.threads);
  if (!status)
    status = wc_accept_elements(mesh, layers, threads, &columns.given, columns.lists, error);
  const bool has_prisms = !status && columns.lists[WC_PRISM].count > 0;
  if (has_prisms)
    status = find_columns(&columns, error);
  else if (!status && columns.lists[WC_QUADRANGLE].count > 0)
    status = wc_fail(error, WC_ERROR_MESH, "no grid: quadrangle %lld is no side of a prism",
                     listed_id(columns.lists + WC_QUADRANGLE, 0));
  if (!status)
    status = wc_primal_create(&primal, has_prisms ? &columns.base : mesh, threads, error);
  if (!status)
    status = build(&primal, has_prisms ? &columns : NULL, &options, &made, error);
  wc_primal_free(&primal);
  wc_columns_free(&columns);
  if (status)
    wc_grid_free((wc_grid *)made);
  *grid = status ? NULL : &made->grid;
  return status;
}
