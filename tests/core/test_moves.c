/* The cavity operator and the moves, on meshes small enough to work out by hand. */
#include "workbench.h"

#include "mesh/neighbourhood.h"
#include "mesh/validate.h"
#include "repair/insert.h"
#include "repair/moves.h"
#include "search/feature_size.h"

TEST(a_flip_is_made_and_taken_back) {
  bench *b = open_bench(fan(6, (vec){0, 0, 0}, false));
  wc_editor *editor = &b->context->editor;
  const wc_pivot spoke = edge_between(b, (vec){0, 0, 0}, (vec){1, 0, 0});
  const wc_index up = vertex_at(b, (vec){0.5, sqrt(0.75), 0}),
                 down = vertex_at(b, (vec){0.5, -sqrt(0.75), 0});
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
  const wc_pivot short_spoke = edge_between(b, hub, (vec){1, 0, 0});
  double rise = 0;
  assert_int_equal(
      wc_reconnect(b->context, short_spoke, vertex_at(b, (vec){0.5, sqrt(0.75), 0}), &rise),
      WC_NONE);
  assert_int_equal(b->context->refusal, WC_INVERTS);
  assert_int_equal(
      wc_reconnect(b->context, (wc_pivot){1, {short_spoke.v[1]}}, short_spoke.v[0], &rise),
      WC_NONE);
  assert_int_equal(b->context->refusal, WC_PINNED);
  b->context->most_cells = 7;
  assert_int_equal(wc_insert(b->context, short_spoke, &rise), WC_NONE);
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

/* Tetrahedra on both sides of a triangle in the unit circle, up to z = height and z = -height. */
static sample *bipyramid(double height) {
  sample *s = new_sample(3, 2);
  for (int k = 0; k < 3; k++)
    add_point(s, (vec){cos(2 * WC_PI * k / 3), sin(2 * WC_PI * k / 3), 0});
  for (int side = 0; side < 2; side++) {
    const wc_index tip = add_point(s, (vec){0, 0, side ? -height : height});
    add_element(s, 3, (wc_index[]){side, 1 - side, 2, tip}, 0);
  }
  return s;
}

static wc_pivot equator_of(const bench *b) {
  wc_pivot face = {3, {0}};
  for (int k = 0; k < 3; k++)
    face.v[k] = vertex_at(b, (vec){cos(2 * WC_PI * k / 3), sin(2 * WC_PI * k / 3), 0});
  return face;
}

TEST(two_tetrahedra_flip_to_three_and_back) {
  bench *b = open_bench(bipyramid(0.7));
  wc_editor *editor = &b->context->editor;
  const wc_pivot axis = edge_between(b, (vec){0, 0, 0.7}, (vec){0, 0, -0.7});
  double there = 0, back = 0;
  assert_int_equal(wc_reconnect(b->context, equator_of(b), axis.v[0], &there), axis.v[0]);
  assert_true(editor->cell_count == 3 && are_neighbours(editor, axis.v[0], axis.v[1]));
  assert_near(measure_now(b), 0.7 * sqrt(3) / 2, 1e-14);
  assert_int_not_equal(wc_reconnect(b->context, axis, equator_of(b).v[0], &back), WC_NONE);
  assert_true(editor->cell_count == 2 && !are_neighbours(editor, axis.v[0], axis.v[1]));
  assert_near(there + back, 0, 1e-6);
  assert_null(wc_validate(editor));
  close_bench(b);
}

TEST(a_vertex_is_inserted_in_a_tetrahedron_and_collapsed) {
  bench *b = open_bench(bipyramid(1));
  wc_editor *editor = &b->context->editor;
  double rise = 0;
  const wc_index middle = wc_insert(b->context, equator_of(b), &rise);
  assert_true(editor->cell_count == 6 && cells_around(editor, middle).count == 6);
  assert_near(norm(b->mesh->sites.at[middle].x), 0, 1e-15);
  assert_int_not_equal(wc_reconnect(b->context, (wc_pivot){1, {middle}}, equator_of(b).v[0], &rise),
                       WC_NONE);
  assert_true(editor->cell_count == 2 && b->mesh->vertices.at[middle].flags & WC_GONE);
  assert_near(measure_now(b), sqrt(3) / 2, 1e-14);
  assert_null(wc_validate(editor));
  close_bench(b);
}

TEST(splitting_a_boundary_edge_splits_its_triangles_and_its_line) {
  bench *b = open_bench(bipyramid(1));
  wc_editor *editor = &b->context->editor;
  begin_stage(b->context, WC_REFINE);
  double rise = 0;
  const wc_pivot edge = edge_between(b, (vec){1, 0, 0}, (vec){0, 0, 1});
  const wc_index middle = wc_reconnect(b->context, edge, WC_SPLIT, &rise);
  assert_int_equal(middle, vertex_at(b, (vec){0.5, 0, 0.5}));
  assert_int_equal(b->mesh->vertices.at[middle].dimension, 1);
  assert_true(star_of(editor, 1, middle).count == 2 && star_of(editor, 2, middle).count == 4 &&
              star_of(editor, 3, middle).count == 2);
  assert_null(wc_validate(editor));
  close_bench(b);
}

/* No corner can move. Three cells round the long axis are off center, and two across it are not. */
TEST(the_moves_remove_a_long_edge) {
  for (uint64_t seed = 0; seed < 4; seed++) {
    sample *s = bipyramid(1.5);
    s->mesh.element_count[3] = 0;
    for (int k = 0; k < 3; k++)
      add_element(s, 3, (wc_index[]){k, (k + 1) % 3, 4, 3}, 0);
    bench *b = open_bench(s);
    assert_int_equal(b->search.score.off_center, 3);
    uint64_t random = seed;
    assert_true(wc_try_moves(b->context, 0, &random));
    wc_survey_cluster(&b->search);
    assert_true(b->context->editor.cell_count == 2 && b->search.score.off_center == 0);
    close_bench(b);
  }
}

TEST(the_validator_names_what_is_broken) {
  bench *b = open_bench(grid(3, 2, 0.1, false));
  wc_editor *editor = &b->context->editor;
  assert_null(wc_validate(editor));
  wc_index *corner = b->mesh->rows[3].at[5].v;
  const wc_index second = corner[1];
  corner[1] = corner[0];
  assert_non_null(wc_validate(editor));
  corner[1] = second;
  b->mesh->vertices.at[second].flags |= WC_GONE;
  assert_says(wc_validate(editor), "gone");
  b->mesh->vertices.at[second].flags &= ~WC_GONE;
  editor->cell_count++;
  assert_says(wc_validate(editor), "count");
  editor->cell_count--;
  wc_save_vertex(editor, second);
  b->mesh->sites.at[second].x.y = NAN;
  assert_says(wc_validate_changes(editor), "not finite");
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
  wc_neighbourhood_put_back(&n, editor);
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
    b->job.goal.faults |= WC_NEGATIVE;
    s->context.most_cells = WC_MAX_COUNT;
    wc_return_to_best(s);
    uint64_t seed = 1;
    int changes = 0;
    for (int round = 0; round < 40; round++) {
      const wc_index cell = s->faulty.at[(int)(uniform(&seed) * (double)s->faulty.count)];
      changes += round % 2 ? wc_try_moves(b->context, cell, &seed)
                           : wc_relax(b->context, b->mesh->rows[n].at[cell].v[0]) > 0;
      wc_commit(&b->context->editor);
      wc_survey_cluster(s);
      uint8_t faults[2000];
      const ptrdiff_t count = b->mesh->rows[n].count;
      wc_score whole = wc_judge_cells(s->goal, &b->context->loss, b->mesh, NULL, count, 1, faults);
      assert_true(wc_judge_weights(s->goal, &b->domain, b->mesh, NULL, 1, faults, &whole));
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
    vertices[v].failures = 1;
  }
  assert_true(wc_survey(&b->job) && b->job.score.off_center > 0);
  assert_true(wc_fit_sizes_to_shape(&b->job));
  for (int i = 0; i < 5; i++) {
    const double size = vertices[vertex_at(b, corners[i])].size;
    assert_true(i < 2 ? size <= b->job.tuning.size_per_width * 0.01 * sqrt(2) : size == 1);
  }
  close_bench(b);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_flip_is_made_and_taken_back),
      cmocka_unit_test(each_refusal_is_named),
      cmocka_unit_test(a_short_edge_lowers_the_size_only_at_its_ends),
      cmocka_unit_test(a_split_goes_onto_the_cad_and_a_collapse_may_not_leave_it),
      cmocka_unit_test(two_tetrahedra_flip_to_three_and_back),
      cmocka_unit_test(a_vertex_is_inserted_in_a_tetrahedron_and_collapsed),
      cmocka_unit_test(splitting_a_boundary_edge_splits_its_triangles_and_its_line),
      cmocka_unit_test(the_moves_remove_a_long_edge),
      cmocka_unit_test(the_validator_names_what_is_broken),
      cmocka_unit_test(a_neighbourhood_changes_nothing_until_it_is_put_back),
      cmocka_unit_test(a_negative_coupling_counts_once_in_each_region),
      cmocka_unit_test(a_survey_of_the_changes_finds_what_a_whole_one_does),
      cmocka_unit_test(a_summary_of_the_first_release_is_not_overrun)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
