/* Bad input, limits, cancelling, and memory that runs out. */
#include "support.h"

#include "base/watch.h"

#include <stdatomic.h>
#include <threads.h>

/* The linker sends every allocation here. */
static atomic_long allocations_left = -1;
void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

static bool may_allocate(void) {
  return allocations_left-- != 0;
}

void *__wrap_malloc(size_t size) {
  return may_allocate() ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
  return may_allocate() ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *block, size_t size) {
  return may_allocate() ? __real_realloc(block, size) : NULL;
}

static void assert_refused(const wc_mesh *mesh, const wc_options *options, wc_status status,
                           const char *words) {
  wc_result *r;
  wc_error error;
  assert_int_equal(wc_optimize(mesh, options, &r, &error), status);
  assert_null(r);
  assert_says(error.message, words);
}

TEST(bad_meshes_are_named) {
  sample *s = grid(2, 2, 0, false);
  s->points[13] = NAN;
  assert_refused(&s->mesh, NULL, WC_ERROR_MESH, "point 4 has a coordinate that is NaN");
  s->points[13] = 1e31;
  assert_refused(&s->mesh, NULL, WC_ERROR_LIMIT, "point 4");
  s->points[13] = 0.5;
  s->corners[2][7] = 9;
  assert_refused(&s->mesh, NULL, WC_ERROR_MESH, "triangle 2 has point index 9");
  s->corners[2][7] = s->corners[2][6];
  assert_refused(&s->mesh, NULL, WC_ERROR_MESH, "repeated vertex");
  s->mesh.element_count[2] = 0;
  assert_refused(&s->mesh, NULL, WC_ERROR_MESH, "no triangles or tetrahedra");
  s->mesh.element_count[2] = WC_MAX_COUNT + 1;
  assert_refused(&s->mesh, NULL, WC_ERROR_LIMIT, "limit");
  s->mesh.struct_size = 8;
  assert_refused(&s->mesh, NULL, WC_ERROR_ARGUMENT, "struct_size");
  assert_refused(NULL, NULL, WC_ERROR_ARGUMENT, "null");
  free_sample(s);
}

TEST(bad_options_are_named) {
  sample *s = grid(2, 2, 0, false);
  const wc_options defaults = wc_default_options();
  wc_options o[5] = {defaults, defaults, defaults, defaults, defaults};
  o[0].max_angle = 59;
  assert_refused(&s->mesh, o, WC_ERROR_ARGUMENT, "MaxAngle");
  o[1].margin = NAN;
  assert_refused(&s->mesh, o + 1, WC_ERROR_ARGUMENT, "Margin");
  o[2].threads = -1;
  assert_refused(&s->mesh, o + 2, WC_ERROR_ARGUMENT, "Threads");
  o[3].power_count = 1;
  o[3].powers = (const double[]){WC_MAX_POWER + 1};
  assert_refused(&s->mesh, o + 3, WC_ERROR_LIMIT, "Powers");
  o[4].strict = o[4].keep_connectivity = 1;
  assert_refused(&s->mesh, o + 4, WC_ERROR_STRICT, "lonely vert");
  wc_options with_summary = defaults;
  with_summary.summary = &(wc_summary){0};
  assert_int_equal(wc_options_check(&with_summary, NULL), WC_ERROR_ARGUMENT);
  wc_fields fields = wc_default_fields();
  fields.power = WC_MAX_POWER + 1;
  assert_int_equal(wc_measure(&s->mesh, &fields, NULL, NULL), WC_ERROR_LIMIT);
  assert_int_equal(wc_simplex_measure(1, 1, (double[]){0, 2e30}, NULL, NULL, NULL, NULL),
                   WC_ERROR_LIMIT);
  free_sample(s);
}

TEST(lists_of_powers) {
  static const char *const wrong[] = {"4,", ",4",  "4,,6", "4;6",     "x",
                                      "-4", "0.5", "1e3",  "2 2 2 2", "."};
  double powers[3];
  int count;
  assert_int_equal(wc_parse_powers(" 4,6.25  10 ", powers, 3, &count, NULL), WC_OK);
  assert_true(count == 3 && powers[0] == 4 && powers[1] == 6.25 && powers[2] == 10);
  assert_true(wc_parse_powers(" ", powers, 3, &count, NULL) == WC_OK && count == 0);
  for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
    assert_int_not_equal(wc_parse_powers(wrong[i], powers, 3, &count, NULL), WC_OK);
}

