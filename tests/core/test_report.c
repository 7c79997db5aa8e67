/* The report: lengths, places and their causes, and that each piece of advice works. */
#include "support.h"

#include "search/job.h"

/* The linker puts this in place of the search. What no option holds back, a good enough search
 * would cure, so those causes are tested with one that gives up. */
static bool gives_up;
bool __real_wc_repair(wc_job *job);  /* NOLINT(*-reserved-identifier,cert-dcl*) */
bool __wrap_wc_repair(wc_job *job);  /* NOLINT(*-reserved-identifier,cert-dcl*) */
bool __wrap_wc_repair(wc_job *job) { /* NOLINT(*-reserved-identifier,cert-dcl*) */
  return gives_up ? wc_survey_whole_goal(job) : __real_wc_repair(job);
}

static wc_result *given_up(const sample *s, const wc_options *options) {
  gives_up = true;
  wc_result *r = optimized(s, options);
  gives_up = false;
  return r;
}

static void assert_cause(wc_result *r, const char *cause) {
  int64_t cells = 0;
  assert_true(r->place_count > 0);
  for (wc_index i = 0; i < r->place_count; i++) {
    assert_string_equal(r->places[i]->cause, cause);
    assert_true(i == 0 || r->places[i]->cells <= r->places[i - 1]->cells);
    cells += r->places[i]->cells;
  }
  assert_int_equal(cells, r->not_well_centered);
  assert_says(r->report, r->places[0]->description);
  assert_says(r->report, r->places[0]->advice);
  wc_result_free(r);
}

static void assert_cured(sample *s, const wc_options *options) {
  wc_result *r = optimized(s, options);
  assert_true(r->not_well_centered_before > 0);
  assert_true(r->not_well_centered == 0 && r->place_count == 0);
  wc_result_free(r);
  free_sample(s);
}

/* Two cells on a facet whose circumradius is 1, with their apexes on its axis. */
static sample *kite(int n, double above, double below) {
  sample *s = new_sample(n, 2);
  for (int i = 0; i < n; i++)
    add_point(s, (vec){cos(2 * WC_PI * i / n), 0, n == 2 ? 0 : sin(2 * WC_PI * i / n)});
  add_point(s, (vec){0, above, 0});
  add_point(s, (vec){0, -below, 0});
  add_element(s, n, (wc_index[]){n, 0, 1, 2}, 0);
  add_element(s, n, (wc_index[]){n + 1, 1, 0, 2}, 0);
  return s;
}

TEST(the_shortest_edge_and_link_are_those_of_geometry) {
  for (int n = 2; n <= 3; n++) {
    sample *s = kite(n, 0.5, 1.25);
    wc_result *r = given_up(s, NULL);
    /* An apex at height a puts the center at (a^2 - 1) / 2 a. */
    assert_near(r->shortest_link_before, -0.75 + 0.225, 1e-14);
    assert_near(r->shortest_edge_before, sqrt(1.25), 1e-14);
    assert_says(r->report, "Shortest edge: 1.118 before, 1.118 after. Shortest link: -0.525 ");
    wc_result_free(r);
    free_sample(s);
  }
}

static double shortest_inner_link(const wc_mesh *mesh, int n, double *edge) {
  wc_dual *dual;
  assert_int_equal(wc_dual_create(mesh, &dual, NULL), WC_OK);
  double link = *edge = INFINITY;
  for (wc_index e = 0; e < dual->count[1]; e++)
    *edge = fmin(*edge, dual->primal_measure[1][e]);
  int *cells = calloc((size_t)dual->count[n - 1], sizeof *cells);
  for (wc_index side = 0; side < (n + 1) * dual->count[n]; side++) {
    const wc_index facet = dual->cell_faces[n - 1][side];
    if (++cells[facet] == 2)
      link = fmin(link, dual->dual_measure[n - 1][facet]);
  }
  free(cells);
  wc_dual_free(dual);
  return link;
}

