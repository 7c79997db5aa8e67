/* Moving vertices, and keeping to the true shape, on meshes small enough to work out by hand. */
#include "workbench.h"

#include "features/bending.h"
#include "features/drift.h"
#include "features/slide.h"
#include "motion/descent.h"
#include "repair/refine.h"
#include "repair/rounds.h"
#include "repair/snap.h"

TEST(relaxing_centers_a_hub_and_leaves_a_corner) {
  const vec start = {0.55, 0.2, 0};
  bench *b = open_bench(fan(6, start, false));
  const wc_index hub = vertex_at(b, start);
  const double before = wc_energy(b->context, cells_around(&b->context->editor, hub));
  double gained = 0;
  for (int step = 0; step < 100; step++)
    gained += wc_relax(b->context, hub);
  assert_near(wc_energy(b->context, cells_around(&b->context->editor, hub)), before - gained,
              1e-12);
  assert_near(norm(b->mesh->sites.at[hub].x), 0, 0.1);
  assert_near(wc_relax(b->context, vertex_at(b, (vec){1, 0, 0})), 0, 0);
  assert_int_equal(b->context->refusal, WC_PINNED);
  close_bench(b);
}

static int64_t descend(bench *b, const wc_loss *loss) {
  wc_index cells[1000], count = (wc_index)b->mesh->rows[b->mesh->dimension].count;
  for (wc_index c = 0; c < count; c++)
    cells[c] = c;
  return wc_descend(&(wc_descent){.domain = &b->domain,
                                  .loss = loss,
                                  .runs = {cells, &count, 1},
                                  .iterations = 300,
                                  .projects = true,
                                  .threads = 1,
                                  .watch = &b->job.watch},
                    b->mesh);
}

/* By symmetry the hub belongs in the middle. Five corners on a circle then slide to equal arcs. */
TEST(a_descent_finds_the_regular_polygon) {
  const vec hub = {0.4, 0.1, 0};
  sample *s = fan(5, hub, true);
  vec_store(s->points, 1, (vec){cos(1.1), sin(1.1), 0});
  bench *b = open_bench(s);
  const wc_index middle = vertex_at(b, hub);
  b->domain.levels[1].sliding_width = INFINITY;
  const wc_loss loss = {.power = 4, .planar = true, .normal = b->domain.normal};
  for (int again = 0; again < 5; again++)
    assert_true(descend(b, &loss) > 0);
  assert_near(norm(b->mesh->sites.at[middle].x), 0, 1e-2);
  for (const wc_row *line = b->mesh->rows[1].at; line < b->mesh->rows[1].at + 5; line++) {
    assert_near(norm(b->mesh->sites.at[line->v[0]].x), 1, 1e-14);
    assert_near(distance_between(b->mesh, line->v[0], line->v[1]), 2 * sin(WC_PI / 5), 1e-2);
  }
  close_bench(b);
}

TEST(a_descent_of_tetrahedra_keeps_each_vertex_in_its_feature) {
  bench *b = open_bench(grid(3, 3, 0.2, false));
  const wc_batch all = {b->mesh->sites.at, b->mesh->rows[3].at, b->mesh->rows[3].count, WC_NONE};
  const double before = wc_energy(b->context, all);
  assert_true(descend(b, &b->context->loss) > 0);
  assert_true(wc_energy(b->context, all) < 0.5 * before);
  assert_near(measure_now(b), 1, 1e-12);
  for (wc_index v = 0; v < b->mesh->sites.count; v++) {
    const vec x = b->mesh->sites.at[v].x;
    const int sides = (x.x == 0 || x.x == 1) + (x.y == 0 || x.y == 1) + (x.z == 0 || x.z == 1);
    assert_int_equal(sides, 3 - b->mesh->vertices.at[v].dimension);
  }
  close_bench(b);
}

/* The estimate of a 15 degree arc is a parabola, which is within 1e-4 of it. */
TEST(a_vertex_slides_along_the_estimate_and_is_then_projected) {
  for (int has_cad = 0; has_cad < 2; has_cad++) {
    bench *b = open_bench(fan(24, (vec){0, 0, 0}, has_cad));
    const wc_index v = vertex_at(b, (vec){0, 1, 0});
    wc_vertex *vertex = b->mesh->vertices.at + v;
    vec *x = &b->mesh->sites.at[v].x, tangents[3];
    /* A planar polygon keeps every corner. */
    assert_int_equal(can_move(vertex), has_cad);
    if (has_cad) {
      wc_tangents(&b->domain, vertex, tangents);
      assert_near(fabs(tangents[0].x), 1, 1e-4);
      wc_slide(&b->domain, vertex, x, (vec){0.1, 0, 0});
      assert_true(vertex->flags & WC_UNPROJECTED && norm(*x) != 1);
      assert_near(norm(*x), 1, 1e-4);
      assert_near(x->x, 0.1, 5e-3);
      assert_true(wc_project(&b->domain, b->mesh, v) && !(vertex->flags & WC_UNPROJECTED));
      assert_near(norm(*x), 1, 1e-15);
    }
    close_bench(b);
  }
}

