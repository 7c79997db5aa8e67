/* The metrics, against closed forms and theorems. */
#include "support.h"

#include "measure/weights.h"

TEST(h_over_r_of_a_triangle_is_the_cosine) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 200; trial++) {
    const vec x[3] = {random_vec(&seed), random_vec(&seed), random_vec(&seed)};
    double corners[9], q[3];
    for (int i = 0; i < 3; i++)
      vec_store(corners, i, x[i]);
    assert_int_equal(wc_simplex_measure(2, 3, corners, NULL, NULL, q, NULL), WC_OK);
    for (int i = 0; i < 3; i++)
      assert_near(q[i], dot(unit(sub(x[(i + 1) % 3], x[i])), unit(sub(x[(i + 2) % 3], x[i]))),
                  1e-10);
  }
}

TEST(regular_simplices_have_one_over_n) {
  for (int n = 1; n <= 6; n++) {
    double corners[49] = {0}, center[7], radius, q[7];
    int complete;
    for (int i = 0; i <= n; i++)
      corners[(n + 2) * i] = 1;
    assert_int_equal(wc_simplex_measure(n, n + 1, corners, center, &radius, q, NULL), WC_OK);
    assert_near(radius, sqrt(n / (n + 1.0)), 1e-14);
    for (int i = 0; i <= n; i++) {
      assert_near(q[i], 1.0 / n, 1e-14);
      assert_near(center[i], 1.0 / (n + 1), 1e-14);
    }
    assert_near(wc_simplex_deviation(n, q, 0.5), fabs(1.0 / n - 0.5), 1e-14);
    assert_near(wc_simplex_energy(n, q, 4), (n + 1) * pow(2.0 / n - 1, 4), 1e-13);
    assert_int_equal(wc_simplex_is_well_centered(n, n + 1, corners, 0, &complete, NULL), WC_OK);
    assert_true(complete);
  }
}

/* h/R is positive at a corner just if it lies outside the least ball through the opposite facet. */
TEST(the_equatorial_ball_gives_the_sign) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 2000; trial++) {
    const int n = 2 + trial % 4, m = n + trial % 3;
    double corners[6 * 7], center[7], radius, q[6], distance2 = 0;
    for (int i = 0; i < (n + 1) * m; i++)
      corners[i] = uniform(&seed);
    assert_int_equal(wc_simplex_measure(n, m, corners, NULL, NULL, q, NULL), WC_OK);
    assert_int_equal(wc_simplex_measure(n - 1, m, corners + m, center, &radius, NULL, NULL), WC_OK);
    for (int k = 0; k < m; k++)
      distance2 += (corners[k] - center[k]) * (corners[k] - center[k]);
    assert_int_equal(q[0] > 0, distance2 > radius * radius);
  }
}

TEST(flat_and_right_simplices_are_not_well_centered) {
  const double flat[] = {0, 0, 1, 1, 3, 3}, right[] = {0.1, 0.2, 0.4, 0.6, -0.3, 0.5};
  double q[3];
  int centered;
  assert_int_equal(wc_simplex_measure(2, 2, flat, NULL, NULL, q, NULL), WC_OK);
  assert_true(q[0] == -1 && q[1] == -1 && q[2] == -1);
  assert_int_equal(wc_simplex_is_well_centered(2, 2, right, 2, &centered, NULL), WC_OK);
  assert_false(centered);
}

TEST(a_grid_of_right_triangles) {
  sample *s = grid(2, 4, 0, false);
  wc_summary summary = wc_default_summary();
  wc_fields fields = wc_default_fields();
  int64_t angles[4];
  fields.bin_count = 4;
  fields.angle_histogram = angles;
  assert_int_equal(wc_measure(&s->mesh, &fields, &summary, NULL), WC_OK);
  assert_int_equal(summary.not_well_centered, 32);
  assert_near(summary.min_angle, 45, 1e-12);
  assert_near(summary.max_angle, 90, 1e-12);
  assert_near(summary.std_angle, sqrt(450), 1e-11);
  assert_near(summary.mean_h_over_r, sqrt(2) / 3, 1e-14);
  assert_near(summary.e_p, 32 * (1 + 2 * pow(sqrt(2) - 1, 4)), 1e-12);
  assert_near(summary.e_infinity, 0.5, 1e-14);
  assert_near(summary.min_dual_edge_ratio, 0, 1e-14);
  assert_int_equal(summary.lonely_vertices, 2); /* the corners that have one triangle */
  assert_true(angles[0] == 0 && angles[1] == 64 && angles[2] == 32 && angles[3] == 0);
  free_sample(s);
}

