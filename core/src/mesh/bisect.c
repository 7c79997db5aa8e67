/* The cuts are chosen on a sample of the cells. Every cell then finds its run down their tree. */
#include "mesh/bisect.h"

#include "base/random.h"
#include "base/ranks.h"
#include "base/threads.h"
#include "geometry/barycentric.h"
#include "mesh/cuts.h"
#include "tolerances.h"

/* A cell's centroid, relative to a corner of the first. */
typedef struct sample {
  vec x;
  double height;
} sample;

typedef struct tree {
  WC_LIST(wc_cut) cuts;
  wc_index runs;
  double most_samples; /* in a run */
  uint64_t random;     /* 0 for cuts across the axes */
  bool failed;
} tree;

static int lowest_first(const void *a, const void *b) {
  const sample *s = a, *t = b;
  return (s->height > t->height) - (s->height < t->height);
}

/* Whichever of three directions the samples spread along most. */
static vec choose_direction(tree *t, const sample *samples, wc_index count) {
  vec mean = {0, 0, 0}, best = {1, 0, 0};
  for (wc_index i = 0; i < count; i++)
    mean = add_scaled(mean, 1.0 / count, samples[i].x);
  double widest = 0;
  for (int axis = 0; axis < 3; axis++) {
    vec up = {axis == 0, axis == 1, axis == 2};
    for (int k = 0; t->random && k < 3; k++)
      up = add_scaled(up, wc_random(&t->random) - 0.5, (vec){k == 0, k == 1, k == 2});
    up = unit(up);
    double spread = 0;
    for (wc_index i = 0; i < count; i++)
      spread += fabs(dot(up, sub(samples[i].x, mean)));
    best = spread > widest ? up : best;
    widest = greater(widest, spread);
  }
  return best;
}

/* The height under which about `share` of the samples lie. */
static double quantile(const sample *samples, wc_index count, double share) {
  sample few[WC_CUT_SAMPLES];
  const int size = count < WC_CUT_SAMPLES ? count : WC_CUT_SAMPLES;
  for (int i = 0; i < size; i++)
    few[i] = samples[(ptrdiff_t)count * i / size];
  qsort(few, size, sizeof *few, lowest_first);
  return few[(int)(share * size)].height;
}

/* Returns the side that holds the samples. */
/* NOLINTNEXTLINE(misc-no-recursion): each level has about half of them */
static wc_index divide(tree *t, sample *samples, wc_index count) {
  if (count <= t->most_samples)
    return -t->runs++;
  wc_cut c = {.normal = choose_direction(t, samples, count)};
  for (wc_index i = 0; i < count; i++)
    samples[i].height = dot(c.normal, samples[i].x);
  c.height = quantile(samples, count,
                      t->random ? 0.5 + WC_CUT_JITTER * (2 * wc_random(&t->random) - 1) : 0.5);
  wc_index below = 0;
  for (wc_index i = 0; i < count; i++) {
    const sample next = samples[i];
    samples[i] = samples[below];
    samples[below] = next;
    below += next.height < c.height;
  }
  const wc_index index = (wc_index)t->cuts.count;
  if (below <= count / WC_SMALLEST_HALF || (t->failed |= !WC_PUSH(t->cuts, c)))
    return -t->runs++;
  const wc_index lower = divide(t, samples, below),
                 upper = divide(t, samples + below, count - below);
  t->cuts.at[index].sides[0] = lower;
  t->cuts.at[index].sides[1] = upper;
  return index;
}

static inline vec centroid_of(const wc_complex *mesh, wc_index cell, vec origin) {
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  vec x[4];
  row_positions(mesh, 2, row, x);
  if (mesh->dimension == 2)
    return sub(centroid(2, x), origin);
  x[3] = mesh->sites.at[row->v[3]].x;
  return sub(centroid(3, x), origin);
}

static bool grow_tree(tree *t, const wc_complex *mesh, const wc_index *cells, wc_index count,
                      wc_index largest, vec origin) {
  const wc_index size = (wc_index)lesser(count, (double)count / largest * WC_CUT_SAMPLES / 2);
  sample *samples = WC_NEW(sample, size);
  if (!samples)
    return false;
  for (wc_index i = 0; i < size; i++)
    samples[i].x = centroid_of(mesh, cells[(int64_t)count * i / size], origin);
  t->most_samples = (double)size * largest / count;
  divide(t, samples, size);
  free(samples);
  return !t->failed;
}

/* Keeps the cells' order within a run, and sets where each run ends. */
static bool deal_cells(const tree *t, const wc_complex *mesh, wc_index *cells, wc_index count,
                       vec origin, int threads, wc_index *ends) {
  wc_index *ranks = WC_NEW(wc_index, count), *sorted = NULL;
  if (!ranks)
    return false;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (wc_index i = 0; i < count; i++)
    ranks[i] = t->runs > 1 ? part_at(t->cuts.at, centroid_of(mesh, cells[i], origin)) : 0;
  const bool dealt = wc_rank_by_key(ranks, count, t->runs, ends, threads) &&
                     (sorted = wc_reordered(cells, sizeof *cells, ranks, count, threads)) &&
                     wc_copy(cells, sorted, count * sizeof *cells);
  free(sorted);
  free(ranks);
  return dealt;
}

bool wc_bisect(const wc_complex *mesh, wc_index *cells, wc_index first, wc_index end,
               wc_index largest, uint64_t seed, int threads, wc_indices *ends) {
  const wc_index count = end - first;
  if (count <= largest)
    return WC_PUSH(*ends, end);
  const vec origin = mesh->sites.at[mesh->rows[mesh->dimension].at[cells[first]].v[0]].x;
  tree t = {.random = seed ? wc_hash(seed + (uint64_t)first) : 0};
  const bool divided =
      grow_tree(&t, mesh, cells + first, count, largest, origin) &&
      WC_RESERVE(*ends, ends->count + t.runs) &&
      deal_cells(&t, mesh, cells + first, count, origin, threads, ends->at + ends->count);
  for (wc_index run = 0; divided && run < t.runs; run++)
    ends->at[ends->count++] += first;
  free(t.cuts.at);
  return divided;
}