/* The side of a square hole bulges to x = 1, past the third corner of the triangle on it. */
TEST(a_new_vertex_is_snapped_through_the_cells_in_its_way) {
  const double side = sqrt(0.5);
  const vec points[] = {{side, -side, 0}, {side, side, 0}, {0.9, 0, 0}, {3, -2, 0}, {3, 2, 0}};
  static const wc_index cells[][3] = {{0, 2, 1}, {0, 3, 2}, {2, 3, 4}, {2, 4, 1}};
  sample *s = new_sample(2, 4);
  for (int i = 0; i < 5; i++)
    add_point(s, points[i]);
  for (int i = 0; i < 4; i++)
    add_element(s, 2, cells[i], 0);
  s->flags[1][add_element(s, 1, (wc_index[]){0, 1}, 0)] = WC_ELEMENT_CURVED;
  s->mesh.project = onto_circle;
  bench *b = open_bench(s);
  begin_stage(b->context, WC_REFINE);
  const double before = measure_now(b);
  const wc_pivot chord = edge_between(b, points[0], points[1]);
  double rise = 0;
  assert_int_equal(wc_reconnect(b->context, chord, WC_SPLIT, &rise), WC_NONE);
  assert_int_equal(b->context->refusal, WC_INVERTS);
  const wc_index apex = wc_insert_and_snap(b->context, chord);
  assert_int_equal(apex, vertex_at(b, (vec){1, 0, 0}));
  assert_near(measure_now(b), before - side * (1 - side), 1e-12);
  close_bench(b);
}

TEST(a_vertex_is_not_snapped_past_the_outline_of_its_face) {
  bench *b = open_bench(grid(3, 2, 0, false));
  const wc_index middle = vertex_at(b, (vec){0.5, 0.5, 0});
  begin_stage(b->context, WC_REFINE);
  assert_false(wc_move_through(b->context, middle, (vec){3, 0.6, 0}));
  wc_commit(&b->context->editor);
  assert_true(b->mesh->sites.at[middle].x.x < 1);
  assert_near(measure_now(b), 1, 1e-12);
  close_bench(b);
}

/* Only the hub's size has shrunk, so no edge of the large faces is too long for such a size. */
TEST(refinement_beside_a_large_face_splits_that_face) {
  const vec points[] = {{0, 0, 0}, {16, 0, 0}, {8, 2, 0}, {8, 1, 2}, {8, 0.7, 0.3}};
  sample *s = new_sample(3, 4);
  for (int i = 0; i < 5; i++)
    add_point(s, points[i]);
  for (int i = 0; i < 4; i++)
    add_element(s, 3, (wc_index[]){4, i, (i + 1) % 4, (i + 2) % 4}, 0);
  bench *b = open_bench(s);
  const wc_index hub = vertex_at(b, points[4]);
  for (wc_index v = 0; v < 5; v++)
    b->mesh->vertices.at[v].size = 1;
  b->mesh->vertices.at[hub].flags |= WC_SHRUNK;
  begin_stage(b->context, WC_REFINE);
  wc_refine_to_size(b->context);
  const wc_batch star = cells_around(&b->context->editor, hub);
  for (const wc_row *row = star.rows; row < star.rows + star.count; row++)
    for (int i = 1; i < 4; i++)
      assert_true(distance_between(b->mesh, row->v[i], row->v[i % 3 + 1]) < 4);
  assert_true(b->context->editor.cell_count < 200);
  assert_near(measure_now(b), 32.0 / 3, 1e-12);
  close_bench(b);
}

static int check(bench *b, wc_edges *edges) {
  double measures[8] = {0};
  wc_add_measures(&b->domain, b->mesh, 1, measures);
  return wc_check_fidelity(&b->domain, b->mesh, b->job.measures.at, measures, 1, edges);
}

TEST(the_true_measures_of_a_disk_and_a_ball_are_found_from_a_few_facets) {
  bench *b = open_bench(fan(4, (vec){0, 0, 0}, true));
  assert_near(wc_true_measure(&b->domain, label_of(b->domain.levels + 1, 0)), 2 * WC_PI, 2e-3);
  assert_near(wc_true_measure(&b->domain, label_of(b->domain.levels + 2, 0)), WC_PI, 1e-3);
  close_bench(b);

  sample *s = new_sample(3, 8);
  for (int i = 0; i < 7; i++)
    add_point(s, scale(i % 2 ? -1 : 1, (vec){i / 2 == 0, i / 2 == 1, i / 2 == 2}));
  for (int k = 0; k < 8; k++) {
    const wc_index corners[] = {k & 1, 2 + (k >> 1 & 1), 4 + (k >> 2), 6};
    add_element(s, 3, corners, 0);
    s->flags[2][add_element(s, 2, corners, 0)] = WC_ELEMENT_CURVED;
  }
  s->mesh.project = onto_circle;
  b = open_bench(s);
  assert_near(wc_true_measure(&b->domain, label_of(b->domain.levels + 2, 0)), 4 * WC_PI, 1e-2);
  assert_near(wc_true_measure(&b->domain, label_of(b->domain.levels + 3, 0)), 4 * WC_PI / 3, 4e-3);
  close_bench(b);
}

