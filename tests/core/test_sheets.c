/* The construction for stacks of thin layers. */
#include "support.h"

#include "features/extract.h"
#include "search/phase.h"
#include "sheets/sheets.h"

enum { SIDE = 6, TOP = 7 };

/* Scales by `unit_length`, and turns by the rotation of the quaternion (1, 2, 2, 4) / 5. */
static vec askew(vec p, double unit_length) {
  return scale(unit_length / 25, (vec){-15 * p.x + 20 * p.z, 16 * p.x - 15 * p.y + 12 * p.z,
                                       12 * p.x + 20 * p.y + 9 * p.z});
}

static wc_index point_at(int i, int j, int k) {
  return i + (SIDE + 1) * (j + (SIDE + 1) * k);
}

static void add_box(sample *s, wc_index first, int layer, bool is_last) {
  static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0}, {0, 2, 1}, {2, 0, 1}, {2, 1, 0}};
  const wc_index stride[3] = {point_at(1, 0, 0), point_at(0, 1, 0), point_at(0, 0, 1)};
  for (int path = 0; path < 6; path++) {
    wc_index v[4] = {first};
    for (int step = 0; step < 3; step++)
      v[step + 1] = v[step] + stride[paths[path][step]];
    if (is_last && paths[path][0] == 2)
      add_element(s, 2, (wc_index[]){v[1], v[2 + path % 2], v[3 - path % 2]}, TOP);
    v[0] = v[path % 2];
    v[path % 2] = first;
    add_element(s, 3, v, layer);
  }
}

/* SIDE x SIDE unit boxes in each layer, less a hole of 2 x 2. No cell is well-centered. Each layer
 * has its number for a label, and the top has TOP, facing up. */
static sample *stack(int layers, const double *heights, bool has_hole, double unit_length) {
  sample *s = new_sample(3, 6 * SIDE * SIDE * layers);
  for (int k = 0; k <= layers; k++)
    for (int j = 0; j <= SIDE; j++)
      for (int i = 0; i <= SIDE; i++) {
        const wc_index p = add_point(s, askew((vec){i, j, heights[k]}, unit_length));
        if (i < SIDE && j < SIDE && k < layers && !(has_hole && i / 2 == 1 && j / 2 == 1))
          add_box(s, p, k, k == layers - 1);
      }
  return s;
}

static sample *sheet(double thickness) {
  return stack(1, (double[]){0, thickness}, false, 1);
}

/* Checks that the result tiles the same stack, with the same top. */
static void check_stack(const wc_mesh *mesh, int layers, const double *heights, bool has_hole,
                        double unit_length) {
  const double area = SIDE * SIDE - 4 * has_hole, outline = 4 * SIDE + 8 * has_hole;
  const double square = unit_length * unit_length;
  for (wc_index c = 0; c < mesh->element_count[3]; c++)
    assert_true(measure_of(mesh, 3, c) > 0);
  for (int k = 0; k < layers; k++)
    assert_near(measure_of_label(mesh, 3, k) / (square * unit_length),
                area * (heights[k + 1] - heights[k]), 1e-11);
  assert_near(boundary_measure(mesh, 3) / square, 2 * area + outline * heights[layers], 1e-11);
  const vec up = askew((vec){0, 0, 1}, 1);
  double top = 0;
  for (wc_index t = 0; t < mesh->element_count[2]; t++) {
    const vec a = corner_of(mesh, 2, t, 0), b = corner_of(mesh, 2, t, 1);
    top += dot(up, cross(sub(b, a), sub(corner_of(mesh, 2, t, 2), a))) / 2;
    assert_near(dot(up, a) / unit_length, heights[layers], 1e-12);
    assert_int_equal(mesh->labels[2][t], TOP);
  }
  assert_near(top / square, area, 1e-11);
}

TEST(a_sheet_is_centered_with_far_fewer_cells_than_cubes_would_fill_it) {
  const double heights[] = {0, 0.01};
  sample *s = sheet(heights[1]);
  wc_summary summary = wc_default_summary();
  wc_options options = wc_default_options();
  options.summary = &summary;
  options.threads = 1;
  wc_result *r = optimized(s, &options);
  check_stack(r->mesh, 1, heights, false, 1);
  assert_int_equal(count_under(r->mesh, 3, WC_RIGHT_ANGLE), 0);
  assert_int_equal(summary.negative_couplings, 0);
  assert_true(r->mesh->element_count[3] < SIDE * SIDE / (heights[1] * heights[1]) / 40);
  assert_same_on_threads(s, options, 3, r);
  wc_result_free(r);
  free_sample(s);
}

