#include "measure/weight_parts.h"

#include "base/inline.h"
#include "geometry/barycentric.h"
#include "tolerances.h"

/* Cells go side by side, through loops that are unrolled so that the compiler vectorizes them. */
enum { LANES = 8 };

WC_INLINE double cotangent(vec apex, vec a, vec b) {
  const vec u = sub(a, apex), v = sub(b, apex);
  return dot(u, v) / norm(cross(u, v));
}

/* With h the height of the circumcenter over a face, and t the angle in that face opposite an edge
 * of length L, the edge's dual has a triangle of area h L cot(t) / 4 at that face. */
WC_INLINE void set_tetrahedron_parts(const vec x[4], double (*parts)[LANES], int lane) {
  const vec center = circumcenter(3, x);
  double heights[4];
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++) {
    const vec face[3] = {x[(i + 1) % 4], x[(i + 2) % 4], x[(i + 3) % 4]};
    const vec normal = direction_of(2, face);
    const double twice_area = norm(normal), side = copysign(1, dot(normal, sub(x[i], face[0])));
    heights[i] = side * dot(normal, sub(center, sub(face[0], x[0]))) / twice_area;
    parts[i][lane] = heights[i] / sqrt(twice_area);
  }
#pragma GCC unroll 6
  for (int part = 4; part < WC_MOST_PARTS; part++) {
    const unsigned ends = wc_face_of_part(3, part), others = 15 & ~ends;
    const int c = __builtin_ctz(others), d = __builtin_ctz(others & (others - 1));
    const vec a = x[__builtin_ctz(ends)], b = x[__builtin_ctz(ends & (ends - 1))];
    parts[part][lane] = (heights[d] * cotangent(x[c], a, b) + heights[c] * cotangent(x[d], a, b)) /
                        (4 * norm(sub(a, b)));
  }
}

WC_INLINE void set_triangle_parts(const vec x[3], double (*parts)[LANES], int lane) {
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
    parts[i][lane] = cotangent(x[i], x[(i + 1) % 3], x[(i + 2) % 3]) / 2;
}

WC_INLINE void set_lanes(int n, const wc_cell_view *cells, const wc_index *listed, int count,
                         double *parts) {
  double xyz[4][3][LANES], found[WC_MOST_PARTS][LANES], content[LANES], least[LANES];
  for (int lane = 0; lane < LANES; lane++) {
    const wc_index *corners = view_corners(cells, listed[lane < count ? lane : 0]);
    for (int i = 0; i <= n; i++)
      for (int k = 0; k < 3; k++)
        xyz[i][k][lane] = cells->points[cells->point_stride * corners[i] + k];
  }
  for (int lane = 0; lane < LANES; lane++) {
    vec x[4];
#pragma GCC unroll 4
    for (int i = 0; i <= n; i++)
      x[i] = (vec){xyz[i][0][lane], xyz[i][1][lane], xyz[i][2][lane]};
    const double longest2 = longest_edge2(n, x);
    content[lane] = content_of(n, x);
    least[lane] = WC_FLAT_CELL * longest2 * (n == 3 ? sqrt(longest2) : 1);
    if (n == 3)
      set_tetrahedron_parts(x, found, lane);
    else
      set_triangle_parts(x, found, lane);
  }
  for (int lane = 0; lane < count; lane++)
    for (int i = 0; i < wc_part_count(n); i++)
      *parts++ = content[lane] > least[lane] ? found[i][lane] : 0;
}

void wc_set_weight_parts(const wc_cell_view *cells, const wc_index *listed, ptrdiff_t count,
                         double *parts) {
  for (ptrdiff_t first = 0; first < count; first += LANES) {
    const int size = count - first < LANES ? (int)(count - first) : LANES;
    if (cells->dimension == 2)
      set_lanes(2, cells, listed + first, size, parts + first * wc_part_count(2));
    else
      set_lanes(3, cells, listed + first, size, parts + first * wc_part_count(3));
  }
}
