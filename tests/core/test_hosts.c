/* What the hosts share: the table of options, periodic sides, CAD, and the sources of codes. */
#include "support.h"

static const wc_option_info *option_called(const char *name) {
  int i = 0;
  while (wc_option(i) && strcmp(wc_option(i)->name, name) != 0)
    i++;
  assert_non_null(wc_option(i));
  return wc_option(i);
}

TEST(options_are_set_through_the_table) {
  wc_options options = wc_default_options();
  wc_error error;
  assert_near(wc_option_get(&options, option_called("MaxAngle")), 85, 0);
  assert_int_equal(wc_option_set(&options, option_called("Seed"), 1e12, NULL), WC_OK);
  assert_int_equal(wc_option_set(&options, option_called("Iterations"), 7, NULL), WC_OK);
  assert_true(options.seed == 1000000000000 && options.iterations == 7);
  assert_int_equal(wc_option_set(&options, option_called("Threads"), 0.5, &error),
                   WC_ERROR_ARGUMENT);
  assert_says(error.message, "Threads must be a whole number");
  assert_int_equal(wc_option_set(&options, option_called("Strict"), 2, NULL), WC_ERROR_ARGUMENT);
  assert_int_equal(wc_option_set(&options, option_called("Powers"), 4, NULL), WC_ERROR_ARGUMENT);
  assert_int_equal(wc_option_set(&options, option_called("MinEdge"), -1, NULL), WC_OK);
  assert_int_equal(wc_options_check(&options, &error), WC_ERROR_ARGUMENT);
  assert_says(error.message, "MinEdge must be");
  options.struct_size = offsetof(wc_options, seed); /* as in an older program */
  assert_int_equal(wc_option_set(&options, option_called("Seed"), 1, NULL), WC_ERROR_ARGUMENT);
}

TEST(a_periodic_side_takes_a_candidate_or_a_translation) {
  const double bounds[6] = {0, 0, 0, 3, 4, 0}, turn[12] = {0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0};
  const double turned[12] = {1, 0, 0, 0, 1, 0, 2, 0, 0, 0, 2, 0};
  double shifted[12] = {0, 0, 0, 3, 0, 0, 0, 4, 0, 3, 4 + 4e-6, 0}, found[12];
  assert_true(wc_fit_periodic(2, turned, 1, turn, bounds, found));
  assert_memory_equal(found, turn, sizeof turn);
  assert_false(wc_fit_periodic(2, turned, 0, NULL, bounds, found));
  assert_true(wc_fit_periodic(2, shifted, 1, turn, bounds, found));
  assert_near(found[3], 3, 0);
  shifted[10] = 4 + 6e-6; /* past a millionth of the diagonal */
  assert_false(wc_fit_periodic(2, shifted, 1, turn, bounds, found));
}

static int onto_level(void *height, int dimension __attribute__((unused)),
                      wc_index element __attribute__((unused)),
                      const double *weights __attribute__((unused)), double point[3]) {
  point[2] = *(double *)height;
  return 1;
}

TEST(a_mesh_that_was_moved_has_left_its_cad) {
  sample *s = grid(2, 4, 0, false);
  double height = 1e-3;
  s->mesh.project = onto_level;
  s->mesh.project_context = &height;
  assert_true(wc_lies_on_cad(&s->mesh, 2, 0, 32));
  height = 1e-2;
  assert_false(wc_lies_on_cad(&s->mesh, 2, 0, 32));
  free_sample(s);
}

/* A bit for each side of the unit square or cube that a point is on. */
static unsigned sides_of(const double *x, int dimension) {
  unsigned sides = 0;
  for (int k = 0; k < dimension; k++)
    sides |= (x[k] < 1e-9 ? 1U : x[k] > 1 - 1e-9 ? 2U : 0U) << 2 * k;
  return sides;
}

TEST(codes_come_from_the_same_feature) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sample *s = grid(dimension, dimension == 2 ? 8 : 3, 0.2, false);
    const int64_t remaining = dimension == 2 ? 0 : 40;
    wc_options options = until(&remaining);
    options.max_angle = 70;
    wc_result *result = optimized(s, &options);
    assert_true(result->moved_count > 0);
    for (wc_index i = 0; i < result->moved_count; i++)
      assert_int_equal(
          sides_of(result->mesh->points + 3 * (ptrdiff_t)result->moved_points[i], dimension),
          sides_of(s->points + 3 * (ptrdiff_t)result->moved_code_sources[i], dimension));
    wc_result_free(result);
    free_sample(s);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(options_are_set_through_the_table),
      cmocka_unit_test(a_periodic_side_takes_a_candidate_or_a_translation),
      cmocka_unit_test(a_mesh_that_was_moved_has_left_its_cad),
      cmocka_unit_test(codes_come_from_the_same_feature),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
