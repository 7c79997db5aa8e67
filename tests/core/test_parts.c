/* Dividing the work: runs of cells, the clusters and their subdomains, and rows that are searched
 * at once. */
#include "workbench.h"

#include "mesh/bisect.h"
#include "mesh/rows.h"
#include "repair/dissection.h"
#include "search/partition.h"

TEST(rows_are_found_in_any_column_but_the_first) {
  uint64_t seed = 1;
  wc_row rows[WC_ROWS_AT_ONCE + WC_ROWS_OVERREAD];
  for (int count = 1; count <= WC_ROWS_AT_ONCE; count++) {
    for (size_t i = 0; i < 4 * sizeof rows / sizeof *rows; i++)
      rows[i / 4].v[i % 4] = (wc_index)(6 * uniform(&seed)) << (count % 3 * 12);
    const wc_index vertex = rows[count].v[1];
    uint64_t expected = 0;
    for (int i = 0; i < count; i++)
      for (int column = 1; column < 4; column++)
        expected |= (uint64_t)(rows[i].v[column] == vertex) << i;
    assert_true(rows_leading_to(rows, count, vertex) == expected);
  }
}

static wc_complex cells_of(const sample *s) {
  wc_complex mesh = {.dimension = 2};
  for (wc_index p = 0; p < s->mesh.point_count; p++)
    assert_true(WC_PUSH(mesh.sites, (wc_site){vec_at(s->points, p), 0}));
  for (const wc_index *v = s->corners[2]; mesh.rows[2].count < s->mesh.element_count[2]; v += 3)
    assert_true(WC_PUSH(mesh.rows[2], (wc_row){{v[0], v[1], v[2], WC_NONE}}));
  return mesh;
}

static double diameter_of(const sample *s, const wc_index *cells, wc_index count) {
  double diameter = 0;
  for (wc_index i = 0; i < count; i++)
    for (wc_index j = 0; j < i; j++)
      diameter = greater(diameter, norm(sub(corner_of(&s->mesh, 2, cells[i], 0),
                                            corner_of(&s->mesh, 2, cells[j], 0))));
  return diameter;
}

/* A run has at most a tenth of the unit square. A slab with that would be as long as its side. */
TEST(runs_are_small_and_compact_and_have_each_cell_once) {
  enum { SIDE = 50, CELLS = 2 * SIDE * SIDE, LARGEST = CELLS / 10 };
  sample *s = grid(2, SIDE, 0.2, false);
  wc_complex mesh = cells_of(s);
  for (uint64_t seed = 0; seed < 4; seed++) {
    wc_index cells[CELLS], times[CELLS] = {0};
    for (wc_index c = 0; c < CELLS; c++)
      cells[c] = c;
    wc_indices ends = {0};
    assert_true(wc_bisect(&mesh, cells, 0, CELLS, LARGEST, seed, 1, &ends));
    assert_int_equal(ends.at[ends.count - 1], CELLS);
    for (wc_index run = 0, first = 0; run < ends.count; first = ends.at[run++]) {
      assert_in_range(ends.at[run] - first, LARGEST / 4, LARGEST + LARGEST / 10);
      assert_true(diameter_of(s, cells + first, ends.at[run] - first) < 0.75);
    }
    for (wc_index c = 0; c < CELLS; c++)
      assert_int_equal(++times[cells[c]], 1);
    free(ends.at);
  }
  wc_complex_free(&mesh);
  free_sample(s);
}

/* The faults fill half of the square, so equal areas would not do. */
TEST(subdomains_share_the_faults_about_equally) {
  enum { SIDE = 100, CELLS = 2 * SIDE * SIDE };
  sample *s = grid(2, SIDE, 0.2, false);
  wc_complex mesh = cells_of(s);
  wc_indices faulty = {0};
  for (wc_index c = 0; c < CELLS / 2; c++)
    assert_true(WC_PUSH(faulty, c));
  uint64_t random = 1;
  wc_dissection dissection;
  for (int most = 2; most <= 16; most *= 2) {
    wc_dissect(&dissection, &mesh, &faulty, most, 16, &random);
    assert_int_equal(dissection.count, most);
    wc_index shares[WC_MOST_SUBDOMAINS] = {0};
    for (wc_index c = 0; c < faulty.count; c++)
      shares[part_at(dissection.cuts, corner_of(&s->mesh, 2, c, 0))]++;
    for (int i = 0; i < most; i++)
      assert_in_range(shares[i], faulty.count / most / 2, 3 * faulty.count / most / 2);
  }
  wc_dissect(&dissection, &mesh, &faulty, 16, (double)faulty.count + 1, &random);
  assert_int_equal(dissection.count, 1);
  free(faulty.at);
  wc_complex_free(&mesh);
  free_sample(s);
}

