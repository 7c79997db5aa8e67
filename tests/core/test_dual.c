/* The circumcentric dual, against closed forms and the cotangent formula. */
#include "support.h"

enum { SIDE = 6, MOST_POINTS = (SIDE + 1) * (SIDE + 1) * (SIDE + 1), MOST_CELLS = 20 };

static sample *one_cell(int dimension, const vec *points) {
  sample *s = new_sample(dimension, MOST_CELLS);
  for (int i = 0; i <= dimension; i++)
    add_point(s, points[i]);
  add_element(s, s->dimension, (wc_index[]){0, 1, 2, 3}, 0);
  return s;
}

/* The grid with two regions, in simplices of both orientations. */
static sample *box(int dimension, double shake) {
  sample *s = grid(dimension, SIDE, shake / 2, true);
  for (wc_index c = 1; c < s->mesh.element_count[dimension]; c += 2) {
    wc_index *v = s->corners[dimension] + (dimension + 1) * c;
    memcpy(v, (wc_index[]){v[1], v[0]}, 2 * sizeof *v);
  }
  return s;
}

static sample *hills(void) {
  sample *s = box(2, 0.4);
  for (ptrdiff_t p = 0; p < s->mesh.point_count; p++)
    s->points[3 * p + 2] = 0.2 * sin(5 * s->points[3 * p]) * cos(4 * s->points[3 * p + 1]);
  return s;
}

/* The faces of an icosahedron, or their cones to its center: both completely well-centered. */
static sample *icosahedron(int dimension) {
  const double golden = (1 + sqrt(5)) / 2;
  sample *s = new_sample(dimension, MOST_CELLS);
  for (int i = 0; i < 12; i++) {
    double xyz[3] = {0};
    xyz[i % 3] = i / 3 % 2 ? 1 : -1;
    xyz[(i + 1) % 3] = i / 6 ? golden : -golden;
    add_point(s, vec_at(xyz, 0));
  }
  if (dimension == 3)
    add_point(s, (vec){0, 0, 0});
  for (wc_index a = 0; a < 12; a++)
    for (wc_index b = 0; b < a; b++)
      for (wc_index c = 0; c < b; c++) {
        const vec p = vec_at(s->points, a), q = vec_at(s->points, b), r = vec_at(s->points, c);
        if (norm(sub(p, q)) + norm(sub(q, r)) + norm(sub(r, p)) < 6.1)
          add_element(s, s->dimension, (wc_index[]){a, b, c, 12}, 0);
      }
  return s;
}

static wc_dual *dual_of(const sample *s) {
  wc_dual *dual = NULL;
  assert_int_equal(wc_dual_create(&s->mesh, &dual, NULL), WC_OK);
  return dual;
}

static wc_shapes *shapes_of(const sample *s, const wc_dual *dual, wc_shape_kind kind) {
  wc_shapes *shapes = NULL;
  assert_int_equal(wc_shapes_create(&s->mesh, dual, kind, &shapes, NULL), WC_OK);
  return shapes;
}

static void release(sample *s, wc_dual *dual) {
  wc_dual_free(dual);
  free_sample(s);
}

static int choose(int n, int k) {
  return k == 0 ? 1 : choose(n - 1, k - 1) * n / k;
}

/* The diamonds between the k-simplices and their duals tile the domain, for each k. */
static void check_sums(sample *s, double measure) {
  wc_dual *dual = dual_of(s);
  for (int k = 0; k <= s->dimension; k++) {
    double sum = 0;
    for (wc_index i = 0; i < dual->count[k]; i++)
      sum += dual->primal_measure[k][i] * dual->dual_measure[k][i];
    assert_near(sum / choose(s->dimension, k), measure, 1e-12 * measure);
  }
  release(s, dual);
}

TEST(measures_sum_to_the_domain) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    check_sums(box(dimension, 0), 1);
    check_sums(box(dimension, 0.4), 1);
  }
  check_sums(icosahedron(2), 20 * sqrt(3));
  check_sums(icosahedron(3), 10 * (3 + sqrt(5)) / 3);

  sample *s = hills();
  double area = 0;
  for (wc_index t = 0; t < s->mesh.element_count[2]; t++) {
    const vec origin = corner_of(&s->mesh, 2, t, 0);
    area += norm(cross(sub(corner_of(&s->mesh, 2, t, 1), origin),
                       sub(corner_of(&s->mesh, 2, t, 2), origin))) /
            2;
  }
  check_sums(s, area);
}

