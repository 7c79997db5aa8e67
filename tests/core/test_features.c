/* What survives the optimizer: interfaces, tags, periodicity, curved shapes and orientations. */
#include "support.h"

static const int64_t ANY = INT64_MAX;

TEST(interfaces_and_tagged_elements_stay) {
  for (int n = 2; n <= 3; n++) {
    const int boxes = n == 2 ? 10 : 4, diagonal = boxes + 2 + (n == 3) * (boxes + 1) * (boxes + 1);
    sample *s = grid(n, boxes, 0, true);
    for (int i = 0; i < boxes / 2; i++)
      add_element(s, 1, (wc_index[]){i * diagonal, (i + 1) * diagonal}, 7);
    const wc_index well = (boxes - 1) * diagonal;
    add_element(s, 0, &well, 9);
    const int64_t enough = n == 2 ? 0 : s->mesh.element_count[n] / 10;
    const wc_options options = until(&enough);
    wc_result *r = optimized_grid(s, &options);
    assert_true(r->not_well_centered <= enough);
    assert_near(measure_of_label(r->mesh, n, 1), 0.5, 1e-12);
    assert_near(measure_of_label(r->mesh, 1, 7), sqrt(n) / 2, 1e-12);
    for (wc_index c = 0; c < r->mesh->element_count[n]; c++)
      for (int i = 0; i <= n; i++)
        assert_true((corner_of(r->mesh, n, c, i).x - 0.5) * (r->mesh->labels[n][c] - 0.5) >= 0);
    assert_true(vec_equal(corner_of(r->mesh, 0, 0, 0), vec_at(s->points, well)));
    for (wc_index e = 0; e < r->mesh->element_count[1]; e++) {
      const vec x = corner_of(r->mesh, 1, e, 0);
      double weights[2];
      wc_index source;
      assert_int_equal(wc_result_locate(r, 1, e, (double[]){x.x, x.y, x.z}, &source, weights, NULL),
                       WC_OK);
      assert_near((source + weights[1]) / boxes, x.y, 1e-12);
      assert_true(corner_of(r->mesh, 1, e, 1).x > x.x);
    }
    wc_result_free(r);
    free_sample(s);
  }
}

static int count_matches(const wc_mesh *mesh, vec place) {
  int count = 0;
  for (wc_index p = 0; p < mesh->point_count; p++)
    count += norm(sub(vec_at(mesh->points, p), place)) < 1e-13;
  return count;
}

TEST(periodic_sides_still_match) {
  static const double shifts[] = {1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0,
                                  1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 0};
  for (int n = 2; n <= 3; n++) {
    const int boxes = n == 2 ? 9 : 4;
    sample *s = grid(n, boxes, 0, false);
    s->mesh.transforms = shifts;
    s->mesh.transform_count = 2;
    for (wc_index p = 0; p < s->mesh.point_count; p++) {
      if (s->points[3 * p] == 0)
        add_link(s, p, p + boxes, 0);
      if (s->points[3 * p + 1] == 0)
        add_link(s, p, p + boxes * (boxes + 1), 1);
    }
    const int64_t enough = n == 2 ? 0 : s->mesh.element_count[n] / 10;
    const wc_options options = until(&enough);
    wc_result *r = optimized_grid(s, &options);
    assert_true(r->not_well_centered <= enough);
    int pairs = 0;
    for (wc_index p = 0; p < r->mesh->point_count; p++)
      for (int axis = 0; axis < 2; axis++) {
        const double at = r->mesh->points[3 * p + axis];
        const vec across = scale(1 - 2 * at, (vec){axis == 0, axis == 1, 0});
        pairs += at == 0;
        if (at == 0 || at == 1)
          assert_int_equal(count_matches(r->mesh, add(vec_at(r->mesh->points, p), across)), 1);
      }
    assert_int_equal(r->mesh->link_count, pairs);
    wc_result_free(r);
    free_sample(s);
  }
}

