#include "search/sizes.h"

#include "geometry/barycentric.h"
#include "repair/search.h"
#include "search/shape_sizes.h"
#include "tuning.h"

static void clear_flags(wc_complex *mesh, unsigned flags) {
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~flags;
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

bool wc_shrink_sizes(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  wc_vertex *const vertices = mesh->vertices.at;
  const bool are_few = (double)major_count(&job->score) < WC_FEW_FAULTS * job->cell_count;
  if (mesh->dimension == 3 && job->goal.centers && major_count(&job->score) > 0 &&
      !(are_few && job->passes == 1) && !wc_fit_sizes_to_shape(job))
    return false;
  for (wc_index c = 0; c < job->faults.count; c++) {
    const wc_row *row = mesh->rows[mesh->dimension].at + c;
    const unsigned faults = job->faults.at[c];
    if (!faults || !smaller_may_help(mesh, row, faults, are_few ? WC_FEW_FAULTS_DELAY : 1))
      continue;
    for (const wc_index *v = row->v; v <= row->v + mesh->dimension; v++)
      if (!(vertices[*v].flags & (mesh->dimension == 2 ? WC_SHRUNK | WC_TIP : WC_SHRUNK)))
        shrink(vertices + *v, WC_PARAMETERS[mesh->dimension].shrinkage * vertices[*v].size);
  }
  if (job->drift > 1)
    wc_shrink_drifted(mesh);
  return true;
}

void wc_forget_shrinking(wc_complex *mesh) {
  clear_flags(mesh, WC_SHRUNK);
}

void wc_count_failures(wc_complex *mesh) {
  for (wc_vertex *v = mesh->vertices.at; v < mesh->vertices.at + mesh->vertices.count; v++) {
    v->failures += v->flags & WC_STUCK && v->failures < UINT8_MAX;
    v->flags &= ~(WC_STUCK | WC_DRIFTED);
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

static bool can_afford_sizes(const wc_job *job) {
  double wanted = 0;
  for (wc_index c = 0; c < job->mesh.rows[3].count; c++)
    if (job->mesh.origins[3].at[c] != WC_NONE)
      wanted += wc_cells_wanted(&job->mesh, &c, 1);
  return job->cell_count + WC_SPLITTING_EXCESS * (wanted - job->cell_count) <= job->most_cells;
}

bool wc_lower_sizes(wc_job *job, bool lower(wc_job *), bool may_wait) {
  wc_complex *mesh = &job->mesh;
  if (!may_wait || mesh->dimension == 2)
    return lower(job);
  float *before = WC_NEW(float, mesh->vertices.count);
  for (wc_index v = 0; before && v < mesh->vertices.count; v++)
    before[v] = mesh->vertices.at[v].size;
  const bool lowered = before && lower(job);
  if (lowered && wc_grade_sizes(mesh) && !can_afford_sizes(job)) {
    for (wc_index v = 0; v < mesh->vertices.count; v++)
      mesh->vertices.at[v].size = before[v];
    wc_forget_shrinking(mesh);
  }
  free(before);
  return lowered;
}