static void check_cotangents(sample *s) {
  wc_dual *dual = dual_of(s);
  for (ptrdiff_t edge = 0; edge < dual->count[1]; edge++) {
    const wc_index *ends = dual->corners[1] + 2 * edge;
    assert_true(ends[0] < ends[1]);
    double weight = 0;
    for (wc_index t = 0; t < dual->count[2]; t++)
      for (int i = 0; i < 3; i++) {
        const wc_index a = s->corners[s->dimension][3 * t + (i + 1) % 3],
                       b = s->corners[s->dimension][3 * t + (i + 2) % 3];
        const vec u = sub(corner_of(&s->mesh, 2, t, (i + 1) % 3), corner_of(&s->mesh, 2, t, i));
        const vec v = sub(corner_of(&s->mesh, 2, t, (i + 2) % 3), corner_of(&s->mesh, 2, t, i));
        if ((a == ends[0] && b == ends[1]) || (a == ends[1] && b == ends[0]))
          weight += dot(u, v) / norm(cross(u, v)) / 2;
      }
    assert_near(dual->dual_measure[1][edge] / dual->primal_measure[1][edge], weight, 1e-13);
    assert_near(dual->edge_ratio[edge], weight, 1e-13);
  }
  assert_int_equal(dual->count[0] - dual->count[1] + dual->count[2], 1);
  release(s, dual);
}

TEST(edge_weights_are_the_cotangent_weights) {
  check_cotangents(box(2, 0.4));
  check_cotangents(hills());
}

static void check_regular(sample *s, const double *primal, const double *expected, double ratio) {
  wc_dual *dual = dual_of(s);
  for (int k = 0; k <= s->dimension; k++) {
    assert_int_equal(dual->count[k], choose(s->dimension + 1, k + 1));
    for (ptrdiff_t i = 0; i < dual->count[k]; i++) {
      assert_near(dual->primal_measure[k][i], primal[k], 1e-14);
      assert_near(dual->dual_measure[k][i], expected[k], 1e-14);
      vec centroid = {0, 0, 0};
      for (int j = 0; j <= k; j++)
        centroid = add_scaled(centroid, 1.0 / (k + 1),
                              vec_at(s->points, dual->corners[k][(k + 1) * i + j]));
      assert_near(norm(sub(vec_at(dual->centers[k], i), centroid)), 0, 1e-14);
    }
  }
  assert_near(dual->edge_ratio[0], ratio, 1e-14);
  release(s, dual);
}

TEST(regular_simplices_match_closed_forms) {
  const vec corners[] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
  const double a = sqrt(8);
  const double area = a * a * sqrt(3) / 4, volume = a * a * a * sqrt(2) / 12;
  const double primal[] = {1, a, area, volume};
  check_regular(one_cell(2, corners), primal, (double[]){area / 3, a / sqrt(12), 1}, 1 / sqrt(12));
  check_regular(one_cell(3, corners), primal,
                (double[]){volume / 4, a * a * sqrt(2) / 24, a / sqrt(24), 1}, 1 / sqrt(24));
}

TEST(all_is_positive_when_completely_well_centered) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sample *s = icosahedron(dimension);
    wc_dual *dual = dual_of(s);
    assert_int_equal(dual->count[dimension], 20);
    for (int k = 0; k <= dimension; k++) {
      for (wc_index i = 0; i < dual->count[k]; i++)
        assert_true(dual->dual_measure[k][i] > 0);
      for (int i = 0; i < 20 * choose(dimension + 1, k + 1); i++)
        assert_true(dual->cell_parts[k][i] > 0);
    }
    wc_shapes *negative = shapes_of(s, dual, WC_DUAL_NEGATIVE_PARTS);
    assert_int_equal(negative->count, 0);
    wc_shapes_free(negative);
    release(s, dual);
  }
}

/* The signed area of a polygon in z = 0, or the volume that a polyhedron's faces enclose. */
static double enclosed(const wc_shapes *shapes, int64_t shape, int dimension) {
  double sum = 0;
  for (int64_t loop = shapes->first_loop[shape]; loop < shapes->first_loop[shape + 1]; loop++) {
    const int64_t *point = shapes->loop_points + shapes->first_point[loop];
    const int64_t count = shapes->first_point[loop + 1] - shapes->first_point[loop];
    const vec origin = vec_at(shapes->points, point[0]);
    for (int64_t i = 2; i < count; i++) {
      const vec normal = cross(sub(vec_at(shapes->points, point[i - 1]), origin),
                               sub(vec_at(shapes->points, point[i]), origin));
      sum += dimension == 2 ? normal.z / 2 : dot(normal, origin) / 6;
    }
  }
  return sum;
}