TEST(fields_match_an_independent_solution) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, 5, 0.2, false);
    double q[750], centers[3 * 750], radii[750];
    wc_fields fields = wc_default_fields();
    fields.h_over_r = q;
    fields.circumcenter = centers;
    fields.circumradius = radii;
    assert_int_equal(wc_measure(&s->mesh, &fields, NULL, NULL), WC_OK);
    for (wc_index c = 0; c < s->mesh.element_count[n]; c++) {
      assert_near(q[c], least_h_over_r(&s->mesh, n, c), 1e-12);
      for (int i = 0; i <= n; i++)
        assert_near(norm(sub(corner_of(&s->mesh, n, c, i), vec_at(centers, c))), radii[c], 1e-12);
    }
    free_sample(s);
  }
}

TEST(a_well_centered_mesh_of_a_convex_domain_is_delaunay) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, n == 2 ? 10 : 4, 0.2, false);
    wc_result *r = optimized_grid(s, NULL);
    wc_summary summary = wc_default_summary();
    assert_int_equal(wc_measure(r->mesh, NULL, &summary, NULL), WC_OK);
    assert_int_equal(summary.not_well_centered, 0);
    assert_int_equal(summary.non_delaunay_facets + summary.wrong_side_facets, 0);
    for (wc_index c = 0; c < r->mesh->element_count[n]; c++) {
      double corners[12], center[3], radius;
      for (int i = 0; i <= n; i++)
        vec_store(corners, i, corner_of(r->mesh, n, c, i));
      wc_simplex_measure(n, 3, corners, center, &radius, NULL, NULL);
      for (wc_index p = 0; p < r->mesh->point_count; p++)
        assert_true(norm(sub(vec_at(r->mesh->points, p), vec_at(center, 0))) >
                    radius * (1 - 1e-12));
    }
    wc_result_free(r);
    free_sample(s);
  }
}

/* The summary finds its facets without the weights, and watches other edges. */
TEST(negative_weights_are_found_once_on_any_number_of_shards) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, n == 2 ? 150 : 20, 0.2, false);
    wc_summary summary = wc_default_summary();
    assert_int_equal(wc_measure(&s->mesh, NULL, &summary, NULL), WC_OK);
    assert_true(summary.negative_couplings > 0);
    wc_cell_view cells = view_of_mesh(&s->mesh, n);
    for (cells.threads = 1; cells.threads <= 9; cells.threads += 4) {
      wc_weights weights = {0};
      wc_watch_negative_parts(&weights, &cells);
      assert_true(wc_keep_negative(&weights, &cells));
      int64_t edges = 0;
      for (ptrdiff_t i = 0; i < weights.list.count; i++)
        edges += weights.list.at[i].corners[2] == WC_NONE;
      assert_int_equal(edges, summary.negative_couplings);
      assert_int_equal(n == 2 ? edges : weights.list.count - edges,
                       summary.non_delaunay_facets + summary.wrong_side_facets);
      free(weights.list.at);
    }
    free_sample(s);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(h_over_r_of_a_triangle_is_the_cosine),
      cmocka_unit_test(regular_simplices_have_one_over_n),
      cmocka_unit_test(the_equatorial_ball_gives_the_sign),
      cmocka_unit_test(flat_and_right_simplices_are_not_well_centered),
      cmocka_unit_test(a_grid_of_right_triangles),
      cmocka_unit_test(fields_match_an_independent_solution),
      cmocka_unit_test(negative_weights_are_found_once_on_any_number_of_shards),
      cmocka_unit_test(a_well_centered_mesh_of_a_convex_domain_is_delaunay)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
