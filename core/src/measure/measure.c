/* wc_measure: a pass over the cells, then one over the points, the facets and a few edges. */
#include "base/error.h"
#include "base/growing.h"
#include "base/memory.h"
#include "base/threads.h"
#include "kernels/kernels.h"
#include "measure/summary.h"
#include "measure/weights.h"
#include "mesh/embedding.h"
#include "mesh/facets.h"
#include "mesh/input.h"
#include "tolerances.h"

/* Cells are summarized in chunks, merged in order, so that sums do not depend on the threads. */
enum { CHUNK = 64 * WC_MEASURE_BLOCK };

/* What the cells around a point add up to. */
typedef struct surroundings {
  double least_q, dual, opening;
  wc_index cells;
} surroundings;

typedef struct measuring {
  wc_mesh mesh;
  wc_fields fields;
  int dimension, threads;
  wc_index count;
  double *q, *dual, *ratio; /* for each corner */
  float *opening;
  surroundings *points; /* null, as are `q` and `opening`, if no point can be of interest */
  wc_index *ring;
  wc_summary *chunks;
} measuring;

void wc_fields_init(wc_fields *fields, size_t struct_size) {
  const wc_fields defaults = {.power = 4};
  wc_give_struct(fields, struct_size, &defaults, sizeof defaults);
}

static bool is_ghost(const measuring *m, wc_index cell) {
  return input_flags(&m->mesh, m->dimension, cell) & WC_ELEMENT_GHOST;
}

static void copy_block(double *field, wc_index first, const double *values, int count) {
  if (field)
    memcpy(field + first, values, count * sizeof *values);
}

/* Stores n rows of a block as n values for each cell. */
static inline void interleave(double *field, wc_index first, double (*rows)[WC_MEASURE_BLOCK],
                              int n, int count) {
  for (ptrdiff_t c = 0; field && c < count; c++) {
    double *values = field + n * (first + c);
    for (int i = 0; i < 3; i++)
      values[i] = rows[i][c];
    values[n - 1] = rows[n - 1][c];
  }
}

static void store_block(const measuring *m, wc_index first, wc_measured *block, int count) {
  const wc_fields *f = &m->fields;
  const int n = m->dimension + 1;
  copy_block(f->h_over_r, first, block->least_q, count);
  copy_block(f->min_angle, first, block->min_angle, count);
  copy_block(f->max_angle, first, block->max_angle, count);
  copy_block(f->circumradius, first, block->radius, count);
  copy_block(f->energy, first, block->energy, count);
  interleave(f->circumcenter, first, block->center, 3, count);
  interleave(m->q, first, block->q, n, count);
  interleave(m->dual, first, block->dual, n, count);
  interleave(m->ratio, first, block->ratio, n, count);
  for (int i = 0; m->opening && i < n; i++)
    for (ptrdiff_t c = 0; c < count; c++)
      m->opening[n * (first + c) + i] = (float)block->opening[i][c];
  uint8_t *centered = f->well_centered, *complete = f->completely_well_centered;
  for (int c = 0; centered && c < count; c++)
    centered[first + c] = block->least_q[c] > WC_RIGHT_ANGLE;
  for (int c = 0; complete && c < count; c++)
    complete[first + c] = lesser(block->least_q[c], block->face_q[c]) > WC_RIGHT_ANGLE;
}

/* Drops the ghosts from the rows that are summarized, and returns how many cells stay. */
static int drop_ghosts(const measuring *m, wc_index first, wc_measured *block, int count) {
  int kept = 0;
  for (int c = 0; c < count; c++) {
    if (is_ghost(m, first + c))
      continue;
    for (int i = 0; i <= m->dimension; i++)
      block->q[i][kept] = block->q[i][c];
    for (int i = 0; i < 3 * (m->dimension - 1); i++)
      block->angle[i][kept] = block->angle[i][c];
    block->least_q[kept] = block->least_q[c];
    block->face_q[kept] = block->face_q[c];
    block->min_angle[kept] = block->min_angle[c];
    block->max_angle[kept] = block->max_angle[c];
    block->energy[kept++] = block->energy[c];
  }
  return kept;
}

