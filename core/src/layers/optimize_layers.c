#include "base/error.h"
#include "geometry/barycentric.h"
#include "layers/names.h"
#include "layers/rebuild.h"

/* Each search costs as much as the first. If so many turn prisms inside out, all columns stay. */
enum { FREE_ATTEMPTS = 3 };

/* A solver on vertical columns needs the angles that are seen from above. CAD is followed only in
 * space, and a triangle outside the columns may stand on edge. */
static bool suits_plan(const wc_columns *c) {
  const wc_footprints *f = c->footprints + 2;
  bool suits = c->are_vertical && c->lists[3].count == 0 && c->base.link_count == 0 &&
               c->base.coordinate_system == WC_CARTESIAN;
  bool slopes = false;
  for (wc_index t = 0; suits && t < c->base.element_count[2]; t++)
    suits = f->members.at[f->first_member[t + 1] - 1].type == WC_PRISM &&
            !(f->flags[t] & WC_ELEMENT_CURVED);
  for (ptrdiff_t i = 0; i < f->corners.count; i++)
    slopes |=
        vec_at(c->given.points, f->corners.at[i]).z != vec_at(c->given.points, f->corners.at[0]).z;
  return suits && slopes;
}

/* 1 or -1 if the Jacobian has that sign at all six corners of a prism, and otherwise 0. */
static int handedness(const double *points, const wc_index *v) {
  int sum = 0;
  for (int i = 0; i < 6; i++) {
    const int end = i / 3 * 3;
    const vec cap[3] = {vec_at(points, v[end]), vec_at(points, v[end + 1]),
                        vec_at(points, v[end + 2])};
    const double jacobian =
        dot(direction_of(2, cap), sub(vec_at(points, v[3 + i % 3]), vec_at(points, v[i % 3])));
    sum += (jacobian > 0) - (jacobian < 0);
  }
  return sum / 6;
}

static wc_status check_corners(const wc_columns *c, const wc_layered_output *out, wc_error *error) {
  for (int type = 0; type < WC_ELEMENT_TYPES; type++)
    for (ptrdiff_t i = 0; i < out->corners[type].count; i++)
      if (out->corners[type].at[i] == WC_NONE)
        return wc_fail(error, WC_ERROR_MESH, "element %lld cannot follow the base of the prisms",
                       listed_id(c->lists + type, out->sources[type].at[i / corner_count(type)]));
  return WC_OK;
}

/* A label of its own keeps a triangle's edges from being flipped. */
static void freeze_column(const wc_columns *c, wc_index triangle) {
  const wc_footprints *f = c->footprints + 2;
  f->labels[triangle] = -1 - triangle;
  for (int i = 0; i < 3; i++)
    c->point_flags[f->corners.at[3 * (ptrdiff_t)triangle + i]] |= WC_POINT_FROZEN;
}

static void freeze_columns(const wc_columns *c, const uint8_t *is_inverted, bool freezes_all) {
  const wc_footprints *f = c->footprints + 2;
  for (const wc_member *m = f->members.at; m < f->members.at + f->members.count; m++)
    if (m->type == WC_PRISM && (freezes_all || is_inverted[m->element]))
      freeze_column(c, m->simplex);
}

/* Marks the sources of the prisms that have turned inside out, and returns one or WC_NONE. */
static wc_index find_inverted(const wc_columns *c, const wc_layered_output *out,
                              uint8_t *is_inverted) {
  const wc_indices *sources = out->sources + WC_PRISM;
  wc_index inverted = WC_NONE;
  for (ptrdiff_t e = 0; c->base.coordinate_system != WC_GEOGRAPHIC && e < sources->count; e++) {
    const int was = handedness(c->given.points, listed_corners(c->lists, WC_PRISM, sources->at[e]));
    if (was && handedness((const double *)out->points.at, out->corners[WC_PRISM].at + 6 * e) != was)
      is_inverted[inverted = sources->at[e]] = true;
  }
  return inverted;
}

static void clear(wc_layered_output *out) {
  wc_result_free(out->base);
  void *const arrays[] = {out->points.at,       out->moved_weights.at, out->point_source.at,
                          out->moved_points.at, out->moved_corners.at, out->moved_codes.at,
                          out->links.at};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    free(arrays[i]);
  for (int type = 0; type < WC_ELEMENT_TYPES; type++) {
    free(out->corners[type].at);
    free(out->sources[type].at);
    free(out->labels[type].at);
  }
  *out = (wc_layered_output){0};
}

