#include "mesh/embedding.h"

#include "base/error.h"
#include "mesh/input.h"
#include "mesh/soup.h"
#include "tolerances.h"

static const double EARTH_RADIUS = 6371008.8;

wc_status wc_parse_coordinate_system(const char *text, int *system, wc_error *error) {
  static const char *const names[] = {"Cartesian", "Geographic", "Plan"};
  if (!text || !system)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the text or the place of CoordinateSystem is null");
  for (int i = WC_CARTESIAN; i <= WC_PLAN; i++)
    if (strcmp(text, names[i]) == 0) {
      *system = i;
      return WC_OK;
    }
  return wc_fail(error, WC_ERROR_ARGUMENT,
                 "CoordinateSystem must be Cartesian, Geographic or Plan, not \"%.200s\"", text);
}

vec wc_embed_point(const wc_embedding *embedding, vec given) {
  if (embedding->given.coordinate_system != WC_GEOGRAPHIC)
    return embedding->given.coordinate_system == WC_PLAN ? (vec){given.x, given.y, 0} : given;
  const double longitude = given.x * WC_DEGREE, latitude = given.y * WC_DEGREE;
  return scale(EARTH_RADIUS, (vec){cos(latitude) * cos(longitude), cos(latitude) * sin(longitude),
                                   sin(latitude)});
}

vec wc_unembed_point(const wc_embedding *embedding, vec x) {
  if (embedding->given.coordinate_system != WC_GEOGRAPHIC || !isfinite(x.x))
    return x;
  const double longitude = atan2(x.y, x.x) / WC_DEGREE;
  return (vec){longitude + 360 * round((embedding->middle_longitude - longitude) / 360),
               atan2(x.z, hypot(x.x, x.y)) / WC_DEGREE, 0};
}

void wc_unembed_points(const wc_embedding *embedding, double *points, ptrdiff_t count) {
  for (ptrdiff_t p = 0; embedding->given.coordinate_system == WC_GEOGRAPHIC && points && p < count;
       p++)
    vec_store(points, p, wc_unembed_point(embedding, vec_at(points, p)));
}

typedef struct box {
  vec low, high;
} box;

static box bounds_of(const wc_mesh *mesh) {
  box b = {vec_at(mesh->points, 0), vec_at(mesh->points, 0)};
  for (wc_index p = 1; p < mesh->point_count; p++) {
    const vec x = vec_at(mesh->points, p);
    b.low = (vec){lesser(b.low.x, x.x), lesser(b.low.y, x.y), lesser(b.low.z, x.z)};
    b.high = (vec){greater(b.high.x, x.x), greater(b.high.y, x.y), greater(b.high.z, x.z)};
  }
  return b;
}

/* A mesh that is cut at the date line or at Greenwich has longitudes at both ends of its turn. */
static double middle_longitude_of(box b) {
  if (b.high.x - b.low.x > 180 && b.low.x >= -180 && b.high.x <= 180)
    return 0;
  if (b.high.x - b.low.x > 180 && b.low.x >= 0 && b.high.x <= 360)
    return 180;
  return (b.low.x + b.high.x) / 2;
}

bool wc_looks_geographic(const wc_embedding *embedding) {
  if (embedding->dimension != 2 || embedding->given.coordinate_system != WC_CARTESIAN)
    return false;
  const box b = bounds_of(&embedding->given);
  const vec extent = sub(b.high, b.low);
  const double from_equator = greater(b.low.y, -b.high.y);
  const bool z_is_data =
      extent.z > WC_DEPTH_PER_DEGREE * greater(extent.y, lesser(extent.x, 360 - extent.x));
  const bool is_aside = from_equator > greater(WC_NOTABLE_LATITUDE, extent.y);
  return b.low.x >= -180 && b.high.x <= 360 && b.low.y >= -90 && b.high.y <= 90 && extent.y > 0 &&
         (is_aside ? extent.z == 0 || extent.z > extent.y : z_is_data);
}

static int onto_sphere(void *context, int dimension, wc_index element, const double *weights,
                       double point[3]) {
  (void)context, (void)dimension, (void)element, (void)weights;
  vec_store(point, 0, scale(EARTH_RADIUS, unit(vec_at(point, 0))));
  return 1;
}

static wc_status check_system(const wc_embedding *e, wc_error *error) {
  const wc_mesh *given = &e->given;
  if (given->coordinate_system != WC_GEOGRAPHIC && given->coordinate_system != WC_PLAN)
    return wc_fail(error, WC_ERROR_ARGUMENT, "%d is no wc_coordinate_system",
                   given->coordinate_system);
  if (e->dimension == 3)
    return wc_fail(error, WC_ERROR_MESH, "tetrahedra need CoordinateSystem = Cartesian");
  if (given->coordinate_system == WC_GEOGRAPHIC && given->link_count > 0)
    return wc_fail(error, WC_ERROR_MESH,
                   "periodic sides cannot be kept with CoordinateSystem = Geographic");
  for (wc_index p = 0; given->coordinate_system == WC_GEOGRAPHIC && p < given->point_count; p++)
    if (fabs(vec_at(given->points, p).y) > 90)
      return wc_fail(error, WC_ERROR_MESH, "point %lld has a latitude past 90 degrees",
                     wc_point_id(given, p));
  return WC_OK;
}

static bool place_in_space(wc_embedding *e) {
  const wc_mesh *given = &e->given;
  const bool is_geographic = given->coordinate_system == WC_GEOGRAPHIC;
  e->mesh.points = e->points = WC_NEW(double, 3 * (size_t)given->point_count);
  e->mesh.element_flags[2] = e->triangle_flags = WC_NEW(uint8_t, given->element_count[2]);
  if (!e->points || !e->triangle_flags)
    return false;
  e->middle_longitude = middle_longitude_of(bounds_of(given));
  for (wc_index p = 0; p < given->point_count; p++)
    vec_store(e->points, p, wc_embed_point(e, vec_at(given->points, p)));
  for (wc_index t = 0; t < given->element_count[2]; t++)
    e->triangle_flags[t] =
        (input_flags(given, 2, t) & ~WC_ELEMENT_CURVED) | (is_geographic ? WC_ELEMENT_CURVED : 0);
  e->mesh.element_flags[1] = NULL;
  e->mesh.project = is_geographic ? onto_sphere : NULL;
  return true;
}

wc_status wc_embed(wc_embedding *embedding, const wc_mesh *given, int threads, wc_error *error) {
  wc_embedding *e = embedding;
  *e = (wc_embedding){0};
  wc_status status = wc_accept_mesh(given, threads, &e->given, &e->dimension, error);
  const bool is_cartesian = e->given.coordinate_system == WC_CARTESIAN;
  if (status || (!is_cartesian && (status = check_system(e, error))))
    return status;
  e->mesh = e->given;
  const bool embedded =
      (is_cartesian || place_in_space(e)) && (!e->given.merges_soup || wc_merge_soup(e));
  return embedded ? WC_OK : wc_out_of_memory(error);
}

void wc_embedding_free(wc_embedding *embedding) {
  free(embedding->points);
  free(embedding->point_flags);
  free(embedding->triangle_flags);
  for (int d = 0; d < 4; d++)
    free(embedding->corners[d]);
}
