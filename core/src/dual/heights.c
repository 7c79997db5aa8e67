#include "dual/heights.h"

#include "geometry/sphere.h"
#include "mesh/input.h"

static bool measure_face(const wc_mesh *mesh, const wc_index *corner, corner_set face,
                         cell_heights *heights) {
  double xyz[12];
  int member[4];
  int count = 0;
  for (int i = 0; i < 4; i++)
    if (face >> i & 1) {
      vec_store(xyz, count, vec_at(mesh->points, corner[i]));
      member[count++] = i;
    }
  double radius = INFINITY;
  double h_over_r[4] = {1, 1};
  if (count == 2)
    radius = norm(sub(vec_at(xyz, 1), vec_at(xyz, 0))) / 2;
  else if (wc_simplex_measure(count - 1, 3, xyz, NULL, &radius, h_over_r, NULL) != WC_OK)
    return false;
  heights->radius[face] = radius;
  for (int i = 0; i < count; i++)
    heights->height[face][member[i]] = h_over_r[i] * radius;
  return isfinite(radius);
}

bool wc_cell_heights(const wc_mesh *mesh, int dimension, wc_index cell, cell_heights *heights) {
  const wc_index *corner = input_corners(mesh, dimension, cell);
  for (corner_set face = all_corners(dimension); face > 0; face--)
    if (corners_in(face) > 1 && !measure_face(mesh, corner, face, heights))
      return false;
  return true;
}

static void split_spherical_triangle(const wc_mesh *mesh, wc_index cell, double radius,
                                     double part[16]) {
  vec x[3];
  for (int i = 0; i < 3; i++)
    x[i] = vec_at(mesh->points, input_corners(mesh, 2, cell)[i]);
  const vec normal = direction_of(2, x);
  const double sense = dot(normal, x[0]) < 0 ? -1 : 1;
  const vec center = onto_surface(radius, scale(sense, normal));
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3;
    const vec middle = midpoint_on(radius, x[i], x[j]);
    const vec outward = scale(sense, unit(cross(sub(x[j], x[i]), middle)));
    const double half = sense * area_on(radius, center, x[i], middle, center);
    part[1U << i | 1U << j] = height_on(radius, center, x[i], outward);
    part[1U << i] += half;
    part[1U << j] += half;
  }
}

/* In flat space, a face's dual is a union of cones from its circumcenter over the duals of the
 * faces one dimension up, and the heights of those cones are the cell's heights. */
void wc_dual_parts(const wc_mesh *mesh, int dimension, wc_index cell, double radius,
                   double part[16]) {
  const corner_set whole = all_corners(dimension);
  for (corner_set face = 0; face < 16; face++)
    part[face] = face == whole;
  cell_heights heights;
  if (!wc_cell_heights(mesh, dimension, cell, &heights))
    return;
  if (radius > 0) {
    split_spherical_triangle(mesh, cell, radius, part);
    return;
  }
  for (corner_set face = whole - 1; face > 0; face--) {
    for (int i = 0; i <= dimension; i++) {
      const corner_set above = face | 1U << i;
      if (above != face)
        part[face] += heights.height[above][i] * part[above];
    }
    part[face] /= dimension + 1 - corners_in(face);
  }
}
