/* The mesh to optimize, as the input has it. */
#include "base/error.h"
#include "base/inline.h"
#include "base/random.h"
#include "base/threads.h"
#include "geometry/barycentric.h"
#include "search/job.h"
#include "tolerances.h"

static bool copy_level(wc_job *job, int dimension) {
  const wc_level *level = job->domain->levels + dimension;
  wc_complex *mesh = &job->mesh;
  if (!WC_RESERVE(mesh->rows[dimension], level->count + level->count / WC_SPARE_SHARE) ||
      !WC_RESERVE(mesh->origins[dimension], level->count + level->count / WC_SPARE_SHARE))
    return false;
  mesh->rows[dimension].count = mesh->origins[dimension].count = level->count;
#pragma omp parallel for num_threads(wc_threads_for(level->count, job->threads))
  for (wc_index e = 0; e < level->count; e++) {
    mesh->rows[dimension].at[e] = domain_row(job->domain, dimension, e);
    mesh->origins[dimension].at[e] = takes_part(level, e) ? e : WC_NONE;
  }
  return true;
}

static void give_home(wc_job *job, int dimension, wc_index element) {
  const wc_domain *domain = job->domain;
  const wc_index *corner = domain_corners(domain, dimension, element);
  const bool bent = !feature_of(domain, dimension, element)->is_flat;
  for (int i = 0; i <= dimension; i++) {
    wc_vertex *vertex = job->mesh.vertices.at + corner[i];
    vertex->home = element;
    vertex->dimension = (uint8_t)dimension;
    vertex->u[0] = i == 1;
    vertex->u[1] = i == 2;
    vertex->flags = (vertex->flags & ~WC_BENT) | (bent ? WC_BENT : 0);
  }
}

/* A vertex lies inside the feature of least dimension that has it. */
static void place_in_features(wc_job *job) {
  const wc_domain *domain = job->domain;
  wc_vertex *vertices = job->mesh.vertices.at;
  for (int d = domain->dimension - 1; d > 0; d--)
    for (wc_index e = 0; e < domain->levels[d].count; e++)
      if (takes_part(domain->levels + d, e))
        give_home(job, d, e);
  for (wc_index i = 0; i < domain->levels[0].count; i++)
    vertices[domain->levels[0].corners[i]].dimension = 0;
  for (wc_vertex *v = vertices; v < vertices + job->mesh.vertices.count; v++) {
    if (v->dimension == 0)
      v->flags = (v->flags | WC_FIXED) & ~WC_BENT;
    if (v->dimension < domain->dimension && job->options.keep_boundary)
      v->flags |= WC_FIXED | WC_FROZEN;
  }
}

/* What the cells around a point have in common. */
typedef struct surroundings {
  float size, versine;
  uint32_t cells;
  wc_index a_cell;
  bool any_off_target;
} surroundings;

/* The size is negative if the cell misses the target. */
typedef struct cell_note {
  float size, versine;
} cell_note;

/* The least and the greatest corner of a batch of cells. */
typedef struct span {
  wc_index low, high;
} span;

WC_INLINE span note_cells(int top, const wc_job *job, const wc_loss *loss, ptrdiff_t first,
                          cell_note *notes) {
  const wc_complex *mesh = &job->mesh;
  const ptrdiff_t rest = mesh->rows[top].count - first;
  const wc_batch batch = {mesh->sites.at, mesh->rows[top].at + first,
                          rest < WC_BATCH ? rest : WC_BATCH, WC_NONE};
  const double target = target_of(&job->goal);
  wc_grade grades[WC_BATCH];
  wc_kernels_available(0)->cells[top]->grade(loss, batch, grades);
  span corners = {WC_MAX_COUNT, 0};
  for (int c = 0; c < batch.count; c++) {
    for (const wc_index *v = batch.rows[c].v; v <= batch.rows[c].v + top; v++)
      corners = (span){*v < corners.low ? *v : corners.low, *v > corners.high ? *v : corners.high};
    vec x[4];
    row_positions(mesh, top, batch.rows + c, x);
    notes[first + c].size = (float)copysign(size_of(top, x), grades[c].q - target);
    notes[first + c].versine = grades[c].q == WC_INVALID_Q ? 1 : (float)grades[c].versine;
  }
  return corners;
}