TEST(dual_cells_enclose_their_measure_region_by_region) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sample *s = box(dimension, 0.4);
    wc_dual *dual = dual_of(s);
    wc_shapes *cells = shapes_of(s, dual, WC_DUAL_CELLS);
    assert_int_equal(cells->count, dual->count[0] + dual->count[0] / (SIDE + 1));
    double by_region[2] = {0}, by_point[MOST_POINTS] = {0};
    for (int64_t i = 0; i < cells->count; i++) {
      /* A polygon turns the way its triangle does, and every second triangle is clockwise. */
      const int turn = dimension == 2 && cells->cell[i] % 2 ? -1 : 1;
      assert_near(turn * enclosed(cells, i, dimension), cells->measure[i], 1e-13);
      by_region[s->labels[s->dimension][cells->cell[i]]] += cells->measure[i];
      by_point[cells->primal[i]] += cells->measure[i];
    }
    assert_near(by_region[0], 0.5, 1e-12);
    assert_near(by_region[1], 0.5, 1e-12);
    for (wc_index p = 0; p < dual->count[0]; p++)
      assert_near(by_point[p], dual->dual_measure[0][p], 1e-14);
    wc_shapes_free(cells);
    release(s, dual);
  }
}

static double polyline_length(const wc_shapes *shapes, int64_t loop) {
  double length = 0;
  for (int64_t i = shapes->first_point[loop] + 1; i < shapes->first_point[loop + 1]; i++)
    length += norm(sub(vec_at(shapes->points, shapes->loop_points[i]),
                       vec_at(shapes->points, shapes->loop_points[i - 1])));
  return length;
}

TEST(dual_edges_are_as_long_as_their_measure) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sample *s = icosahedron(dimension);
    wc_dual *dual = dual_of(s);
    wc_shapes *edges = shapes_of(s, dual, WC_DUAL_EDGES);
    assert_int_equal(edges->count, dimension == 2 ? 30 : 50);
    for (int64_t i = 0; i < edges->count; i++)
      assert_near(polyline_length(edges, i), edges->measure[i], 1e-14);
    wc_shapes_free(edges);
    release(s, dual);
  }
}

TEST(polygons_follow_a_bent_surface) {
  sample *s = icosahedron(2);
  wc_dual *dual = dual_of(s);
  wc_shapes *cells = shapes_of(s, dual, WC_DUAL_CELLS);
  assert_int_equal(cells->count, 12);
  assert_int_equal(cells->point_count, 20 + 30);
  for (int64_t i = 0; i < cells->count; i++)
    assert_near(polyline_length(cells, i), 9 / sqrt(3), 1e-14); /* 9 of its 10 sides */
  wc_shapes_free(cells);
  release(s, dual);
}

TEST(negative_parts_lie_beyond_the_facet) {
  /* The circumcenter is (0, -3/2): two parts with legs of 2 and 3/2. */
  sample *s = one_cell(2, (vec[]){{-2, 0, 0}, {2, 0, 0}, {0, 1, 0}});
  wc_dual *dual = dual_of(s);
  wc_shapes *parts = shapes_of(s, dual, WC_DUAL_NEGATIVE_PARTS);
  assert_int_equal(parts->count, 2);
  for (int i = 0; i < 2; i++) {
    assert_int_equal(parts->primal[i], i);
    assert_near(parts->measure[i], -1.5, 1e-14);
    assert_near(fabs(enclosed(parts, i, 2)), 1.5, 1e-14);
  }
  wc_shapes_free(parts);
  release(s, dual);

  s = box(3, 0.4);
  dual = dual_of(s);
  parts = shapes_of(s, dual, WC_DUAL_NEGATIVE_PARTS);
  assert_true(parts->count > 0);
  for (int64_t i = 0; i < parts->count; i++)
    assert_near(enclosed(parts, i, 3), -parts->measure[i], 1e-14);
  wc_shapes_free(parts);
  release(s, dual);
}

