/* The wide kernels, on every instruction set that this processor has. */
#include "support.h"

#include "kernels/kernels.h"

enum { CELLS = 21, SITES = 3 * CELLS + 1 };

/* Cells of all shapes around site 0. */
typedef struct star {
  wc_site sites[SITES];
  wc_row rows[CELLS];
} star;

static star random_star(int n, bool planar, uint64_t seed) {
  const double floor = n == 2 ? 0.1 : 0.03; /* that of tetrahedra must be under 15 degrees */
  star s = {0};
  set_site_floor(s.sites, floor);
  for (int c = 0; c < CELLS; c++) {
    wc_site *x = s.sites + 1 + 3 * c;
    s.rows[c] = (wc_row){{0, 1 + 3 * c, 2 + 3 * c, 3 + 3 * c}};
    do {
      for (int i = 0; i < 3; i++) {
        x[i].x = random_vec(&seed);
        x[i].x.z *= !planar;
        set_site_floor(x + i, floor);
        set_site_bits(x + i, WC_KEY_BITS, 2 * (uint64_t)(3 * c + i));
      }
    } while (dot(cross(x[0].x, x[1].x), n == 3 ? x[2].x : (vec){0, 0, 1}) < 0.05);
  }
  return s;
}

static const float PENALTIES[] = {0, 0.5F, 3, 1, 0, 7, 2, 0.25F};

static const wc_loss LOSSES[] = {
    {.power = 4, .shape_weight = 0.01},
    {.power = 6.5},
    {.shape_weight = 0.01,
     .full_floor = 0.1,
     .margin = 0.2,
     .sliver_weight = 0.1,
     .penalties = PENALTIES,
     .penalty_mask = 7},
    {.full_floor = 0.1, .margin = 0.1, .face_weight = 1, .face_margin = 0.1}};

static const wc_cell_kernels *precise(int rank, int n) {
  const wc_kernels *kernels = wc_kernels_available(rank);
  return n == 3 ? kernels->precise_tetrahedra : kernels->cells[n];
}

static void check_gradients(const wc_cell_kernels *kernels, const wc_loss *loss, star *s) {
  const wc_batch batch = {s->sites, s->rows, CELLS, WC_NONE};
  wc_pull pulls[SITES] = {0};
  const double energy = kernels->gradient(loss, batch, pulls), h = 1e-6;
  assert_near(energy, kernels->energy(loss, batch, NULL), 1e-13 * energy);
  uint64_t seed = 3;
  for (int v = 0; v < SITES; v++) {
    vec d = random_vec(&seed), x = s->sites[v].x;
    d.z *= !loss->planar;
    s->sites[v].x = add_scaled(x, h, d);
    const double above = kernels->energy(loss, batch, NULL);
    s->sites[v].x = add_scaled(x, -h, d);
    const double slope = (above - kernels->energy(loss, batch, NULL)) / (2 * h);
    s->sites[v].x = x;
    assert_near(dot(pulls[v].gradient, d), slope, 1e-6 * fabs(slope) + 1e-8 * energy);
  }
  if (loss->power == 0) {
    wc_model model;
    kernels->model(loss, (wc_batch){s->sites, s->rows, CELLS, 0}, &model);
    assert_near(model.energy, energy, 1e-13 * energy);
    assert_near(norm(sub(model.gradient, pulls[0].gradient)), 0, 1e-11 * norm(model.gradient));
  }
}

TEST(gradients_match_finite_differences) {
  for (int rank = 0; wc_kernels_available(rank); rank++)
    for (int kind = 0; kind < 3; kind++)
      for (size_t l = 0; l < sizeof LOSSES / sizeof *LOSSES; l++) {
        const int n = kind == 2 ? 3 : 2;
        wc_loss loss = LOSSES[l];
        loss.planar = kind == 0;
        loss.normal = (vec){0, 0, 1};
        star s = random_star(n, loss.planar, l);
        check_gradients(precise(rank, n), &loss, &s);
      }
}