/* Each point of one side is a copy of the last, which makes an orbit too long to follow. */
TEST(a_long_periodic_chain_stays_put) {
  for (int boxes = 20; boxes <= 40; boxes += 20) {
    sample *strip = grid(2, boxes, 0, false);
    strip->mesh.element_count[2] = 2 * boxes;
    strip->mesh.transforms = (const double[]){1, 0, 0, 1.0 / boxes, 0, 1, 0, 0, 0, 0, 1, 0};
    strip->mesh.transform_count = 1;
    for (wc_index p = 0; p <= boxes; p++) {
      vec_store(strip->points, boxes + 1 + p,
                scale(1.0 / boxes, (vec){p - 0.5, p == boxes - 1 ? 0.3 : 0.866, 0}));
      if (p < boxes)
        add_link(strip, p, p + 1, 0);
    }
    const wc_options options = until(&ANY);
    wc_result *r = optimized(strip, &options);
    assert_true(r->not_well_centered_before > 0);
    assert_memory_equal(r->mesh->points, strip->points, 3 * sizeof(double) * (boxes + 1));
    wc_result_free(r);
    free_sample(strip);
  }
}

static int onto_sphere(void *context, int dimension, wc_index element, const double *weights,
                       double point[3]) {
  (void)dimension, (void)element, (void)weights;
  vec_store(point, 0, unit(vec_at(point, 0)));
  return !context || point[2] < 0.5;
}

/* With a true shape, with one that cannot be found near a pole, and with the input's facets. */
TEST(a_sphere_stays_a_sphere) {
  for (int variant = 0; variant < 3; variant++) {
    sample *s = sphere(8);
    s->mesh.project = onto_sphere;
    s->mesh.project_context = variant == 1 ? s : NULL;
    memset(s->flags[2], variant < 2 ? WC_ELEMENT_CURVED : 0, s->mesh.element_count[2]);
    const wc_options options = variant == 1 ? until(&ANY) : wc_default_options();
    wc_result *r = optimized(s, &options);
    assert_true(variant == 1 ? r->changed : r->off_target == 0);
    assert_true(boundary_measure(r->mesh, 2) == 0);
    assert_int_equal(2 * r->mesh->point_count, r->mesh->element_count[2] + 4);
    assert_near(measure_of_label(r->mesh, 2, 0) / measure_of_label(&s->mesh, 2, 0), 1, 0.02);
    for (wc_index m = 0; m < r->moved_count; m++) {
      const vec x = vec_at(r->mesh->points, r->moved_points[m]);
      vec on_facet = {0, 0, 0};
      for (int i = 0; i < 3; i++)
        on_facet = add_scaled(on_facet, r->moved_weights[4 * m + i],
                              corner_of(&s->mesh, 2, r->moved_cells[m], i));
      assert_near(variant < 2 ? norm(x) - 1 : norm(sub(x, on_facet)), 0, 1e-14);
    }
    wc_result_free(r);
    free_sample(s);
  }
}

