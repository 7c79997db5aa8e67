#include "sheets/flow.h"

#include "geometry/barycentric.h"

/* A vertex, in the conjugate gradient method for the cotangent Laplacian. */
typedef struct node {
  double weights[WC_MOST_SPOKES];
  double potential, residual, direction, image;
  bool is_seen;
} node;

/* Positive weights leave the potential no extremum but at the poles. */
static void set_weights(const wc_cuts *cuts, node *nodes) {
  for (ptrdiff_t t = 0; t < cuts->plan->rows[2].count; t++) {
    const wc_row *row = cuts->plan->rows[2].at + t;
    vec x[3];
    row_positions(cuts->plan, 2, row, x);
    for (int i = 0; i < 3; i++) {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      const wc_index a = row->v[j], b = row->v[k];
      const double cotangent = fabs(dot(sub(x[j], x[i]), sub(x[k], x[i]))) / content_of(2, x);
      nodes[a].weights[spoke_to(cuts->columns + a, b)] += cotangent;
      nodes[b].weights[spoke_to(cuts->columns + b, a)] += cotangent;
    }
  }
}

/* Returns the number of vertices that hang together with `first`. */
static wc_index list_piece(const wc_cuts *cuts, node *nodes, wc_index first, wc_index *piece) {
  wc_index count = 1;
  nodes[piece[0] = first].is_seen = true;
  for (wc_index at = 0; at < count; at++) {
    const wc_column *column = cuts->columns + piece[at];
    for (int i = 0; i < column->spoke_count; i++)
      if (!nodes[column->spokes[i]].is_seen)
        nodes[piece[count++] = column->spokes[i]].is_seen = true;
  }
  return count;
}

/* A pole has cells off center, so it is best on a wall, and where the plan is fine. */
static wc_index pole_far_from(const wc_cuts *cuts, const wc_index *piece, wc_index count,
                              wc_index from) {
  wc_index pole = from;
  double best = -INFINITY;
  for (const wc_index *v = piece; v < piece + count; v++) {
    const double merit =
        distance_between(cuts->plan, from, *v) - WC_POLE_EDGES * cuts->columns[*v].size;
    if (*v != from && cuts->plan->vertices.at[*v].dimension < 2 && merit > best) {
      pole = *v;
      best = merit;
    }
  }
  return pole;
}

/* Takes one step, and returns the new sum of squared residuals. */
static double conjugate_step(const wc_cuts *cuts, node *nodes, double residual2) {
  node *const end = nodes + cuts->plan->sites.count;
  double curvature = 0, next2 = 0;
  for (node *n = nodes; n < end; n++) {
    const wc_column *column = cuts->columns + (n - nodes);
    n->image = 0;
    for (int i = 0; i < column->spoke_count; i++)
      n->image += n->weights[i] * (n->direction - nodes[column->spokes[i]].direction);
    curvature += n->direction * n->image;
  }
  if (!(curvature > 0))
    return 0;
  for (node *n = nodes; n < end; n++) {
    n->potential += residual2 / curvature * n->direction;
    n->residual -= residual2 / curvature * n->image;
    next2 += n->residual * n->residual;
  }
  for (node *n = nodes; n < end; n++)
    n->direction = n->residual + next2 / residual2 * n->direction;
  return next2;
}

static void find_potential(const wc_cuts *cuts, node *nodes, wc_index *piece) {
  const wc_index count = (wc_index)cuts->plan->sites.count;
  double residual2 = 0;
  set_weights(cuts, nodes);
  for (wc_index v = 0; v < count; v++) {
    if (nodes[v].is_seen)
      continue;
    const wc_index size = list_piece(cuts, nodes, v, piece);
    const wc_index source = pole_far_from(cuts, piece, size, v);
    const wc_index sink = pole_far_from(cuts, piece, size, source);
    nodes[source].residual = nodes[source].direction = -1;
    nodes[sink].residual = nodes[sink].direction = 1;
    residual2 += 2;
  }
  for (wc_index step = 0; step < count && residual2 > WC_FLOW_RESIDUAL * WC_FLOW_RESIDUAL &&
                          !wc_watch_stops(cuts->stack->domain->watch);
       step++)
    residual2 = conjugate_step(cuts, nodes, residual2);
}

bool wc_order_along_flow(wc_cuts *cuts) {
  const wc_index count = (wc_index)cuts->plan->sites.count;
  node *nodes = WC_NEW_ZEROED(node, count);
  wc_index *piece = WC_NEW(wc_index, count);
  const bool ready = nodes && piece;
  if (ready)
    find_potential(cuts, nodes, piece);
  for (wc_index v = 0; ready && v < count; v++) {
    wc_column *column = cuts->columns + v;
    column->earlier = 0;
    for (int i = 0; i < column->spoke_count; i++) {
      const wc_index other = column->spokes[i];
      const double here = nodes[v].potential, there = nodes[other].potential;
      column->earlier |= (unsigned)(there < here || (there == here && other < v)) << i;
    }
  }
  free(nodes);
  free(piece);
  return ready;
}