static int cancel(void *calls, double fraction, int64_t remaining) {
  assert_true(fraction >= 0 && fraction <= 1 && remaining >= 0);
  return --*(int *)calls == 0;
}

TEST(stopping_early_leaves_a_valid_mesh) {
  sample *s = grid(3, 10, 0.15, true);
  for (int variant = 0; variant < 4; variant++) {
    int calls = 1 + variant;
    wc_options options = wc_default_options();
    options.margin = 0.3; /* out of reach, so that the search does not end first */
    options.progress = variant < 2 ? cancel : NULL;
    options.progress_context = &calls;
    options.time_limit = variant < 2 ? 0 : variant == 2 ? 1e-9 : 0.05;
    wc_result *r = optimized_grid(s, &options);
    assert_int_equal(r->ending, variant < 2 ? WC_ENDED_CANCELLED : WC_ENDED_TIME_LIMIT);
    wc_result_free(r);
  }
  free_sample(s);
}

static int finish_one(void *pending, double fraction, int64_t remaining) {
  (void)fraction, (void)remaining;
  --*(atomic_int *)pending;
  return 0;
}

TEST(progress_goes_on_while_other_threads_work) {
  atomic_int pending = 2;
  wc_options options = wc_default_options();
  options.progress = finish_one;
  options.progress_context = &pending;
  wc_watch watch;
  wc_watch_start(&watch, &options);
  wc_watch_wait(&watch, &pending);
  assert_int_equal(pending, 0);
}

static int stall_once(void *calls, int dimension, wc_index element, const double *weights,
                      double point[3]) {
  (void)dimension, (void)element, (void)weights;
  if (++*(int *)calls == 10)
    (void)thrd_sleep(&(struct timespec){1, 0}, NULL);
  vec_store(point, 0, unit(vec_at(point, 0)));
  return 1;
}

TEST(a_slow_host_is_not_asked_past_the_time_limit) {
  sample *s = sphere(8);
  int calls = 0;
  s->mesh.project = stall_once;
  s->mesh.project_context = &calls;
  memset(s->flags[2], WC_ELEMENT_CURVED, s->mesh.element_count[2]);
  wc_options options = wc_default_options();
  options.time_limit = 0.3;
  options.threads = 1;
  wc_result *r = optimized(s, &options);
  assert_true(calls <= 12 && r->ending == WC_ENDED_TIME_LIMIT);
  for (wc_index p = 0; p < r->mesh->point_count; p++)
    assert_near(norm(vec_at(r->mesh->points, p)), 1, 1e-14);
  wc_result_free(r);
  free_sample(s);
}

/* Untangling spoils the neighbours, and the repair that follows may be cut short. */
TEST(stopping_after_untangling_does_no_harm) {
  sample *first = grid(2, 8, 0.2, false);
  wc_result *good = optimized(first, NULL);
  uint64_t seed = 1;
  for (int trial = 0; trial < 100; trial++) {
    sample *s = copy_of(good->mesh, 2);
    const wc_index p = (wc_index)(uniform(&seed) * s->mesh.point_count);
    vec_store(s->points, p, add(vec_at(s->points, p), (vec){0.3 * uniform(&seed), 0, 0}));
    wc_options options = wc_default_options();
    options.time_limit = 1e-5 * (1 + trial);
    wc_result *r = optimized(s, &options);
    assert_true(count_under(r->mesh, 2, WC_RIGHT_ANGLE) <=
                count_under(&s->mesh, 2, WC_RIGHT_ANGLE));
    wc_result_free(r);
    free_sample(s);
  }
  wc_result_free(good);
  free_sample(first);
}

static sample *fan(int count) {
  sample *s = new_sample(2, count);
  add_point(s, (vec){0.3, 0, 0});
  for (int k = 0; k < count; k++) {
    add_point(s, (vec){cos(2 * WC_PI * k / count), sin(2 * WC_PI * k / count), 0});
    add_element(s, 2, (wc_index[]){0, 1 + k, 1 + (k + 1) % count}, 0);
  }
  return s;
}

