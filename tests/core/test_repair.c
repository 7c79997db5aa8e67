/* What the optimizer reaches, and what it leaves alone. */
#include "support.h"

static const double COS_85 = 0.0871557;

TEST(grids_reach_the_target_and_then_stay) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, n == 2 ? 16 : 4, n == 2 ? 0 : 0.15, false);
    wc_result *r = optimized_grid(s, NULL);
    assert_int_equal(count_under(r->mesh, n, n == 2 ? COS_85 : 0.0199999), 0);
    assert_int_equal(r->ending, WC_ENDED_ON_TARGET);
    sample *again = copy_of(r->mesh, n);
    wc_result *second = optimized(again, NULL);
    assert_false(second->changed);
    wc_result_free(second);
    wc_result_free(r);
    free_sample(again);
    free_sample(s);
  }
}

TEST(a_tight_target) {
  sample *s = grid(2, 12, 0.2, false);
  wc_options options = wc_default_options();
  options.max_angle = 75;
  wc_result *r = optimized_grid(s, &options);
  assert_int_equal(count_under(r->mesh, 2, 0.258819), 0);
  wc_result_free(r);
  free_sample(s);
}

TEST(a_target_out_of_reach_spoils_nothing) {
  sample *s = grid(2, 6, 0.2, false);
  wc_options options = wc_default_options();
  options.max_angle = 62;
  wc_result *r = optimized_grid(s, &options);
  assert_true(r->off_target > 0);
  assert_int_equal(count_under(r->mesh, 2, 0.258819), 0);
  wc_result_free(r);
  free_sample(s);
}

static bool is_on_boundary(int dimension, vec x) {
  return x.x * (1 - x.x) * x.y * (1 - x.y) * (dimension == 3 ? x.z * (1 - x.z) : 1) == 0;
}

static int count_on_boundary(const wc_mesh *mesh, int dimension) {
  int count = 0;
  for (wc_index p = 0; p < mesh->point_count; p++)
    count += is_on_boundary(dimension, vec_at(mesh->points, p));
  return count;
}

TEST(keeping_connectivity_or_boundary) {
  for (int variant = 0; variant < 6; variant++) {
    const int n = 2 + variant / 3;
    /* With both options only the inner vertices are free, and eight of them may cure nothing. */
    sample *s = grid(n, n == 2 ? 8 : 5, 0.2, false);
    const int64_t enough = n == 2 ? 0 : INT64_MAX;
    wc_options options = until(&enough);
    options.keep_connectivity = variant % 3 != 0;
    options.keep_boundary = variant % 3 != 1;
    wc_result *r = optimized_grid(s, &options);
    assert_true(r->not_well_centered < r->not_well_centered_before);
    if (options.keep_connectivity)
      assert_memory_equal(r->mesh->corners[n], s->corners[n],
                          (n + 1) * sizeof(wc_index) * s->mesh.element_count[n]);
    for (wc_index m = 0; options.keep_boundary && m < r->moved_count; m++)
      assert_false(is_on_boundary(n, vec_at(r->mesh->points, r->moved_points[m])));
    if (options.keep_boundary)
      assert_int_equal(count_on_boundary(r->mesh, n), count_on_boundary(&s->mesh, n));
    if (n == 2 && r->not_well_centered > 0)
      assert_says(r->report,
                  options.keep_connectivity ? "KeepConnectivity = 0" : "KeepBoundary = 0");
    wc_result_free(r);
    free_sample(s);
  }
}

/* By symmetry, every E_p is least with the hub of a regular hexagon in the middle. */
TEST(powers_find_the_minimum) {
  static const double powers[] = {1.5, 4, 16, WC_MAX_POWER};
  for (int i = 0; i < 4; i++) {
    sample *s = new_sample(2, 6);
    add_point(s, (vec){0.7, 0.3, 0});
    for (int k = 0; k < 6; k++) {
      add_point(s, (vec){cos(k * WC_PI / 3), sin(k * WC_PI / 3), 0});
      add_element(s, 2, (wc_index[]){0, 1 + k, 1 + (k + 1) % 6}, 0);
    }
    wc_options options = wc_default_options();
    options.keep_boundary = options.keep_connectivity = options.power_count = 1;
    options.powers = powers + i;
    options.barrier = i == 1 ? 0 : options.barrier;
    wc_result *r = optimized(s, &options);
    assert_int_equal(r->moved_count, 1);
    assert_near(norm(vec_at(r->mesh->points, 0)), 0, 5e-3);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(no_barrier_inverts_nothing) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, 6, 0.22, false);
    wc_options options = wc_default_options();
    options.keep_boundary = options.keep_connectivity = 1;
    options.powers = (const double[]){2, 64};
    options.power_count = 2;
    options.barrier = 0;
    wc_result_free(optimized_grid(s, &options));
    free_sample(s);
  }
}

