/* Motion, the cavity operator and the features, on meshes small enough to work out by hand. */
#include "support.h"

#include "features/drift.h"
#include "features/envelope.h"
#include "features/extract.h"
#include "mesh/input.h"
#include "mesh/neighbourhood.h"
#include "repair/state.h"
#include "search/job.h"
#include "search/shape_sizes.h"

/* A sample's mesh as a search sees it. */
typedef struct bench {
  sample *sample;
  wc_order order;
  wc_domain domain;
  wc_job job;
  wc_effort effort;
  wc_search_state search;
  wc_context *context;
  wc_complex *mesh;
} bench;

static bench *open_bench(sample *s) {
  bench *b = calloc(1, sizeof *b);
  wc_mesh input;
  int dimension;
  b->sample = s;
  b->job = (wc_job){.options = wc_default_options(),
                    .threads = 1,
                    .order = &b->order,
                    .domain = &b->domain,
                    .goal = {.q = 0.02, .centers = true}};
  wc_watch_start(&b->job.watch, &b->job.options);
  assert_int_equal(wc_accept_mesh(&s->mesh, 1, &input, &dimension, NULL), WC_OK);
  assert_true(wc_order_create(&b->order, &input, dimension, 1));
  assert_int_equal(
      wc_domain_create(&b->domain, &b->order.sorted, dimension, &b->job.options, 1, NULL), WC_OK);
  b->domain.watch = &b->job.watch;
  assert_true(wc_start(&b->job, NULL) == WC_OK && wc_set_envelopes(&b->domain));
  b->effort.most_cells = 1000;
  assert_true(wc_begin_search(&b->search, &b->domain, &b->job.goal, &b->effort, &b->job.mesh,
                              &b->job.watch));
  b->context = &b->search.context;
  b->mesh = &b->context->editor.mesh;
  return b;
}

static void close_bench(bench *b) {
  wc_end_search(&b->search);
  wc_complex_free(&b->job.mesh);
  free(b->job.transforms.at);
  wc_domain_free(&b->domain);
  wc_order_free(&b->order);
  free_sample(b->sample);
  free(b);
}

static wc_index vertex_at(const bench *b, vec place) {
  for (wc_index v = 0; v < b->mesh->sites.count; v++)
    if (norm(sub(b->mesh->sites.at[v].x, place)) < 1e-12)
      return v;
  fail_msg("no vertex is at (%g, %g, %g)", place.x, place.y, place.z);
  return WC_NONE;
}

static wc_pivot edge_between(const bench *b, vec from, vec to) {
  return (wc_pivot){2, {vertex_at(b, from), vertex_at(b, to)}};
}

static int onto_circle(void *context, int dimension, wc_index element, const double *weights,
                       double point[3]) {
  (void)context, (void)dimension, (void)element, (void)weights;
  vec_store(point, 0, unit(vec_at(point, 0)));
  return 1;
}

/* A regular polygon in the unit circle, as a fan around `hub`. */
static sample *fan(int corners, vec hub, bool has_cad) {
  sample *s = new_sample(2, corners);
  for (int k = 0; k < corners; k++) {
    add_point(s, (vec){cos(2 * WC_PI * k / corners), sin(2 * WC_PI * k / corners), 0});
    add_element(s, 2, (wc_index[]){k, (k + 1) % corners, corners}, 0);
    s->flags[1][add_element(s, 1, (wc_index[]){k, (k + 1) % corners}, 0)] =
        has_cad ? WC_ELEMENT_CURVED : 0;
  }
  add_point(s, hub);
  s->mesh.project = onto_circle;
  return s;
}

TEST(relaxing_centers_a_hub_and_leaves_a_corner) {
  const vec start = {0.55, 0.2, 0};
  bench *b = open_bench(fan(6, start, false));
  const wc_index hub = vertex_at(b, start);
  const double before = wc_energy(b->context, cells_around(&b->context->editor, hub));
  double gained = 0;
  for (int step = 0; step < 100; step++)
    gained += wc_relax(b->context, hub, 0);
  assert_near(wc_energy(b->context, cells_around(&b->context->editor, hub)), before - gained,
              1e-12);
  assert_near(norm(b->mesh->sites.at[hub].x), 0, 0.1);
  assert_near(wc_relax(b->context, vertex_at(b, (vec){1, 0, 0}), 0), 0, 0);
  assert_int_equal(b->context->refusal, WC_PINNED);
  close_bench(b);
}