/* Refined onto its circle, a hexagon gains 21% of its area, and that is no drift. */
TEST(drift_is_away_from_the_true_shape) {
  bench *b = open_bench(fan(6, (vec){0, 0, 0}, true));
  wc_edges edges = {0};
  for (wc_vertex *v = b->mesh->vertices.at; v < b->mesh->vertices.at + b->mesh->vertices.count;
       v++) {
    v->size = 0.15F;
    v->flags |= WC_SHRUNK;
  }
  begin_stage(b->context, WC_REFINE);
  wc_refine_to_size(b->context);
  assert_true(measure_now(b) > 3.1);
  assert_int_equal(check(b, &edges), 1);
  close_bench(b);

  b = open_bench(fan(6, (vec){0, 0, 0}, true));
  const wc_index corner = vertex_at(b, (vec){1, 0, 0});
  b->mesh->sites.at[corner].x = (vec){cos(0.9), sin(0.9), 0};
  assert_int_equal(check(b, &edges), 0);
  assert_true(edges.count > 0 && row_has(edges.at, corner) &&
              b->mesh->vertices.at[corner].drifts == 1);
  free(edges.at);
  close_bench(b);
}

static int onto_nearer_circle(void *context, int dimension, wc_index element, const double *weights,
                              double point[3]) {
  (void)context, (void)dimension, (void)element, (void)weights;
  vec_store(point, 0, scale(norm(vec_at(point, 0)) < 0.88 ? 0.8 : 1, unit(vec_at(point, 0))));
  return 1;
}

/* A hole that is too small makes a ring too large, and refining its outline would add to that. */
TEST(only_the_side_that_causes_a_drift_is_split) {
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
  wc_edges edges = {0};
  assert_int_equal(check(b, &edges), 0);
  assert_true(edges.count > 0);
  for (const wc_row *edge = edges.at; edge < edges.at + edges.count; edge++)
    assert_true(norm(b->mesh->sites.at[edge->v[0]].x) < 0.9 &&
                norm(b->mesh->sites.at[edge->v[1]].x) < 0.9);
  free(edges.at);
  close_bench(b);
}

/* Cancels in the third round, and leaves no time for the projections. */
static int cancel_late(void *context, double fraction, int64_t remaining) {
  (void)fraction, (void)remaining;
  bench *b = context;
  b->job.watch.next_call = -INFINITY; /* so that it is asked at every look */
  if (b->context->counters.outcomes[WC_DESCEND][WC_KEPT] == 3) {
    b->job.watch.ending = WC_ENDED_CANCELLED;
    b->job.watch.deadline = -INFINITY;
  }
  return 0;
}

/* Rounds whose faults fall fast are not saved, unless much work would be lost. */
TEST(a_long_search_that_is_cancelled_keeps_its_earlier_rounds) {
  for (int is_long = 0; is_long < 2; is_long++) {
    sample *s = sphere(12);
    s->mesh.project = onto_circle;
    memset(s->flags[2], WC_ELEMENT_CURVED, s->mesh.element_count[2]);
    bench *b = open_bench(s);
    b->job.watch.progress = cancel_late;
    b->job.watch.context = b;
    b->job.tuning.fast_fall = INFINITY;
    b->job.tuning.unsaved_work = is_long ? 0 : INFINITY;
    wc_run_rounds(&b->search, (wc_schedule){1, .descent = 1, .progress = 1, .patience = 10,
                                            .most_rounds = 10, .coarse_share = 1});
    const wc_search_result *r = &b->search.result;
    assert_int_equal(b->job.watch.ending, WC_ENDED_CANCELLED);
    assert_int_equal(r->after.off_center < r->before.off_center, is_long);
    close_bench(b);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_long_search_that_is_cancelled_keeps_its_earlier_rounds),
      cmocka_unit_test(relaxing_centers_a_hub_and_leaves_a_corner),
      cmocka_unit_test(a_descent_finds_the_regular_polygon),
      cmocka_unit_test(a_descent_of_tetrahedra_keeps_each_vertex_in_its_feature),
      cmocka_unit_test(a_vertex_slides_along_the_estimate_and_is_then_projected),
      cmocka_unit_test(a_new_vertex_is_snapped_through_the_cells_in_its_way),
      cmocka_unit_test(a_vertex_is_not_snapped_past_the_outline_of_its_face),
      cmocka_unit_test(refinement_beside_a_large_face_splits_that_face),
      cmocka_unit_test(the_true_measures_of_a_disk_and_a_ball_are_found_from_a_few_facets),
      cmocka_unit_test(drift_is_away_from_the_true_shape),
      cmocka_unit_test(only_the_side_that_causes_a_drift_is_split)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
