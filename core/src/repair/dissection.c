#include "repair/dissection.h"

#include "base/random.h"
#include "tolerances.h"

/* A cut is the best of a few planes, at a few heights near the median, as judged by a sample of the
 * faults. */
enum { PLANES = 4, HEIGHTS = 32, SAMPLES_PER_SUBDOMAIN = 32 };

/* A faulty cell, and the range of its corners' heights along a normal. */
typedef struct sample {
  wc_index cell;
  double low, high;
} sample;

typedef struct tree {
  wc_dissection *dissection;
  const wc_complex *mesh;
  uint64_t *random;
  double fewest; /* samples that are cut */
  int cuts;
} tree;

static int lowest_first(const void *a, const void *b) {
  const sample *s = a, *t = b;
  return s->low != t->low ? (s->low > t->low) - (s->low < t->low) : s->cell - t->cell;
}

static void sort_along(const wc_complex *mesh, vec normal, sample *samples, int count) {
  for (sample *s = samples; s < samples + count; s++) {
    *s = (sample){s->cell, INFINITY, -INFINITY};
    for (int i = 0; i <= mesh->dimension; i++) {
      const double height =
          dot(normal, mesh->sites.at[mesh->rows[mesh->dimension].at[s->cell].v[i]].x);
      s->low = lesser(s->low, height);
      s->high = greater(s->high, height);
    }
  }
  qsort(samples, count, sizeof *samples, lowest_first);
}

/* The time that the two sides would take, in turns of one cell, with the first `below` in one. The
 * vertices that must stay are those just above the cut. */
static double cost_of_cut(const sample *samples, int count, int below, double height) {
  int hindered = 0;
  for (const sample *s = samples; s < samples + count; s++)
    hindered += fabs(s->low - height) < s->high - s->low;
  return greater(below, count - below) + WC_CUT_HINDRANCE * hindered;
}

/* Returns how many samples lie below the cut, or 0 if no cut would save time. */
static int choose_cut(const tree *t, sample *samples, int count, wc_cut *best) {
  const int reach = (int)lesser(count / 4.0, HEIGHTS / 2.0);
  double least = WC_WORTHWHILE_CUT * count;
  int best_below = 0;
  for (int plane = 0; plane < PLANES; plane++) {
    const double x = wc_random(t->random), y = wc_random(t->random), z = wc_random(t->random);
    const vec normal = {x - 0.5, y - 0.5, z - 0.5};
    sort_along(t->mesh, normal, samples, count);
    for (int below = count / 2 - reach + 1; below < count / 2 + reach; below++) {
      const double height = (samples[below - 1].low + samples[below].low) / 2;
      const double cost = cost_of_cut(samples, count, below, height);
      if (cost < least) {
        least = cost;
        best_below = below;
        *best = (wc_cut){.normal = normal, .height = height};
      }
    }
  }
  return best_below;
}

/* Returns the side that holds the samples. */
/* NOLINTNEXTLINE(misc-no-recursion): `most` halves at each level */
static int divide(tree *t, sample *samples, int count, int most) {
  wc_cut cut;
  const int below = most < 2 || count < t->fewest ? 0 : choose_cut(t, samples, count, &cut);
  if (below == 0)
    return -t->dissection->count++;
  const int index = t->cuts++;
  if (most > 3)
    sort_along(t->mesh, cut.normal, samples, count);
  cut.sides[0] = divide(t, samples, below, most / 2);
  cut.sides[1] = divide(t, samples + below, count - below, most / 2);
  t->dissection->cuts[index] = cut;
  return index;
}

void wc_dissect(wc_dissection *dissection, const wc_complex *mesh, const wc_indices *faulty,
                int most, double fewest, uint64_t *random) {
  sample samples[SAMPLES_PER_SUBDOMAIN * WC_MOST_SUBDOMAINS];
  most = (int)lesser(most, WC_MOST_SUBDOMAINS);
  const int count = (int)lesser((double)faulty->count, SAMPLES_PER_SUBDOMAIN * most);
  for (int i = 0; i < count; i++)
    samples[i].cell = faulty->at[faulty->count * i / count];
  tree t = {dissection, mesh, random, fewest * count / greater(1, (double)faulty->count), 0};
  dissection->count = 0;
  divide(&t, samples, count, most);
}
