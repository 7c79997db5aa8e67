#include "support.h"

double uniform(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) * 0x1p-53;
}

vec random_vec(uint64_t *seed) {
  const double x = uniform(seed), y = uniform(seed), z = uniform(seed);
  return (vec){2 * x - 1, 2 * y - 1, 2 * z - 1};
}

sample *new_sample(int dimension, wc_index most_elements) {
  const size_t room = 8 * (size_t)most_elements + 64;
  sample *s = calloc(1, sizeof *s);
  s->dimension = dimension;
  s->mesh = wc_default_mesh();
  s->mesh.points = s->points = calloc(3 * room, sizeof(double));
  s->mesh.point_flags = s->point_flags = calloc(room, 1);
  s->mesh.links = s->links = calloc(room, sizeof(wc_index));
  for (int d = 0; d <= dimension; d++) {
    s->mesh.corners[d] = s->corners[d] = calloc(room, sizeof(wc_index));
    s->mesh.labels[d] = s->labels[d] = calloc(room, sizeof(int32_t));
    s->mesh.element_flags[d] = s->flags[d] = calloc(room, 1);
  }
  return s;
}

void free_sample(sample *s) {
  for (int d = 0; d <= s->dimension; d++) {
    free(s->corners[d]);
    free(s->labels[d]);
    free(s->flags[d]);
  }
  free(s->points);
  free(s->point_flags);
  free(s->links);
  free(s->layout_of);
  free(s->nodes);
  free(s);
}

wc_index add_point(sample *s, vec point) {
  vec_store(s->points, s->mesh.point_count, point);
  return s->mesh.point_count++;
}

wc_index add_element(sample *s, int dimension, const wc_index *corners, int32_t label) {
  const wc_index e = s->mesh.element_count[dimension]++;
  memcpy(s->corners[dimension] + (dimension + 1) * e, corners, (dimension + 1) * sizeof *corners);
  s->labels[dimension][e] = label;
  return e;
}

void add_link(sample *s, wc_index original, wc_index copy, wc_index transform) {
  memcpy(s->links + 3 * s->mesh.link_count++, (wc_index[]){original, copy, transform},
         3 * sizeof(wc_index));
}

sample *grid(int dimension, int n, double shake, bool two_regions) {
  static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0}, {0, 2, 1}, {2, 0, 1}, {2, 1, 0}};
  const int layers = dimension == 3 ? n : 0, stride[3] = {1, n + 1, (n + 1) * (n + 1)};
  sample *s = new_sample(dimension, dimension == 3 ? 6 * n * n * n : 2 * n * n);
  uint64_t seed = (uint64_t)n;
  for (int p = 0; p < stride[2] * (layers + 1); p++) {
    const int i = p % (n + 1), j = p / (n + 1) % (n + 1), k = p / stride[2];
    const vec r = scale(shake, random_vec(&seed));
    add_point(s, (vec){(i + (i % n && !(two_regions && 2 * i == n) ? r.x : 0)) / n,
                       (j + (j % n ? r.y : 0)) / n, (k + (k % n ? r.z : 0)) / n});
    for (int path = 0; i < n && j < n && k < n && path < (dimension == 3 ? 6 : 2); path++) {
      wc_index v[4] = {p};
      for (int step = 0; step < dimension; step++)
        v[step + 1] = v[step] + stride[paths[path][step]];
      v[0] = v[path % 2];
      v[path % 2] = p;
      add_element(s, dimension, v, two_regions && 2 * i >= n);
    }
  }
  return s;
}

static wc_index point_on_sphere(sample *s, const int at[3], int n) {
  const vec x = unit((vec){2 * at[0] - n, 2 * at[1] - n, 2 * at[2] - n});
  for (wc_index p = 0; p < s->mesh.point_count; p++)
    if (vec_equal(x, vec_at(s->points, p)))
      return p;
  return add_point(s, x);
}

sample *sphere(int n) {
  sample *s = new_sample(2, 12 * n * n);
  for (int box = 0; box < 6 * n * n; box++) {
    const int axis = box % 3, side = box / 3 % 2;
    wc_index v[4];
    for (int k = 0; k < 4; k++) {
      int at[3];
      at[axis] = side * n;
      at[(axis + 2 - side) % 3] = box / 6 % n + (k == 1 || k == 2);
      at[(axis + 1 + side) % 3] = box / 6 / n + (k >= 2);
      v[k] = point_on_sphere(s, at, n);
    }
    add_element(s, 2, v, 0);
    add_element(s, 2, (wc_index[]){v[0], v[2], v[3]}, 0);
  }
  return s;
}

static wc_index point_at(sample *s, vec x) {
  for (wc_index p = 0; p < s->mesh.point_count; p++)
    if (vec_equal(vec_at(s->points, p), x))
      return p;
  return add_point(s, x);
}