TEST(unequal_beds_with_a_hole_keep_their_labels_in_any_unit) {
  const double heights[] = {0, 0.001, 0.005, 0.007}, units[] = {1e-6, 1e4};
  for (int i = 0; i < 2; i++) {
    sample *s = stack(3, heights, true, units[i]);
    const wc_index tagged = point_at(1, 1, 3);
    add_element(s, 0, &tagged, 0);
    wc_result *r = optimized(s, NULL);
    check_stack(r->mesh, 3, heights, true, units[i]);
    assert_true(vec_equal(corner_of(r->mesh, 0, 0, 0), vec_at(s->points, tagged)));
    /* Corners cannot shift. There are nine in each layer, with some five triangles at most. */
    assert_true(r->not_well_centered <= 3 * 9 * 5);
    wc_result_free(r);
    free_sample(s);
  }
}

static int searches;

static bool count_search(wc_job *job) {
  searches++;
  return wc_survey_whole_goal(job);
}

/* The cells of the constructed mesh, or 0 if there is none. The search changes nothing. */
static wc_index constructed_cells(const sample *s, wc_options options) {
  wc_domain domain;
  wc_job job = {.options = options, .threads = 1, .domain = &domain};
  assert_int_equal(wc_domain_create(&domain, &s->mesh, 3, &options, 1, NULL), WC_OK);
  wc_watch_start(domain.watch = &job.watch, &options);
  searches = 0;
  assert_true(wc_start(&job, NULL) == WC_OK && wc_begin_phases(&job) &&
              wc_construct_or_search(&job, count_search));
  const wc_index cells = job.mesh.sites.count > s->mesh.point_count ? job.cell_count : 0;
  wc_job_free(&job);
  wc_domain_free(&domain);
  return cells;
}

/* Leaves no room to refine the plan at its faults. */
static wc_options frugal(void) {
  wc_options options = wc_default_options();
  options.max_growth = 3;
  return options;
}

TEST(the_search_follows_a_construction_with_faults_only_if_it_has_room) {
  sample *s = sheet(0.01);
  assert_in_range(constructed_cells(s, frugal()), 1, 3 * s->mesh.element_count[3]);
  assert_int_equal(searches, 0);
  free_sample(s);
  s = stack(2, (double[]){0, 0.02, 0.1}, false, 1);
  wc_options options = wc_default_options();
  options.max_growth = 1000;
  assert_true(constructed_cells(s, options) > 0);
  assert_int_equal(searches, 1);
  free_sample(s);
}

static void assert_left_to_the_search(sample *s, wc_options options) {
  assert_int_equal(constructed_cells(s, options), 0);
  assert_int_equal(searches, 1);
  free_sample(s);
}

TEST(what_must_stay_is_left_to_the_search) {
  wc_options options[5] = {frugal(), frugal(), frugal(), frugal(), frugal()};
  options[0].keep_boundary = options[1].keep_connectivity = true;
  options[2].goal = WC_GOAL_DELAUNAY;
  options[3].min_edge = 0.02;
  options[4].time_limit = 1e-12;
  for (int i = 0; i < 5; i++)
    assert_left_to_the_search(sheet(0.01), options[i]);
  for (int flag = WC_POINT_FIXED; flag <= WC_POINT_CUT; flag *= 2) {
    sample *s = sheet(0.01);
    s->point_flags[point_at(2, 3, 1)] = (uint8_t)flag;
    assert_left_to_the_search(s, frugal());
  }
  sample *s = sheet(0.01);
  const vec period = askew((vec){SIDE, 0, 0}, 1);
  s->mesh.transforms = (double[]){1, 0, 0, period.x, 0, 1, 0, period.y, 0, 0, 1, period.z};
  s->mesh.transform_count = 1;
  add_link(s, point_at(0, 3, 0), point_at(SIDE, 3, 0), 0);
  assert_left_to_the_search(s, frugal());
}

TEST(what_is_no_thin_stack_is_left_to_the_search) {
  assert_left_to_the_search(sheet(0.5), frugal());
  /* The walls lean by half a degree. */
  sample *s = sheet(0.01);
  for (wc_index p = point_at(0, 0, 1); p < s->mesh.point_count; p++)
    vec_store(s->points, p, add(vec_at(s->points, p), askew((vec){1e-4, 0, 0}, 1)));
  assert_left_to_the_search(s, frugal());
  /* One cell is a region of its own. */
  s = sheet(0.01);
  s->labels[3][s->mesh.element_count[3] / 2 + 3 * SIDE] = 1;
  assert_left_to_the_search(s, frugal());
  /* The top and the bottom have tagged points in different places. */
  s = sheet(0.01);
  add_element(s, 0, (wc_index[]){point_at(2, 2, 0)}, 0);
  add_element(s, 0, (wc_index[]){point_at(4, 3, 1)}, 0);
  assert_left_to_the_search(s, frugal());
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_sheet_is_centered_with_far_fewer_cells_than_cubes_would_fill_it),
      cmocka_unit_test(unequal_beds_with_a_hole_keep_their_labels_in_any_unit),
      cmocka_unit_test(the_search_follows_a_construction_with_faults_only_if_it_has_room),
      cmocka_unit_test(what_must_stay_is_left_to_the_search),
      cmocka_unit_test(what_is_no_thin_stack_is_left_to_the_search)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