/* Each share reads all the cells of its own points, so that sums do not depend on the threads. */
static void gather_notes(const wc_complex *mesh, const cell_note *notes, const span *spans,
                         surroundings *around, ptrdiff_t first, ptrdiff_t end) {
  const int top = mesh->dimension;
  for (ptrdiff_t p = first; p < end; p++)
    around[p] = (surroundings){.versine = INFINITY};
  for (wc_index c = 0; c < mesh->rows[top].count; c++) {
    if (spans[c / WC_BATCH].high < first || spans[c / WC_BATCH].low >= end) {
      c += WC_BATCH - 1;
      continue;
    }
    const wc_row row = mesh->rows[top].at[c];
    const cell_note note = notes[c];
    const int corners = mesh->origins[top].at[c] == WC_NONE ? 0 : top + 1;
    for (int i = 0; i < corners; i++) {
      if (row.v[i] < first || row.v[i] >= end)
        continue;
      surroundings *point = around + row.v[i];
      point->cells++;
      point->versine = note.versine < point->versine ? note.versine : point->versine;
      point->size += fabsf(note.size);
      point->a_cell = c;
      point->any_off_target |= note.size < 0;
    }
  }
}

static bool survey_points(const wc_job *job, surroundings *around) {
  const ptrdiff_t cells = job->mesh.rows[job->mesh.dimension].count, points = job->mesh.sites.count;
  const wc_loss loss = wc_loss_for(job->domain, &job->goal);
  const int threads = wc_threads_for(cells, job->threads);
  cell_note *notes = WC_NEW(cell_note, cells);
  span *spans = WC_NEW(span, cells / WC_BATCH + 1);
  const bool ready = notes && spans;
  if (ready) {
#pragma omp parallel for num_threads(threads)
    for (ptrdiff_t first = 0; first < cells; first += WC_BATCH)
      spans[first / WC_BATCH] = job->mesh.dimension == 2 ? note_cells(2, job, &loss, first, notes)
                                                         : note_cells(3, job, &loss, first, notes);
#pragma omp parallel for num_threads(threads)
    for (int share = 0; share < threads; share++)
      gather_notes(&job->mesh, notes, spans, around, wc_share_start(points, share, threads),
                   wc_share_start(points, share + 1, threads));
  }
  free(notes);
  free(spans);
  return ready;
}

static void set_least_angle(wc_job *job, const surroundings *around) {
  double least = 1 - cos(job->tuning.least_angle * WC_DEGREE);
  for (wc_index p = 0; p < job->mesh.vertices.count; p++)
    least = lesser(least, around[p].versine);
  job->goal.least_versine = (1 - WC_OPENING_TOLERANCE) * least;
}

/* Angles are to be no smaller than they were nearby, since a thin layer or a wedge may need that.
 * Nothing needs a sliver among free tetrahedra. */
static void set_floors(wc_job *job, const surroundings *around) {
  const double full = wc_loss_for(job->domain, &job->goal).full_floor;
#pragma omp parallel for num_threads(wc_threads_for(job->mesh.vertices.count, job->threads))
  for (wc_index p = 0; p < job->mesh.vertices.count; p++) {
    const wc_vertex *vertex = job->mesh.vertices.at + p;
    const bool is_free = job->mesh.dimension == 3 && around[p].any_off_target &&
                         (vertex->dimension == 3 ||
                          (!(vertex->flags & WC_FROZEN) && !job->options.keep_connectivity));
    const double nearby = greater(around[p].versine, WC_FLOOR_OVER_LEAST * job->goal.least_versine);
    set_site_floor(job->mesh.sites.at + p, is_free ? full : lesser(full, nearby));
  }
}

static wc_status describe_vertices(wc_job *job, surroundings *around, wc_error *error) {
  const wc_domain *domain = job->domain;
  const int top = domain->dimension;
  if (!survey_points(job, around))
    return wc_out_of_memory(error);
  for (wc_index p = 0; p < job->mesh.vertices.count; p++) {
    if (around[p].cells > WC_MAX_VALENCE)
      return wc_fail(error, WC_ERROR_LIMIT, "point %lld has %u cells, past the limit of %d",
                     wc_sorted_point_id(job->order, p), around[p].cells, WC_MAX_VALENCE);
    job->is_cut |= (domain->point_flags[p] & WC_CLUSTER_CUT) != 0;
  }
#pragma omp parallel for num_threads(wc_threads_for(job->mesh.vertices.count, job->threads))
  for (wc_index p = 0; p < job->mesh.vertices.count; p++) {
    wc_vertex *vertex = job->mesh.vertices.at + p;
    *vertex = (wc_vertex){.home = around[p].a_cell, .link = WC_NONE};
    vertex->flags = domain->point_flags[p];
    vertex->dimension = around[p].cells ? (uint8_t)top : 0;
    vertex->size = around[p].cells ? around[p].size / (float)around[p].cells : 0;
  }
  for (wc_index c = 0; !fills_space(domain, top) && c < domain->levels[top].count; c++)
    if (takes_part(domain->levels + top, c))
      give_home(job, top, c);
  place_in_features(job);
  set_least_angle(job, around);
  set_floors(job, around);
  return wc_inspect_fans(job) && (top == 2 || wc_mark_wedges(job)) && wc_link_copies(job)
             ? WC_OK
             : wc_out_of_memory(error);
}