sample *arched(sample *s, double arch) {
  static const double middles[] = {0.5, 0.5, 0, 0,   0.5, 0,   0.5, 0,   0, 0.5, 0.5, 0,
                                   0.5, 0,   0, 0.5, 0,   0.5, 0,   0.5, 0, 0,   0.5, 0.5};
  static const wc_node_layout layouts[] = {{2, 3, middles}, {3, 6, middles}};
  const int n = s->dimension;
  const wc_index count = s->mesh.element_count[n];
  s->mesh.layout_count = 1;
  s->mesh.layouts = layouts + n - 2;
  s->mesh.layout_of[n] = s->layout_of = calloc(count, sizeof(int32_t));
  s->mesh.nodes[n] = s->nodes = calloc(6 * (size_t)count, sizeof(wc_index));
  for (wc_index c = 0, at = 0; c < count; c++)
    for (int j = 1; j <= n; j++)
      for (int i = 0; i < j; i++)
        s->nodes[at++] = point_at(
            s, scale(0.5, add(corner_of(&s->mesh, n, c, i), corner_of(&s->mesh, n, c, j))));
  for (double *x = s->points; x < s->points + 3 * (ptrdiff_t)s->mesh.point_count; x += 3)
    x[1] += arch * x[0] * (1 - x[0]);
  return s;
}

sample *copy_of(const wc_mesh *mesh, int dimension) {
  sample *s = new_sample(dimension, mesh->element_count[dimension]);
  for (wc_index p = 0; p < mesh->point_count; p++)
    add_point(s, vec_at(mesh->points, p));
  for (int d = 0; d <= dimension; d++)
    for (wc_index e = 0; e < mesh->element_count[d]; e++)
      add_element(s, d, mesh->corners[d] + (d + 1) * e, mesh->labels[d][e]);
  return s;
}

vec corner_of(const wc_mesh *mesh, int dimension, wc_index element, int i) {
  return vec_at(mesh->points, mesh->corners[dimension][(dimension + 1) * element + i]);
}

double measure_of(const wc_mesh *mesh, int dimension, wc_index element) {
  vec e[4];
  for (int i = 1; i <= dimension; i++)
    e[i] = sub(corner_of(mesh, dimension, element, i), corner_of(mesh, dimension, element, 0));
  if (dimension == 1)
    return norm(e[1]);
  const vec n = cross(e[1], e[2]);
  if (dimension == 3)
    return dot(n, e[3]) / 6;
  return (mesh->element_count[3] == 0 && n.x == 0 && n.y == 0 ? n.z : norm(n)) / 2;
}

double measure_of_label(const wc_mesh *mesh, int dimension, int32_t label) {
  double sum = 0;
  for (wc_index e = 0; e < mesh->element_count[dimension]; e++)
    sum += mesh->labels[dimension][e] == label ? fabs(measure_of(mesh, dimension, e)) : 0;
  return sum;
}

/* With G the Gram matrix of the edges from corner 0, the circumcenter's coordinates l solve
 * G l = diag(G) / 2, and the height over the facet opposite corner i is 1 / sqrt(G^-1_ii). */
double least_h_over_r(const wc_mesh *mesh, int dimension, wc_index cell) {
  const int n = dimension;
  long double g[3][6] = {{0}}, half[3], l[3] = {0}, r2 = 0, all = 0, l0 = 1;
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++)
      g[i][j] = dot(sub(corner_of(mesh, n, cell, i + 1), corner_of(mesh, n, cell, 0)),
                    sub(corner_of(mesh, n, cell, j + 1), corner_of(mesh, n, cell, 0)));
    g[i][3 + i] = 1;
    half[i] = g[i][i] / 2;
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      const long double factor = g[j][i] / g[i][i];
      for (int k = 0; j != i && k < 6; k++)
        g[j][k] -= factor * g[i][k];
    }
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      l[i] += g[i][3 + j] / g[i][i] * half[j];
      all += g[i][3 + j] / g[i][i];
    }
    r2 += l[i] * half[i];
    l0 -= l[i];
  }
  long double least = l0 / sqrtl(all * r2);
  for (int i = 0; i < n; i++)
    least = fminl(least, l[i] / sqrtl(g[i][3 + i] / g[i][i] * r2));
  return isfinite(least) ? (double)least : -1;
}

int count_under(const wc_mesh *mesh, int dimension, double h_over_r) {
  int count = 0;
  for (wc_index c = 0; c < mesh->element_count[dimension]; c++)
    count += least_h_over_r(mesh, dimension, c) <= h_over_r;
  return count;
}

typedef struct side {
  wc_index v[3];
  int sign;
} side;

static int compare_sides(const void *a, const void *b) {
  return memcmp(a, b, 3 * sizeof(wc_index));
}