/* Each inner vertex of this grid has six triangles. Those at a triangle's corners number 13, and
 * those within two rings of them 37. */
TEST(clusters_are_the_rings_round_the_faults) {
  bench *b = open_bench(grid(2, 20, 0, false));
  wc_job *job = &b->job;
  memset(job->faults.at, 0, job->faults.count);
  wc_index faulty[2];
  for (int k = 0; k < 2; k++) {
    const wc_index v = vertex_at(b, (vec){0.25 + 0.5 * k, 0.5, 0});
    faulty[k] = cells_around(&b->context->editor, v).rows->v[0];
    job->faults.at[faulty[k]] = WC_OFF_CENTER;
  }
  wc_layout layout = {.faults = WC_OFF_CENTER, .most_failures = 1, .largest = 1000};
  const struct { int rings, clusters, cells; } expected[] = {{1, 2, 13}, {2, 2, 37}, {8, 1, 0}};
  for (int i = 0; i < 3; i++) {
    layout.rings = layout.near_rings = expected[i].rings;
    wc_partition p;
    assert_true(wc_partition_create(&p, job, &layout));
    assert_int_equal(p.count, expected[i].clusters);
    for (wc_index k = 0; k < p.count && expected[i].cells > 0; k++)
      assert_int_equal(cluster_size(&p, 2, k), expected[i].cells);
    /* A cluster owns a vertex only if it has all its cells. */
    wc_index owned_corners = 0, cells_at_owned = 0;
    for (wc_index k = 0; k < p.count; k++)
      for (wc_index at = cluster_start(&p, 2, k); at < p.ends[2].at[k]; at++)
        for (int corner = 0; corner < 3; corner++)
          owned_corners += p.owners[job->mesh.rows[2].at[p.elements[2].at[at]].v[corner]] == k;
    for (wc_index v = 0; v < job->mesh.vertices.count; v++)
      cells_at_owned += p.owners[v] >= 0 ? (wc_index)cells_around(&b->context->editor, v).count : 0;
    assert_true(owned_corners > 0 && owned_corners == cells_at_owned);
    wc_partition_free(&p);
  }

  /* Only a fault that has failed before may be refined, and so gets the wide rings. */
  layout =
      (wc_layout){WC_OFF_CENTER, .most_failures = 2, .rings = 2, .near_rings = 1, .largest = 1000};
  job->mesh.vertices.at[job->mesh.rows[2].at[faulty[0]].v[0]].failures = 1;
  wc_partition p;
  assert_true(wc_partition_create(&p, job, &layout) && p.count == 2);
  assert_int_equal(cluster_size(&p, 2, 0) + cluster_size(&p, 2, 1), 37 + 13);
  wc_partition_free(&p);

  layout.rings = layout.most_failures = 1;
  assert_true(wc_partition_create(&p, job, &layout) && p.count == 1);
  assert_int_equal(p.owners[job->mesh.rows[2].at[faulty[1]].v[0]], 0);
  wc_partition_free(&p);
  close_bench(b);
}

/* The last grid has enough faults for a shared descent, and the cells for four subdomains. */
TEST(threads_change_nothing_in_a_mesh_that_is_one_cluster) {
  static const int sides[] = {24, 6, 14};
  for (int i = 0; i < 3; i++) {
    sample *s = grid(i == 0 ? 2 : 3, sides[i], 0.15, true);
    wc_options options = wc_default_options();
    options.threads = 1;
    wc_result *one = optimized_grid(s, &options);
    assert_says(one->trace, "pass 1, bulk: kept 1 of 1 clusters");
    assert_int_equal(one->not_well_centered, 0);
    for (int threads = 2; threads <= 3; threads++)
      assert_same_on_threads(s, options, threads, one);
    wc_result_free(one);
    free_sample(s);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rows_are_found_in_any_column_but_the_first),
      cmocka_unit_test(runs_are_small_and_compact_and_have_each_cell_once),
      cmocka_unit_test(subdomains_share_the_faults_about_equally),
      cmocka_unit_test(clusters_are_the_rings_round_the_faults),
      cmocka_unit_test(threads_change_nothing_in_a_mesh_that_is_one_cluster)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
