/* What a host must know of its model before it can describe it in a wc_mesh. */
#include "geometry/vec.h"
#include "mesh/input.h"

#include <stdbool.h>
#include <string.h>

#define PERIODIC_MATCH 1e-6 /* of the model's diagonal; text files round nodes and transforms */
#define PROBED_ELEMENTS 4   /* a mesh leaves its CAD as a whole, by a transform or a merge */
#define ON_CAD 1e-2         /* of an element's longest edge; imported CAD has gaps between faces */

static bool maps_all(const double *t, wc_index count, const double *pairs, double tolerance) {
  for (ptrdiff_t i = 0; i < count; i++) {
    const vec x = vec_at(pairs + 6 * i, 0);
    const vec image = {dot(vec_at(t, 0), x) + t[3], dot(vec_at(t + 4, 0), x) + t[7],
                       dot(vec_at(t + 8, 0), x) + t[11]};
    if (!(norm(sub(image, vec_at(pairs + 6 * i, 1))) <= tolerance))
      return false;
  }
  return true;
}

int wc_fit_periodic(wc_index pair_count, const double *pairs, wc_index candidate_count,
                    const double *candidates, const double bounds[6], double transform[12]) {
  if (pair_count < 1 || !pairs || (candidate_count > 0 && !candidates) || !bounds || !transform)
    return 0;
  const double tolerance = PERIODIC_MATCH * norm(sub(vec_at(bounds, 1), vec_at(bounds, 0)));
  const vec d = sub(vec_at(pairs, 1), vec_at(pairs, 0));
  const double shift[12] = {1, 0, 0, d.x, 0, 1, 0, d.y, 0, 0, 1, d.z};
  for (ptrdiff_t i = 0; i <= candidate_count; i++) {
    const double *candidate = i < candidate_count ? candidates + 12 * i : shift;
    if (maps_all(candidate, pair_count, pairs, tolerance)) {
      memcpy(transform, candidate, sizeof shift);
      return 1;
    }
  }
  return 0;
}

static int corners_off_cad(const wc_mesh *mesh, int dimension, wc_index element) {
  const wc_index *corners = input_corners(mesh, dimension, element);
  double size = 0;
  for (int i = 0; i <= dimension; i++)
    size = fmax(size, norm(sub(vec_at(mesh->points, corners[i]),
                               vec_at(mesh->points, corners[(i + 1) % (dimension + 1)]))));
  int misses = 0;
  for (int i = 0; i <= dimension; i++) {
    const vec corner = vec_at(mesh->points, corners[i]);
    double weights[4] = {0}, foot[3] = {corner.x, corner.y, corner.z};
    weights[i] = 1;
    misses += !mesh->project(mesh->project_context, dimension, element, weights, foot) ||
              !(norm(sub(vec_at(foot, 0), corner)) <= ON_CAD * size);
  }
  return misses;
}

int wc_lies_on_cad(const wc_mesh *mesh, int dimension, wc_index first, wc_index end) {
  if (!mesh || !mesh->project || dimension < 1 || dimension > 2 || first < 0 || first >= end ||
      end > mesh->element_count[dimension])
    return 0;
  const wc_index stride = (end - first) / PROBED_ELEMENTS + 1;
  int misses = 0, probes = 0;
  for (wc_index element = first; element < end; element += stride, probes += dimension + 1)
    misses += corners_off_cad(mesh, dimension, element);
  return 3 * misses <= probes; /* a corner on a pole or an apex may be out of a search's reach */
}
