#include "sheets/plan.h"

#include "features/locate.h"
#include "features/slide.h"
#include "geometry/barycentric.h"

/* A vertex lies inside the feature of least dimension that has it. Corners are known already. */
static void give_homes(const wc_domain *domain, wc_complex *plan) {
  for (int d = 2; d > 0; d--)
    for (ptrdiff_t e = 0; e < plan->rows[d].count; e++)
      for (int i = 0; i <= d; i++) {
        const wc_index v = plan->rows[d].at[e].v[i], origin = plan->origins[d].at[e];
        if (plan->vertices.at[v].dimension == 0)
          continue;
        const wc_place place = wc_walk_to(domain, d, origin, plan->sites.at[v].x);
        plan->vertices.at[v] = (wc_vertex){.u = {place.weights[1], place.weights[2]},
                                           .home = place.element,
                                           .flags = is_bent(domain, d, origin) ? WC_BENT : 0,
                                           .dimension = d};
      }
}

static bool copy_element(const wc_stack *stack, int dimension, wc_index element, wc_index *index_of,
                         wc_complex *plan) {
  wc_row row = domain_row(stack->domain, dimension, element);
  for (wc_index *v = row.v; v <= row.v + dimension; v++) {
    const wc_vertex vertex = {.home = *v, .dimension = stack->ranks[0][*v] == WC_NONE ? 2 : 0};
    if (index_of[*v] == WC_NONE) {
      index_of[*v] = (wc_index)plan->sites.count;
      if (!wc_complex_add_vertex(plan, (wc_site){.x = vec_at(stack->domain->input.points, *v)},
                                 vertex))
        return false;
    }
    *v = index_of[*v];
  }
  vec x[3];
  row_positions(plan, dimension, &row, x);
  if (dimension == 2 && dot(direction_of(2, x), stack->axis) < 0)
    row = (wc_row){{row.v[1], row.v[0], row.v[2], WC_NONE}};
  return wc_complex_add_element(plan, dimension, row, element);
}

bool wc_copy_base(const wc_stack *stack, wc_complex *plan) {
  const wc_index count = stack->domain->input.point_count;
  wc_index *index_of = WC_NEW(wc_index, count);
  bool copied = index_of;
  if (copied)
    memset(index_of, WC_NONE, count * sizeof *index_of);
  plan->dimension = 2;
  for (int d = 2; d > 0; d--)
    for (ptrdiff_t i = 0; copied && i < stack->elements[d].count; i++)
      copied = copy_element(stack, d, stack->elements[d].at[i], index_of, plan);
  free(index_of);
  if (copied)
    give_homes(stack->domain, plan);
  return copied;
}

/* The plan as a caller of the optimizer would give it. Each feature has its own label. */
typedef struct request {
  const wc_domain *domain;
  const wc_complex *plan;
  wc_mesh mesh;
  double *points;
  wc_index *corners[3];
  int32_t *labels[3];
  uint8_t *line_flags;
} request;

static int project_on_curve(void *context, int dimension, wc_index line, const double *weights,
                            double point[3]) {
  (void)dimension, (void)weights;
  const request *r = context;
  wc_vertex vertex = {.home = r->plan->origins[1].at[line], .dimension = 1};
  vec x = vec_at(point, 0);
  const bool projected = wc_snap(r->domain, &vertex, &x);
  vec_store(point, 0, x);
  return projected;
}

static int must_stop(void *watch, double fraction, int64_t remaining) {
  (void)fraction, (void)remaining;
  return wc_watch_stops(watch);
}

static bool fill_request(request *r) {
  const wc_complex *plan = r->plan;
  wc_mesh *mesh = &r->mesh;
  mesh->point_count = (wc_index)plan->sites.count;
  mesh->points = r->points = WC_NEW(double, 3 * plan->sites.count);
  mesh->corners[0] = r->corners[0] = WC_NEW(wc_index, plan->sites.count);
  mesh->element_flags[1] = r->line_flags = WC_NEW(uint8_t, plan->rows[1].count);
  if (!r->points || !r->corners[0] || !r->line_flags)
    return false;
  for (wc_index v = 0; v < mesh->point_count; v++) {
    vec_store(r->points, v, plan->sites.at[v].x);
    if (plan->vertices.at[v].dimension == 0)
      r->corners[0][mesh->element_count[0]++] = v;
  }
  for (int d = 1; d <= 2; d++) {
    const ptrdiff_t count = mesh->element_count[d] = (wc_index)plan->rows[d].count;
    mesh->corners[d] = r->corners[d] = WC_NEW(wc_index, (d + 1) * count);
    mesh->labels[d] = r->labels[d] = WC_NEW(int32_t, count);
    if (!r->corners[d] || !r->labels[d])
      return false;
    for (ptrdiff_t e = 0; e < count; e++) {
      memcpy(r->corners[d] + (d + 1) * e, plan->rows[d].at[e].v, (d + 1) * sizeof(wc_index));
      r->labels[d][e] = r->domain->levels[d].feature[plan->origins[d].at[e]];
    }
  }
  for (ptrdiff_t e = 0; e < plan->rows[1].count; e++)
    r->line_flags[e] = is_bent(r->domain, 1, plan->origins[1].at[e]) ? WC_ELEMENT_CURVED : 0;
  mesh->project = project_on_curve;
  mesh->project_context = r;
  return true;
}

static bool read_result(const request *r, const wc_result *result, wc_complex *plan) {
  const wc_mesh *mesh = result->mesh;
  for (wc_index v = 0; v < mesh->point_count; v++) {
    const wc_index source = result->point_source[v];
    if (!wc_complex_add_vertex(plan, (wc_site){.x = vec_at(mesh->points, v)},
                               source == WC_NONE ? (wc_vertex){.dimension = 2}
                                                 : r->plan->vertices.at[source]))
      return false;
  }
  for (int d = 1; d <= 2; d++)
    for (ptrdiff_t e = 0; e < mesh->element_count[d]; e++) {
      wc_row row = {{WC_NONE, WC_NONE, WC_NONE, WC_NONE}};
      memcpy(row.v, mesh->corners[d] + (d + 1) * e, (d + 1) * sizeof(wc_index));
      if (!wc_complex_add_element(plan, d, row,
                                  r->plan->origins[d].at[result->element_source[d][e]]))
        return false;
    }
  give_homes(r->domain, plan);
  return true;
}

wc_verdict wc_optimize_plan(const wc_stack *stack, wc_options options, wc_complex *plan) {
  wc_complex before = *plan;
  request r = {stack->domain, &before, .mesh = wc_default_mesh()};
  wc_result *result = NULL;
  *plan = (wc_complex){.dimension = 2};
  options.progress = must_stop;
  options.progress_context = stack->domain->watch;
  wc_status status =
      fill_request(&r) ? wc_optimize(&r.mesh, &options, &result, NULL) : WC_ERROR_MEMORY;
  if (!status && !read_result(&r, result, plan))
    status = WC_ERROR_MEMORY;
  wc_result_free(result);
  wc_complex_free(&before);
  free(r.points);
  free(r.line_flags);
  for (int d = 0; d < 3; d++) {
    free(r.corners[d]);
    free(r.labels[d]);
  }
  return status == WC_ERROR_MEMORY ? WC_NO_MEMORY : status ? WC_DECLINED : WC_DONE;
}
