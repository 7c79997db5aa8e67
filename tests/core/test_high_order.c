/* High-order elements, on domains that they describe exactly. */
#include "support.h"

static const double ARCH = 0.8;

/* The Lagrange function of a lattice point, by Silvester's formula. */
static double lagrange(int order, const double *node, const double *place) {
  double value = 1;
  for (int i = 0; i < 4; i++)
    for (int k = 0, steps = (int)lround(order * node[i]); k < steps; k++)
      value *= (order * place[i] - k) / (steps - k);
  return value;
}

/* The corners first. Returns how many there are. */
static int list_lattice(int n, int order, double nodes[][4]) {
  int count = n + 1;
  for (int i = 0; i <= n; i++)
    nodes[i][i] = 1;
  for (int c = 0; c <= (n > 2 ? order : 0); c++)
    for (int b = 0; b + c <= (n > 1 ? order : 0); b++)
      for (int a = 0; a + b + c <= order; a++) {
        const int steps[4] = {order - a - b - c, a, b, c};
        for (int i = 0; i < 4; i++)
          nodes[count][i] = (double)steps[i] / order;
        count += steps[0] < order && a < order && b < order && c < order;
      }
  return count;
}

TEST(shape_functions_are_lagranges) {
  for (int n = 1; n <= 3; n++)
    for (int order = 2; order <= 10; order++) {
      double nodes[WC_MAX_NODES + 1][4] = {{0}}, values[WC_MAX_NODES];
      const int count = list_lattice(n, order, nodes);
      double place[4] = {0, 0.17, n > 1 ? 0.31 : 0, n > 2 ? 0.23 : 0};
      place[0] = 1 - place[1] - place[2] - place[3];
      const wc_node_layout layout = {n, count - n - 1, nodes[n + 1]};
      assert_int_equal(wc_shape_functions(&layout, 1, place, values, NULL), WC_OK);
      for (int k = 0; k < count; k++)
        assert_near(values[k], lagrange(order, nodes[k], place), 1e-8);
    }
}

TEST(bad_layouts_and_nodes_are_named) {
  wc_error error;
  const double twice[] = {0.5, 0.5, 0, 0, 0.5, 0.5, 0, 0}, outside[] = {1.5, -0.5, 0, 0};
  assert_int_equal(wc_shape_functions(&(wc_node_layout){1, 2, twice}, 0, NULL, NULL, &error),
                   WC_ERROR_ARGUMENT);
  assert_says(error.message, "no polynomial");
  assert_int_equal(wc_shape_functions(&(wc_node_layout){1, 1, outside}, 0, NULL, NULL, &error),
                   WC_ERROR_ARGUMENT);
  assert_says(error.message, "outside");
  sample *s = arched(grid(2, 2, 0, false), ARCH);
  wc_result *r;
  s->nodes[4] = s->mesh.point_count;
  assert_int_equal(wc_optimize(&s->mesh, NULL, &r, &error), WC_ERROR_MESH);
  assert_says(error.message, "triangle 1 has a node");
  s->layout_of[0] = 1;
  assert_int_equal(wc_optimize(&s->mesh, NULL, &r, &error), WC_ERROR_MESH);
  assert_says(error.message, "triangle 0");
  free_sample(s);
}

static vec node_position(const wc_mesh *mesh, int n, wc_index cell, int k) {
  return k <= n ? corner_of(mesh, n, cell, k)
                : vec_at(mesh->points,
                         mesh->nodes[n][(ptrdiff_t)cell * mesh->layouts->node_count + k - n - 1]);
}

static vec position_at(const wc_mesh *mesh, int n, wc_index cell, const double *place) {
  vec x = {0, 0, 0};
  for (int j = 0, middle = n + 1; j <= n; j++) {
    x = add_scaled(x, place[j] * (2 * place[j] - 1), node_position(mesh, n, cell, j));
    for (int i = 0; i < j; i++)
      x = add_scaled(x, 4 * place[i] * place[j], node_position(mesh, n, cell, middle++));
  }
  return x;
}

static double jacobian_at(const wc_mesh *mesh, int n, wc_index cell, const double *place) {
  vec tangents[3] = {[2] = {0, 0, n == 2}};
  for (int i = 0; i < n; i++)
    for (int way = -1; way <= 1; way += 2) {
      double moved[4] = {place[0] - way, place[1], place[2], place[3]};
      moved[i + 1] += way;
      tangents[i] = add_scaled(tangents[i], way, position_at(mesh, n, cell, moved));
    }
  return dot(cross(tangents[0], tangents[1]), tangents[2]);
}

static void assert_unfolded(const wc_mesh *mesh, int n) {
  uint64_t seed = 1;
  for (wc_index c = 0; c < mesh->element_count[n]; c++)
    for (int trial = 0; trial < 50; trial++) {
      double place[4] = {0}, sum = 0;
      for (int i = 0; i <= n; i++)
        sum += place[i] = pow(uniform(&seed), 4);
      for (int i = 0; i <= n; i++)
        place[i] /= sum;
      assert_true(jacobian_at(mesh, n, c, place) * measure_of(mesh, n, c) > 0);
    }
}