TEST(rotation_scale_and_offset_do_not_matter) {
  const vec a = unit((vec){1, 2, 3}), b = unit(cross(a, (vec){0, 1, 0})), c = cross(a, b);
  const double factors[] = {1, 1e8, 1e-8, 1}, offsets[] = {0, 0, 0, 4e6};
  for (int variant = 0; variant < 8; variant++) {
    const int n = 2 + variant / 4;
    const double factor = factors[variant % 4], offset = offsets[variant % 4];
    sample *s = grid(n, n == 2 ? 10 : 3, 0.15, false);
    wc_summary before = wc_default_summary(), after = before;
    wc_measure(&s->mesh, NULL, &before, NULL);
    for (wc_index p = 0; p < s->mesh.point_count; p++) {
      const vec x = scale(factor, vec_at(s->points, p));
      vec_store(s->points, p, (vec){dot(a, x) + offset, dot(b, x) + offset, dot(c, x)});
    }
    wc_measure(&s->mesh, NULL, &after, NULL);
    assert_near(after.e_p, before.e_p, 1e-6 * before.e_p);
    wc_result *r = optimized(s, NULL);
    assert_int_equal(r->not_well_centered, 0);
    assert_near(measure_of_label(r->mesh, n, 0) / pow(factor, n), 1, offset ? 1e-7 : 1e-12);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(threads_change_nothing) {
  sample *s = grid(2, 128, 0.2, true);
  wc_options options = wc_default_options();
  options.powers = (const double[]){4};
  options.power_count = options.threads = 1;
  options.iterations = 5;
  wc_result *one = optimized_grid(s, &options);
  assert_same_on_threads(s, options, 3, one);
  wc_result_free(one);
  free_sample(s);
}

TEST(far_parts_do_not_move) {
  sample *first = grid(2, 40, 0.2, false);
  wc_result *good = optimized(first, NULL);
  sample *s = copy_of(good->mesh, 2);
  wc_index *v = s->corners[2];
  while (norm(sub(vec_at(s->points, *v), (vec){0.5, 0.5, 0})) > 0.05)
    v += 3;
  const vec from = vec_at(s->points, v[0]);
  vec_store(s->points, v[0], add_scaled(from, 0.6, sub(vec_at(s->points, v[1]), from)));
  wc_result *r = optimized_grid(s, NULL);
  assert_true(r->not_well_centered_before > 0 && r->off_target == 0);
  for (wc_index m = 0; m < r->moved_count; m++)
    assert_true(norm(sub(vec_at(r->mesh->points, r->moved_points[m]), from)) < 0.15);
  wc_result_free(r);
  wc_result_free(good);
  free_sample(s);
  free_sample(first);
}

TEST(hard_polygons_become_acute) {
  static const double shapes[][8] = {
      {0, 0, 1, 0, 0.5, 0.1, NAN},     /* a flat ear */
      {0, 0, 1, 0, 1, 0.0349208, NAN}, /* a wedge of 2 degrees */
      {0, 0, 30, 0, 30, 1, 0, 1},      /* a channel */
      {0, 0, 1, 0, 1.001, 0.001, 0, 1} /* a tiny side */
  };
  wc_options options = wc_default_options();
  for (; options.seed < 12; options.seed++) {
    const int64_t k = options.seed % 4;
    sample *s = new_sample(2, 2);
    for (int i = 0; i < 4 && !isnan(shapes[k][2 * i]); i++) {
      add_point(s, (vec){shapes[k][2 * i], shapes[k][2 * i + 1], 0});
      if (i >= 2)
        add_element(s, 2, (wc_index[]){0, i - 1, i}, 0);
    }
    wc_result *r = optimized(s, &options);
    assert_int_equal(r->not_well_centered, 0);
    assert_near(measure_of_label(r->mesh, 2, 0), measure_of_label(&s->mesh, 2, 0), 1e-12);
    assert_near(boundary_measure(r->mesh, 2), boundary_measure(&s->mesh, 2), 1e-11);
    if (k == 1)
      assert_says(r->report, "wedge");
    wc_result_free(r);
    free_sample(s);
  }
}

/* The sections have angles of 116 and 92 degrees. One cell can fill such a tip, but not two. */
TEST(narrow_tips_with_obtuse_sections_are_centered) {
  static const vec bases[] = {{0.38, 0.3, 0}, {0.2, 0.38, 0}};
  wc_options options = wc_default_options();
  for (; options.seed < 6; options.seed++) {
    const int64_t k = options.seed % 2;
    sample *s = new_sample(3, 1);
    const vec corners[] = {{0, 0, 0}, {1, 0, 0}, bases[k], {0.5, 0.1, 2.5}};
    for (int i = 0; i < 4; i++)
      add_point(s, corners[i]);
    add_element(s, 3, (wc_index[]){0, 1, 2, 3}, 0);
    wc_result *r = optimized(s, &options);
    assert_int_equal(count_under(r->mesh, 3, 1e-9), 0);
    assert_near(measure_of_label(r->mesh, 3, 0), bases[k].y * 2.5 / 6, 1e-12);
    wc_result_free(r);
    free_sample(s);
  }
}

/* Right triangles on a side that may not change: no search cures them, so none should go on. */
TEST(cells_that_a_cut_holds_back_take_no_further_pass) {
  sample *s = grid(2, 12, 0, false);
  for (wc_index p = 0; p < s->mesh.point_count; p++)
    s->point_flags[p] = s->points[3 * p] < 0.1 ? WC_POINT_CUT : 0;
  wc_result *r = optimized_grid(s, NULL);
  assert_true(r->not_well_centered >= 24);
  for (wc_index c = 0; c < r->mesh->element_count[2]; c++)
    assert_true(least_h_over_r(r->mesh, 2, c) > 0 || corner_of(r->mesh, 2, c, 0).x < 0.4);
  assert_null(strstr(r->trace, "pass 5,"));
  wc_result_free(r);
  free_sample(s);
}

static int64_t negative_weights(const wc_mesh *mesh) {
  wc_summary summary = wc_default_summary();
  assert_int_equal(wc_measure(mesh, NULL, &summary, NULL), WC_OK);
  return summary.negative_couplings + summary.non_delaunay_facets + summary.wrong_side_facets;
}

/* 0.2 is out of reach. */
TEST(asking_for_more_never_gives_less) {
  static const double margins[] = {0.02, 0.04, 0.2};
  sample *s = grid(3, 3, 0.15, false);
  for (int seed = 0; seed < 2; seed++) {
    wc_options options = wc_default_options();
    options.seed = seed;
    int under[3][2];
    for (int i = 0; i < 3; i++) {
      options.margin = margins[i];
      wc_result *r = optimized_grid(s, &options);
      assert_int_equal(negative_weights(r->mesh), 0);
      for (int k = 0; k < 2; k++) {
        under[i][k] = count_under(r->mesh, 3, margins[k] - 1e-9);
        assert_true(k >= i || under[i][k] <= under[i - 1][k]);
      }
      wc_result_free(r);
    }
    options.margin = margins[0];
    options.complete = 1;
    wc_summary summary = wc_default_summary();
    options.summary = &summary;
    wc_result *r = optimized_grid(s, &options);
    assert_true(count_under(r->mesh, 3, margins[0] - 1e-9) <= under[0][0]);
    assert_true(negative_weights(r->mesh) == 0 && summary.not_completely_well_centered == 0);
    wc_result_free(r);
  }
  free_sample(s);
}

/* One right triangle is a region of its own and frozen, so that no search can cure it. */
TEST(a_hopeless_cell_costs_only_its_neighbourhood) {
  sample *s = grid(2, 30, 0, false);
  for (int i = 0; i < 3; i++)
    s->point_flags[s->corners[2][i]] = WC_POINT_FROZEN;
  s->labels[2][0] = 1;
  for (int seed = 0; seed < 3; seed++) {
    wc_options options = wc_default_options();
    options.seed = seed;
    wc_result *r = optimized(s, &options);
    assert_in_range(r->not_well_centered, 1, 4);
    for (wc_index c = 0; c < r->mesh->element_count[2]; c++)
      assert_true(least_h_over_r(r->mesh, 2, c) > 1e-9 || norm(corner_of(r->mesh, 2, c, 0)) < 0.1);
    assert_true(r->mesh->element_count[2] < 1.2 * s->mesh.element_count[2]);
    wc_result_free(r);
  }
  free_sample(s);
}

TEST(each_seed_gives_a_mesh_of_its_own) {
  sample *s = grid(3, 3, 0.15, false);
  wc_options options = wc_default_options();
  wc_result *results[3];
  for (int i = 0; i < 3; i++) {
    options.seed = i / 2;
    results[i] = optimized_grid(s, &options);
  }
  assert_true(same_meshes(results[0]->mesh, results[1]->mesh));
  assert_false(same_meshes(results[0]->mesh, results[2]->mesh));
  for (int i = 0; i < 3; i++)
    wc_result_free(results[i]);
  free_sample(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(grids_reach_the_target_and_then_stay),
      cmocka_unit_test(a_tight_target),
      cmocka_unit_test(a_target_out_of_reach_spoils_nothing),
      cmocka_unit_test(keeping_connectivity_or_boundary),
      cmocka_unit_test(powers_find_the_minimum),
      cmocka_unit_test(no_barrier_inverts_nothing),
      cmocka_unit_test(rotation_scale_and_offset_do_not_matter),
      cmocka_unit_test(threads_change_nothing),
      cmocka_unit_test(far_parts_do_not_move),
      cmocka_unit_test(hard_polygons_become_acute),
      cmocka_unit_test(narrow_tips_with_obtuse_sections_are_centered),
      cmocka_unit_test(cells_that_a_cut_holds_back_take_no_further_pass),
      cmocka_unit_test(asking_for_more_never_gives_less),
      cmocka_unit_test(a_hopeless_cell_costs_only_its_neighbourhood),
      cmocka_unit_test(each_seed_gives_a_mesh_of_its_own)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
