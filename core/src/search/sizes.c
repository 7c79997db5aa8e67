#include "search/sizes.h"

#include "features/shape.h"
#include "geometry/barycentric.h"
#include "repair/search.h"
#include "tuning.h"

static void clear_flags(wc_complex *mesh, unsigned flags) {
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~flags;
}

static void shrink(wc_vertex *vertex, double size) {
  if ((float)size < vertex->size && !(vertex->flags & (WC_GONE | WC_FROZEN))) {
    vertex->size = (float)size;
    vertex->flags |= WC_SHRUNK;
  }
}

static void shrink_if_near(wc_vertex *vertex, double size) {
  if (vertex->flags & WC_NEAR_FAULT)
    shrink(vertex, size);
}

/* A chord of length L that bulges by s lies on a circle of radius L^2 / 8 s + s / 2. */
static void fit_to_curvature(wc_job *job, int dimension, wc_index element) {
  const vec *bulges = wc_bulges(job->domain, dimension, element);
  const wc_index *corner = domain_corners(job->domain, dimension, element);
  for (int edge = 0; bulges && edge < 2 * dimension - 1; edge++) {
    const wc_index a = corner[(edge + 1) % (dimension + 1)],
                   b = corner[(edge + 2) % (dimension + 1)];
    const double bulge = norm(bulges[edge]);
    const double radius =
        norm2(sub(vec_at(job->domain->input.points, a), vec_at(job->domain->input.points, b))) /
            (8 * bulge) +
        bulge / 2;
    shrink_if_near(job->mesh.vertices.at + a, WC_SIZE_PER_RADIUS * radius);
    shrink_if_near(job->mesh.vertices.at + b, WC_SIZE_PER_RADIUS * radius);
  }
}

/* The outward normal of a cell's face opposite corner i, and a point on it. */
static vec face_normal(const wc_domain *domain, wc_index cell, int i, vec *middle) {
  vec x[4];
  domain_positions(domain, 3, cell, x);
  const vec face[3] = {x[(i + 1) % 4], x[(i + 2) % 4], x[(i + 3) % 4]};
  const vec normal = unit(direction_of(2, face));
  *middle = centroid(2, face);
  return dot(normal, sub(x[i], *middle)) > 0 ? scale(-1, normal) : normal;
}

/* How far a ray goes straight in from a cut face before it meets a face that is about parallel.
 * Infinite if that is beyond `reach`. */
static double thickness_at(const wc_domain *domain, wc_index cell, int entry, double reach) {
  vec start, middle;
  const vec inward = scale(-1, face_normal(domain, cell, entry, &start));
  for (int steps = 0; steps < WC_MOST_STEPS; steps++) {
    double distance = INFINITY, facing = 0;
    int exit = entry;
    for (int i = 0; i < 4; i++) {
      const vec normal = face_normal(domain, cell, i, &middle);
      const double cosine = dot(normal, inward), to_face = dot(normal, sub(middle, start)) / cosine;
      if (i != entry && cosine > 0 && to_face < distance) {
        distance = to_face;
        facing = cosine;
        exit = i;
      }
    }
    if (!(distance > 0 && distance < reach))
      break;
    if (neighbour_in_feature(domain, 3, cell, exit) == WC_NONE)
      return facing > cos(WC_WEDGE_ANGLE * WC_DEGREE) ? distance : INFINITY;
    entry = domain->levels[3].ring[4 * cell + exit] % 4;
    cell = neighbour_in_feature(domain, 3, cell, exit);
  }
  return INFINITY;
}

static void fit_to_thickness(wc_job *job, wc_index cell, int face) {
  wc_index corners[3];
  domain_facet(job->domain, 3, cell, face, corners);
  wc_vertex *vertices = job->mesh.vertices.at;
  double largest = 0;
  for (int i = 0; i < 3; i++) {
    if (vertices[corners[i]].flags & WC_IN_WEDGE)
      return;
    if (vertices[corners[i]].flags & WC_NEAR_FAULT)
      largest = greater(largest, vertices[corners[i]].size);
  }
  if (largest == 0)
    return;
  const double thickness = thickness_at(job->domain, cell, face, largest / WC_SIZE_PER_THICKNESS);
  for (int i = 0; i < 3; i++)
    shrink_if_near(vertices + corners[i], WC_SIZE_PER_THICKNESS * thickness);
}

/* A triangle that reaches from curve to curve is as high as its face is wide. */
static void fit_to_width(wc_job *job, wc_index triangle) {
  const wc_index *corner = domain_corners(job->domain, 2, triangle);
  wc_vertex *vertices = job->mesh.vertices.at;
  for (int i = 0; i < 3; i++)
    if (vertices[corner[i]].dimension > 1 || vertices[corner[i]].flags & WC_IN_WEDGE)
      return;
  vec x[3];
  domain_positions(job->domain, 2, triangle, x);
  const double height = content_of(2, x) / sqrt(longest_edge2(2, x));
  for (int i = 0; i < 3; i++)
    shrink_if_near(vertices + corner[i], WC_SIZE_PER_WIDTH * height);
}