static wc_element_list list_of(const wc_layered_output *out, int type) {
  return (wc_element_list){(wc_index)out->sources[type].count, out->corners[type].at,
                           out->labels[type].at, NULL};
}

static void show(const wc_columns *c, wc_layered_output *out) {
  wc_mesh *mesh = &out->mesh;
  wc_result *result = &out->shown.result;
  *result = *out->base;
  *mesh = *out->base->mesh;
  mesh->coordinate_system = c->given.coordinate_system;
  mesh->point_count = (wc_index)out->points.count;
  mesh->points = (const double *)out->points.at;
  mesh->links = out->links.at;
  for (int d = 0; d < 4; d++) {
    mesh->element_count[d] = (wc_index)out->sources[d].count;
    mesh->corners[d] = out->corners[d].at;
    mesh->labels[d] = c->given.labels[d] ? out->labels[d].at : NULL;
    result->element_source[d] = out->sources[d].at;
  }
  result->mesh = mesh;
  result->point_source = out->point_source.at;
  result->moved_count = (wc_index)out->moved_points.count;
  result->moved_points = out->moved_points.at;
  result->moved_cells = NULL;
  result->moved_weights = out->moved_weights.at;
  result->moved_code_sources = out->moved_codes.at;
  out->shown.layers = (wc_layers){list_of(out, WC_QUADRANGLE), list_of(out, WC_PRISM)};
  out->shown.quadrangle_source = out->sources[WC_QUADRANGLE].at;
  out->shown.prism_source = out->sources[WC_PRISM].at;
  out->shown.moved_corners = out->moved_corners.at;
}

static wc_status run(wc_columns *c, const wc_options *options, wc_layered_output *out,
                     wc_error *error) {
  if (c->given.layout_count > 0)
    return wc_fail(error, WC_ERROR_MESH, "layers of prisms cannot follow high-order elements");
  if (!wc_columns_find(c))
    return wc_out_of_memory(error);
  if (c->base.element_count[2] + c->base.element_count[3] == 0)
    return wc_fail(error, WC_ERROR_MESH,
                   "the mesh has no triangles, tetrahedra or columns of prisms that may change");
  if (suits_plan(c))
    c->base.coordinate_system = WC_PLAN;
  for (int attempt = 1;; attempt++) {
    if (!wc_name_base_labels(c))
      return wc_out_of_memory(error);
    wc_status status = wc_optimize(&c->base, options, &out->base, error);
    if (status)
      return status;
    if (!wc_rebuild_layers(c, out))
      return wc_out_of_memory(error);
    if ((status = check_corners(c, out, error)))
      return status;
    uint8_t *is_inverted = WC_NEW_ZEROED(uint8_t, c->lists[WC_PRISM].count);
    if (!is_inverted)
      return wc_out_of_memory(error);
    const wc_index inverted = find_inverted(c, out, is_inverted);
    if (inverted != WC_NONE)
      freeze_columns(c, is_inverted, attempt == FREE_ATTEMPTS);
    free(is_inverted);
    if (inverted == WC_NONE) {
      wc_restore_place_labels(c, out->base);
      show(c, out);
      return WC_OK;
    }
    if (attempt > FREE_ATTEMPTS)
      return wc_fail(error, WC_ERROR_MESH, "prism %lld would turn inside out",
                     listed_id(c->lists + WC_PRISM, inverted));
    clear(out);
  }
}

wc_status wc_optimize_layers(const wc_mesh *mesh, const wc_layers *layers,
                             const wc_options *options, wc_layered_result **result,
                             wc_error *error) {
  if (!result)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the result is null");
  *result = NULL;
  wc_columns columns = {0};
  wc_status status = wc_accept_elements(mesh, layers, 1, &columns.given, columns.lists, error);
  if (status)
    return status;
  wc_layered_output *out = WC_NEW_ZEROED(wc_layered_output, 1);
  if (!out)
    return wc_out_of_memory(error);
  status = run(&columns, options, out, error);
  wc_columns_free(&columns);
  if (status)
    wc_layered_result_free(&out->shown);
  else
    *result = &out->shown;
  return status;
}

void wc_layered_result_free(wc_layered_result *result) {
  wc_layered_output *out = (wc_layered_output *)result;
  if (out)
    clear(out);
  free(out);
}
