/* The optimizer sorts the mesh and works in blocks. None of that may show in the result. */
#include "support.h"

static wc_index *permutation(wc_index count, uint64_t *seed) {
  wc_index *items = calloc(count, sizeof *items);
  for (wc_index i = 0; i < count; i++) {
    const wc_index other = (wc_index)(uniform(seed) * (i + 1));
    items[i] = items[other];
    items[other] = i;
  }
  return items;
}

/* The same cells under random numbers. Frees `s`. */
static sample *shuffled(sample *s) {
  const int n = s->dimension;
  uint64_t seed = 1;
  sample *other = copy_of(&s->mesh, n);
  wc_index *point = permutation(s->mesh.point_count, &seed);
  wc_index *cell = permutation(s->mesh.element_count[n], &seed);
  for (wc_index p = 0; p < s->mesh.point_count; p++)
    vec_store(other->points, point[p], vec_at(s->points, p));
  for (wc_index c = 0; c < s->mesh.element_count[n]; c++) {
    other->labels[n][cell[c]] = s->labels[n][c];
    for (int i = 0; i <= n; i++)
      other->corners[n][(n + 1) * cell[c] + i] = point[s->corners[n][(n + 1) * c + i]];
  }
  free(point);
  free(cell);
  free_sample(s);
  return other;
}

static vec middle_of(const wc_mesh *mesh, wc_index triangle) {
  return scale(1.0 / 3, add(add(corner_of(mesh, 2, triangle, 0), corner_of(mesh, 2, triangle, 1)),
                            corner_of(mesh, 2, triangle, 2)));
}

TEST(the_result_is_in_the_callers_order) {
  sample *s = shuffled(grid(2, 110, 0.2, true));
  wc_result *r = optimized_grid(s, NULL);
  assert_int_equal(r->off_target, 0);
  assert_near(measure_of_label(r->mesh, 2, 1), 0.5, 1e-12);
  for (wc_index p = 1; p < r->mesh->point_count; p++)
    assert_true(r->point_source[p] == WC_NONE ||
                (r->point_source[p - 1] != WC_NONE && r->point_source[p - 1] < r->point_source[p]));
  for (wc_index c = 0; c < r->mesh->element_count[2]; c++) {
    assert_true(c == 0 || r->element_source[2][c - 1] <= r->element_source[2][c]);
    const vec x = middle_of(r->mesh, c);
    wc_index source;
    double w[3];
    assert_int_equal(wc_result_locate(r, 2, c, (double[]){x.x, x.y, x.z}, &source, w, NULL), WC_OK);
    vec sum = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
      assert_true(w[i] > -1e-8);
      sum = add_scaled(sum, w[i], corner_of(&s->mesh, 2, source, i));
    }
    assert_near(norm(sub(sum, x)), 0, 1e-13);
  }
  wc_result_free(r);
  free_sample(s);
}

TEST(a_good_mesh_comes_back_bit_for_bit) {
  sample *first = grid(2, 40, 0.2, true);
  wc_result *good = optimized(first, NULL);
  sample *s = shuffled(copy_of(good->mesh, 2));
  wc_result *r = optimized(s, NULL);
  assert_true(same_meshes(r->mesh, &s->mesh));
  wc_result_free(r);
  wc_result_free(good);
  free_sample(s);
  free_sample(first);
}

TEST(messages_name_the_callers_cell) {
  sample *s = shuffled(grid(2, 30, 0.1, false));
  const wc_index first = add_point(s, (vec){-1, -1, 0});
  add_point(s, (vec){-2, -1, 0});
  add_point(s, (vec){-3, -1, 0});
  add_element(s, 2, (wc_index[]){first, first + 1, first + 2}, 0);
  add_element(s, 2, s->corners[2] + 3 * 77, 0);
  wc_result *r = optimized(s, NULL);
  assert_says(r->report, "triangle 1800 at");
  assert_says(r->report, "See triangle 1801.");
  wc_result_free(r);
  free_sample(s);
}

typedef struct witness {
  const wc_mesh *mesh;
  double farthest; /* that a point was from the element that it was said to be on */
  int calls;
} witness;