static void set_moments(double (*rows)[WC_MEASURE_BLOCK], int n, int count, double *mean,
                        double *std) {
  /* Differences from one of the values do not cancel. Columns are summed apart, in vectors. */
  const double origin = rows[0][0];
  double sums[WC_MEASURE_BLOCK] = {0}, squares[WC_MEASURE_BLOCK] = {0}, sum = 0, square = 0;
  for (int i = 0; i < n; i++)
    for (int c = 0; c < count; c++) {
      sums[c] += rows[i][c] - origin;
      squares[c] += (rows[i][c] - origin) * (rows[i][c] - origin);
    }
  for (int c = 0; c < count; c++) {
    sum += sums[c];
    square += squares[c];
  }
  sum /= n * count;
  *mean = origin + sum;
  *std = sqrt(greater(0, square / (n * count) - sum * sum));
}

static wc_summary summarize_block(int dimension, wc_measured *block, int count) {
  wc_summary s = wc_default_summary();
  s.dimension = dimension;
  s.cells = count;
  double least = INFINITY, low = INFINITY, high = -INFINITY, energy = 0, greatest = -1;
  for (int c = 0; c < count; c++) {
    s.not_well_centered += block->least_q[c] <= WC_RIGHT_ANGLE;
    s.not_completely_well_centered += lesser(block->least_q[c], block->face_q[c]) <= WC_RIGHT_ANGLE;
    least = lesser(least, block->least_q[c]);
    low = lesser(low, block->min_angle[c]);
    high = greater(high, block->max_angle[c]);
    energy += block->energy[c];
    greatest = greater(greatest, greater(greater(block->q[0][c], block->q[1][c]),
                                         greater(block->q[2][c], block->q[dimension][c])));
  }
  s.min_h_over_r = least;
  s.min_angle = low;
  s.max_angle = high;
  s.e_p = energy;
  s.e_infinity = greater(0.5 - least, greatest - 0.5);
  set_moments(block->q, dimension + 1, count, &s.mean_h_over_r, &s.std_h_over_r);
  set_moments(block->angle, 3 * (dimension - 1), count, &s.mean_angle, &s.std_angle);
  return s;
}

static void add_to_histogram(int64_t *bins, int bin_count, double low, double high,
                             double (*rows)[WC_MEASURE_BLOCK], int n, int count) {
  /* The bins are closed below, except that a rounded right angle must fall with the failures. */
  const double nudge = low < 0 ? -WC_RIGHT_ANGLE : WC_RIGHT_ANGLE / WC_DEGREE;
  const double per_unit = bin_count / (high - low);
  for (int i = 0; bins && i < n; i++)
    for (int c = 0; c < count; c++)
      bins[(int)lesser(greater((rows[i][c] + nudge - low) * per_unit, 0), bin_count - 1)]++;
}

/* `bins` holds this thread's two histograms. */
static void measure_chunk(const measuring *m, wc_index chunk, int64_t *bins) {
  const wc_kernels *kernels = wc_kernels_available(0);
  const int bin_count = m->fields.bin_count;
  m->chunks[chunk] = wc_default_summary();
  m->chunks[chunk].dimension = m->dimension;
  for (wc_index first = chunk * CHUNK; first < m->count && first < (chunk + 1) * CHUNK;
       first += WC_MEASURE_BLOCK) {
    int count = m->count - first < WC_MEASURE_BLOCK ? m->count - first : WC_MEASURE_BLOCK;
    wc_measured block;
    kernels->measure(m->dimension, m->mesh.points, input_corners(&m->mesh, m->dimension, first),
                     count, m->fields.power, &block);
    store_block(m, first, &block, count);
    if (m->mesh.element_flags[m->dimension])
      count = drop_ghosts(m, first, &block, count);
    if (count == 0)
      continue;
    const wc_summary summary = summarize_block(m->dimension, &block, count);
    wc_summary_merge(m->chunks + chunk, &summary);
    if (bin_count > 0) {
      add_to_histogram(bins, bin_count, -1, 1, block.q, m->dimension + 1, count);
      add_to_histogram(bins + bin_count, bin_count, 0, 180, block.angle, 3 * (m->dimension - 1),
                       count);
    }
  }
}