static void check_single_precision(int rank, const wc_loss *loss, const star *s) {
  const wc_cell_kernels *quick = wc_kernels_available(rank)->cells[3];
  const wc_batch batch = {s->sites, s->rows, CELLS, 0};
  const double tolerance = 1e-3;
  double each[CELLS], expected[CELLS];
  const double energy = precise(rank, 3)->energy(loss, batch, expected);
  assert_near(quick->energy(loss, batch, each), energy, tolerance * energy);
  for (int c = 0; c < CELLS; c++)
    assert_near(each[c], expected[c], tolerance * expected[c]);

  wc_pull pulls[SITES] = {0}, true_pulls[SITES] = {0};
  precise(rank, 3)->gradient(loss, batch, true_pulls);
  assert_near(quick->gradient(loss, batch, pulls), energy, tolerance * energy);
  for (int v = 0; v < SITES; v++) {
    assert_near(norm(sub(pulls[v].gradient, true_pulls[v].gradient)), 0,
                tolerance * norm(true_pulls[v].gradient));
    assert_near(pulls[v].stiffness, true_pulls[v].stiffness, tolerance * true_pulls[v].stiffness);
  }

  wc_model model, exact;
  precise(rank, 3)->model(loss, batch, &exact);
  quick->model(loss, batch, &model);
  assert_near(norm(sub(model.gradient, exact.gradient)), 0, tolerance * norm(exact.gradient));
  for (int k = 0; k < 6; k++)
    assert_near(model.hessian[k], exact.hessian[k], tolerance * exact.hessian[0]);
}

TEST(single_precision_agrees_at_any_scale_place_and_flatness) {
  for (int rank = 0; wc_kernels_available(rank); rank++)
    for (int trial = 0; trial < 48; trial++) {
      star s = random_star(3, false, trial);
      const double size = pow(1e-11, trial % 4 - 1);
      for (int i = 0; i < 3 && trial % 3 > 0;
           i++) /* one cell is flat, or far smaller than the rest */
        s.sites[31 + i].x = trial % 3 == 1 ? (vec){i == 0, i == 1, 1e-7 * (i == 2)}
                                           : scale(1e-6, s.sites[31 + i].x);
      for (int v = 0; v < SITES; v++)
        s.sites[v].x = scale(size, add(s.sites[v].x, (vec){1e6, -1e6, 0}));
      check_single_precision(rank, LOSSES + 2 + trial / 24, &s);
    }
}

TEST(the_energy_is_e_p_plus_the_inverse_mean_ratio) {
  for (int n = 2; n <= 3; n++) {
    const star s = random_star(n, false, 5);
    double each[CELLS];
    wc_kernels_available(0)->cells[n]->energy(LOSSES, (wc_batch){s.sites, s.rows, CELLS, WC_NONE},
                                              each);
    for (int c = 0; c < CELLS; c++) {
      double corners[12], q[4], lengths = 0;
      for (int i = 0; i <= n; i++) {
        vec_store(corners, i, s.sites[s.rows[c].v[i]].x);
        for (int j = 0; j < i; j++)
          lengths += norm2(sub(vec_at(corners, i), vec_at(corners, j)));
      }
      wc_simplex_measure(n, 3, corners, NULL, NULL, q, NULL);
      const vec normal = cross(vec_at(corners, 1), vec_at(corners, 2));
      const double ratio = n == 2
                               ? lengths / (2 * sqrt(3) * norm(normal))
                               : lengths / (12 * pow(dot(normal, vec_at(corners, 3)) / 2, 2.0 / 3));
      assert_near(each[c], wc_simplex_energy(n, q, 4) + 0.01 * ratio, 1e-9 * each[c]);
    }
  }
}

