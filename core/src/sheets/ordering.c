/* Let a triangle have the circumcenter o, with barycentric coordinates l. As a layer gets thin, the
 * tetrahedron in which corner v rises has its circumcenter over o, at the share
 *
 *   s = 1/2 + w . (x_v - o)
 *
 * of the thickness. It is well-centered if s - (sum of l over the earlier corners) is in (0, l_v).
 * So whether a shift w centers all the tetrahedra of v depends on the edges at v alone. */
#include "sheets/ordering.h"

#include "base/random.h"
#include "geometry/barycentric.h"

/* One tetrahedron's condition on a shift w, in the column's tangents: low < lever . w < high. */
typedef struct condition {
  double lever[2], low, high;
} condition;

static condition condition_for(const wc_cuts *cuts, wc_index v, wc_index triangle, double margin) {
  const wc_column *column = cuts->columns + v;
  const wc_row *row = cuts->plan->rows[2].at + triangle;
  vec x[3];
  double l[4] = {0}, below = -0.5, own = 0;
  row_positions(cuts->plan, 2, row, x);
  const vec o = add(x[0], circumcenter(2, x)), lever = sub(cuts->plan->sites.at[v].x, o);
  (void)wc_barycentric(2, x, o, l);
  for (int i = 0; i < 3; i++)
    if (row->v[i] == v)
      own = l[i];
    else if (is_before(cuts, row->v[i], v))
      below += l[i];
  margin = lesser(margin, own / 2);
  return (condition){{dot(lever, column->tangents[0]), dot(lever, column->tangents[1])},
                     below + margin,
                     below + own - margin};
}

/* Sets the shift that misses the conditions least, and returns the root of the sum of the squared
 * misses. Each step fits w by least squares to the nearest values that would meet them. */
static double fit_shift(wc_cuts *cuts, wc_index v, double margin) {
  wc_column *column = cuts->columns + v;
  condition conditions[WC_MOST_SPOKES];
  const condition *end = conditions + column->triangle_count;
  const double ridge = WC_STRAIGHT * column->size * column->size;
  double xx = ridge, xy = 0, yy = ridge, w[2] = {0, 0}, miss2 = 0;
  for (int i = 0; i < column->triangle_count; i++) {
    const condition c = conditions[i] = condition_for(cuts, v, column->triangles[i], margin);
    xx += c.lever[0] * c.lever[0];
    xy += c.lever[0] * c.lever[1];
    yy += c.lever[1] * c.lever[1];
  }
  for (int step = 0; step < WC_SHIFT_STEPS; step++) {
    double pull[2] = {0, 0};
    miss2 = 0;
    for (const condition *c = conditions; c < end; c++) {
      const double s = c->lever[0] * w[0] + c->lever[1] * w[1];
      const double miss = (step ? greater(c->low, lesser(c->high, s)) : (c->low + c->high) / 2) - s;
      pull[0] += miss * c->lever[0];
      pull[1] += miss * c->lever[1];
      miss2 += miss * miss;
    }
    w[0] += (yy * pull[0] - xy * pull[1]) / (xx * yy - xy * xy);
    w[1] += (xx * pull[1] - xy * pull[0]) / (xx * yy - xy * xy);
  }
  column->shift = add_scaled(scale(w[0], column->tangents[0]), w[1], column->tangents[1]);
  return sqrt(miss2);
}

/* The formula fails where a layer is not thin, and its shift could then invert a cell. */
static void set_shift(wc_cuts *cuts, wc_index v, double margin) {
  wc_column *column = cuts->columns + v;
  const double t = thickness_of(cuts->stack, cuts->stack->thickest);
  (void)fit_shift(cuts, v, margin);
  const double reach = t * t * norm(column->shift), most = WC_MOST_SHIFT * column->size;
  if (reach > most)
    column->shift = scale(most / reach, column->shift);
}

/* An edge, as a spoke of each end, and the third corners of its triangles, likewise. */
typedef struct edge {
  wc_index ends[2];
  unsigned bits[2], to_third[2][2];
} edge;

