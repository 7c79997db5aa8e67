/* Everything that wc_measure reports of a triangle or a tetrahedron. */
#include "kernels/wide_functions.h"
#include "kernels/wide_simplex.h"
#include "tolerances.h"

typedef struct figures {
  wide_mask valid;
  wide q[4], angle[6], opening[4], dual[4], ratio[4], radius, face_q;
  wvec center; /* relative to corner 0 */
} figures;

INLINE figures measure_triangles(const wvec x[3]) {
  figures f = {.face_q = splat(1)};
  wvec side[3];
  wide L[3], length[3];
  UNROLL for (int i = 0; i < 3; i++) {
    side[i] = wsub(x[(i + 2) % 3], x[(i + 1) % 3]);
    L[i] = wdot(side[i], side[i]);
    length[i] = wide_sqrt(L[i]);
  }
  const wvec n = wcross(side[1], side[2]);
  const wide twice_area = wide_sqrt(wdot(n, n)), half_inverse = 0.5 / twice_area;
  const wide product = length[0] * length[1] * length[2], inverse_product = 1 / product;
  f.valid = twice_area > WC_FLAT_CELL * (L[0] + L[1] + L[2]) + WC_LEAST_AREA;
  f.radius = product * half_inverse;
  f.center =
      wscale(2 * half_inverse * half_inverse, wcross(n, wcombine(L[1], side[2], L[2], side[1])));
  UNROLL for (int i = 0; i < 3; i++) {
    const wide inner = -wdot(side[(i + 1) % 3], side[(i + 2) % 3]);
    f.q[i] = inner * length[i] * inverse_product;
    f.angle[i] = wide_angle(twice_area, inner);
    f.opening[i] = f.angle[i] * (1.0 / 360);
    f.ratio[i] = inner * half_inverse; /* half the cotangent */
  }
  UNROLL for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    f.dual[i] = (L[j] * f.ratio[j] + L[k] * f.ratio[k]) * 0.25;
  }
  return f;
}

INLINE figures measure_tetrahedra(const wvec x[4]) {
  const tetrahedra t = solve_tetrahedra(x);
  const wide size = wide_abs(t.det), inverse_size = wide_abs(t.inverse_det);
  figures f = {.center = t.c, .radius = 1 / t.inverse_R, .face_q = splat(1)};
  f.valid = size > WC_FLAT_CELL * t.sum_L * wide_sqrt(t.sum_L) + WC_LEAST_VOLUME;
  wide L[4][4], inverse_length[4][4], h_over_area[4];
  UNROLL for (int i = 0; i < 4; i++) {
    const wide h = t.l[i] * t.inverse_g[i], inverse_area = 2 * t.inverse_g[i] * inverse_size;
    f.q[i] = t.q[i];
    f.ratio[i] = h * wide_sqrt(0.4330127018922193 * inverse_area); /* sqrt(3) / 4 */
    f.opening[i] = splat(-0.25); /* a solid angle is its three dihedral angles less 180 degrees */
    h_over_area[i] = h * inverse_area;
  }
  UNROLL for (int edge = 0; edge < 6; edge++) {
    const int a = TET_EDGES[edge][0], b = TET_EDGES[edge][1];
    const int c = TET_EDGES[edge][2], d = TET_EDGES[edge][3];
    const wvec along = wsub(x[b], x[a]);
    L[a][b] = L[b][a] = wdot(along, along);
    const wide length = wide_sqrt(L[a][b]);
    inverse_length[a][b] = inverse_length[b][a] = 1 / length;
    f.angle[edge] = wide_angle(length * inverse_size, -wdot(t.g[c], t.g[d]));
    f.opening[a] += f.angle[edge] * (1.0 / 720);
    f.opening[b] += f.angle[edge] * (1.0 / 720);
  }
  UNROLL for (int angle = 0; angle < 12; angle++) {
    /* At corner c of the face abc, which is opposite corner d. */
    const int *edge = TET_EDGES[angle / 2], a = edge[0], b = edge[1];
    const int c = edge[2 + angle % 2], d = edge[3 - angle % 2];
    const wide inner = (L[c][a] + L[c][b] - L[a][b]) * 0.5;
    const wide pyramid = L[a][b] * inner * h_over_area[d] * (1.0 / 48);
    f.face_q = wide_min(f.face_q, inner * inverse_length[c][a] * inverse_length[c][b]);
    f.dual[a] += pyramid;
    f.dual[b] += pyramid;
  }
  return f;
}