static void fit_sizes_to_shape(wc_job *job) {
  const wc_level *levels = job->domain->levels;
  for (int d = 1; d < 3; d++)
    for (wc_index e = 0; e < levels[d].given; e++)
      if (takes_part(levels + d, e))
        fit_to_curvature(job, d, e);
  for (wc_index t = 0; t < levels[2].count; t++)
    if (takes_part(levels + 2, t))
      fit_to_width(job, t);
  for (wc_index c = 0; c < levels[3].count; c++)
    for (int i = 0; levels[3].traits[c] & WC_ANY_CUT && i < 4; i++)
      if (levels[3].traits[c] & WC_CUT << i)
        fit_to_thickness(job, c, i);
}

static double least_height(int top, const vec *x) {
  double largest_facet = 0;
  for (int i = 0; i <= top; i++) {
    const vec facet[3] = {x[(i + 1) % (top + 1)], x[(i + 2) % (top + 1)], x[(i + 3) % (top + 1)]};
    largest_facet = greater(largest_facet, content_of(top - 1, facet));
  }
  return content_of(top, x) / largest_facet;
}

/* A few thin cells are an accident. An inner vertex with nothing else around it is in a layer, and
 * so is the wall beside it. */
static void fit_to_layer(wc_complex *mesh, const wc_row *cell, const float *thickest) {
  const int top = mesh->dimension;
  wc_vertex *vertices = mesh->vertices.at;
  bool is_in_layer = false;
  for (const wc_index *v = cell->v; v <= cell->v + top; v++)
    if (vertices[*v].dimension == top &&
        (vertices[*v].flags & WC_SHRUNK || vertices[*v].size > WC_LAYER_STRETCH * thickest[*v])) {
      shrink(vertices + *v, WC_SIZE_PER_LAYER * thickest[*v]);
      is_in_layer = true;
    }
  for (const wc_index *v = cell->v; is_in_layer && v <= cell->v + top; v++)
    if (vertices[*v].dimension < top)
      shrink(vertices + *v, WC_SIZE_PER_LAYER * thickest[*v]);
}

bool wc_fit_sizes_to_layers(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  float *thickest = WC_NEW_ZEROED(float, mesh->vertices.count);
  if (!thickest)
    return false;
  for (wc_index c = 0; c < mesh->rows[top].count; c++) {
    if (mesh->origins[top].at[c] == WC_NONE)
      continue;
    const wc_row *row = mesh->rows[top].at + c;
    vec x[4];
    row_positions(mesh, top, row, x);
    const double height = least_height(top, x);
    for (const wc_index *v = row->v; v <= row->v + top; v++)
      thickest[*v] = (float)greater(thickest[*v], height);
  }
  for (wc_index c = 0; c < job->faults.count; c++)
    if (job->faults.at[c])
      fit_to_layer(mesh, mesh->rows[top].at + c, thickest);
  free(thickest);
  return true;
}

static bool smaller_may_help(const wc_complex *mesh, const wc_row *row, unsigned faults,
                             int delay) {
  const unsigned flags = row_flags(mesh, mesh->dimension, row);
  if (is_minor(faults) || faults & WC_INVALID || !(flags & WC_STUCK) || flags & WC_FROZEN ||
      wc_is_given_up(mesh, row, faults))
    return false;
  const bool is_in_wedge = flags & (WC_IN_WEDGE | WC_TIP);
  return (row_failures(mesh, row) + 1) % (is_in_wedge ? WC_WEDGE_DELAY : delay) == 0;
}

/* So far that its longest edge is split. */
static void shrink_if_drifted(wc_complex *mesh, int dimension, const wc_row *row) {
  for (int i = 0; i <= dimension; i++)
    if (!(mesh->vertices.at[row->v[i]].flags & WC_DRIFTED))
      return;
  vec x[3];
  row_positions(mesh, dimension, row, x);
  for (int i = 0; i <= dimension; i++) {
    wc_vertex *vertex = mesh->vertices.at + row->v[i];
    shrink(vertex, WC_SPENT * sqrt(longest_edge2(dimension, x)) / WC_SPLIT_LENGTH);
    vertex->flags |= WC_SHRUNK;
  }
}

void wc_shrink_drifted(wc_complex *mesh) {
  for (int d = 1; d < 3; d++)
    for (wc_index e = 0; e < mesh->rows[d].count; e++)
      if (mesh->origins[d].at[e] != WC_NONE)
        shrink_if_drifted(mesh, d, mesh->rows[d].at + e);
  clear_flags(mesh, WC_DRIFTED);
}

static void flag_corners(wc_complex *mesh, const wc_row *cell, unsigned flag) {
  for (int i = 0; i <= mesh->dimension; i++)
    mesh->vertices.at[cell->v[i]].flags |= flag;
}

