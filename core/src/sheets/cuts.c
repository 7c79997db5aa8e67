#include "sheets/cuts.h"

#include "features/slide.h"

static bool add_triangle(wc_cuts *cuts, wc_index triangle, int corner) {
  const wc_index *v = cuts->plan->rows[2].at[triangle].v;
  wc_column *column = cuts->columns + v[corner];
  for (int i = 1; i <= 2; i++) {
    const wc_index other = v[(corner + i) % 3];
    if (spoke_to(column, other) == WC_MOST_SPOKES || column->triangle_count == WC_MOST_SPOKES)
      return false;
    if (spoke_to(column, other) == column->spoke_count)
      column->spokes[column->spoke_count++] = other;
  }
  column->triangles[column->triangle_count++] = triangle;
  return true;
}

wc_verdict wc_cuts_create(wc_cuts *cuts, const wc_stack *stack, wc_complex *plan) {
  *cuts = (wc_cuts){stack, plan, WC_NEW_ZEROED(wc_column, plan->sites.count)};
  if (!cuts->columns)
    return WC_NO_MEMORY;
  for (wc_index t = 0; t < plan->rows[2].count; t++)
    for (int i = 0; i < 3; i++)
      if (!add_triangle(cuts, t, i))
        return WC_DECLINED;
  for (wc_index v = 0; v < plan->sites.count; v++) {
    wc_column *column = cuts->columns + v;
    vec basis[3] = {{0, 0, 0}};
    if (plan->vertices.at[v].dimension > 0)
      wc_tangents(stack->domain, plan->vertices.at + v, basis);
    memcpy(column->tangents, basis, sizeof column->tangents);
    for (int i = 0; i < column->spoke_count; i++)
      column->size += distance_between(plan, v, column->spokes[i]) / column->spoke_count;
  }
  return WC_DONE;
}

void wc_cut_prism(const wc_cuts *cuts, int dimension, const wc_index *corners, int layer,
                  wc_row *pieces) {
  const wc_horizon *horizon = cuts->stack->horizons.at + layer;
  const bool is_upside_down = horizon[1].offset < horizon[0].offset;
  const int n = dimension + 1;
  for (int i = 0; i < n; i++) {
    pieces[i] = (wc_row){{WC_NONE, WC_NONE, WC_NONE, WC_NONE}};
    for (int j = 0; j < n; j++) {
      const bool has_risen = j != i && is_before(cuts, corners[j], corners[i]) != is_upside_down;
      pieces[i].v[j] = has_risen ? n + j : j;
    }
    pieces[i].v[n] = n + i;
  }
}