static void check_against_measuring(sample *s) {
  const int n = s->dimension;
  double measures[MOST_POINTS];
  wc_fields fields = wc_default_fields();
  fields.dual_measure = measures;
  wc_summary summary = wc_default_summary();
  assert_int_equal(wc_measure(&s->mesh, &fields, &summary, NULL), WC_OK);
  wc_dual *dual = dual_of(s);
  for (wc_index p = 0; p < dual->count[0]; p++)
    assert_near(measures[p], dual->dual_measure[0][p], 1e-13);

  double least_ratio = INFINITY;
  int64_t non_delaunay = 0, wrong_side = 0;
  for (wc_index facet = 0; facet < dual->count[n - 1]; facet++) {
    int cells = 0, labels = 0;
    bool beyond = false;
    for (int slot = 0; slot < (n + 1) * dual->count[n]; slot++)
      if (dual->cell_faces[n - 1][slot] == facet) {
        cells++;
        labels += s->labels[s->dimension][slot / (n + 1)];
        beyond |= dual->cell_parts[n - 1][slot] < -1e-10;
      }
    non_delaunay += cells == 2 && dual->edge_ratio[facet] < -1e-9;
    wrong_side += beyond && (cells == 1 || labels == 1);
    least_ratio = lesser(least_ratio, dual->edge_ratio[facet]);
  }
  assert_true(non_delaunay > 0);
  assert_int_equal(summary.non_delaunay_facets, non_delaunay);
  assert_int_equal(summary.wrong_side_facets, wrong_side);
  assert_near(summary.min_dual_edge_ratio, least_ratio, 1e-12);
  release(s, dual);
}

TEST(measuring_agrees) {
  check_against_measuring(box(2, 0.4));
  check_against_measuring(hills());
  check_against_measuring(box(3, 0.4));
}

/* Three fins on one edge, a repeat of one of them, a flat triangle and a point in no cell. */
TEST(odd_meshes_give_finite_shapes) {
  const vec points[] = {{0, 0, 0}, {2, 0, 0}, {1, 2, 0}, {1, -2, 0},
                        {1, 0, 2}, {3, 0, 0}, {9, 9, 9}};
  sample *s = new_sample(2, MOST_CELLS);
  for (int p = 0; p < 7; p++)
    add_point(s, points[p]);
  for (wc_index apex = 2; apex <= 6; apex++)
    add_element(s, s->dimension, (wc_index[]){0, 1, apex < 6 ? apex : 2}, 0);
  wc_dual *dual = dual_of(s);
  for (wc_shape_kind kind = WC_DUAL_CELLS; kind <= WC_DUAL_EDGES; kind++) {
    wc_shapes *shapes = shapes_of(s, dual, kind);
    assert_true(shapes->count > 0);
    for (int64_t i = 0; i < 3 * shapes->point_count; i++)
      assert_true(isfinite(shapes->points[i]));
    wc_shapes_free(shapes);
  }
  assert_near(dual->dual_measure[0][5], 0, 0);
  assert_near(dual->dual_measure[0][6], 0, 0);
  wc_dual_free(dual);
  check_sums(s, 4 * 2);
}

TEST(bad_arguments_are_named) {
  sample *s = box(2, 0), *other = icosahedron(2);
  wc_dual *dual = dual_of(s);
  wc_shapes *shapes = NULL;
  wc_error error;
  assert_int_equal(wc_shapes_create(&other->mesh, dual, WC_DUAL_CELLS, &shapes, &error),
                   WC_ERROR_ARGUMENT);
  assert_non_null(strstr(error.message, "another mesh"));
  assert_int_equal(wc_shapes_create(&s->mesh, dual, (wc_shape_kind)3, &shapes, NULL),
                   WC_ERROR_ARGUMENT);
  assert_int_equal(wc_shapes_create(&s->mesh, NULL, WC_DUAL_CELLS, &shapes, NULL),
                   WC_ERROR_ARGUMENT);
  assert_int_equal(wc_dual_create(&s->mesh, NULL, NULL), WC_ERROR_ARGUMENT);
  release(s, dual);

  other->points[0] = NAN;
  assert_int_equal(wc_dual_create(&other->mesh, &dual, &error), WC_ERROR_MESH);
  assert_non_null(strstr(error.message, "NaN"));
  assert_null(dual);
  free_sample(other);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(measures_sum_to_the_domain),
      cmocka_unit_test(edge_weights_are_the_cotangent_weights),
      cmocka_unit_test(regular_simplices_match_closed_forms),
      cmocka_unit_test(all_is_positive_when_completely_well_centered),
      cmocka_unit_test(dual_cells_enclose_their_measure_region_by_region),
      cmocka_unit_test(dual_edges_are_as_long_as_their_measure),
      cmocka_unit_test(polygons_follow_a_bent_surface),
      cmocka_unit_test(negative_parts_lie_beyond_the_facet),
      cmocka_unit_test(measuring_agrees),
      cmocka_unit_test(odd_meshes_give_finite_shapes),
      cmocka_unit_test(bad_arguments_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
