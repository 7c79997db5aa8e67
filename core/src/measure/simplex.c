/* One simplex of any dimension, in any space. Gram-Schmidt on its edges turns it into a triangular
 * matrix, whose inverse holds the gradients of the barycentric coordinates. */
#include "base/error.h"
#include "base/memory.h"
#include "geometry/vec.h"
#include "kernels/kernels.h"
#include "tolerances.h"

enum { MOST_DIMENSIONS = 4096, MOST_FACE_DIMENSIONS = 24 };

static double inner(int m, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < m; i++)
    sum += a[i] * b[i];
  return sum;
}

static wc_status check_simplex(int n, int m, const double *corners, wc_error *error) {
  if (n < 1 || m < n || !corners)
    return wc_fail(error, WC_ERROR_ARGUMENT, "a simplex needs corners and 1 <= n <= m");
  if (m > MOST_DIMENSIONS)
    return wc_fail(error, WC_ERROR_LIMIT, "m = %d exceeds the limit of %d", m, MOST_DIMENSIONS);
  for (int i = 0; i < (n + 1) * m; i++)
    if (!(fabs(corners[i]) <= WC_MAX_COORDINATE))
      return wc_fail(error, isfinite(corners[i]) ? WC_ERROR_LIMIT : WC_ERROR_MESH,
                     "corner %d has a coordinate that is NaN or past 1e30", i / m);
  return WC_OK;
}

/* Fills the n orthonormal rows of `basis`, and `edges` with the edges from corner 0 in that basis:
 * a lower triangle. False if the simplex is degenerate. */
static bool orthonormalize(ptrdiff_t n, int m, const double *corners, double *basis,
                           double *edges) {
  double longest = 0;
  for (ptrdiff_t i = 0; i < n; i++) {
    for (int a = 0; a < m; a++)
      basis[i * m + a] = corners[(i + 1) * m + a] - corners[a];
    longest = greater(longest, sqrt(inner(m, basis + i * m, basis + i * m)));
  }
  for (ptrdiff_t i = 0; i < n; i++) {
    double *u = basis + i * m;
    for (ptrdiff_t j = 0; j < 2 * i; j++) { /* twice, to remove what rounding left the first time */
      double along = inner(m, u, basis + j % i * m);
      edges[i * n + j % i] += along;
      for (int a = 0; a < m; a++)
        u[a] -= along * basis[j % i * m + a];
    }
    double height = edges[i * n + i] = sqrt(inner(m, u, u));
    if (!(height > WC_FLAT_CELL * longest) || longest < 1 / WC_MAX_COORDINATE)
      return false;
    for (int a = 0; a < m; a++)
      u[a] /= height;
  }
  return true;
}

/* Solves edges x = x in place. */
static void substitute(ptrdiff_t n, const double *edges, double *x) {
  for (int i = 0; i < n; i++)
    x[i] = (x[i] - inner(i, edges + i * n, x)) / edges[i * n + i];
}

static size_t workspace_size(size_t n, size_t m) {
  return n * m + n * n + (n + 2) * n;
}

/* `work` is zeroed. */
static void measure_any(int n, int m, const double *corners, double *work, double *center,
                        double *radius, double *h_over_r) {
  const ptrdiff_t row = n;
  double *basis = work, *edges = basis + row * m, *g = edges + row * n, *c = g + (row + 1) * n;
  const bool sound = orthonormalize(n, m, corners, basis, edges);
  if (sound) {
    for (int i = 0; i < n; i++) {
      double *gradient = g + (i + 1) * row;
      gradient[i] = 1;
      substitute(n, edges, gradient);
      for (int a = 0; a < n; a++)
        g[a] -= gradient[a];
      c[i] = inner(n, edges + i * row, edges + i * row) / 2;
    }
    substitute(n, edges, c);
  }
  const double R = sound ? sqrt(inner(n, c, c)) : INFINITY;
  if (radius)
    *radius = R;
  for (int i = 0; h_over_r && i <= n; i++) {
    const double *gradient = g + i * row, l = (i == 0) + inner(n, gradient, c);
    h_over_r[i] = sound ? l / (sqrt(inner(n, gradient, gradient)) * R) : -1;
  }
  for (int a = 0; center && a < m; a++) {
    double offset = 0;
    for (ptrdiff_t i = 0; i < n; i++)
      offset += c[i] * basis[i * m + a];
    center[a] = sound ? corners[a] + offset : INFINITY;
  }
}