TEST(the_shortest_link_is_that_of_the_whole_dual) {
  for (int k = 0; k < 4; k++) {
    const int n = 2 + k % 2;
    sample *s = grid(n, n == 2 ? 20 : 4, 0.15, false);
    wc_options options = until(&(int64_t){INT64_MAX});
    options.goal = k < 2 ? WC_GOAL_WELL_CENTERED : WC_GOAL_DELAUNAY;
    wc_result *r;
    assert_int_equal(wc_optimize(&s->mesh, &options, &r, NULL), WC_OK);
    assert_true(r->changed);
    double edge;
    assert_near(r->shortest_link_before, shortest_inner_link(&s->mesh, n, &edge), 1e-12);
    assert_near(r->shortest_edge_before, edge, 1e-14);
    assert_near(r->shortest_link, shortest_inner_link(r->mesh, n, &edge), 1e-9);
    assert_near(r->shortest_edge, edge, 1e-14);
    wc_result_free(r);
    free_sample(s);
  }
}

/* A square has no acute triangulation with under eight triangles. */
TEST(an_option_that_holds_cells_back_is_named) {
  const char *const causes[] = {"KeepConnectivity", "KeepBoundary", "MaxGrowth", "TimeLimit",
                                "Powers",           "MinEdge",      "search"};
  const wc_options usual = wc_default_options();
  wc_options o[] = {usual, usual, usual, usual, usual, usual, usual};
  o[0].keep_connectivity = o[1].keep_boundary = 1;
  o[2].max_growth = 3;
  o[3].time_limit = 1e-12;
  o[4].powers = (const double[]){4};
  o[4].power_count = 1;
  o[5].min_edge = 0.9;
  sample *s = grid(2, 1, 0, false);
  for (int i = 0; i < 7; i++)
    assert_cause((i < 4 || i == 5 ? optimized : given_up)(s, o + i), causes[i]);
  memset(s->point_flags, WC_POINT_FROZEN, 4);
  assert_cause(optimized(s, NULL), "fixed");
  memset(s->point_flags, WC_POINT_CUT, 4);
  assert_cause(optimized(s, NULL), "cut");
  memset(s->point_flags, 0, 4);
  o[2].max_growth = 100;
  o[2].min_edge = 0.01;
  o[2].time_limit = 1e6;
  assert_cured(s, o + 2);
}

/* Over y = 0 with label 1, and under y = gap + slope x + bend x^2 with label 2, from x = `start`.
 * The second side has its points between those of the first. */
static sample *strip(double gap, double slope, double bend, double start) {
  enum { BOXES = 6 };
  sample *s = new_sample(2, 2 * BOXES);
  const bool is_closed = gap == 0 && start == 0;
  wc_index low = add_point(s, (vec){start, 0, 0});
  wc_index high =
      is_closed ? low : add_point(s, (vec){start, gap + (slope + bend * start) * start, 0});
  for (int i = 1; i <= BOXES; i++) {
    const double x = start + 0.1 * i, shifted = x - 0.03;
    const wc_index next_low = add_point(s, (vec){x, 0, 0}),
                   next_high =
                       add_point(s, (vec){shifted, gap + (slope + bend * shifted) * shifted, 0});
    if (low != high)
      add_element(s, 2, (wc_index[]){low, next_high, high}, 7);
    add_element(s, 2, (wc_index[]){low, next_low, next_high}, 7);
    add_element(s, 1, (wc_index[]){low, next_low}, 1);
    add_element(s, 1, (wc_index[]){high, next_high}, 2);
    low = next_low, high = next_high;
  }
  return s;
}

static void assert_sides(sample *s, double gap, double slope, const char *cause) {
  wc_result *r = given_up(s, NULL);
  const wc_bad_place *place = r->places[0];
  assert_true(place->dimensions[0] == 1 && place->dimensions[1] == 1);
  assert_int_equal(place->labels[0] * place->labels[1], 2);
  assert_near(place->gap, gap, 1e-12);
  assert_near(place->angle, atan(slope) / WC_DEGREE, 1e-9);
  assert_says(place->description, "in region 7");
  assert_string_equal(place->cause, cause);
  wc_result_free(r);
  free_sample(s);
}