TEST(a_flip_is_made_and_taken_back) {
  bench *b = open_bench(fan(6, (vec){0, 0, 0}, false));
  wc_editor *editor = &b->context->editor;
  const wc_pivot spoke = edge_between(b, (vec){0, 0, 0}, (vec){1, 0, 0});
  const wc_index up = vertex_at(b, (vec){0.5, sqrt(0.75), 0}),
                 down = vertex_at(b, (vec){0.5, -sqrt(0.75), 0});
  b->context->ear_cosine = -1;
  const wc_moment before = wc_now(editor);
  double rise = 0;
  assert_int_equal(wc_reconnect(b->context, spoke, up, &rise), up);
  assert_true(rise > 0 && are_neighbours(editor, up, down) &&
              !are_neighbours(editor, spoke.v[0], spoke.v[1]));
  wc_roll_back(editor, before);
  assert_true(!are_neighbours(editor, up, down) && are_neighbours(editor, spoke.v[0], spoke.v[1]));
  close_bench(b);
}

TEST(each_refusal_is_named) {
  const vec hub = {0.7, 0, 0};
  bench *b = open_bench(fan(6, hub, false));
  const wc_pivot short_spoke = edge_between(b, hub, (vec){1, 0, 0}),
                 long_spoke = edge_between(b, hub, (vec){-1, 0, 0});
  double rise = 0;
  assert_int_equal(
      wc_reconnect(b->context, short_spoke, vertex_at(b, (vec){0.5, sqrt(0.75), 0}), &rise),
      WC_NONE);
  assert_int_equal(b->context->refusal, WC_INVERTS);
  assert_int_equal(
      wc_reconnect(b->context, long_spoke, vertex_at(b, (vec){-0.5, sqrt(0.75), 0}), &rise),
      WC_NONE);
  assert_int_equal(b->context->refusal, WC_MAKES_EAR);
  assert_int_equal(
      wc_reconnect(b->context, (wc_pivot){1, {short_spoke.v[1]}}, short_spoke.v[0], &rise),
      WC_NONE);
  assert_int_equal(b->context->refusal, WC_PINNED);
  b->context->most_cells = 7;
  assert_int_equal(wc_insert(b->context, long_spoke, &rise), WC_NONE);
  assert_int_equal(b->context->refusal, WC_OVER_BUDGET);
  assert_true(rise == 0 && b->context->editor.cell_count == 6);
  close_bench(b);
}

TEST(a_split_goes_onto_the_cad_and_a_collapse_may_not_leave_it) {
  bench *b = open_bench(fan(8, (vec){0, 0, 0}, true));
  const wc_index keeps = vertex_at(b, (vec){0, 1, 0}),
                 goes = vertex_at(b, (vec){sqrt(0.5), sqrt(0.5), 0});
  double rise = 0;
  assert_int_equal(wc_reconnect(b->context, (wc_pivot){1, {goes}}, keeps, &rise), WC_NONE);
  assert_int_equal(b->context->refusal, WC_LEAVES_ENVELOPE);
  const wc_index apex = wc_insert(b->context, (wc_pivot){2, {keeps, goes}}, &rise);
  assert_int_equal(apex, vertex_at(b, (vec){cos(3 * WC_PI / 8), sin(3 * WC_PI / 8), 0}));
  close_bench(b);
}

/* Refined onto its circle, a hexagon gains 21% of its area, and that is no drift. */
TEST(drift_is_away_from_the_true_shape) {
  bench *b = open_bench(fan(6, (vec){0, 0, 0}, true));
  for (wc_vertex *v = b->mesh->vertices.at; v < b->mesh->vertices.at + b->mesh->vertices.count;
       v++) {
    v->size = 0.15F;
    v->flags |= WC_SHRUNK;
  }
  begin_stage(b->context, WC_REFINE);
  assert_true(wc_refine_to_size(b->context));
  const double drift = wc_check_drift(&b->domain, b->mesh, 1);
  assert_true(drift >= 0 && drift <= 1);
  assert_near(b->domain.levels[2].labels.at->true_measure, WC_PI, 1e-3);
  close_bench(b);

  b = open_bench(fan(6, (vec){0, 0, 0}, true));
  const wc_index corner = vertex_at(b, (vec){1, 0, 0});
  b->mesh->sites.at[corner].x = (vec){cos(0.9), sin(0.9), 0};
  assert_true(wc_check_drift(&b->domain, b->mesh, 1) > 1);
  assert_true(b->mesh->vertices.at[corner].flags & WC_DRIFTED);
  close_bench(b);
}

