#include "search/feature_size.h"

#include "geometry/barycentric.h"
#include "repair/sizes.h"
#include "tolerances.h"

static void shrink_if_near(wc_job *job, const uint8_t *near, wc_index vertex, double size) {
  if (near[vertex])
    shrink(job->mesh.vertices.at + vertex,
           greater(size, job->tuning.size_per_min_edge * job->floor.hard));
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

static void fit_to_thickness(wc_job *job, const uint8_t *near, wc_index cell, int face) {
  wc_index corners[3];
  domain_facet(job->domain, 3, cell, face, corners);
  wc_vertex *vertices = job->mesh.vertices.at;
  double largest = 0;
  for (int i = 0; i < 3; i++) {
    if (vertices[corners[i]].flags & WC_IN_WEDGE)
      return;
    if (near[corners[i]])
      largest = greater(largest, vertices[corners[i]].size);
  }
  if (largest == 0)
    return;
  const double thickness =
      thickness_at(job->domain, cell, face, largest / job->tuning.size_per_thickness);
  for (int i = 0; i < 3; i++)
    shrink_if_near(job, near, corners[i], job->tuning.size_per_thickness * thickness);
}

/* A triangle that reaches from curve to curve is as high as its face is wide. That says nothing of
 * its sharpest corner, which may be far away. */
static void fit_to_width(wc_job *job, const uint8_t *near, wc_index triangle) {
  const wc_index *corner = domain_corners(job->domain, 2, triangle);
  wc_vertex *vertices = job->mesh.vertices.at;
  for (int i = 0; i < 3; i++)
    if (vertices[corner[i]].dimension > 1 || vertices[corner[i]].flags & WC_IN_WEDGE)
      return;
  vec x[3];
  domain_positions(job->domain, 2, triangle, x);
  const double height = least_height(2, x);
  const double opposite[3] = {norm2(sub(x[1], x[2])), norm2(sub(x[2], x[0])),
                              norm2(sub(x[0], x[1]))};
  for (int i = 0; i < 3; i++)
    if (opposite[i] >= lesser(opposite[(i + 1) % 3], opposite[(i + 2) % 3]))
      shrink_if_near(job, near, corner[i], job->tuning.size_per_width * height);
}

/* Gives each vertex near a stuck cell its ring, counted from 1. */
static void find_near(const wc_job *job, uint8_t *near) {
  const wc_complex *mesh = &job->mesh;
  for (int ring = 0; ring <= job->tuning.descent_rings; ring++)
    for (wc_index c = 0; c < job->faults.count; c++) {
      const wc_row *row = mesh->rows[3].at + c;
      if (mesh->origins[3].at[c] == WC_NONE)
        continue;
      bool is_near = !is_minor(job->faults.at[c]) && row_failures(mesh, row) > 0;
      for (int i = 0; i < 4; i++)
        is_near |= near[row->v[i]] > 0 && near[row->v[i]] <= ring;
      for (int i = 0; is_near && i < 4; i++)
        near[row->v[i]] = near[row->v[i]] ? near[row->v[i]] : (uint8_t)(ring + 1);
    }
}

bool wc_fit_sizes_to_shape(wc_job *job) {
  if (job->mesh.dimension == 2)
    return true;
  uint8_t *near = WC_NEW_ZEROED(uint8_t, job->mesh.vertices.count);
  if (!near)
    return false;
  find_near(job, near);
  const wc_level *levels = job->domain->levels;
  for (wc_index t = 0; t < levels[2].count; t++)
    if (takes_part(levels + 2, t))
      fit_to_width(job, near, t);
  for (wc_index c = 0; c < levels[3].count; c++)
    for (int i = 0; levels[3].traits[c] & WC_ANY_CUT && i < 4; i++)
      if (levels[3].traits[c] & WC_CUT << i)
        fit_to_thickness(job, near, c, i);
  free(near);
  return true;
}

/* A few thin cells are an accident. An inner vertex with nothing else around it is in a layer, and
 * so is the wall beside it. */
static void fit_to_layer(wc_complex *mesh, const wc_row *cell, const float *thickest,
                         double stretch) {
  const int top = mesh->dimension;
  wc_vertex *vertices = mesh->vertices.at;
  bool is_in_layer = false;
  for (const wc_index *v = cell->v; v <= cell->v + top; v++)
    if (vertices[*v].dimension == top &&
        (vertices[*v].flags & WC_SHRUNK || vertices[*v].size > stretch * thickest[*v])) {
      shrink(vertices + *v, thickest[*v]);
      vertices[*v].flags |= WC_IN_LAYER;
      is_in_layer = true;
    }
  for (const wc_index *v = cell->v; is_in_layer && v <= cell->v + top; v++)
    if (vertices[*v].dimension < top) {
      shrink(vertices + *v, thickest[*v]);
      vertices[*v].flags |= WC_IN_LAYER;
    }
}

bool wc_fit_sizes_to_layers(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  if (job->goal.least_versine >= 1 - cos(WC_LAYER_ANGLE * WC_DEGREE))
    return true;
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
      fit_to_layer(mesh, mesh->rows[top].at + c, thickest, job->tuning.layer_stretch);
  free(thickest);
  return true;
}