/* Among triangles, a point is lonely if its angles average 90 degrees or more. Among tetrahedra an
 * interior point needs 7 neighbours, and so 10 cells; one on a flat boundary, a right-angled edge
 * or a cube's corner becomes an interior point with 2, 4 or 8 times the cells when mirrored. */
static bool is_lonely(int dimension, const surroundings *point) {
  if (point->cells == 0 || point->least_q > WC_RIGHT_ANGLE)
    return false;
  if (dimension == 2)
    return point->cells <= 4 * point->opening * (1 + WC_OPENING_TOLERANCE);
  for (int copies = 1; copies <= 8; copies *= 2)
    if (fabs(copies * point->opening - 1) < WC_OPENING_TOLERANCE)
      return copies * point->cells < 10;
  return false;
}

static int64_t measure_points(const measuring *m) {
  const wc_index *corners = m->mesh.corners[m->dimension];
  for (wc_index p = 0; p < m->mesh.point_count; p++)
    m->points[p] = (surroundings){.least_q = INFINITY};
  for (ptrdiff_t i = 0; i < (ptrdiff_t)(m->dimension + 1) * m->count; i++) {
    surroundings *point = m->points + corners[i];
    point->least_q = lesser(point->least_q, m->q[i]);
    point->dual += m->dual ? m->dual[i] : 0;
    point->opening += m->opening[i];
    point->cells++;
  }
  int64_t lonely_count = 0;
  for (wc_index p = 0; p < m->mesh.point_count; p++) {
    const surroundings *point = m->points + p;
    const bool lonely = is_lonely(m->dimension, point);
    lonely_count += lonely && !(input_point_flags(&m->mesh, p) & WC_POINT_GHOST);
    if (m->fields.lonely)
      m->fields.lonely[p] = lonely;
    if (m->fields.min_h_over_r)
      m->fields.min_h_over_r[p] = point->cells ? point->least_q : NAN;
    if (m->fields.dual_measure)
      m->fields.dual_measure[p] = point->dual;
  }
  return lonely_count;
}

