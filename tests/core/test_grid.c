/* Grids, layers and conservative transfer, against identities that hold on any mesh. */
#include "support.h"

static wc_grid *grid_of(const wc_mesh *mesh, const wc_layers *layers, wc_grid_options options) {
  wc_grid *made;
  wc_error error;
  if (wc_grid_create(mesh, layers, &options, &made, &error))
    fail_msg("%s", error.message);
  return made;
}

static wc_grid_options of_kind(int kind) {
  wc_grid_options options = wc_default_grid_options();
  options.kind = kind;
  return options;
}

/* Out of the first cell, from the face's vertices alone. */
static vec vector_area(const wc_grid *g, wc_index f) {
  const wc_index *v = g->face_vertices + g->first_face_vertex[f];
  const int64_t count = g->first_face_vertex[f + 1] - g->first_face_vertex[f];
  if (g->dimension == 2)
    return cross(sub(vec_at(g->vertices, v[1]), vec_at(g->vertices, v[0])), (vec){0, 0, 1});
  vec sum = {0, 0, 0};
  for (int64_t i = 0; i < count; i++)
    sum = add(sum, cross(vec_at(g->vertices, v[i]), vec_at(g->vertices, v[(i + 1) % count])));
  return scale(0.5, sum);
}

/* Each cell is closed, and is the union of the pyramids from its center over its faces. */
static void check_grid(const wc_grid *g) {
  vec *closure = calloc((size_t)g->cell_count, sizeof *closure);
  double *volume = calloc((size_t)g->cell_count, sizeof *volume), total = 0;
  for (wc_index f = 0; f < g->face_count; f++) {
    const vec normal = vec_at(g->normals, f);
    assert_true(g->areas[f] > 0);
    assert_near(norm(add_scaled(vector_area(g, f), -g->areas[f], normal)), 0, 1e-12);
    for (int side = 0; side < (f < g->connection_count ? 2 : 1); side++) {
      const wc_index cell = g->face_cells[2 * f + side];
      const double h = g->distances[2 * f + side], sign = side ? -1 : 1;
      const vec foot = add_scaled(vec_at(g->centers, cell), sign * h, normal);
      assert_true(h >= 0);
      assert_near(norm(sub(foot, vec_at(g->face_points, f))), 0, 1e-12);
      closure[cell] = add_scaled(closure[cell], sign * g->areas[f], normal);
      volume[cell] += g->areas[f] * h / g->dimension;
    }
  }
  for (wc_index cell = 0; cell < g->cell_count; cell++) {
    assert_near(norm(closure[cell]), 0, 1e-12);
    assert_near(volume[cell], g->volumes[cell], 1e-12);
    total += volume[cell];
  }
  assert_near(total, 1, 1e-12);
  free(closure);
  free(volume);
}

TEST(both_kinds_are_orthogonal_and_fill_the_domain) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sample *s = grid(dimension, 4, 0.3, true);
    wc_options options = wc_default_options();
    options.complete = dimension == 3;
    wc_result *r = optimized(s, &options);
    for (int variant = 0; variant < 4; variant++) {
      wc_grid_options wanted = of_kind(variant % 2);
      wanted.thickness = variant >= 2;
      wc_grid *g = grid_of(r->mesh, NULL, wanted);
      check_grid(g);
      wc_grid_free(g);
    }
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(right_angles_give_boxes_or_a_refusal) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sample *s = grid(dimension, 3, 0, false);
    wc_grid *g = grid_of(&s->mesh, NULL, of_kind(WC_GRID_VORONOI));
    check_grid(g);
    assert_int_equal(g->connection_count, dimension == 2 ? 2 * 3 * 4 : 3 * 3 * 4 * 4);
    wc_grid_free(g);
    wc_error error;
    assert_int_equal(wc_grid_create(&s->mesh, NULL, NULL, &g, &error), WC_ERROR_MESH);
    assert_says(error.message, "at (0.166666667, 0.166666667, ");
    free_sample(s);
  }
}

TEST(neighbouring_wells_get_cells) {
  sample *s = grid(2, 6, 0.3, false);
  wc_result *r = optimized(s, NULL);
  wc_index wells[200], count = 0;
  for (wc_index p = 0; p < r->mesh->point_count && count < 200; p++) {
    const vec x = vec_at(r->mesh->points, p);
    if (fabs(x.x - 0.5) < 0.3 && fabs(x.y - 0.5) < 0.3)
      wells[count++] = p;
  }
  wc_grid_options options = wc_default_grid_options();
  options.wells = wells;
  options.well_count = count;
  wc_grid *g = grid_of(r->mesh, NULL, options);
  check_grid(g);
  assert_int_equal(g->cell_count, r->mesh->element_count[2] + count);
  assert_true(
      vec_equal(vec_at(g->centers, g->cell_count - 1), vec_at(r->mesh->points, wells[count - 1])));
  wc_grid_free(g);
  wells[0] = 0;
  wc_error error;
  assert_int_equal(wc_grid_create(r->mesh, NULL, &options, &g, &error), WC_ERROR_MESH);
  assert_says(error.message, "well on the boundary");
  wc_result_free(r);
  free_sample(s);
}