static int onto_nearer_circle(void *context, int dimension, wc_index element, const double *weights,
                              double point[3]) {
  (void)context, (void)dimension, (void)element, (void)weights;
  vec_store(point, 0, scale(norm(vec_at(point, 0)) < 0.88 ? 0.8 : 1, unit(vec_at(point, 0))));
  return 1;
}

/* A hole that is too small makes a ring too large, and refining its outline would add to that. */
TEST(only_the_side_that_causes_a_drift_is_blamed) {
  enum { CORNERS = 12 };
  sample *s = new_sample(2, 2 * CORNERS);
  for (int k = 0; k < 2 * CORNERS; k++) {
    const double angle = WC_PI * k / CORNERS;
    const wc_index next = (k + 1) % (2 * CORNERS), last = (k + 2) % (2 * CORNERS);
    add_point(s, scale(k % 2 ? 0.8 : 1, (vec){cos(angle), sin(angle), 0}));
    add_element(s, 2, (wc_index[]){k, k % 2 ? next : last, k % 2 ? last : next}, 0);
    s->flags[1][add_element(s, 1, (wc_index[]){k, last}, k % 2)] = WC_ELEMENT_CURVED;
  }
  s->mesh.project = onto_nearer_circle;
  bench *b = open_bench(s);
  for (wc_site *site = b->mesh->sites.at; site < b->mesh->sites.at + b->mesh->sites.count; site++)
    site->x = scale(norm(site->x) < 0.9 ? 0.96 : 1, site->x);
  for (int again = 0; again < 3; again++)
    assert_true(wc_check_drift(&b->domain, b->mesh, 1) > 1);
  for (wc_index v = 0; v < b->mesh->sites.count; v++)
    assert_int_equal(!!(b->mesh->vertices.at[v].flags & WC_DRIFTED),
                     norm(b->mesh->sites.at[v].x) < 0.9);
  close_bench(b);
}

TEST(a_neighbourhood_changes_nothing_until_it_is_put_back) {
  bench *b = open_bench(grid(3, 4, 0.1, false));
  wc_editor *editor = &b->context->editor;
  const wc_index corner = b->mesh->rows[3].at[100].v[0];
  const vec place = b->mesh->sites.at[corner].x, moved = add(place, (vec){1e-3, 0, 0});
  wc_neighbourhood n = {0};
  wc_zone *zone = &b->search.zone;
  assert_true(wc_zone_surround(zone, editor, &(wc_indices){&(wc_index){100}, 1, 1}, 1) &&
              wc_neighbourhood_open(&n, editor, zone));
  assert_true(n.elements[3].count < editor->cell_count);
  for (wc_index v = 0; v < n.part.vertices.count; v++)
    n.part.mesh.sites.at[v].x = n.part.vertices.at[v] == corner ? moved : n.part.mesh.sites.at[v].x;
  assert_true(vec_equal(b->mesh->sites.at[corner].x, place));
  wc_neighbourhood_put_back(&n, &n.part.mesh, editor);
  assert_true(vec_equal(b->mesh->sites.at[corner].x, moved) && editor->cell_count == 6 * 64);
  wc_neighbourhood_free(&n);
  close_bench(b);
}

/* Two angles of 127 degrees face the long diagonal. Parted into regions, each side counts. */
TEST(a_negative_coupling_counts_once_in_each_region) {
  for (int32_t label = 0; label < 2; label++) {
    sample *s = new_sample(2, 2);
    for (int i = 0; i < 4; i++)
      add_point(s, (vec){i < 2 ? 4 * i - 2 : 0, i < 2 ? 0 : 2 * i - 5, 0});
    add_element(s, 2, (wc_index[]){0, 1, 3}, 0);
    add_element(s, 2, (wc_index[]){1, 0, 2}, label);
    uint8_t at_points[4];
    wc_fields fields = wc_default_fields();
    fields.negative_couplings = at_points;
    wc_summary summary = wc_default_summary();
    assert_int_equal(wc_measure(&s->mesh, &fields, &summary, NULL), WC_OK);
    assert_int_equal(summary.negative_couplings, 1 + label);
    assert_memory_equal(at_points, ((uint8_t[]){1 + label, 1 + label, 0, 0}), 4);
    free_sample(s);
  }
}