INLINE void store(double *to, wide value) {
  memcpy(to, &value, sizeof value);
}

INLINE wide store_valid(double *to, const figures *f, wide value, double if_flat) {
  value = choose(f->valid, value, splat(if_flat));
  store(to, value);
  return value;
}

INLINE void store_centering(int n, const figures *f, int at, wc_measured *out) {
  wide least = splat(1);
  UNROLL for (int i = 0; i < n; i++) least = wide_min(least, f->q[i]);
  store_valid(out->least_q + at, f, least, -1);
  store_valid(out->face_q + at, f, f->face_q, -1);
}

INLINE void store_the_rest(int n, const figures *f, wvec corner, double power, int at,
                           wc_measured *out) {
  wide energy = splat(0), low = splat(180), high = splat(0);
  UNROLL for (int i = 0; i < n; i++) {
    wide q = store_valid(out->q[i] + at, f, f->q[i], -1);
    energy += wide_power(wide_abs(2 * q - 1), power);
    store_valid(out->opening[i] + at, f, f->opening[i], 0);
    store_valid(out->dual[i] + at, f, f->dual[i], 0);
    store_valid(out->ratio[i] + at, f, f->ratio[i], 0);
  }
  UNROLL for (int i = 0; i < 3 * (n - 2); i++) {
    wide angle = store_valid(out->angle[i] + at, f, f->angle[i], i ? 0 : 180);
    low = wide_min(low, angle);
    high = wide_max(high, angle);
  }
  store_valid(out->center[0] + at, f, corner.x + f->center.x, INFINITY);
  store_valid(out->center[1] + at, f, corner.y + f->center.y, INFINITY);
  store_valid(out->center[2] + at, f, corner.z + f->center.z, INFINITY);
  store_valid(out->radius + at, f, f->radius, INFINITY);
  store(out->energy + at, energy);
  store(out->min_angle + at, low);
  store(out->max_angle + at, high);
}

/* With a power of 0, only the centering. */
INLINE void measure_cells(int n, const double *points, const wc_index *corners, int count,
                          double power, wc_measured *out) {
  /* All the loads come first, so that their cache misses overlap. */
  _Alignas(wide) double loaded[4][3][WC_MEASURE_BLOCK];
  for (int cell = 0; cell < (count + WIDTH - 1) / WIDTH * WIDTH; cell++) {
    const wc_index *corner = corners + (ptrdiff_t)n * (cell < count ? cell : 0);
    UNROLL for (int i = 0; i < 3 * n; i++) loaded[i / 3][i % 3][cell] =
        points[3 * (ptrdiff_t)corner[i / 3] + i % 3];
  }
  for (int at = 0; at < count; at += WIDTH) {
    wvec x[4];
    UNROLL for (int i = 0; i < n; i++) {
      memcpy(&x[i].x, loaded[i][0] + at, sizeof(wide));
      memcpy(&x[i].y, loaded[i][1] + at, sizeof(wide));
      memcpy(&x[i].z, loaded[i][2] + at, sizeof(wide));
    }
    const figures f = n == 3 ? measure_triangles(x) : measure_tetrahedra(x);
    store_centering(n, &f, at, out);
    if (power > 0)
      store_the_rest(n, &f, x[0], power, at, out);
  }
}

void FOR_THIS_ISA(wc_measure_centering)(int dimension, const double *points,
                                        const wc_index *corners, int count, wc_measured *measured) {
  if (dimension == 2)
    measure_cells(3, points, corners, count, 0, measured);
  else
    measure_cells(4, points, corners, count, 0, measured);
}

void FOR_THIS_ISA(wc_measure_block)(int dimension, const double *points, const wc_index *corners,
                                    int count, double power, wc_measured *measured) {
  if (dimension == 2)
    measure_cells(3, points, corners, count, power, measured);
  else
    measure_cells(4, points, corners, count, power, measured);
}
