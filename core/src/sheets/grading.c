#include "sheets/grading.h"

#include "features/slide.h"

double wc_distance_to_focus(const wc_grading *grading, vec point) {
  double nearest2 = INFINITY;
  for (ptrdiff_t i = 0; i < grading->foci.count; i++)
    nearest2 = lesser(nearest2, norm2(sub(point, grading->foci.at[i])));
  return sqrt(nearest2);
}

double wc_graded_size(const wc_grading *grading, vec point) {
  return grading->size + grading->slope * wc_distance_to_focus(grading, point);
}

/* Adds a vertex in the middle of each edge that is too long. Lines come first, so that theirs go
 * onto their curves. */
static wc_verdict add_middles(const wc_domain *domain, const wc_grading *grading, wc_complex *plan,
                              wc_face_table *middles) {
  for (int d = 1; d <= 2; d++)
    for (ptrdiff_t e = 0; e < plan->rows[d].count; e++)
      for (int i = 0; i < 2 * d - 1; i++) {
        const wc_index *v = plan->rows[d].at[e].v, ends[2] = {v[i], v[(i + 1) % 3]};
        const wc_index next = (wc_index)plan->sites.count;
        vec middle = scale(0.5, add(plan->sites.at[ends[0]].x, plan->sites.at[ends[1]].x));
        if (distance_between(plan, ends[0], ends[1]) <=
                lesser(grading->largest, wc_graded_size(grading, middle)) ||
            wc_face_add(middles, ends, 2, next) != next)
          continue;
        wc_vertex vertex = {.home = plan->origins[d].at[e], .dimension = d};
        if (!wc_snap(domain, &vertex, &middle))
          return WC_DECLINED;
        if (!wc_complex_add_vertex(plan, (wc_site){.x = middle}, vertex))
          return WC_NO_MEMORY;
      }
  return WC_DONE;
}

/* Splits the longest of an element's edges that have a middle, until none has. That order keeps the
 * angles from shrinking. The other halves go to the end of the list, and have their turn later. */
static bool split_element(wc_complex *plan, const wc_face_table *middles, int dimension,
                          ptrdiff_t element) {
  for (;;) {
    wc_row half = plan->rows[dimension].at[element];
    wc_index middle = WC_NONE;
    int side = 0;
    double longest = 0;
    for (int i = 0; i < 2 * dimension - 1; i++) {
      const wc_index ends[2] = {half.v[i], half.v[(i + 1) % 3]};
      const wc_index found = wc_face_find(middles, ends, 2);
      const double length = distance_between(plan, ends[0], ends[1]);
      if (found != WC_NONE && length > longest) {
        middle = found;
        side = i;
        longest = length;
      }
    }
    if (middle == WC_NONE)
      return true;
    half.v[side] = plan->rows[dimension].at[element].v[(side + 1) % 3] = middle;
    if (!wc_complex_add_element(plan, dimension, half, plan->origins[dimension].at[element]))
      return false;
  }
}

static wc_verdict halve_long_edges(const wc_domain *domain, const wc_grading *grading,
                                   wc_complex *plan) {
  wc_face_table middles;
  if (!wc_face_table_create(&middles, (wc_index)(3 * plan->rows[2].count)))
    return WC_NO_MEMORY;
  wc_verdict verdict = add_middles(domain, grading, plan, &middles);
  for (int d = 1; d <= 2; d++)
    for (ptrdiff_t e = 0; verdict == WC_DONE && e < plan->rows[d].count; e++)
      verdict = split_element(plan, &middles, d, e) ? WC_DONE : WC_NO_MEMORY;
  free(middles.entries);
  return verdict;
}

wc_verdict wc_grade_plan(const wc_domain *domain, const wc_grading *grading, double most,
                         wc_complex *plan) {
  wc_verdict verdict = WC_DONE;
  for (ptrdiff_t before = 0; verdict == WC_DONE && before < plan->sites.count;) {
    before = plan->sites.count;
    verdict = halve_long_edges(domain, grading, plan);
    if (verdict == WC_DONE && ((double)plan->rows[2].count > most || wc_watch_stops(domain->watch)))
      return WC_DECLINED;
  }
  return verdict;
}