double boundary_measure(const wc_mesh *mesh, int dimension) {
  const int n = dimension + 1, count = n * mesh->element_count[dimension];
  side *sides = calloc(count + 1, sizeof *sides);
  for (int k = 0; k < count; k++) {
    side *s = sides + k;
    s->sign = k % n % 2 ? -1 : 1;
    for (int i = 0; i < dimension; i++) {
      s->v[i] = mesh->corners[dimension][k - k % n + i + (i >= k % n)];
      for (int j = i; j > 0 && s->v[j - 1] > s->v[j]; j--)
        *s = (side){{s->v[j == 1], s->v[j == 1 ? 0 : 2], s->v[j == 1 ? 2 : 1]}, -s->sign};
    }
  }
  qsort(sides, count, sizeof *sides, compare_sides);
  double sum = 0;
  for (const side *s = sides; s < sides + count; s++) {
    if (compare_sides(s, s + 1) == 0) {
      assert_int_equal(s[0].sign, -s[1].sign);
      s++;
      assert_true(compare_sides(s, s + 1) != 0);
      continue;
    }
    const vec x = vec_at(mesh->points, s->v[0]), a = sub(vec_at(mesh->points, s->v[1]), x);
    sum += dimension == 2 ? norm(a) : norm(cross(a, sub(vec_at(mesh->points, s->v[2]), x))) / 2;
  }
  free(sides);
  return sum;
}

bool same_meshes(const wc_mesh *a, const wc_mesh *b) {
  bool same = a->point_count == b->point_count &&
              !memcmp((const char *)a->points, b->points, 3 * sizeof(double) * a->point_count);
  for (int d = 0; d < 4; d++)
    same = same && a->element_count[d] == b->element_count[d] &&
           (a->element_count[d] == 0 || !memcmp(a->corners[d], b->corners[d],
                                                (d + 1) * sizeof(wc_index) * a->element_count[d]));
  return same;
}

static int is_enough(void *remaining_allowed, double fraction, int64_t remaining) {
  return fraction > 0 && remaining <= *(const int64_t *)remaining_allowed;
}

wc_options until(const int64_t *remaining) {
  wc_options options = wc_default_options();
  options.progress = is_enough;
  options.progress_context = (void *)remaining;
  return options;
}

static void check_sources(const sample *s, const wc_result *r) {
  const wc_mesh *mesh = r->mesh;
  for (wc_index p = 0, moved = 0; p < mesh->point_count; p++) {
    const vec x = vec_at(mesh->points, p);
    if (moved < r->moved_count && r->moved_points[moved] == p)
      moved++;
    else
      assert_true(r->point_source[p] != WC_NONE &&
                  vec_equal(x, vec_at(s->points, r->point_source[p])));
  }
  for (int d = 0; d <= s->dimension; d++)
    for (wc_index e = 0; e < mesh->element_count[d]; e++)
      assert_int_equal(mesh->labels[d][e], s->labels[d][r->element_source[d][e]]);
}

wc_result *optimized(const sample *s, const wc_options *options) {
  wc_result *r;
  wc_error error;
  if (wc_optimize(&s->mesh, options, &r, &error) != WC_OK)
    fail_msg("%s", error.message);
  /* Cells within rounding of the threshold may count either way. */
  assert_in_range(r->not_well_centered, count_under(r->mesh, s->dimension, 0.5 * WC_RIGHT_ANGLE),
                  count_under(r->mesh, s->dimension, 1.5 * WC_RIGHT_ANGLE));
  assert_int_equal(r->changed, !same_meshes(&s->mesh, r->mesh));
  if (!options || options->power_count == 0)
    assert_true(r->not_well_centered <= r->not_well_centered_before);
  check_sources(s, r);
  return r;
}

wc_result *optimized_grid(const sample *s, const wc_options *options) {
  wc_result *r = optimized(s, options);
  const int n = s->dimension;
  for (wc_index c = 0; c < r->mesh->element_count[n]; c++)
    assert_true(measure_of(r->mesh, n, c) > 0);
  assert_near(boundary_measure(r->mesh, n), 2 * n, 1e-12);
  assert_near(measure_of_label(r->mesh, n, 0) + measure_of_label(r->mesh, n, 1), 1, 1e-12);
  for (wc_index m = 0; m < r->moved_count; m++) {
    vec sum = {0, 0, 0};
    for (int i = 0; i <= n; i++) {
      assert_true(r->moved_weights[4 * m + i] > -1e-8);
      sum = add_scaled(sum, r->moved_weights[4 * m + i],
                       corner_of(&s->mesh, n, r->moved_cells[m], i));
    }
    assert_near(norm(sub(sum, vec_at(r->mesh->points, r->moved_points[m]))), 0, 1e-13);
  }
  return r;
}

void assert_same_on_threads(const sample *s, wc_options options, int threads,
                            const wc_result *expected) {
  options.threads = threads;
  wc_result *r = optimized(s, &options);
  assert_true(same_meshes(expected->mesh, r->mesh));
  wc_result_free(r);
}