typedef struct annealing {
  wc_cuts *cuts;
  const wc_tuning *tuning;
  double largest_size;
  WC_LIST(edge) edges;
  ptrdiff_t *first_cost; /* for each vertex */
  float *costs;          /* for each vertex and each set of earlier spokes; 0 until it is needed */
} annealing;

static edge edge_at(const wc_cuts *cuts, wc_index a, int spoke) {
  const wc_column *from = cuts->columns + a, *to = cuts->columns + from->spokes[spoke];
  edge e = {{a, from->spokes[spoke]}, {1U << spoke, 1U << spoke_to(to, a)}, {{0}}};
  for (int i = 0, found = 0; i < from->triangle_count && found < 2; i++) {
    const wc_row *row = cuts->plan->rows[2].at + from->triangles[i];
    if (!row_has(row, e.ends[1]))
      continue;
    const wc_index third = row->v[0] ^ row->v[1] ^ row->v[2] ^ a ^ e.ends[1];
    e.to_third[found][0] = 1U << spoke_to(from, third);
    e.to_third[found++][1] = 1U << spoke_to(to, third);
  }
  return e;
}

/* A miss costs less among small triangles, so it drifts to where the search can mend it. */
static double cost_at(annealing *a, wc_index v) {
  const wc_column *column = a->cuts->columns + v;
  float *cost = a->costs + a->first_cost[v] + column->earlier;
  if (*cost == 0) {
    const double weight = pow(column->size / a->largest_size, a->tuning->order_power);
    *cost = (float)(1 + weight * fit_shift(a->cuts, v, a->tuning->order_margin));
  }
  return *cost;
}

static void reverse(wc_cuts *cuts, const edge *e) {
  cuts->columns[e->ends[0]].earlier ^= e->bits[0];
  cuts->columns[e->ends[1]].earlier ^= e->bits[1];
}

static void try_reversing(annealing *a, const edge *e, double temperature, uint64_t *seed) {
  const wc_column *columns = a->cuts->columns;
  /* A corner between the two ends would close a cycle. */
  for (int i = 0; i < 2; i++)
    if (!(columns[e->ends[0]].earlier & e->to_third[i][0]) !=
        !(columns[e->ends[1]].earlier & e->to_third[i][1]))
      return;
  const double before = cost_at(a, e->ends[0]) + cost_at(a, e->ends[1]);
  reverse(a->cuts, e);
  const double rise = cost_at(a, e->ends[0]) + cost_at(a, e->ends[1]) - before;
  if (!(rise <= 0 || (rise < WC_NEVER * temperature && wc_random(seed) < exp(-rise / temperature))))
    reverse(a->cuts, e);
}

bool wc_anneal_order(wc_cuts *cuts, const wc_tuning *tuning, double temperature, uint64_t *seed) {
  const wc_index count = (wc_index)cuts->plan->sites.count;
  annealing a = {cuts, tuning, .first_cost = WC_NEW(ptrdiff_t, count)};
  bool ready = a.first_cost;
  ptrdiff_t cost_count = 0;
  for (wc_index v = 0; ready && v < count; v++) {
    a.largest_size = greater(a.largest_size, cuts->columns[v].size);
    a.first_cost[v] = cost_count;
    cost_count += 1 << cuts->columns[v].spoke_count;
    for (int i = 0; ready && i < cuts->columns[v].spoke_count; i++)
      ready = cuts->columns[v].spokes[i] < v || WC_PUSH(a.edges, edge_at(cuts, v, i));
  }
  ready = ready && (a.costs = WC_NEW_ZEROED(float, cost_count));
  const int sweeps = ready ? (int)tuning->order_sweeps : 0;
  for (int left = sweeps - 1; left >= 0 && !wc_watch_stops(cuts->stack->domain->watch); left--)
    for (const edge *e = a.edges.at; e < a.edges.at + a.edges.count; e++)
      try_reversing(&a, e, temperature * left / sweeps, seed);
  for (wc_index v = 0; ready && v < count; v++)
    set_shift(cuts, v, tuning->order_margin);
  free(a.edges.at);
  free(a.first_cost);
  free(a.costs);
  return ready;
}
