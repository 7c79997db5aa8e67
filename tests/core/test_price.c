/* What a result may cost: in cells, in its shortest and longest edges, and in enclosed volume. */
#include "support.h"

static double edge_length(const wc_mesh *mesh, int dimension, wc_index element, int i, int j) {
  return norm(sub(corner_of(mesh, dimension, element, i), corner_of(mesh, dimension, element, j)));
}

static double shortest_edge(const wc_mesh *mesh, int dimension) {
  double shortest = INFINITY;
  for (wc_index c = 0; c < mesh->element_count[dimension]; c++)
    for (int i = 1; i <= dimension; i++)
      for (int j = 0; j < i; j++)
        shortest = fmin(shortest, edge_length(mesh, dimension, c, i, j));
  return shortest;
}

TEST(no_edge_is_made_shorter_than_min_edge) {
  for (int k = 0; k < 6; k++) {
    const int n = 2 + k % 2;
    sample *s = grid(n, n == 2 ? 6 : 2, 0.05, true);
    wc_options options = wc_default_options();
    options.seed = k;
    options.max_angle = 80;
    options.max_growth = 6;
    wc_result *unlimited = optimized_grid(s, &options);
    /* Halfway, so that the floor is in the way. */
    assert_true(shortest_edge(unlimited->mesh, n) < shortest_edge(&s->mesh, n));
    options.min_edge = (shortest_edge(unlimited->mesh, n) + shortest_edge(&s->mesh, n)) / 2;
    wc_result *r = optimized_grid(s, &options);
    assert_true(shortest_edge(r->mesh, n) >= options.min_edge);
    assert_true(2 * r->not_well_centered < r->not_well_centered_before);
    wc_result_free(unlimited);
    wc_result_free(r);
    free_sample(s);
  }
}

/* Its corner has 89 degrees, which one triangle can fill only by missing the target. */
TEST(the_shortest_edge_shrinks_at_most_threefold) {
  for (int seed = 0; seed < 8; seed++) {
    sample *s = grid(2, 3, 0.1, false);
    for (ptrdiff_t p = 0; p < s->mesh.point_count; p++)
      s->points[3 * p] += 0.0175 * s->points[3 * p + 1];
    wc_options options = wc_default_options();
    options.seed = seed;
    wc_result *r = optimized(s, &options);
    assert_int_equal(r->off_target, 0);
    assert_true(3 * shortest_edge(r->mesh, 2) >= shortest_edge(&s->mesh, 2));
    wc_result_free(r);
    free_sample(s);
  }
}

/* The points of `grid`, with each cube cut into four corners and the tetrahedron between them. */
static sample *five_in_a_cube(int n) {
  sample *points = grid(3, n, 0, false), *s = new_sample(3, 6 * n * n * n);
  for (wc_index p = 0; p < points->mesh.point_count; p++)
    add_point(s, vec_at(points->points, p));
  free_sample(points);
  for (int cube = 0; cube < n * n * n; cube++) {
    const int i = cube % n, j = cube / n % n, k = cube / n / n;
    wc_index v[8], middle[4], count = 0;
    for (int c = 0; c < 8; c++)
      v[c] = i + c % 2 + (n + 1) * (j + c / 2 % 2 + (n + 1) * (k + c / 4));
    for (int c = 0; c < 8; c++)
      if ((i + j + k + __builtin_popcount((unsigned)c)) % 2)
        middle[count++] = v[c];
      else
        add_element(s, 3, (wc_index[]){v[c], v[c ^ 1], v[c ^ 2], v[c ^ 4]}, 0);
    add_element(s, 3, middle, 0);
  }
  return s;
}

TEST(a_plain_grid_is_not_taken_for_a_thin_layer) {
  sample *s = five_in_a_cube(5);
  wc_result *r = optimized(s, NULL);
  assert_int_equal(r->not_well_centered, 0);
  assert_true(r->mesh->element_count[3] < 1.7 * s->mesh.element_count[3]);
  wc_result_free(r);
  free_sample(s);
}

TEST(a_face_keeps_its_resolution) {
  sample *s = grid(3, 6, 0.1, false);
  wc_dual *dual;
  assert_int_equal(wc_dual_create(&s->mesh, &dual, NULL), WC_OK);
  double given = 0, longest = 0;
  for (const wc_index *v = dual->corners[2]; v < dual->corners[2] + 3L * dual->count[2]; v += 3)
    if (s->points[3L * v[0]] + s->points[3L * v[1]] + s->points[3L * v[2]] == 0)
      add_element(s, 2, v, 1);
  wc_dual_free(dual);
  wc_result *r = optimized(s, NULL);
  for (int i = 0; i < 3; i++) {
    for (wc_index t = 0; t < s->mesh.element_count[2]; t++)
      given = fmax(given, edge_length(&s->mesh, 2, t, i, (i + 1) % 3));
    for (wc_index t = 0; t < r->mesh->element_count[2]; t++)
      longest = fmax(longest, edge_length(r->mesh, 2, t, i, (i + 1) % 3));
  }
  assert_true(given > 0 && longest <= 1.35 * given && r->not_well_centered == 0);
  wc_result_free(r);
  free_sample(s);
}

/* Of a convex surface round the origin, however its triangles are turned. */
static double enclosed_volume(const wc_mesh *mesh) {
  double volume = 0;
  for (wc_index t = 0; t < mesh->element_count[2]; t++)
    volume += fabs(
        dot(corner_of(mesh, 2, t, 0), cross(corner_of(mesh, 2, t, 1), corner_of(mesh, 2, t, 2))));
  return volume / 6;
}

/* A prism with needles for triangles, as a CAD program tessellates a cylinder. */
TEST(a_closed_surface_keeps_its_volume) {
  enum { SIDES = 24 };
  const double angle = 2 * acos(-1) / SIDES;
  sample *s = new_sample(2, 4 * SIDES);
  for (int i = 0; i < 2 * SIDES; i++)
    add_point(s, (vec){cos((i >> 1) * angle), sin((i >> 1) * angle), i % 2 ? 1 : -1});
  const wc_index bottom = add_point(s, (vec){0, 0, -1}), top = add_point(s, (vec){0, 0, 1});
  for (wc_index a = 0; a < 2 * SIDES; a += 2) {
    const wc_index b = (a + 2) % (2 * SIDES);
    add_element(s, 2, (wc_index[]){a, b, b + 1}, 0);
    add_element(s, 2, (wc_index[]){a, a + 1, b + 1}, 0);
    add_element(s, 2, (wc_index[]){a, b, bottom}, 0);
    add_element(s, 2, (wc_index[]){a + 1, b + 1, top}, 0);
  }
  for (int seed = 0; seed < 3; seed++) {
    wc_options options = wc_default_options();
    options.seed = seed;
    wc_result *r = optimized(s, &options);
    assert_int_equal(r->not_well_centered, 0);
    assert_near(enclosed_volume(r->mesh) / (SIDES * sin(angle)), 1, 0.02);
    wc_result_free(r);
  }
  free_sample(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(no_edge_is_made_shorter_than_min_edge),
                                     cmocka_unit_test(the_shortest_edge_shrinks_at_most_threefold),
                                     cmocka_unit_test(a_plain_grid_is_not_taken_for_a_thin_layer),
                                     cmocka_unit_test(a_face_keeps_its_resolution),
                                     cmocka_unit_test(a_closed_surface_keeps_its_volume)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
