/* Cells that touch without sharing a facet: at a hanging node, or where two sides cut a quadrangle
 * along different diagonals. Such a facet is covered at each corner by another that has that corner
 * too. The sides of a crack are not, as they have points of their own. */
#include "base/ranks.h"
#include "intake/defects.h"

/* A facet that has one cell. */
typedef struct open_facet {
  wc_index side, corners[3];
  vec inward;
} open_facet;

typedef struct boundary {
  const wc_domain *domain;
  WC_LIST(open_facet) facets;
  wc_index *ends, *around; /* by point: where its facets end in the list of them */
} boundary;

static bool list_facets(boundary *b) {
  const wc_domain *domain = b->domain;
  const int top = domain->dimension, n = top + 1;
  const wc_level *level = domain->levels + top;
  for (wc_index c = 0; c < level->count; c++)
    for (int i = 0; level->traits[c] & WC_ANY_CUT && i < n; i++) {
      if (level->ring[n * c + i] != n * c + i)
        continue;
      open_facet facet = {.side = n * c + i, .inward = side_inward(domain, n * c + i)};
      domain_facet(domain, top, c, i, facet.corners);
      if (!WC_PUSH(b->facets, facet))
        return false;
    }
  return true;
}

static bool index_by_point(boundary *b) {
  const int top = b->domain->dimension;
  const ptrdiff_t count = top * b->facets.count;
  const wc_index points = b->domain->input.point_count;
  wc_index *ranks = WC_NEW(wc_index, count);
  b->ends = WC_NEW(wc_index, points);
  b->around = WC_NEW(wc_index, count);
  bool ready = ranks && b->ends && b->around;
  for (ptrdiff_t i = 0; ready && i < count; i++)
    ranks[i] = b->facets.at[i / top].corners[i % top];
  ready = ready && wc_rank_by_key(ranks, count, points, b->ends, 1);
  for (ptrdiff_t i = 0; ready && i < count; i++)
    b->around[ranks[i]] = (wc_index)(i / top);
  free(ranks);
  return ready;
}

/* Whether the line from a common corner to the middle of `f` begins in `g`. */
static bool begins_in(const wc_domain *domain, const open_facet *f, const open_facet *g,
                      wc_index corner) {
  const int d = domain->dimension - 1;
  vec x[3], y[3];
  double weights[4];
  side_positions(domain, f->side, x);
  side_positions(domain, g->side, y);
  bool inside = wc_barycentric(d, y, centroid(d, x), weights);
  for (int i = 0; i <= d; i++)
    inside &= g->corners[i] == corner || weights[i] >= -WC_INSIDE;
  return inside;
}

static bool covers(const wc_domain *domain, const open_facet *f, const open_facet *g,
                   wc_index corner, double cosine) {
  if (dot(f->inward, g->inward) > -cosine)
    return false;
  /* The two sides of a thin wedge face each other too, but with their cells between them. */
  const vec apex = sub(side_apex(domain, g->side), vec_at(domain->input.points, corner));
  return dot(apex, f->inward) < -(1 - cosine) * norm(apex) &&
         (begins_in(domain, f, g, corner) || begins_in(domain, g, f, corner));
}

/* Whether any facet covers `f` at this corner. With `defects`, marks the cells of all that do. */
static bool is_covered(const boundary *b, const open_facet *f, wc_index corner, uint8_t *defects) {
  const double cosine = cos(WC_COINCIDENT_ANGLE * WC_DEGREE);
  const wc_index first = corner ? b->ends[corner - 1] : 0;
  bool any = false;
  for (wc_index at = first; at < b->ends[corner] && at < first + WC_CROWDED; at++) {
    const open_facet *g = b->facets.at + b->around[at];
    if (!covers(b->domain, f, g, corner, cosine))
      continue;
    any = true;
    if (defects)
      defects[g->side / (b->domain->dimension + 1)] = WC_UNMATCHED;
  }
  return any;
}

bool wc_find_unmatched_facets(const wc_domain *domain, uint8_t *defects) {
  const int top = domain->dimension;
  boundary b = {.domain = domain};
  const bool ready = list_facets(&b) && index_by_point(&b);
  for (ptrdiff_t i = 0; ready && i < b.facets.count; i++) {
    const open_facet *f = b.facets.at + i;
    uint8_t *own = defects + f->side / (top + 1);
    bool is_unmatched = *own == WC_SOUND || *own == WC_UNMATCHED;
    for (int k = 0; is_unmatched && k < top; k++)
      is_unmatched = is_covered(&b, f, f->corners[k], NULL);
    for (int k = 0; is_unmatched && k < top; k++)
      is_covered(&b, f, f->corners[k], defects);
    *own = is_unmatched ? WC_UNMATCHED : *own;
  }
  free(b.facets.at);
  free(b.ends);
  free(b.around);
  return ready;
}
