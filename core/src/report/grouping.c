/* Cells are in one place if they touch, or if one other cell touches both. */
#include "base/disjoint_sets.h"
#include "report/findings.h"

typedef struct bad_cell {
  wc_row row;
  wc_index origin;
  int defect;
} bad_cell;

typedef WC_LIST(bad_cell) bad_cells;

static bool list_cells(const wc_output *out, const wc_job *job, bad_cells *cells) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  /* Negative weights mostly come with cells that are off center, and are then no news. */
  const unsigned wanted =
      WC_OFF_CENTER | (job->score.off_center > job->score.invalid ? 0 : WC_NEGATIVE);
  bool listed = true;
  for (wc_index c = 0; listed && out->defects && c < out->domain.levels[top].count; c++)
    if (out->defects[c])
      listed = WC_PUSH(*cells, (bad_cell){domain_row(&out->domain, top, c), c, out->defects[c]});
  for (ptrdiff_t c = 0; listed && c < job->faults.count; c++)
    if (job->faults.at[c] & wanted)
      listed = WC_PUSH(*cells, (bad_cell){mesh->rows[top].at[c], mesh->origins[top].at[c],
                                          job->faults.at[c] & WC_INVALID ? WC_TANGLED : WC_SOUND});
  return listed;
}

static void join_corners(int top, const wc_row *row, const wc_index *place_of, wc_index *parent) {
  wc_index first = WC_NONE;
  for (const wc_index *v = row->v; v <= row->v + top; v++)
    if (place_of[*v] != WC_NONE) {
      first = first == WC_NONE ? *v : first;
      wc_unite(parent, first, *v);
    }
}

/* Gives each corner of the cells the number of its place, and returns how many there are. */
static wc_index number_places(const wc_complex *mesh, const bad_cells *cells, wc_index *parent,
                              wc_index *place_of) {
  const int top = mesh->dimension;
  memset(place_of, WC_NONE, mesh->vertices.count * sizeof *place_of);
  for (const bad_cell *c = cells->at; c < cells->at + cells->count; c++) {
    for (int i = 0; i <= top; i++)
      place_of[c->row.v[i]] = 0;
    join_corners(top, &c->row, place_of, parent);
  }
  for (ptrdiff_t c = 0; c < mesh->rows[top].count; c++)
    if (mesh->origins[top].at[c] != WC_NONE)
      join_corners(top, mesh->rows[top].at + c, place_of, parent);
  wc_index count = 0;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    if (place_of[v] != WC_NONE)
      place_of[v] = parent[v] == v ? count++ : place_of[wc_set_of(parent, v)];
  return count;
}

/* The corners of the domain are fixed too, and the search may freeze more. No option frees those.
 */
static unsigned holding_flags(const wc_job *job, wc_index v) {
  const unsigned given = v < job->domain->input.point_count ? job->domain->point_flags[v] : 0;
  const wc_vertex *vertex = job->mesh.vertices.at + v;
  return (vertex->flags & (WC_CLUSTER_CUT | WC_IN_HALO)) | (given & WC_FROZEN) |
         (vertex->dimension > 0 ? given & WC_FIXED : 0);
}

static void add_cell(const wc_job *job, const bad_cell *cell, wc_finding *f) {
  const int top = job->mesh.dimension;
  vec x[4];
  row_positions(&job->mesh, top, &cell->row, x);
  for (int i = 0; i <= top; i++)
    f->flags |= holding_flags(job, cell->row.v[i]);
  f->shortest_edge = lesser(f->shortest_edge, sqrt(shortest_edge2(top, x)));
  const double height = least_height(top, x);
  if (f->cells++ == 0 || (!f->defect && (cell->defect || height < f->height))) {
    f->defect = cell->defect;
    f->cell = cell->origin;
    f->height = height;
    f->length = sqrt(longest_edge2(top, x));
    f->point = centroid(top, x);
  }
  f->defective += cell->defect != WC_SOUND;
}

static int by_importance(const void *left, const void *right) {
  const wc_finding *a = left, *b = right;
  const double keys[] = {!a->defect - !b->defect, (double)(b->cells - a->cells),
                         a->point.x - b->point.x, a->point.y - b->point.y, a->point.z - b->point.z};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    if (keys[i] != 0)
      return keys[i] < 0 ? -1 : 1;
  return 0;
}

static void fill_findings(const wc_job *job, const bad_cells *cells, const wc_index *place_of,
                          wc_findings *findings) {
  const bad_cell *end = cells->at + cells->count;
  for (ptrdiff_t i = 0; i < findings->count; i++)
    findings->at[i] = (wc_finding){.shortest_edge = INFINITY};
  for (const bad_cell *c = cells->at; c < end; c++)
    add_cell(job, c, findings->at + place_of[c->row.v[0]]);
  for (const bad_cell *c = cells->at; c < end; c++) {
    wc_finding *f = findings->at + place_of[c->row.v[0]];
    for (int i = 0; i <= job->mesh.dimension; i++)
      f->radius = greater(f->radius, norm(sub(job->mesh.sites.at[c->row.v[i]].x, f->point)));
  }
  qsort(findings->at, (size_t)findings->count, sizeof *findings->at, by_importance);
}

static bool group(const wc_job *job, const bad_cells *cells, wc_findings *findings) {
  const wc_index vertices = (wc_index)job->mesh.vertices.count;
  wc_index *parent = wc_singletons(vertices), *place_of = WC_NEW(wc_index, vertices);
  const wc_index count =
      parent && place_of ? number_places(&job->mesh, cells, parent, place_of) : 0;
  const bool ready = count > 0 && WC_RESIZE(*findings, count);
  if (ready)
    fill_findings(job, cells, place_of, findings);
  free(parent);
  free(place_of);
  return ready;
}

bool wc_group_cells(const wc_output *out, const wc_job *job, wc_findings *findings) {
  bad_cells cells = {0};
  const bool grouped =
      list_cells(out, job, &cells) && (cells.count == 0 || group(job, &cells, findings));
  free(cells.at);
  return grouped;
}