TEST(a_penalty_multiplies_the_energy_of_its_cell_in_any_order_of_corners) {
  for (int n = 2; n <= 3; n++) {
    star s = random_star(n, false, 9);
    wc_loss loss = {.full_floor = 0.1, .margin = 0.6};
    const wc_batch batch = {s.sites, s.rows, CELLS, WC_NONE};
    double plain[CELLS], penalized[CELLS];
    precise(0, n)->energy(&loss, batch, plain);
    for (wc_row *row = s.rows; row < s.rows + CELLS; row++)
      *row = (wc_row){{row->v[1], row->v[2], row->v[0], row->v[3]}};
    loss.penalties = PENALTIES;
    loss.penalty_mask = 7;
    precise(0, n)->energy(&loss, batch, penalized);
    for (int c = 0; c < CELLS; c++) {
      const int keys = n == 2 ? 6 * c + 1 : 9 * c + 3;
      assert_true(plain[c] > 0);
      assert_near(penalized[c], (1 + PENALTIES[keys % 8]) * plain[c], 1e-9 * plain[c]);
    }
  }
}

TEST(all_instruction_sets_give_the_same_bits) {
  for (int n = 2; n <= 3; n++)
    for (size_t l = 0; l < sizeof LOSSES / sizeof *LOSSES; l++) {
      const star s = random_star(n, false, l);
      const wc_batch batch = {s.sites, s.rows, CELLS, WC_NONE};
      wc_pull first[SITES] = {0};
      const double energy = wc_kernels_available(0)->cells[n]->gradient(LOSSES + l, batch, first);
      for (int rank = 0; wc_kernels_available(rank); rank++) {
        wc_pull pulls[SITES] = {0};
        assert_true(wc_kernels_available(rank)->cells[n]->gradient(LOSSES + l, batch, pulls) ==
                    energy);
        assert_memory_equal(pulls, first, sizeof first);
      }
    }
}

TEST(measuring_only_the_centering_gives_the_same_bits) {
  for (int n = 2; n <= 3; n++) {
    const star s = random_star(n, false, 11);
    double points[3 * SITES];
    wc_index corners[4 * CELLS];
    for (int v = 0; v < SITES; v++)
      vec_store(points, v, s.sites[v].x);
    for (int i = 0; i < (n + 1) * CELLS; i++)
      corners[i] = s.rows[i / (n + 1)].v[i % (n + 1)];
    corners[1] = corners[0]; /* a flat cell */
    wc_measured all, few;
    wc_kernels_available(0)->measure(n, points, corners, CELLS, 4, &all);
    for (int rank = 0; wc_kernels_available(rank); rank++) {
      wc_kernels_available(rank)->measure_centering(n, points, corners, CELLS, &few);
      assert_memory_equal(few.least_q, all.least_q, CELLS * sizeof(double));
      assert_memory_equal(few.face_q, all.face_q, CELLS * sizeof(double));
    }
  }
}

TEST(an_inverted_cell_has_infinite_energy) {
  for (int rank = 0; wc_kernels_available(rank); rank++)
    for (int n = 2; n <= 3; n++) {
      wc_loss loss = {.power = 4, .full_floor = 0.1, .planar = true, .normal = {0, 0, 1}};
      star s = random_star(n, n == 2, 7);
      s.rows[CELLS - 1] = (wc_row){{0, 2, 1, 3}};
      const wc_batch batch = {s.sites, s.rows, CELLS, WC_NONE};
      assert_true(isinf(wc_kernels_available(rank)->cells[n]->energy(&loss, batch, NULL)));
      loss.power = 0;
      assert_true(isinf(wc_kernels_available(rank)->cells[n]->energy(&loss, batch, NULL)));
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(gradients_match_finite_differences),
      cmocka_unit_test(single_precision_agrees_at_any_scale_place_and_flatness),
      cmocka_unit_test(the_energy_is_e_p_plus_the_inverse_mean_ratio),
      cmocka_unit_test(a_penalty_multiplies_the_energy_of_its_cell_in_any_order_of_corners),
      cmocka_unit_test(all_instruction_sets_give_the_same_bits),
      cmocka_unit_test(measuring_only_the_centering_gives_the_same_bits),
      cmocka_unit_test(an_inverted_cell_has_infinite_energy)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
