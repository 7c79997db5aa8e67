#include "sheets/prisms.h"

#include "base/random.h"
#include "features/locate.h"
#include "features/slide.h"
#include "geometry/barycentric.h"

typedef struct builder {
  const wc_cuts *cuts;
  wc_complex *mesh;
  wc_index *vertices; /* by vertex of the plan, then by horizon */
} builder;

static wc_index *vertex_on(const builder *b, wc_index v, int horizon) {
  return b->vertices + v * b->cuts->stack->horizons.count + horizon;
}

static void clear(wc_complex *mesh) {
  for (ptrdiff_t v = 0; v < mesh->vertices.count; v++)
    if (mesh->vertices.at[v].dimension > 0)
      mesh->vertices.at[v].flags = WC_GONE;
  for (int d = 1; d <= 3; d++)
    for (ptrdiff_t e = 0; e < mesh->origins[d].count; e++)
      mesh->origins[d].at[e] = WC_NONE;
}

static bool add_vertex(const builder *b, wc_index v, int horizon) {
  const wc_vertex *in_plan = b->cuts->plan->vertices.at + v;
  wc_index *index = vertex_on(b, v, horizon);
  *index =
      in_plan->dimension ? WC_NONE : counterpart(b->cuts->stack, 0, in_plan->home, 2 * horizon);
  if (*index != WC_NONE)
    return true;
  *index = (wc_index)b->mesh->sites.count;
  const wc_site site = {place_on_horizon(b->cuts, v, horizon), wc_hash(*index) & WC_KEY_BITS};
  return wc_complex_add_vertex(b->mesh, site,
                               (wc_vertex){.home = WC_NONE, .link = WC_NONE, .dimension = 3});
}

/* Its origin is the element of the domain at its middle, which is near `start`. */
static bool add_element(const builder *b, int dimension, wc_row row, wc_index start) {
  const wc_domain *domain = b->cuts->stack->domain;
  vec x[4], y[3];
  row_positions(b->mesh, dimension, &row, x);
  const wc_index origin = wc_locate(domain, dimension, start, centroid(dimension, x)).element;
  if (dimension < 3) {
    domain_positions(domain, dimension, origin, y);
    const double sense = sense_of(domain->levels + dimension, origin);
    if (sense * dot(direction_of(dimension, x), direction_of(dimension, y)) < 0)
      row = (wc_row){{row.v[1], row.v[0], row.v[2], WC_NONE}};
  }
  /* A vertex lies inside the feature of least dimension that has it. */
  for (int i = 0; i <= dimension; i++) {
    wc_vertex *vertex = b->mesh->vertices.at + row.v[i];
    if (vertex->dimension >= dimension) {
      vertex->dimension = (uint8_t)dimension;
      vertex->home = origin;
    }
  }
  return wc_complex_add_element(b->mesh, dimension, row, origin);
}

/* Adds what an element of the plan gives in each tier where the domain has a feature for it. */
static bool sweep(const builder *b, int dimension, const wc_index *corners, wc_index in_base) {
  const wc_stack *stack = b->cuts->stack;
  const int n = dimension + 1;
  for (int tier = 0; tier < tier_count(stack); tier++) {
    const wc_index start = counterpart(stack, dimension, in_base, tier);
    const int up = dimension + tier % 2;
    if (start == WC_NONE || up == 0)
      continue;
    wc_row pieces[3] = {{{0, 1, dimension == 2 ? 2 : WC_NONE, WC_NONE}}};
    if (tier % 2)
      wc_cut_prism(b->cuts, dimension, corners, tier / 2, pieces);
    for (wc_row *row = pieces; row < pieces + (tier % 2 ? n : 1); row++) {
      for (int i = 0; i <= up; i++)
        row->v[i] = *vertex_on(b, corners[row->v[i] % n], tier / 2 + row->v[i] / n);
      if (!add_element(b, up, *row, start))
        return false;
    }
  }
  return true;
}

static bool add_all(const builder *b) {
  const wc_stack *stack = b->cuts->stack;
  const wc_complex *plan = b->cuts->plan;
  for (wc_index v = 0; v < plan->sites.count; v++) {
    for (int horizon = 0; horizon < stack->horizons.count; horizon++)
      if (!add_vertex(b, v, horizon))
        return false;
    if (plan->vertices.at[v].dimension == 0 && !sweep(b, 0, &v, plan->vertices.at[v].home))
      return false;
  }
  for (int d = 1; d <= 2; d++)
    for (ptrdiff_t e = 0; e < plan->rows[d].count; e++) {
      vec x[3];
      row_positions(plan, d, plan->rows[d].at + e, x);
      const wc_place place = wc_locate(stack->domain, d, plan->origins[d].at[e], centroid(d, x));
      if (!sweep(b, d, plan->rows[d].at[e].v, place.element))
        return false;
    }
  return true;
}

/* Gives each vertex its size, and puts those on bent features on the true shape. */
static bool finish_vertices(const builder *b) {
  const wc_stack *stack = b->cuts->stack;
  for (wc_index v = 0; v < b->cuts->plan->sites.count; v++)
    for (int horizon = 0; horizon < stack->horizons.count; horizon++) {
      const wc_index index = *vertex_on(b, v, horizon);
      wc_vertex *vertex = b->mesh->vertices.at + index;
      const double edge = b->cuts->columns[v].size;
      const double t = thickness_of(stack, horizon - (horizon == layer_count(stack)));
      vertex->size = (float)cbrt(sqrt(3) / 2 * edge * edge * t);
      if (vertex->dimension > 0 && !wc_snap(stack->domain, vertex, &b->mesh->sites.at[index].x))
        return false;
    }
  return true;
}

wc_verdict wc_build_prisms(const wc_cuts *cuts, wc_complex *mesh) {
  const builder b = {cuts, mesh,
                     WC_NEW(wc_index, cuts->plan->sites.count * cuts->stack->horizons.count)};
  clear(mesh);
  const wc_verdict verdict = !b.vertices || !add_all(&b) ? WC_NO_MEMORY
                             : finish_vertices(&b)       ? WC_DONE
                                                         : WC_DECLINED;
  free(b.vertices);
  return verdict;
}