TEST(crowded_vertices_and_needles_do_not_explode) {
  sample *samples[] = {fan(300), grid(2, 1, 0, false), fan(WC_MAX_VALENCE + 1)};
  samples[1]->points[3] = samples[1]->points[9] = 1e6;
  for (int i = 0; i < 2; i++) {
    wc_result *r = optimized(samples[i], NULL);
    assert_true(r->mesh->element_count[2] <= 10 * samples[i]->mesh.element_count[2] + 11000);
    wc_result_free(r);
  }
  assert_refused(&samples[2]->mesh, NULL, WC_ERROR_LIMIT, "point 0 has 100001 cells");
  for (int i = 0; i < 3; i++)
    free_sample(samples[i]);
}

/* Each of the first thousand, which pass through every stage, and then ever fewer. The leak
 * sanitizer watches over this. */
static void fail_each_allocation(sample *s, const wc_options *options) {
  wc_result *expected = optimized(s, options), *r = NULL;
  for (long which = 0; !r; which += 1 + (which > 1000 ? which / 50 : 0)) {
    wc_error error;
    allocations_left = which;
    const wc_status status = wc_optimize(&s->mesh, options, &r, &error);
    const bool was_reached = allocations_left < 0;
    allocations_left = -1;
    assert_int_equal(status, was_reached ? WC_ERROR_MEMORY : WC_OK);
    if (was_reached)
      assert_says(error.message, "out of memory");
  }
  assert_true(same_meshes(r->mesh, expected->mesh));
  wc_result_free(r);
  wc_result_free(expected);
  free_sample(s);
}

TEST(every_allocation_may_fail) {
  wc_options options = wc_default_options();
  options.threads = 1;
  sample *periodic = grid(2, 2, 0, true);
  periodic->mesh.transforms = (const double[]){1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0};
  periodic->mesh.transform_count = 1;
  for (wc_index p = 0; p < 9; p += 3)
    add_link(periodic, p, p + 2, 0);
  add_element(periodic, 1, (wc_index[]){0, 1}, 1);
  add_element(periodic, 1, (wc_index[]){0, 1}, 2);
  fail_each_allocation(periodic, &options);
  fail_each_allocation(arched(grid(2, 2, 0, true), 1.5), &options);
  sample *ear = new_sample(2, 1);
  add_point(ear, (vec){0, 0, 0});
  add_point(ear, (vec){1, 0, 0});
  add_point(ear, (vec){0.5, 0.3, 0});
  add_element(ear, 2, (wc_index[]){0, 1, 2}, 0);
  fail_each_allocation(ear, &options);
  options.powers = (const double[]){4};
  options.power_count = options.iterations = options.keep_connectivity = 1;
  options.feature_angle = 60;
  fail_each_allocation(sphere(2), &options);
  options.keep_boundary = 1;
  options.summary = &(wc_summary){.struct_size = sizeof(wc_summary)};
  fail_each_allocation(grid(3, 2, 0.2, false), &options);
  sample *defective = new_sample(2, 4); /* a hanging node, beside a flat cell */
  for (int i = 0; i < 6; i++)
    add_point(defective, (vec){i < 3 ? i : 1, i == 3 ? 1 : i == 4 ? -1 : 0, 0});
  add_element(defective, 2, (wc_index[]){0, 2, 3}, 0);
  add_element(defective, 2, (wc_index[]){1, 0, 4}, 0);
  add_element(defective, 2, (wc_index[]){2, 1, 4}, 0);
  add_element(
      defective, 2,
      (wc_index[]){5, add_point(defective, (vec){5, 0, 0}), add_point(defective, (vec){6, 0, 0})},
      0);
  fail_each_allocation(defective, &options);
}

static wc_status make_grids(const wc_mesh *mesh, const wc_layers *layers, const wc_index *well) {
  wc_status status = WC_OK;
  for (int kind = 0; kind < 2 && !status; kind++) {
    const wc_grid_options options = {sizeof options, kind, 1, well != NULL, well, 0};
    wc_grid *made;
    double vertices[3 * 1000];
    int64_t unmended;
    status = wc_grid_create(mesh, layers, &options, &made, NULL);
    if (!status && made->vertex_count <= 1000)
      status = wc_grid_fit_centroids(made, vertices, &unmended, NULL);
    wc_grid_free(made);
  }
  return status;
}

