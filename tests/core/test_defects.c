/* Defective input is named and left as it is, the rest is cured, and so is all once it is mended.
 */
#include "support.h"

enum { BOXES = 8, ROW = BOXES + 1 };

static bool has_cell(const wc_result *r, const sample *s, wc_index cell) {
  const int n = s->dimension;
  for (wc_index c = 0; c < r->mesh->element_count[n]; c++) {
    bool same = r->element_source[n][c] == cell;
    for (int i = 0; same && i <= n; i++)
      same = vec_equal(corner_of(r->mesh, n, c, i), corner_of(&s->mesh, n, cell, i));
    if (same)
      return true;
  }
  return false;
}

/* Cells remain only near the defect, of which `cell` is one. */
static void assert_defect(const sample *s, const char *cause, int64_t count, wc_index cell) {
  wc_result *r = optimized(s, NULL);
  assert_int_equal(r->place_count, 1);
  assert_string_equal(r->places[0]->cause, cause);
  assert_int_equal(r->defective, count);
  assert_true(has_cell(r, s, cell));
  assert_true(4 * (r->not_well_centered - count) < r->not_well_centered_before);
  wc_result_free(r);
}

static void assert_cured(sample *s) {
  wc_result *r = optimized(s, NULL);
  assert_true(r->defective == 0 && r->not_well_centered == 0 && r->place_count == 0);
  wc_result_free(r);
  free_sample(s);
}

/* Splits a triangle at a point of the edge opposite its corner i. */
static void split(sample *s, wc_index cell, int i, wc_index point) {
  wc_index *v = s->corners[2] + 3 * cell;
  add_element(s, 2, (wc_index[]){v[i], point, v[(i + 2) % 3]}, 0);
  v[(i + 2) % 3] = point;
}

TEST(a_hanging_node_is_found) {
  sample *s = grid(2, BOXES, 0, false);
  const wc_index cell = 2 * (3 * BOXES + 3);
  const wc_index middle = add_point(s, (vec){3.5 / BOXES, 3.5 / BOXES, 0});
  split(s, cell, 1, middle);
  assert_defect(s, "not conforming", 3, cell + 1);
  split(s, cell + 1, 0, middle);
  assert_cured(s);
}

TEST(crossing_diagonals_are_found) {
  sample *s = new_sample(3, 4);
  for (int i = 0; i < 4; i++)
    add_point(s, (vec){cos(i * WC_PI / 2), sin(i * WC_PI / 2), 0});
  add_point(s, (vec){0, 0, 1});
  add_point(s, (vec){0, 0, -1});
  for (int i = 0; i < 4; i++)
    add_element(s, 3, (wc_index[]){i, (i + 1) % 4, (i + 2) % 4, 4 + i % 2}, 0);
  add_element(s, 2, (wc_index[]){0, 1, 4}, 3);
  wc_result *r = optimized(s, NULL);
  assert_true(r->defective == 4 && !r->changed);
  assert_string_equal(r->places[0]->cause, "not conforming");
  assert_null(strstr(r->trace, "pass 1"));
  wc_result_free(r);
  free_sample(s);
}

TEST(a_crack_is_no_defect) {
  sample *s = grid(2, BOXES, 0, false);
  const wc_index point = 4 * ROW + 4, copy = add_point(s, vec_at(s->points, point));
  for (int i = 0; i < 3 * BOXES * BOXES; i++) /* the corners of the lower half */
    s->corners[2][i] = s->corners[2][i] == point ? copy : s->corners[2][i];
  assert_cured(s);
}

TEST(cells_that_wrap_round_are_found) {
  for (int turned = 0; turned < 2; turned++) {
    sample *s = grid(2, BOXES, 0, false);
    for (int i = 0; i < 6 * BOXES * BOXES; i++)
      s->corners[2][i] -= s->corners[2][i] % ROW == BOXES ? BOXES : 0;
    /* The signed areas cancel, so the orientation must not come from their sum. */
    for (wc_index p = 0; turned && p < ROW * ROW; p++)
      s->points[3 * p + 1] *= -1;
    assert_defect(s, "wrapped", 2 * BOXES, 2 * BOXES - 1);
    free_sample(s);
  }
  sample *s = grid(2, BOXES, 0, false);
  s->mesh.transforms = (const double[]){1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0};
  s->mesh.transform_count = 1;
  for (wc_index p = 0; p < ROW * ROW; p += ROW)
    add_link(s, p, p + BOXES, 0);
  assert_cured(s);
}

TEST(tetrahedra_may_wrap_round_along_two_axes) {
  sample *s = grid(3, 4, 0, false);
  for (wc_index *v = s->corners[3]; v < s->corners[3] + 4 * 6 * 64; v++)
    *v -= (*v % 5 == 4 ? 4 : 0) + (*v / 5 % 5 == 4 ? 20 : 0);
  const wc_options options = until(&(int64_t){INT64_MAX});
  wc_result *r = optimized(s, &options);
  assert_int_equal(r->defective, 6 * 4 * (16 - 9));
  assert_string_equal(r->places[0]->cause, "wrapped");
  wc_result_free(r);
  free_sample(s);
}

TEST(a_point_far_out_of_place_is_not_taken_for_wrapping) {
  sample *s = grid(2, BOXES, 0, false);
  s->points[3 * (4 * ROW + 1)] = 0.9;
  wc_options options = wc_default_options();
  options.keep_connectivity = 1;
  s->point_flags[4 * ROW + 1] = WC_POINT_FIXED;
  wc_result *r = optimized(s, &options);
  assert_string_equal(r->places[0]->cause, "inverted");
  wc_result_free(r);
  s->point_flags[4 * ROW + 1] = 0;
  assert_cured(s);
}

TEST(a_region_without_thickness_is_found) {
  sample *s = grid(2, BOXES, 0, false);
  const wc_index under = add_point(s, (vec){3.5 / BOXES, -1e-9, 0});
  const wc_index flat = add_element(s, 2, (wc_index[]){3, under, 4}, 1);
  assert_defect(s, "flat", 1, flat);
  s->mesh.element_count[2]--;
  assert_cured(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_hanging_node_is_found),
      cmocka_unit_test(crossing_diagonals_are_found),
      cmocka_unit_test(a_crack_is_no_defect),
      cmocka_unit_test(cells_that_wrap_round_are_found),
      cmocka_unit_test(tetrahedra_may_wrap_round_along_two_axes),
      cmocka_unit_test(a_point_far_out_of_place_is_not_taken_for_wrapping),
      cmocka_unit_test(a_region_without_thickness_is_found),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
