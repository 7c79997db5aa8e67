#include "mesh/input.h"

#include "base/error.h"
#include "base/growing.h"
#include "base/threads.h"

#include <math.h>
#include <stdbool.h>

const char *wc_element_noun(int dimension) {
  static const char *const nouns[] = {"point element", "line", "triangle", "tetrahedron"};
  return nouns[dimension];
}

long long wc_element_id(const wc_mesh *mesh, int dimension, wc_index element) {
  return mesh->element_ids[dimension] ? mesh->element_ids[dimension][element] : element;
}

long long wc_point_id(const wc_mesh *mesh, wc_index point) {
  return mesh->point_ids ? mesh->point_ids[point] : point;
}

static wc_status check_array(const char *name, wc_index count, const void *array, wc_error *error) {
  if (count < 0)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the count of %s is negative", name);
  if (count > WC_MAX_COUNT)
    return wc_fail(error, WC_ERROR_LIMIT, "%d %s exceed the limit of %d", count, name,
                   WC_MAX_COUNT);
  if (count > 0 && !array)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the array of %s is null", name);
  return WC_OK;
}

static wc_status check_points(const wc_mesh *mesh, int threads, wc_error *error) {
  const ptrdiff_t count = 3 * (ptrdiff_t)mesh->point_count;
  ptrdiff_t first = count;
#pragma omp parallel for num_threads(wc_threads_for(count, threads)) reduction(min : first)
  for (ptrdiff_t i = 0; i < count; i++)
    if (!(fabs(mesh->points[i]) <= WC_MAX_COORDINATE) && i < first)
      first = i;
  if (first == count)
    return WC_OK;
  long long id = wc_point_id(mesh, (wc_index)(first / 3));
  if (isfinite(mesh->points[first]))
    return wc_fail(error, WC_ERROR_LIMIT, "point %lld has a coordinate past the limit of 1e30", id);
  return wc_fail(error, WC_ERROR_MESH, "point %lld has a coordinate that is %s", id,
                 isnan(mesh->points[first]) ? "NaN" : "infinite");
}

static bool is_point(const wc_mesh *mesh, wc_index point) {
  return point >= 0 && point < mesh->point_count;
}

/* The first corner that is out of range or, in a cell, repeated; or WC_NONE. Elements below the
 * cells may repeat one, as the line at the pole of a sphere does. */
static inline int faulty_corner(const wc_mesh *mesh, int dimension, bool is_cell,
                                wc_index element) {
  const wc_index *corner = input_corners(mesh, dimension, element);
  for (int i = 0; i <= dimension; i++) {
    if (!is_point(mesh, corner[i]))
      return i;
    for (int j = 0; is_cell && j < i; j++)
      if (corner[i] == corner[j])
        return i;
  }
  return WC_NONE;
}

static wc_status check_elements(const wc_mesh *mesh, int dimension, bool are_cells, int threads,
                                wc_error *error) {
  const wc_index count = mesh->element_count[dimension];
  wc_index first = count;
#pragma omp parallel for num_threads(wc_threads_for(count, threads)) reduction(min : first)
  for (wc_index e = 0; e < count; e++)
    if (faulty_corner(mesh, dimension, are_cells, e) != WC_NONE && e < first)
      first = e;
  if (first == count)
    return WC_OK;
  wc_index point =
      input_corners(mesh, dimension, first)[faulty_corner(mesh, dimension, are_cells, first)];
  const char *noun = wc_element_noun(dimension);
  long long id = wc_element_id(mesh, dimension, first);
  if (is_point(mesh, point))
    return wc_fail(error, WC_ERROR_MESH, "%s %lld has point %lld as a repeated vertex", noun, id,
                   wc_point_id(mesh, point));
  return wc_fail(error, WC_ERROR_MESH, "%s %lld has point index %d, out of range for %d points",
                 noun, id, point, mesh->point_count);
}

static wc_status check_links(const wc_mesh *mesh, wc_error *error) {
  for (ptrdiff_t i = 0; i < 12 * (ptrdiff_t)mesh->transform_count; i++)
    if (!isfinite(mesh->transforms[i]))
      return wc_fail(error, WC_ERROR_MESH, "periodic transform %lld is not finite",
                     (long long)(i / 12));
  for (ptrdiff_t i = 0; i < mesh->link_count; i++) {
    const wc_index *link = mesh->links + 3 * i;
    if (!is_point(mesh, link[0]) || !is_point(mesh, link[1]) || link[2] < 0 ||
        link[2] >= mesh->transform_count)
      return wc_fail(error, WC_ERROR_MESH, "periodic link %lld has an index out of range",
                     (long long)i);
  }
  return WC_OK;
}

wc_status wc_accept_mesh(const wc_mesh *given, int threads, wc_mesh *mesh, int *dimension,
                         wc_error *error) {
  static const char *const plurals[] = {"point elements", "lines", "triangles", "tetrahedra"};
  if (!given)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the mesh is null");
  *mesh = wc_default_mesh();
  if (!wc_take_struct(mesh, sizeof *mesh, given, WC_SIZE_THROUGH(wc_mesh, project_context)))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wc_mesh has an unknown struct_size; start from wc_default_mesh()");

  wc_status status = check_array("points", mesh->point_count, mesh->points, error);
  for (int d = 0; d < 4 && !status; d++)
    status = check_array(plurals[d], mesh->element_count[d], mesh->corners[d], error);
  if (!status)
    status = check_array("links", mesh->link_count, mesh->links, error);
  if (!status)
    status = check_array("transforms", mesh->transform_count, mesh->transforms, error);
  if (!status)
    status = check_array("names", mesh->name_count, mesh->names, error);
  if (status)
    return status;
  if (mesh->element_count[2] == 0 && mesh->element_count[3] == 0)
    return wc_fail(error, WC_ERROR_MESH, "the mesh has no triangles or tetrahedra");

  *dimension = mesh->element_count[3] > 0 ? 3 : 2;
  status = check_points(mesh, threads, error);
  for (int d = 0; d < 4 && !status; d++)
    status = check_elements(mesh, d, d == *dimension, threads, error);
  return status ? status : check_links(mesh, error);
}
