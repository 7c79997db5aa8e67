#include "dual/heights.h"

#include "geometry/vec.h"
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