TEST(a_summary_of_the_first_release_is_not_overrun) {
  sample *s = grid(3, 2, 0.2, false);
  wc_summary old, whole = wc_default_summary();
  wc_summary_init(&old, offsetof(wc_summary, negative_couplings));
  old.negative_couplings = -7;
  assert_int_equal(wc_measure(&s->mesh, NULL, &old, NULL), WC_OK);
  assert_int_equal(wc_measure(&s->mesh, NULL, &whole, NULL), WC_OK);
  wc_summary_merge(&old, &whole);
  double value;
  assert_true(whole.negative_couplings > 0 && old.negative_couplings == -7 && old.cells == 96);
  assert_null(wc_summary_figure(&old, 15, &value));
  assert_string_equal(wc_summary_figure(&whole, 15, &value), "NegativeCouplings");
  free_sample(s);
}

TEST(a_survey_of_the_changes_finds_what_a_whole_one_does) {
  for (int n = 2; n <= 3; n++) {
    bench *b = open_bench(grid(n, n == 2 ? 12 : 5, 0.25, true));
    wc_search_state *s = &b->search;
    b->job.goal.nonnegative = true;
    s->context.most_cells = WC_MAX_COUNT;
    wc_return_to_best(s);
    uint64_t seed = 1;
    int changes = 0;
    for (int round = 0; round < 40; round++) {
      const wc_tactics tactics = {.trials = 3, .may_grow = true, .random = &seed};
      const wc_index cell = s->faulty.at[(int)(uniform(&seed) * (double)s->faulty.count)];
      changes += round % 2 ? wc_try_moves(b->context, cell, &tactics)
                           : wc_relax(b->context, b->mesh->rows[n].at[cell].v[0], 0) > 0;
      wc_commit(&b->context->editor);
      wc_survey_patch(s);
      uint8_t faults[2000];
      const ptrdiff_t count = b->mesh->rows[n].count;
      wc_score whole = wc_judge_cells(s->goal, &b->context->loss, b->mesh, NULL, 0, count, faults);
      assert_true(wc_judge_weights(s->goal, &b->domain, b->mesh, NULL, faults, &whole));
      assert_memory_equal(&whole, &s->score, sizeof whole);
      assert_memory_equal(faults, s->faults.at, count);
    }
    assert_true(changes > 10 && s->score.negative > 0);
    close_bench(b);
  }
}

/* A pyramid with one corner of its base cut off, by an edge of 0.01 sqrt 2. */
TEST(a_short_edge_lowers_the_size_only_at_its_ends) {
  static const vec corners[] = {{0.01, 0, 0}, {0, 0.01, 0}, {1, 0, 0}, {0, 1, 0}, {0.3, 0.3, 1}};
  sample *s = new_sample(3, 2);
  for (int i = 0; i < 5; i++)
    add_point(s, corners[i]);
  add_element(s, 3, (wc_index[]){0, 2, 3, 4}, 0);
  add_element(s, 3, (wc_index[]){0, 3, 1, 4}, 0);
  bench *b = open_bench(s);
  wc_vertex *vertices = b->job.mesh.vertices.at;
  for (int v = 0; v < 5; v++) {
    vertices[v].size = 1;
    vertices[v].flags |= WC_STUCK;
  }
  assert_true(wc_survey(&b->job) && b->job.score.off_center > 0);
  assert_true(wc_fit_sizes_to_shape(&b->job));
  for (int i = 0; i < 5; i++) {
    const double size = vertices[vertex_at(b, corners[i])].size;
    assert_true(i < 2 ? size <= WC_SIZE_PER_WIDTH * 0.01 * sqrt(2) : size == 1);
  }
  free(b->job.faults.at);
  close_bench(b);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(relaxing_centers_a_hub_and_leaves_a_corner),
      cmocka_unit_test(a_flip_is_made_and_taken_back),
      cmocka_unit_test(each_refusal_is_named),
      cmocka_unit_test(a_split_goes_onto_the_cad_and_a_collapse_may_not_leave_it),
      cmocka_unit_test(drift_is_away_from_the_true_shape),
      cmocka_unit_test(only_the_side_that_causes_a_drift_is_blamed),
      cmocka_unit_test(a_neighbourhood_changes_nothing_until_it_is_put_back),
      cmocka_unit_test(a_negative_coupling_counts_once_in_each_region),
      cmocka_unit_test(a_survey_of_the_changes_finds_what_a_whole_one_does),
      cmocka_unit_test(a_summary_of_the_first_release_is_not_overrun),
      cmocka_unit_test(a_short_edge_lowers_the_size_only_at_its_ends)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