static double above_floor(vec x) {
  return x.y - ARCH * x.x * (1 - x.x);
}

TEST(new_nodes_lie_on_the_curved_boundary_and_know_their_place) {
  for (int n = 2; n <= 3; n++) {
    sample *s = arched(grid(n, 4, 0.15, false), ARCH);
    wc_result *r;
    assert_int_equal(wc_optimize(&s->mesh, NULL, &r, NULL), WC_OK);
    assert_int_equal(count_under(r->mesh, n, WC_RIGHT_ANGLE), 0);
    assert_int_equal(r->mesh->element_count[n - 1], 0);
    assert_unfolded(r->mesh, n);
    int on_floor = 0, uses[4096] = {0};
    for (wc_index c = 0; c < r->mesh->element_count[n]; c++)
      for (int j = 0, middle = n + 1; j <= n; j++) {
        uses[r->mesh->corners[n][(n + 1) * c + j]]++;
        for (int i = 0; i < j; i++, middle++) {
          uses[r->mesh->nodes[n][c * r->mesh->layouts->node_count + middle - n - 1]]++;
          if (fabs(above_floor(corner_of(r->mesh, n, c, i))) +
                  fabs(above_floor(corner_of(r->mesh, n, c, j))) >
              1e-9)
            continue;
          assert_near(above_floor(node_position(r->mesh, n, c, middle)), 0, 1e-9);
          on_floor++;
        }
      }
    assert_true(on_floor >= 3);
    for (wc_index p = 0; p < r->mesh->point_count; p++)
      assert_true(uses[p] > 0);
    for (ptrdiff_t m = 0; m < r->moved_count; m++)
      assert_near(norm(sub(position_at(&s->mesh, n, r->moved_cells[m], r->moved_weights + 4 * m),
                           vec_at(r->mesh->points, r->moved_points[m]))),
                  0, 1e-10);
    wc_result_free(r);
    free_sample(s);
  }
}

TEST(a_result_comes_back_as_it_is) {
  sample *s = arched(grid(2, 4, 0.15, true), ARCH);
  wc_result *first, *second;
  assert_int_equal(wc_optimize(&s->mesh, NULL, &first, NULL), WC_OK);
  assert_int_equal(wc_optimize(first->mesh, NULL, &second, NULL), WC_OK);
  assert_true(first->changed && !second->changed && second->moved_count == 0);
  assert_true(same_meshes(first->mesh, second->mesh));
  assert_memory_equal(first->mesh->nodes[2], second->mesh->nodes[2],
                      sizeof(wc_index) * 3 * first->mesh->element_count[2]);
  wc_result_free(second);
  wc_result_free(first);
  free_sample(s);
}

TEST(periodic_nodes_are_linked) {
  sample *s = arched(grid(2, 4, 0, false), ARCH);
  s->mesh.transforms = (const double[]){1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0};
  s->mesh.transform_count = 1;
  for (wc_index p = 0; p < 25; p += 5)
    add_link(s, p, p + 4, 0);
  wc_result *r;
  assert_int_equal(wc_optimize(&s->mesh, NULL, &r, NULL), WC_OK);
  int on_left = 0;
  for (wc_index p = 0; p < r->mesh->point_count; p++)
    on_left += vec_at(r->mesh->points, p).x == 0;
  assert_int_equal(r->mesh->link_count, on_left);
  for (ptrdiff_t l = 0; l < r->mesh->link_count; l++)
    assert_near(norm(sub(add(vec_at(r->mesh->points, r->mesh->links[3 * l]), (vec){1, 0, 0}),
                         vec_at(r->mesh->points, r->mesh->links[3 * l + 1]))),
                0, 1e-15);
  wc_result_free(r);
  free_sample(s);
}

TEST(no_cell_folds_under_a_steep_arch) {
  for (int n = 2; n <= 3; n++)
    for (int arch = 1; arch <= 3; arch++) {
      sample *s = arched(grid(n, 2, 0, false), arch);
      wc_options options = wc_default_options();
      options.max_growth = 1.5;
      wc_result *r;
      assert_int_equal(wc_optimize(&s->mesh, &options, &r, NULL), WC_OK);
      assert_unfolded(r->mesh, n);
      assert_int_equal(r->flattened_nodes > 0, strstr(r->report, "drawn off") != NULL);
      wc_result_free(r);
      free_sample(s);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(shape_functions_are_lagranges),
      cmocka_unit_test(bad_layouts_and_nodes_are_named),
      cmocka_unit_test(new_nodes_lie_on_the_curved_boundary_and_know_their_place),
      cmocka_unit_test(a_result_comes_back_as_it_is),
      cmocka_unit_test(periodic_nodes_are_linked),
      cmocka_unit_test(no_cell_folds_under_a_steep_arch)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