/* Triangles and tetrahedra go through the kernels that measure meshes, and so agree with them. */
static void measure_fast(int n, int m, const double *corners, double *center, double *radius,
                         double *h_over_r) {
  static const wc_index in_order[4] = {0, 1, 2, 3};
  double points[12] = {0};
  for (int i = 0; i < (n + 1) * m; i++)
    points[i / m * 3 + i % m] = corners[i];
  wc_measured measured;
  wc_kernels_available(0)->measure(n, points, in_order, 1, 1, &measured);
  if (radius)
    *radius = measured.radius[0];
  for (int i = 0; h_over_r && i <= n; i++)
    h_over_r[i] = measured.q[i][0];
  for (int a = 0; center && a < m; a++)
    center[a] = measured.center[a][0];
}

wc_status wc_simplex_measure(int n, int m, const double *corners, double *center, double *radius,
                             double *h_over_r, wc_error *error) {
  wc_status status = check_simplex(n, m, corners, error);
  if (status)
    return status;
  if (n >= 2 && m <= 3) {
    measure_fast(n, m, corners, center, radius, h_over_r);
    return WC_OK;
  }
  double *work = WC_NEW_ZEROED(double, workspace_size(n, m));
  if (!work)
    return wc_out_of_memory(error);
  measure_any(n, m, corners, work, center, radius, h_over_r);
  free(work);
  return WC_OK;
}

wc_status wc_simplex_is_well_centered(int n, int m, const double *corners, int k, int *result,
                                      wc_error *error) {
  wc_status status = check_simplex(n, m, corners, error);
  if (status)
    return status;
  if (k < 0 || k > n || !result)
    return wc_fail(error, WC_ERROR_ARGUMENT, "a result and 0 <= k <= n are needed");
  if (k < n && n > MOST_FACE_DIMENSIONS)
    return wc_fail(error, WC_ERROR_LIMIT, "a simplex past n = %d has too many faces to check",
                   MOST_FACE_DIMENSIONS);
  double *face = WC_NEW(double, (size_t)(n + 1) * (m + 1));
  if (!face)
    return wc_out_of_memory(error);
  double *q = face + (ptrdiff_t)(n + 1) * m;
  *result = 1;
  /* Each face is named by the set of corners that it leaves out. */
  for (uint32_t out = 0; out < (k == n ? 1 : 2u << n) && *result && !status; out++) {
    const int dimension = n - __builtin_popcount(out);
    if (k ? dimension != k : dimension < 1)
      continue;
    for (ptrdiff_t i = 0, kept = 0; i <= n; i++)
      if (!out || !(out >> i & 1))
        memcpy(face + m * kept++, corners + m * i, m * sizeof *face);
    status = wc_simplex_measure(dimension, m, face, NULL, NULL, q, error);
    for (int i = 0; i <= dimension && !status; i++)
      *result &= q[i] > WC_RIGHT_ANGLE;
  }
  free(face);
  return status;
}

double wc_simplex_deviation(int n, const double *h_over_r, double k_n) {
  double worst = 0;
  for (int i = 0; i <= n; i++)
    worst = greater(worst, fabs(h_over_r[i] - k_n));
  return worst;
}

double wc_simplex_energy(int n, const double *h_over_r, double p) {
  double sum = 0;
  for (int i = 0; i <= n; i++)
    sum += pow(fabs(2 * h_over_r[i] - 1), p);
  return sum;
}