TEST(an_overlap_is_exact) {
  const double points[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 3, 0};
  wc_mesh before = wc_default_mesh();
  before.points = points;
  before.point_count = 4;
  before.element_count[2] = 2;
  wc_mesh after = before;
  before.corners[2] = (const wc_index[]){0, 1, 2, 0, 2, 3};
  after.corners[2] = (const wc_index[]){0, 1, 3, 1, 2, 3};
  wc_transfer *t;
  assert_int_equal(
      wc_transfer_create(2, &before, NULL, &after, NULL, (const wc_index[]){1, 1}, 1, &t, NULL), 0);
  double values[2];
  wc_transfer_apply(t, 1, (const double[]){1, 0}, values);
  /* The diagonals meet at (3/4, 3/4), and so part the first triangle into 3/8 and 1/8. */
  assert_near(values[0], 0.375 / 1.5, 1e-15);
  assert_near(values[1], 0.125 / 0.5, 1e-15);
  wc_transfer_free(t);
}

TEST(mass_and_bounds_are_kept_in_each_region) {
  for (int d = 2; d <= 3; d++) {
    sample *s = grid(d, 4, 0.3, true);
    wc_result *r = optimized(s, NULL);
    const wc_mesh *meshes[2] = {&s->mesh, r->mesh};
    double *values[2], mass[2][2] = {{0}};
    uint64_t seed = 1;
    for (int i = 0; i < 2; i++)
      values[i] = calloc(2 * (size_t)meshes[i]->element_count[d], sizeof(double));
    for (wc_index c = 0; c < s->mesh.element_count[d]; c++) {
      values[0][2 * c] = uniform(&seed) < 0.2;
      values[0][2 * c + 1] = 1 + s->mesh.labels[d][c];
    }
    wc_transfer *t;
    assert_int_equal(
        wc_transfer_create(d, &s->mesh, NULL, r->mesh, NULL, r->element_source[d], 2, &t, NULL), 0);
    wc_transfer_apply(t, 2, values[0], values[1]);
    for (int i = 0; i < 2; i++)
      for (wc_index c = 0; c < meshes[i]->element_count[d]; c++) {
        mass[i][meshes[i]->labels[d][c]] += values[i][2 * c] * fabs(measure_of(meshes[i], d, c));
        assert_true(values[i][2 * c] >= 0 && values[i][2 * c] < 1 + 1e-12);
        assert_near(values[i][2 * c + 1], 1 + meshes[i]->labels[d][c], 1e-12);
      }
    for (int i = 0; i < 2; i++) {
      assert_near(mass[1][i], mass[0][i], 1e-15);
      free(values[i]);
    }
    wc_transfer_free(t);
    wc_result_free(r);
    free_sample(s);
  }
}

enum { SIDE = 4, POINTS = (SIDE + 1) * (SIDE + 1), TRIANGLES = 2 * SIDE * SIDE };

/* Two layers fill the unit cube, or with `steps` the upper covers only half of it. */
static wc_layered_result *optimized_layers(bool steps) {
  sample *s = grid(2, SIDE, 0.3, true);
  double points[3 * 3 * POINTS];
  wc_index prisms[6 * 2 * TRIANGLES], count = 0;
  for (int p = 0; p < 3 * POINTS; p++)
    vec_store(points, p,
              add(vec_at(s->points, p % POINTS), (vec){0, 0, 0.5 * floor(1.0 * p / POINTS)}));
  for (int e = 0; e < 2 * TRIANGLES; e++) {
    for (int i = 0; i < 6; i++)
      prisms[6 * count + i] =
          s->corners[2][e % TRIANGLES * 3 + i % 3] + POINTS * (e / TRIANGLES + i / 3);
    count += !steps || e < TRIANGLES || s->labels[2][e % TRIANGLES] == 0;
  }
  wc_mesh mesh = wc_default_mesh();
  mesh.points = points;
  mesh.point_count = 3 * POINTS;
  const wc_layers layers = {.prisms = {.count = count, .corners = prisms}};
  wc_layered_result *r;
  assert_int_equal(wc_optimize_layers(&mesh, &layers, NULL, &r, NULL), WC_OK);
  assert_true(r->result.not_well_centered_before > 0 && r->result.not_well_centered == 0);
  free_sample(s);
  return r;
}

TEST(layers_follow_their_base) {
  wc_layered_result *r = optimized_layers(false);
  for (int kind = 0; kind < 2; kind++) {
    wc_grid *g = grid_of(r->result.mesh, &r->layers, of_kind(kind));
    check_grid(g);
    assert_int_equal(g->layer_count, 2);
    assert_near(g->elevations[g->plan->cell_count], 0.5, 0);
    wc_grid_free(g);
  }
  wc_layered_result_free(r);
}

TEST(a_layer_may_cover_a_part) {
  wc_layered_result *r = optimized_layers(true);
  wc_mesh caps = *r->result.mesh;
  double volume = 0;
  for (wc_index e = 0; e < r->layers.prisms.count; e++) {
    const wc_index *v = caps.corners[2] = r->layers.prisms.corners + 6 * e;
    volume +=
        fabs(measure_of(&caps, 2, 0)) * (vec_at(caps.points, v[3]).z - vec_at(caps.points, v[0]).z);
  }
  assert_near(volume, 0.75, 1e-14);
  wc_grid *g;
  wc_error error;
  assert_int_equal(wc_grid_create(r->result.mesh, &r->layers, NULL, &g, &error), WC_ERROR_MESH);
  assert_says(error.message, "other layers");
  wc_layered_result_free(r);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_kinds_are_orthogonal_and_fill_the_domain),
      cmocka_unit_test(right_angles_give_boxes_or_a_refusal),
      cmocka_unit_test(neighbouring_wells_get_cells),
      cmocka_unit_test(an_overlap_is_exact),
      cmocka_unit_test(mass_and_bounds_are_kept_in_each_region),
      cmocka_unit_test(layers_follow_their_base),
      cmocka_unit_test(a_layer_may_cover_a_part),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