TEST(sharp_geometry_is_named_and_blunting_it_helps) {
  assert_sides(strip(0, 0.1, 0, 0), 0, 0.1, "wedge");
  assert_sides(strip(0, 0.1, 0.2, 0), 0, 0.1 + 0.2 * 0.07, "wedge");
  assert_cured(strip(0, 0.1, 0, 0.5), NULL);
  assert_sides(strip(0, 0, 0.5, 0), 0, 0.5 * 0.07, "cusp");
  assert_cured(strip(0, 0, 0.5, 0.3), NULL);
  assert_sides(strip(1e-4, 0, 0, 0), 1e-4, 0, "gap");
  assert_cured(strip(0.05, 0, 0, 0), NULL);
}

/* Equilateral triangles round a fracture with two free ends, and one point pushed toward it. */
TEST(the_two_sides_of_a_fracture_are_no_wedge) {
  enum { N = 12, MIDDLE = N / 2 * (N + 2) };
  for (int k = 0; k < 20; k++) {
    const double turn = 0.3 * k, bend = k % 2 ? 0.01 : 0;
    sample *s = grid(2, N, 0, false);
    for (wc_index v = MIDDLE - 2; v < MIDDLE + 2; v++)
      add_element(s, 1, (wc_index[]){v, v + 1}, 5);
    s->points[3 * (MIDDLE + N + 1) + 1] -= 0.5 / N;
    for (double *p = s->points; p < s->points + (ptrdiff_t)3 * s->mesh.point_count; p += 3) {
      const double x = p[0] - p[1] / 2, y = p[1] * sqrt(0.75) + bend * x * x;
      p[0] = x * cos(turn) - y * sin(turn), p[1] = x * sin(turn) + y * cos(turn);
    }
    wc_result *r = given_up(s, NULL);
    assert_says(r->places[0]->description, "next to curve 5");
    assert_cause(r, "search");
    free_sample(s);
  }
}

TEST(names_stay_text_on_one_line) {
  char long_name[201] = "x";
  for (int i = 1; i < 199; i += 2)
    memcpy(long_name + i, "\xc3\xa9", 3);
  sample *s = strip(0, 0.1, 0, 0);
  s->mesh.names = (const wc_label_name[]){{2, 7, ""}, {1, 2, long_name}, {1, 1, "100%s\nwall"}};
  s->mesh.name_count = 3;
  wc_result *r = given_up(s, NULL);
  assert_says(r->report, "100%s wall");
  assert_says(r->report, "\xc3\xa9...");
  assert_null(strstr(r->report, "region"));
  wc_result_free(r);
  free_sample(s);
}

TEST(places_are_apart_and_the_largest_comes_first) {
  enum { KITES = 7 };
  sample *s = new_sample(2, 4 * KITES);
  for (int k = 0; k < KITES; k++) {
    const wc_index v = add_point(s, (vec){5 * k - 1, 0, 0});
    add_point(s, (vec){5 * k + 1, 0, 0});
    add_point(s, (vec){5 * k, 0.6, 0});
    add_point(s, (vec){5 * k, k == 4 ? -0.9 : -1.5, 0});
    add_element(s, 2, (wc_index[]){v, v + 1, v + 2}, 0);
    add_element(s, 2, (wc_index[]){v + 1, v, v + 3}, 0);
  }
  wc_result *r = given_up(s, NULL);
  assert_true(r->place_count == KITES && r->places[0]->cells == 2);
  assert_near(norm(sub(vec_at(r->places[0]->point, 0), (vec){20, 0.2, 0})), 0, 1e-12);
  assert_near(r->places[0]->radius, 1.1, 1e-12);
  assert_says(r->report, "2 more places have 2 cells.");
  wc_result_free(r);
  free_sample(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_shortest_edge_and_link_are_those_of_geometry),
      cmocka_unit_test(the_shortest_link_is_that_of_the_whole_dual),
      cmocka_unit_test(an_option_that_holds_cells_back_is_named),
      cmocka_unit_test(sharp_geometry_is_named_and_blunting_it_helps),
      cmocka_unit_test(the_two_sides_of_a_fracture_are_no_wedge),
      cmocka_unit_test(names_stay_text_on_one_line),
      cmocka_unit_test(places_are_apart_and_the_largest_comes_first),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