static void set_allowance(wc_job *job) {
  const wc_level *cells = job->domain->levels + job->domain->dimension;
  const double given = cells->count;
  double most =
      greater(lesser(job->tuning.growth * given,
                     job->tuning.large_growth * given + job->tuning.added_cells),
              job->domain->is_planar ? job->tuning.least_allowance : job->tuning.surface_allowance);
  if (job->options.max_growth > 0)
    most = job->options.max_growth * given;
  else if (job->options.keep_boundary && job->tuning.kept_growth > 0)
    most = job->tuning.kept_growth * given;
  job->cell_count = 0;
  for (wc_index c = 0; c < cells->count; c++)
    job->cell_count += takes_part(cells, c);
  /* A cell that repeats another is split with it, so it takes its share. */
  job->most_cells = (wc_index)(lesser(most, WC_MAX_COUNT) * (job->cell_count / given));
}

static void set_edge_floor(wc_job *job) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  const bool is_limited = job->options.min_edge == 0 && isfinite(job->tuning.edge_shrinkage);
  const ptrdiff_t count = is_limited ? mesh->rows[top].count : 0;
  double least2 = is_limited ? INFINITY : 0;
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads)) reduction(min : least2)
  for (ptrdiff_t c = 0; c < count; c++) {
    vec x[4];
    row_positions(mesh, top, mesh->rows[top].at + c, x);
    least2 = lesser(least2, shortest_edge2(top, x));
  }
  const double hard = job->options.min_edge;
  job->floor = (wc_edge_floor){hard, greater(hard, sqrt(least2) / job->tuning.edge_shrinkage),
                               job->tuning.forcing_failures};
}

void wc_job_free(wc_job *job) {
  wc_complex_free(&job->mesh);
  free(job->transforms.at);
  free(job->faults.at);
  free(job->measures.at);
  memset(&job->transforms, 0, sizeof job->transforms);
  memset(&job->faults, 0, sizeof job->faults);
  memset(&job->measures, 0, sizeof job->measures);
}

wc_status wc_start(wc_job *job, wc_error *error) {
  const wc_mesh *input = &job->domain->input;
  wc_complex *mesh = &job->mesh;
  const ptrdiff_t room = input->point_count + input->point_count / WC_SPARE_SHARE;
  mesh->dimension = job->domain->dimension;
  job->tuning = wc_tuning_for(mesh->dimension);
  job->goal = (wc_goal){
      .faults = job->options.goal == WC_GOAL_WELL_CENTERED ? WC_OFF_CENTER | WC_MINOR_FAULTS : 0,
      .targets = {wc_target_at_step(job, 0)},
      .target_count = 1,
      .tuning = &job->tuning};
  set_allowance(job);
  surroundings *around = WC_NEW(surroundings, input->point_count);
  bool ready = around && WC_RESERVE(mesh->sites, room) && WC_RESERVE(mesh->vertices, room);
  for (int d = 1; d <= mesh->dimension; d++)
    ready = ready && copy_level(job, d);
  if (ready) {
    mesh->sites.count = mesh->vertices.count = input->point_count;
#pragma omp parallel for num_threads(wc_threads_for(input->point_count, job->threads))
    for (wc_index p = 0; p < input->point_count; p++)
      mesh->sites.at[p] = (wc_site){vec_at(input->points, p), wc_hash(p) & WC_KEY_BITS};
  }
  if (ready)
    set_edge_floor(job);
  const wc_status status = ready ? describe_vertices(job, around, error) : wc_out_of_memory(error);
  free(around);
  return status;
}
