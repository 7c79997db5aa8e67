/* h/R shrinks with a layer's thickness, but the barycentric coordinates of a circumcenter do not.
 * So the loss is on those. A compass search lowers it, at one vertex after another. */
#include "sheets/fitting.h"

#include "geometry/barycentric.h"

/* It grows only linearly in the end, so that a cell which cannot be centered does not pull its
 * neighbours with it. */
static double loss_of(double miss2) {
  return miss2 / (1 + sqrt(miss2));
}

static double square_if_positive(double a) {
  return a > 0 ? a * a : 0;
}

/* Sets the circumcenter and its barycentric coordinates. False if the cell is inverted. */
static bool find_center(const vec x[4], vec *center, double l[4]) {
  const vec e[3] = {sub(x[1], x[0]), sub(x[2], x[0]), sub(x[3], x[0])};
  const vec g[3] = {cross(e[1], e[2]), cross(e[2], e[0]), cross(e[0], e[1])};
  const double volume = dot(e[0], g[0]), per = 1 / volume;
  const vec c = scale(per / 2, add_scaled(add_scaled(scale(norm2(e[0]), g[0]), norm2(e[1]), g[1]),
                                          norm2(e[2]), g[2]));
  for (int i = 0; i < 3; i++)
    l[i + 1] = per * dot(g[i], c);
  l[0] = 1 - l[1] - l[2] - l[3];
  *center = add(x[0], c);
  return volume > 0;
}

/* The links between a prism's cells are positive if their circumcenters rise in turn, within the
 * layer. That can hold even where a cell cannot be centered. */
static double prism_loss(const wc_cuts *cuts, wc_index triangle, int layer, wc_aims aims) {
  const wc_index *v = cuts->plan->rows[2].at[triangle].v;
  const double t = thickness_of(cuts->stack, layer);
  double loss = 0, heights[5] = {0, 0, 0, 0, 1};
  vec corners[6];
  wc_row cells[3];
  for (int i = 0; i < 6; i++)
    corners[i] = place_on_horizon(cuts, v[i % 3], layer + i / 3);
  wc_cut_prism(cuts, 2, v, layer, cells);
  for (const wc_row *c = cells; c < cells + 3; c++) {
    const vec x[4] = {corners[c->v[0]], corners[c->v[1]], corners[c->v[2]], corners[c->v[3]]};
    vec center;
    double l[4], miss2 = 0;
    if (!find_center(x, &center, l))
      return WC_INVERTED_LOSS;
    for (int i = 0; i < 4; i++)
      miss2 += square_if_positive(1 - l[i] / aims.margin);
    loss += loss_of(miss2);
    const int risen = 1 + c->v[0] / 3 + c->v[1] / 3 + c->v[2] / 3;
    heights[risen] = dot(cuts->stack->axis, sub(center, corners[0])) / t;
  }
  for (int i = 0; i < 4; i++)
    loss += aims.link_weight *
            loss_of(square_if_positive(1 - (heights[i + 1] - heights[i]) / aims.margin));
  return loss;
}

/* The least dihedral angle of a thin prism's cells has the tangent thickness / altitude. */
static double sharpness_loss(const wc_cuts *cuts, wc_index triangle, wc_aims aims) {
  vec x[3];
  row_positions(cuts->plan, 2, cuts->plan->rows[2].at + triangle, x);
  const double altitude = sqrt(norm2(direction_of(2, x)) / shortest_edge2(2, x));
  const double room =
      1 - altitude * aims.least_tangent / thickness_of(cuts->stack, cuts->stack->thinnest);
  return loss_of(square_if_positive(1 - room / aims.margin));
}

/* The other layers lie between the thickest and the thinnest. */
static double column_loss(const wc_cuts *cuts, wc_index v, wc_aims aims) {
  const wc_stack *stack = cuts->stack;
  const wc_column *column = cuts->columns + v;
  const bool differ = thickness_of(stack, stack->thickest) >
                      thickness_of(stack, stack->thinnest) + stack->tolerance;
  double loss = 0;
  for (int i = 0; i < column->triangle_count; i++) {
    loss += sharpness_loss(cuts, column->triangles[i], aims);
    loss += prism_loss(cuts, column->triangles[i], stack->thickest, aims);
    loss += differ ? prism_loss(cuts, column->triangles[i], stack->thinnest, aims) : 0;
  }
  return loss;
}

/* Tries a step each way along each tangent, of the shift and of the vertex. A vertex on a bent
 * curve stays, since the plan's optimizer has fitted its chords to the curve. */
static bool improve_column(wc_cuts *cuts, wc_index v, double step, wc_aims aims) {
  wc_column *column = cuts->columns + v;
  const wc_vertex *vertex = cuts->plan->vertices.at + v;
  vec *const unknowns[2] = {&column->shift, &cuts->plan->sites.at[v].x};
  const double units[2] = {2 / column->size, column->size};
  const double first = column_loss(cuts, v, aims);
  double loss = first;
  for (int k = 0; k < (vertex->flags & WC_BENT ? 1 : 2); k++)
    for (int i = 0; i < 2 * vertex->dimension && loss > WC_SETTLED_LOSS; i++) {
      const vec before = *unknowns[k];
      *unknowns[k] = add_scaled(before, (i % 2 ? -step : step) * units[k], column->tangents[i / 2]);
      const double after = column_loss(cuts, v, aims);
      if (after < loss) {
        loss = after;
        i |= 1;
      } else {
        *unknowns[k] = before;
      }
    }
  return loss < first - WC_SETTLED_LOSS;
}

bool wc_fit_columns(wc_cuts *cuts, wc_aims aims) {
  const wc_index count = (wc_index)cuts->plan->sites.count;
  uint8_t *is_awake = WC_NEW(uint8_t, count);
  if (!is_awake)
    return false;
  for (int halvings = 0; halvings < WC_COMPASS_SIZES; halvings++) {
    memset(is_awake, true, count);
    for (int sweep = 0; sweep < WC_COMPASS_SWEEPS && !wc_watch_stops(cuts->stack->domain->watch);
         sweep++)
      for (wc_index v = 0; v < count; v++) {
        is_awake[v] =
            is_awake[v] && improve_column(cuts, v, ldexp(WC_COMPASS_STEP, -halvings), aims);
        for (int i = 0; is_awake[v] && i < cuts->columns[v].spoke_count; i++)
          is_awake[cuts->columns[v].spokes[i]] = true;
      }
  }
  free(is_awake);
  return true;
}
