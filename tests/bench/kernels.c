/* One pass of E_4 and its gradient on one thread: the wide kernels, against a plain scalar loop
 * over the general formula. With g_i the gradient of barycentric coordinate i, and l_i that
 * coordinate of the circumcenter c,   q_i = l_i / (|g_i| R). */
#include "kernels/kernels.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CELLS = 20000, REPEATS = 100 };
static const double BARRIER = 0.01;

static wc_site sites[CELLS + 3];
static wc_row rows[CELLS];
static wc_pull pulls[CELLS + 3];

static double scalar_cell(int n, const wc_index *v) {
  vec x[4], g[4] = {{0, 0, 0}}, c = {0, 0, 0}, sum = {0, 0, 0};
  double l[4], q[4], length[4], edges = 0, energy = 0;
  for (int i = 0; i <= n; i++) {
    x[i] = sub(sites[v[i]].x, sites[v[0]].x);
    sum = add(sum, x[i]);
    for (int j = 0; j < i; j++)
      edges += norm2(sub(x[i], x[j]));
  }
  const vec normal = cross(x[1], x[2]), third = n == 3 ? x[3] : unit(normal);
  const double det = dot(normal, third);
  for (int i = 1; i <= n; i++) {
    g[i] = scale(1 / det, i == 1 ? cross(x[2], third) : i == 2 ? cross(third, x[1]) : normal);
    g[0] = sub(g[0], g[i]);
    c = add_scaled(c, norm2(x[i]) / 2, g[i]);
  }
  const double R = norm(c), ratio = edges / (n == 2 ? 2 * sqrt(3) * det : 6 * cbrt(2 * det * det));
  for (int i = 0; i <= n; i++) {
    l[i] = dot(g[i], c) + (i == 0);
    length[i] = norm(g[i]);
    q[i] = l[i] / (length[i] * R);
  }
  for (int k = 0; k <= n; k++) {
    vec d = scale(2 / edges, sub(scale(n + 1, x[k]), sum));
    d = scale(BARRIER * ratio, add_scaled(d, -2.0 / n, g[k]));
    for (int i = 0; i <= n; i++) {
      const double u = 2 * q[i] - 1, slope = 8 * u * u * u;
      const double gg = dot(g[i], g[k]), w = 1 / (length[i] * R);
      d = add_scaled(d, slope * (gg * w - q[i] * l[k] / (R * R)), sub(x[k], c));
      d = add_scaled(d, slope * (q[i] * gg / (length[i] * length[i]) - l[k] * w), g[i]);
      energy += k == 0 ? u * u * u * u : 0;
    }
    pulls[v[k]].gradient = add(pulls[v[k]].gradient, d);
  }
  return energy + BARRIER * ratio;
}

static double scalar_pass(int n) {
  double energy = 0;
  for (int c = 0; c < CELLS; c++)
    energy += scalar_cell(n, rows[c].v);
  return energy;
}

/* A strip of triangles, or a helix of tetrahedra, a little uneven. */
static void make_cells(int n) {
  for (int i = 0; i < CELLS + 3; i++) {
    const double wobble = 0.1 * sin(i * 12.9898), turn = i * acos(-2.0 / 3);
    sites[i].x = n == 2 ? (vec){0.5 * i + wobble, i % 2, 0}
                        : (vec){0.52 * cos(turn), 0.52 * sin(turn), 0.32 * i + wobble};
    set_site_floor(sites + i, 0);
  }
  for (int c = 0; c < CELLS; c++) {
    const vec x = sites[c].x, normal = cross(sub(sites[c + 1].x, x), sub(sites[c + 2].x, x));
    const int turned = (n == 2 ? normal.z : dot(normal, sub(sites[c + 3].x, x))) < 0;
    rows[c] = (wc_row){{c + turned, c + 1 - turned, c + 2, c + 3}};
  }
}

/* The least time for a cell, in nanoseconds. Null kernels stand for the scalar loop. */
static double time_pass(int n, const wc_kernels *kernels, double *checksum) {
  const wc_loss loss = {.power = 4, .shape_weight = BARRIER, .planar = true, .normal = {0, 0, 1}};
  const wc_batch batch = {sites, rows, CELLS, WC_NONE};
  double least = INFINITY;
  for (int repeat = 0; repeat < REPEATS; repeat++) {
    memset(pulls, 0, sizeof pulls);
    const clock_t start = clock();
    *checksum = kernels ? kernels->cells[n]->gradient(&loss, batch, pulls) : scalar_pass(n);
    least = lesser(least, (double)(clock() - start) / CLOCKS_PER_SEC);
  }
  for (int i = 0; i < CELLS; i++)
    *checksum += norm2(pulls[i].gradient);
  return 1e9 * least / CELLS;
}

int main(void) {
  printf("| Cells | Code | ns a cell | Faster by |\n|---|---|---|---|\n");
  for (int n = 2; n <= 3; n++) {
    const char *cells = n == 2 ? "Triangles" : "Tetrahedra";
    double expected, checksum;
    make_cells(n);
    const double scalar = time_pass(n, NULL, &expected);
    printf("| %s | scalar loop | %.1f | |\n", cells, scalar);
    for (int rank = 0; wc_kernels_available(rank); rank++) {
      const wc_kernels *kernels = wc_kernels_available(rank);
      const double wide = time_pass(n, kernels, &checksum);
      printf("| %s | %s | %.1f | %.1f |\n", cells, kernels->name, wide, scalar / wide);
      if (!(fabs(checksum - expected) < 1e-9 * expected)) {
        printf("The results differ: %.12g and %.12g\n", checksum, expected);
        return EXIT_FAILURE;
      }
    }
  }
  return EXIT_SUCCESS;
}