static void mark_near_faults(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  const wc_row *rows = mesh->rows[3].at;
  for (wc_index c = 0; c < job->faults.count; c++)
    if (!is_minor(job->faults.at[c]) && row_flags(mesh, 3, rows + c) & WC_STUCK)
      flag_corners(mesh, rows + c, WC_NEAR_FAULT);
  for (int ring = 0; ring < WC_FITTED_RINGS; ring++) {
    for (wc_index c = 0; c < job->faults.count; c++)
      if (mesh->origins[3].at[c] != WC_NONE && row_flags(mesh, 3, rows + c) & WC_NEAR_FAULT)
        flag_corners(mesh, rows + c, WC_NEXT_RING);
    for (wc_vertex *v = mesh->vertices.at; v < mesh->vertices.at + mesh->vertices.count; v++)
      v->flags = (v->flags & ~WC_NEXT_RING) | (v->flags & WC_NEXT_RING ? WC_NEAR_FAULT : 0);
  }
}

void wc_shrink_sizes(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  wc_vertex *const vertices = mesh->vertices.at;
  const bool are_few = (double)major_count(&job->score) < WC_FEW_FAULTS * job->cell_count;
  clear_flags(mesh, WC_SHRUNK);
  if (mesh->dimension == 3 && job->goal.centers && major_count(&job->score) > 0 &&
      !(are_few && job->passes == 1)) {
    mark_near_faults(job);
    fit_sizes_to_shape(job);
    clear_flags(mesh, WC_NEAR_FAULT);
  }
  for (wc_index c = 0; c < job->faults.count; c++) {
    const wc_row *row = mesh->rows[mesh->dimension].at + c;
    const unsigned faults = job->faults.at[c] & (job->goal.nonnegative ? ~WC_OFF_CENTER : ~0);
    if (!faults || !smaller_may_help(mesh, row, faults, are_few ? WC_FEW_FAULTS_DELAY : 1))
      continue;
    for (const wc_index *v = row->v; v <= row->v + mesh->dimension; v++)
      if (!(vertices[*v].flags & (mesh->dimension == 2 ? WC_SHRUNK | WC_TIP : WC_SHRUNK)))
        shrink(vertices + *v, WC_PARAMETERS[mesh->dimension].shrinkage * vertices[*v].size);
  }
  if (job->drift > 1)
    wc_shrink_drifted(mesh);
}

void wc_forget_shrinking(wc_complex *mesh) {
  clear_flags(mesh, WC_SHRUNK);
}

void wc_count_failures(wc_complex *mesh) {
  for (wc_vertex *v = mesh->vertices.at; v < mesh->vertices.at + mesh->vertices.count; v++) {
    v->failures += v->flags & WC_STUCK && v->failures < UINT8_MAX;
    v->flags &= ~(WC_STUCK | WC_DRIFTED | WC_IN_HALO);
  }
}

static bool grade_cell(wc_complex *mesh, const wc_row *row) {
  const double gradation = WC_PARAMETERS[mesh->dimension].gradation;
  bool any = false;
  for (const wc_index *a = row->v; a <= row->v + mesh->dimension; a++)
    for (const wc_index *b = row->v; b <= row->v + mesh->dimension; b++) {
      const wc_vertex *from = mesh->vertices.at + *a;
      wc_vertex *to = mesh->vertices.at + *b;
      const float before = to->size;
      if (from->flags & WC_SHRUNK && from->size < before)
        shrink(to, from->size + gradation * norm(sub(mesh->sites.at[*a].x, mesh->sites.at[*b].x)));
      any |= to->size < before;
    }
  return any;
}

bool wc_grade_sizes(wc_complex *mesh) {
  const int top = mesh->dimension;
  bool any = false;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    any |= (mesh->vertices.at[v].flags & WC_SHRUNK) != 0;
  for (bool again = any; again;) {
    again = false;
    for (wc_index c = 0; c < mesh->rows[top].count; c++)
      if (mesh->origins[top].at[c] != WC_NONE &&
          row_flags(mesh, top, mesh->rows[top].at + c) & WC_SHRUNK)
        again |= grade_cell(mesh, mesh->rows[top].at + c);
  }
  return any;
}

double wc_cells_wanted(const wc_complex *mesh, const wc_index *cells, wc_index count) {
  const int top = mesh->dimension;
  double wanted = 0;
  for (const wc_index *c = cells; c < cells + count; c++) {
    const wc_row *row = mesh->rows[top].at + *c;
    if (!(row_flags(mesh, top, row) & WC_SHRUNK)) {
      wanted++;
      continue;
    }
    vec x[4];
    double size = 0;
    row_positions(mesh, top, row, x);
    for (int i = 0; i <= top; i++)
      size += mesh->vertices.at[row->v[i]].size / (top + 1.0);
    wanted += greater(1, content_of(top, x) / (size * size * (top == 3 ? size : 1)));
  }
  return wanted;
}