static int onto_sphere(void *context, int dimension, wc_index element, const double *weights,
                       double point[3]) {
  witness *w = context;
  vec guess = {0, 0, 0};
  for (int i = 0; i <= dimension; i++)
    guess = add_scaled(guess, weights[i], corner_of(w->mesh, dimension, element, i));
  w->farthest = fmax(w->farthest, norm(sub(guess, vec_at(point, 0))));
  w->calls++;
  vec_store(point, 0, unit(vec_at(point, 0)));
  return 1;
}

TEST(the_host_is_asked_about_its_own_elements) {
  sample *s = shuffled(sphere(16));
  witness w = {&s->mesh, 0, 0};
  s->mesh.project = onto_sphere;
  s->mesh.project_context = &w;
  memset(s->flags[2], WC_ELEMENT_CURVED, s->mesh.element_count[2]);
  wc_result_free(optimized(s, NULL));
  assert_true(w.calls > 0 && w.farthest < 0.01);
  free_sample(s);
}

TEST(mixed_orientations_are_joined_across_blocks) {
  sample *s = shuffled(grid(2, 110, 0.2, false));
  for (wc_index *v = s->corners[2]; v < s->corners[2] + 3 * s->mesh.element_count[2]; v += 6)
    memcpy(v, (wc_index[]){v[1], v[0]}, 2 * sizeof *v);
  wc_result *r = optimized(s, NULL);
  double area = 0;
  for (wc_index c = 0; c < r->mesh->element_count[2]; c++)
    area += fabs(measure_of(r->mesh, 2, c));
  assert_true(r->defective == 0 && r->off_target == 0);
  assert_near(area, 1, 1e-12);
  wc_result_free(r);
  free_sample(s);
}

static sample *moebius_band(int around, int across) {
  sample *s = new_sample(2, 2 * around * across);
  for (int i = 0; i < around; i++)
    for (int j = 0; j <= across; j++) {
      const double turn = 2 * WC_PI * i / around, t = 2 * WC_PI * (j - across / 2.0) / around;
      const double radius = 1 + t * cos(turn / 2);
      add_point(s, (vec){radius * cos(turn), radius * sin(turn), t * sin(turn / 2)});
    }
  for (int i = 0; i < around; i++)
    for (int j = 0; j < across; j++) {
      const wc_index a = i * (across + 1) + j, b = i + 1 < around ? a + across + 1 : across - j;
      const wc_index c = i + 1 < around ? b + 1 : b - 1;
      add_element(s, 2, (wc_index[]){a, b, c}, 0);
      add_element(s, 2, (wc_index[]){a, c, a + 1}, 0);
    }
  return s;
}

TEST(a_one_sided_surface_in_one_block_or_several) {
  for (int around = 60; around <= 420; around += 360) {
    sample *s = moebius_band(around, around / 20);
    wc_result *r = optimized(s, NULL);
    assert_true(r->defective == 0 && r->not_well_centered == 0);
    assert_near(measure_of_label(r->mesh, 2, 0) / measure_of_label(&s->mesh, 2, 0), 1, 0.01);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(the_summary_is_that_of_the_result) {
  sample *s = shuffled(grid(2, 30, 0.2, true));
  wc_summary given = wc_default_summary(), measured = given;
  wc_options options = wc_default_options();
  options.keep_connectivity = 1;
  options.summary = &given;
  wc_result *r = optimized(s, &options);
  assert_int_equal(wc_measure(r->mesh, NULL, &measured, NULL), WC_OK);
  double a = 0, b = 0;
  for (int i = 0; wc_summary_figure(&given, i, &a) && wc_summary_figure(&measured, i, &b); i++)
    assert_near(a, b, 1e-12 * fabs(b));
  wc_result_free(r);

  /* A program from before that field has something else in its place. */
  given = wc_default_summary();
  options.struct_size = offsetof(wc_options, summary);
  wc_result_free(optimized(s, &options));
  assert_int_equal(given.cells, 0);
  free_sample(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_result_is_in_the_callers_order),
                                     cmocka_unit_test(a_good_mesh_comes_back_bit_for_bit),
                                     cmocka_unit_test(messages_name_the_callers_cell),
                                     cmocka_unit_test(the_host_is_asked_about_its_own_elements),
                                     cmocka_unit_test(mixed_orientations_are_joined_across_blocks),
                                     cmocka_unit_test(a_one_sided_surface_in_one_block_or_several),
                                     cmocka_unit_test(the_summary_is_that_of_the_result)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