/* Its area may move towards the circle's, and not away. */
TEST(a_coarse_disk_keeps_its_area) {
  for (int variant = 0; variant < 6; variant++) {
    const int corners = 8 + variant / 2 * 2;
    sample *s = new_sample(2, corners);
    for (int i = 0; i < corners; i++) {
      const double angle = 2 * WC_PI * (i + 0.45 * (i % 2)) / corners;
      add_point(s, (vec){cos(angle), sin(angle), 0});
      add_element(s, 2, (wc_index[]){i, (i + 1) % corners, corners}, 0);
      s->flags[1][add_element(s, 1, (wc_index[]){i, (i + 1) % corners}, 0)] = WC_ELEMENT_CURVED;
    }
    add_point(s, (vec){0, 0, 0});
    s->mesh.project = onto_sphere;
    wc_options options = wc_default_options();
    options.powers = (const double[]){4};
    options.power_count = variant % 2;
    options.keep_connectivity = 1;
    wc_result *r = optimized(s, &options);
    const double area = measure_of_label(r->mesh, 2, 0);
    assert_true(area >= 0.98 * measure_of_label(&s->mesh, 2, 0) && area <= WC_PI);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(a_crease_stays) {
  sample *s = grid(2, 10, 0, false);
  for (wc_index p = 0; p < s->mesh.point_count; p++)
    s->points[3 * p + 2] = fabs(s->points[3 * p] - 0.5);
  wc_result *r = optimized(s, NULL);
  assert_int_equal(r->off_target, 0);
  assert_near(measure_of_label(r->mesh, 2, 0), sqrt(2), 1e-12);
  wc_result_free(r);
  free_sample(s);
}

TEST(orientations_come_back_as_they_came) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, n == 2 ? 8 : 2, 0.1, true);
    for (wc_index c = 0; c < s->mesh.element_count[n]; c++) {
      wc_index *v = s->corners[n] + (n + 1) * c, first = v[0];
      v[0] = v[s->labels[n][c]];
      v[s->labels[n][c]] = first;
    }
    const wc_options options = until(&ANY);
    wc_result *r = optimized(s, &options);
    assert_true(r->changed);
    for (wc_index c = 0; c < r->mesh->element_count[n]; c++)
      assert_int_equal(measure_of(r->mesh, n, c) < 0, r->mesh->labels[n][c]);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(flagged_points_stay) {
  static const uint8_t flags[] = {WC_POINT_FIXED, WC_POINT_FROZEN, WC_POINT_CUT};
  for (int k = 0; k < 3; k++) {
    sample *s = grid(2, 10, 0.2, false);
    memset(s->point_flags, flags[k], 11); /* the side y = 0 */
    wc_result *r = optimized_grid(s, NULL);
    assert_memory_equal(r->mesh->points, s->points, 33 * sizeof(double));
    for (wc_index p = 11; k > 0 && p < r->mesh->point_count; p++)
      assert_true(r->mesh->points[3 * p + 1] > 0);
    assert_true(r->not_well_centered <= (k < 2 ? 0 : 20));
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(inverted_and_flat_cells_are_mended) {
  for (int variant = 0; variant < 4; variant++) {
    const int n = 2 + variant / 2, middle = n == 2 ? 12 : 62;
    sample *s = grid(n, 4, 0, false);
    s->points[3 * middle] += variant % 2 ? 0.25 : 0.35;
    const wc_options options = until(&ANY);
    wc_result *r = optimized(s, &options);
    assert_int_equal(r->defective, 0);
    for (wc_index c = 0; c < r->mesh->element_count[n]; c++)
      assert_true(measure_of(r->mesh, n, c) > 0);
    assert_near(measure_of_label(r->mesh, n, 0), 1, 1e-12);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(what_cannot_be_mended_is_named_and_the_rest_optimized) {
  sample *s = grid(2, 10, 0.1, false);
  const wc_index first = add_point(s, (vec){2, 0, 0});
  add_point(s, (vec){3, 0, 0});
  add_point(s, (vec){4, 0, 0});
  add_element(s, 2, (wc_index[]){first, first + 1, first + 2}, 0);
  wc_result *r = optimized(s, NULL);
  assert_true(r->defective == 1 && r->not_well_centered == 1);
  assert_says(r->report, "triangle 200");
  wc_result_free(r);
  free_sample(s);
}

TEST(loose_lines_pin_their_ends_and_nothing_else) {
  sample *s = new_sample(2, 2);
  add_point(s, (vec){0, 0, 0});
  add_point(s, (vec){1, 0, 0});
  add_point(s, (vec){0.5, 0.1, 0});
  add_element(s, 2, (wc_index[]){0, 1, 2}, 0);
  for (wc_index end = 0; end < 2; end++)
    add_element(s, 1, (wc_index[]){end, add_point(s, (vec){end, -1, 0})}, 3);
  wc_result *r = optimized(s, NULL);
  assert_int_equal(r->not_well_centered, 0);
  assert_near(measure_of_label(r->mesh, 1, 3), 2, 0);
  wc_result_free(r);
  free_sample(s);
}

TEST(duplicates_follow_their_twins) {
  sample *s = grid(2, 6, 0.2, false);
  for (wc_index c = 0; c < 72; c++)
    add_element(s, 2, s->corners[2] + 3 * c, 5);
  wc_result *r = optimized(s, NULL);
  assert_true(r->duplicates == 72 && r->off_target == 0);
  assert_near(measure_of_label(r->mesh, 2, 0), 1, 1e-12);
  assert_near(measure_of_label(r->mesh, 2, 5), 1, 1e-12);
  wc_result_free(r);
  free_sample(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(interfaces_and_tagged_elements_stay),
      cmocka_unit_test(periodic_sides_still_match),
      cmocka_unit_test(a_sphere_stays_a_sphere),
      cmocka_unit_test(a_long_periodic_chain_stays_put),
      cmocka_unit_test(a_coarse_disk_keeps_its_area),
      cmocka_unit_test(a_crease_stays),
      cmocka_unit_test(orientations_come_back_as_they_came),
      cmocka_unit_test(flagged_points_stay),
      cmocka_unit_test(inverted_and_flat_cells_are_mended),
      cmocka_unit_test(what_cannot_be_mended_is_named_and_the_rest_optimized),
      cmocka_unit_test(loose_lines_pin_their_ends_and_nothing_else),
      cmocka_unit_test(duplicates_follow_their_twins)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