static bool comes_before(const measuring *m, wc_index point, wc_index other) {
  const vec a = vec_at(m->mesh.points, point), b = vec_at(m->mesh.points, other);
  return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

static bool belongs_to_ghost(const measuring *m, wc_index side) {
  const int n = m->dimension + 1;
  const wc_index *corner = input_corners(&m->mesh, m->dimension, side / n);
  wc_index least = corner[(side + 1) % n];
  for (int i = 2; i < n; i++)
    if (comes_before(m, corner[(side + i) % n], least))
      least = corner[(side + i) % n];
  return input_point_flags(&m->mesh, least) & WC_POINT_GHOST;
}

/* Counts the facet if `side` is the first of its ring. */
static void count_facet(const measuring *m, wc_index side, wc_summary *summary) {
  const int n = m->dimension + 1;
  const int32_t label = input_label(&m->mesh, m->dimension, side / n);
  double sum = m->ratio[side], least = sum;
  int cells = 1;
  bool one_region = true;
  for (wc_index other = m->ring[side]; other != side; other = m->ring[other], cells++) {
    if (other < side)
      return;
    sum += m->ratio[other];
    least = lesser(least, m->ratio[other]);
    one_region &= input_label(&m->mesh, m->dimension, other / n) == label;
  }
  if (m->mesh.point_flags && belongs_to_ghost(m, side))
    return;
  summary->min_dual_edge_ratio = lesser(summary->min_dual_edge_ratio, sum);
  summary->non_delaunay_facets += cells > 1 && sum < -WC_RIGHT_ANGLE;
  summary->wrong_side_facets += (cells != 2 || !one_region) && least < -WC_RIGHT_ANGLE;
}

static void measure_facets(const measuring *m, wc_index chunk) {
  const int n = m->dimension + 1;
  wc_summary *summary = m->chunks + chunk;
  const wc_index end = n * (m->count - chunk * CHUNK < CHUNK ? m->count : (chunk + 1) * CHUNK);
  /* A facet can change the summary only through a side under half the least ratio so far. */
  for (wc_index side = n * chunk * CHUNK; side < end; side++) {
    const double notable = greater(summary->min_dual_edge_ratio, 0) / 2;
    const wc_index other = m->ring[side];
    if ((lesser(m->ratio[side], m->ratio[other]) < notable) | (other == side) |
        (m->ring[other] != side))
      count_facet(m, side, summary);
  }
}

/* The dual of an edge is convex if the links around it are positive, so its coupling can be
 * negative only at a negative link, or where a tetrahedron's region ends. */
static bool may_have_negative_edge(const measuring *m, wc_index side) {
  const int n = m->dimension + 1;
  const wc_index other = m->ring[side];
  return other == side || m->ring[other] != side || m->ratio[side] + m->ratio[other] < 0 ||
         input_label(&m->mesh, n - 1, side / n) != input_label(&m->mesh, n - 1, other / n);
}

static bool measure_couplings(const measuring *m, wc_summary *total) {
  const int n = m->dimension + 1;
  wc_cell_view cells = view_of_mesh(&m->mesh, m->dimension);
  cells.threads = m->threads;
  uint8_t *at_points = m->fields.negative_couplings, *facets = WC_NEW_ZEROED(uint8_t, m->count);
  if (!facets)
    return false;
#pragma omp parallel for num_threads(m->threads)
  for (wc_index c = 0; c < m->count; c++)
    for (int i = 0; i < n; i++)
      facets[c] |= ((n == 4 || m->ratio[n * c + i] < 0) && may_have_negative_edge(m, n * c + i))
                   << i;
  wc_weights weights = {0};
  wc_watch_edges(&weights, &cells, facets);
  const bool summed = wc_keep_negative(&weights, &cells);
  free(facets);
  if (at_points)
    memset(at_points, 0, m->mesh.point_count * sizeof *at_points);
  for (ptrdiff_t i = 0; i < weights.list.count; i++) {
    const wc_index *ends = weights.list.at[i].corners;
    total->negative_couplings +=
        !(input_point_flags(&m->mesh, ends[comes_before(m, ends[1], ends[0])]) & WC_POINT_GHOST);
    for (int k = 0; at_points && k < 2; k++)
      at_points[ends[k]] += at_points[ends[k]] < UINT8_MAX;
  }
  free(weights.list.at);
  return summed;
}

/* False when memory runs out. */
static bool run_passes(const measuring *m, int64_t *bins, wc_summary *total) {
  const wc_index chunks = (m->count + CHUNK - 1) / CHUNK;
  const ptrdiff_t bin_count = m->fields.bin_count;
  int64_t lonely = 0;
#pragma omp parallel for num_threads(m->threads) schedule(dynamic, 16)
  for (wc_index chunk = 0; chunk < chunks; chunk++)
    measure_chunk(m, chunk, bins + 2 * bin_count * wc_thread_number());
#pragma omp parallel for num_threads(m->threads) schedule(dynamic)
  for (wc_index chunk = -1; chunk < chunks; chunk++) {
    if (chunk < 0 && m->points)
      lonely = measure_points(m);
    else if (chunk >= 0 && m->ring)
      measure_facets(m, chunk);
  }
  for (wc_index chunk = 0; chunk < chunks; chunk++)
    wc_summary_merge(total, m->chunks + chunk);
  total->lonely_vertices = lonely;
  for (ptrdiff_t i = 2 * bin_count; i < 2 * bin_count * m->threads; i++)
    bins[i % (2 * bin_count)] += bins[i];
  if (m->fields.h_over_r_histogram)
    memcpy(m->fields.h_over_r_histogram, bins, bin_count * sizeof *bins);
  if (m->fields.angle_histogram)
    memcpy(m->fields.angle_histogram, bins + bin_count, bin_count * sizeof *bins);
  return !m->ring || measure_couplings(m, total);
}

static wc_status accept_fields(const wc_fields *given, wc_fields *fields, wc_error *error) {
  const int most_bins = 1000000;
  *fields = wc_default_fields();
  if (given &&
      !wc_take_struct(fields, sizeof *fields, given, WC_SIZE_THROUGH(wc_fields, angle_histogram)))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wc_fields has an unknown struct_size; start from wc_default_fields()");
  if (!(fields->power >= 1 && fields->power <= WC_MAX_POWER))
    return wc_fail(error, fields->power > 1 ? WC_ERROR_LIMIT : WC_ERROR_ARGUMENT,
                   "Power must be from 1 to %d", WC_MAX_POWER);
  if (fields->threads < 0)
    return wc_fail(error, WC_ERROR_ARGUMENT, "Threads must not be negative");
  if (!fields->h_over_r_histogram && !fields->angle_histogram)
    fields->bin_count = 0;
  else if (fields->bin_count < 1 || fields->bin_count > most_bins)
    return wc_fail(error, WC_ERROR_ARGUMENT, "a histogram needs from 1 to %d bins", most_bins);
  return WC_OK;
}

static bool is_all_centered(const measuring *m) {
  const wc_kernels *kernels = wc_kernels_available(0);
  bool all = true;
#pragma omp parallel for num_threads(m->threads) reduction(&& : all)
  for (wc_index first = 0; first < m->count; first += WC_MEASURE_BLOCK) {
    const int count = m->count - first < WC_MEASURE_BLOCK ? m->count - first : WC_MEASURE_BLOCK;
    wc_measured block;
    if (all)
      kernels->measure_centering(m->dimension, m->mesh.points,
                                 input_corners(&m->mesh, m->dimension, first), count, &block);
    for (int c = 0; all && c < count; c++)
      all = block.least_q[c] > WC_RIGHT_ANGLE;
  }
  return all;
}

wc_status wc_measure(const wc_mesh *mesh, const wc_fields *fields, wc_summary *summary,
                     wc_error *error) {
  measuring m = {0};
  wc_summary total = wc_default_summary();
  wc_status status = wc_check_summary(summary, error);
  status = status ? status : accept_fields(fields, &m.fields, error);
  m.threads = wc_thread_count(m.fields.threads);
  wc_embedding embedding = {0};
  if (status || (status = wc_embed(&embedding, mesh, m.threads, error))) {
    wc_embedding_free(&embedding);
    return status;
  }

  m.mesh = embedding.mesh;
  m.dimension = embedding.dimension;
  m.count = m.mesh.element_count[m.dimension];
  m.threads = wc_threads_for(m.count, m.threads);
  const size_t corners = (size_t)(m.dimension + 1) * m.count;
  const bool needs_facets = summary || m.fields.negative_couplings;
  if (needs_facets)
    m.ring = wc_match_facets(m.dimension, m.mesh.corners[m.dimension], m.count, m.mesh.point_count,
                             m.threads);
  const wc_fields *f = &m.fields;
  /* No vertex of a well-centered mesh is lonely. */
  const bool needs_points =
      f->lonely || f->min_h_over_r || f->dual_measure || (summary && !is_all_centered(&m));
  m.q = f->h_over_r_corners ? f->h_over_r_corners : needs_points ? WC_NEW(double, corners) : NULL;
  m.dual = f->dual_measure ? WC_NEW(double, corners) : NULL;
  m.ratio = needs_facets ? WC_NEW(double, corners) : NULL;
  m.opening = needs_points ? WC_NEW(float, corners) : NULL;
  m.points = needs_points ? WC_NEW(surroundings, m.mesh.point_count) : NULL;
  m.chunks = WC_NEW(wc_summary, m.count / CHUNK + 1);
  int64_t *bins = WC_NEW_ZEROED(int64_t, (size_t)2 * f->bin_count * m.threads);
  const bool ready = (!needs_facets || (m.ring && m.ratio)) &&
                     (!needs_points || (m.q && m.opening && m.points)) &&
                     (m.dual || !f->dual_measure) && m.chunks && bins;
  if (!ready || !run_passes(&m, bins, &total))
    status = wc_out_of_memory(error);
  if (!status)
    wc_unembed_points(&embedding, m.fields.circumcenter, m.count);
  if (summary && !status)
    wc_give_struct(summary, summary->struct_size, &total, sizeof total);

  if (!m.fields.h_over_r_corners)
    free(m.q);
  free(m.ring);
  free(m.dual);
  free(m.ratio);
  free(m.opening);
  free(m.points);
  free(m.chunks);
  free(bins);
  wc_embedding_free(&embedding);
  return status;
}