/* A fan of acute triangles under one layer, and a regular tetrahedron. */
static wc_status use_layers(void) {
  double points[3 * 14];
  wc_index prisms[6 * 6];
  const wc_index well = 0;
  for (int p = 0; p < 14; p++)
    vec_store(points, p,
              (vec){p % 7 ? cos(p % 7 * WC_PI / 3) : 0.42, p % 7 ? sin(p % 7 * WC_PI / 3) : 0.25,
                    p >= 7});
  for (int i = 0; i < 6 * 6; i++)
    prisms[i] = (i % 3 ? 1 + (i / 6 + i % 3) % 6 : 0) + (i % 6 < 3 ? 0 : 7);
  wc_mesh mesh = wc_default_mesh();
  mesh.points = points;
  mesh.point_count = 14;
  const wc_layers layers = {.prisms = {.count = 6, .corners = prisms}};
  wc_options options = wc_default_options();
  options.threads = options.keep_connectivity = options.keep_boundary = 1;
  wc_layered_result *r;
  wc_transfer *transfer = NULL;
  wc_status status = wc_optimize_layers(&mesh, &layers, &options, &r, NULL);
  if (!status)
    status = wc_transfer_create(WC_PRISM, &mesh, &layers, r->result.mesh, &r->layers,
                                r->prism_source, 1, &transfer, NULL);
  status = status ? status : make_grids(r->result.mesh, &r->layers, &well);
  wc_transfer_free(transfer);
  wc_layered_result_free(r);
  mesh.points = (const double[]){1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1};
  mesh.point_count = 4;
  mesh.element_count[3] = 1;
  mesh.corners[3] = (const wc_index[]){0, 1, 2, 3};
  return status ? status : make_grids(&mesh, NULL, NULL);
}

TEST(constructing_a_sheet_may_run_out_too) {
  wc_options options = wc_default_options();
  options.threads = 1;
  options.max_growth = 1;
  /* Its triangles are equilateral, so the plan needs no search. */
  sample *s = grid(3, 3, 0, false);
  for (wc_index p = 0; p < s->mesh.point_count; p++) {
    const vec x = vec_at(s->points, p);
    vec_store(s->points, p, (vec){x.x - x.y / 2, x.y * sqrt(3) / 2, x.z / 100});
  }
  fail_each_allocation(s, &options);
}

TEST(layers_and_grids_may_run_out_too) {
  for (long allowed = 0;; allowed++) {
    allocations_left = allowed;
    const wc_status status = use_layers();
    const bool ran_out = allocations_left < 0;
    allocations_left = -1;
    assert_true(status == WC_OK || (ran_out && status == WC_ERROR_MEMORY));
    if (!ran_out)
      break;
  }
}

TEST(measuring_and_the_dual_may_run_out_too) {
  for (int n = 2; n <= 3; n++) {
    sample *s = grid(n, 2, 0.2, true);
    bool was_reached = true;
    for (long which = 0; was_reached; which++) {
      wc_summary summary = wc_default_summary();
      wc_dual *dual = NULL;
      allocations_left = which;
      wc_status status = wc_measure(&s->mesh, NULL, &summary, NULL);
      status = status ? status : wc_dual_create(&s->mesh, &dual, NULL);
      for (int kind = 0; !status && kind <= WC_DUAL_NEGATIVE_PARTS; kind++) {
        wc_shapes *shapes = NULL;
        status = wc_shapes_create(&s->mesh, dual, (wc_shape_kind)kind, &shapes, NULL);
        wc_shapes_free(shapes);
      }
      was_reached = allocations_left < 0;
      allocations_left = -1;
      assert_int_equal(status, was_reached ? WC_ERROR_MEMORY : WC_OK);
      wc_dual_free(dual);
    }
    free_sample(s);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(bad_meshes_are_named),
                                     cmocka_unit_test(bad_options_are_named),
                                     cmocka_unit_test(lists_of_powers),
                                     cmocka_unit_test(stopping_early_leaves_a_valid_mesh),
                                     cmocka_unit_test(progress_goes_on_while_other_threads_work),
                                     cmocka_unit_test(a_slow_host_is_not_asked_past_the_time_limit),
                                     cmocka_unit_test(stopping_after_untangling_does_no_harm),
                                     cmocka_unit_test(crowded_vertices_and_needles_do_not_explode),
                                     cmocka_unit_test(every_allocation_may_fail),
                                     cmocka_unit_test(constructing_a_sheet_may_run_out_too),
                                     cmocka_unit_test(layers_and_grids_may_run_out_too),
                                     cmocka_unit_test(measuring_and_the_dual_may_run_out_too)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
