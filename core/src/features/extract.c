/* Builds the levels from the cells down: the cuts in one are the elements of the next. */
#include "features/extract.h"

#include "base/error.h"
#include "base/inline.h"
#include "base/random.h"
#include "base/threads.h"
#include "features/flatness.h"
#include "features/join.h"
#include "geometry/barycentric.h"
#include "mesh/embedding.h"
#include "mesh/face_table.h"
#include "mesh/facets.h"
#include "mesh/input.h"
#include "tolerances.h"

typedef struct builder {
  wc_domain *domain;
  const uint8_t *left_out; /* may be null */
  int threads;
  bool is_past_limit;
  double smooth_cosine;
  wc_face_table tagged[3];
  uint8_t *on_tagged; /* for each point, a bit for each dimension */
  /* Elements with equal keys have the same labels, and so have those around them. */
  WC_LIST(uint64_t) keys[4];
} builder;

static wc_index find_tagged(const builder *b, int dimension, const wc_index *corners) {
  for (int i = 0; i <= dimension; i++)
    if (!(b->on_tagged[corners[i]] >> dimension & 1))
      return WC_NONE;
  return wc_face_find(b->tagged + dimension, corners, dimension + 1);
}

static bool index_tagged(builder *b, int dimension) {
  const wc_mesh *input = &b->domain->input;
  const wc_index count = input->element_count[dimension];
  wc_level *level = b->domain->levels + dimension;
  if (!wc_face_table_create(b->tagged + dimension, count) ||
      !WC_RESIZE(level->own_corners, (ptrdiff_t)(dimension + 1) * count) ||
      !WC_RESIZE(b->keys[dimension], count))
    return false;
  wc_copy(level->own_corners.at, input->corners[dimension],
          level->own_corners.count * sizeof(wc_index));
  for (wc_index e = 0; e < count; e++) {
    const wc_index *corner = input_corners(input, dimension, e);
    wc_face_add(b->tagged + dimension, corner, dimension + 1, e);
    for (int i = 0; i <= dimension; i++)
      b->on_tagged[corner[i]] |= 1 << dimension;
    b->keys[dimension].at[e] = wc_hash((uint32_t)input_label(input, dimension, e));
  }
  level->count = count;
  return true;
}

/* Clears WC_LOOSE on the tagged faces of a cell. */
static void claim_faces(const builder *b, int dimension, const wc_index *corner) {
  const int n = b->domain->dimension + 1;
  unsigned tagged = 0;
  for (int i = 0; i < n; i++)
    tagged |= (b->on_tagged[corner[i]] >> dimension & 1U) << i;
  for (unsigned subset = tagged; subset; subset = (subset - 1) & tagged) {
    wc_index face[4];
    int count = 0;
    for (int i = 0; i < n; i++)
      if (subset >> i & 1)
        face[count++] = corner[i];
    const wc_index e = count == dimension + 1 ? find_tagged(b, dimension, face) : WC_NONE;
    if (e != WC_NONE)
      __atomic_fetch_and(b->domain->levels[dimension].traits + e, ~WC_LOOSE, __ATOMIC_RELAXED);
  }
}

static void mark_loose(const builder *b, int dimension) {
  wc_domain *domain = b->domain;
  const wc_level *level = domain->levels + dimension;
  for (wc_index e = 0; e < level->given; e++)
    level->traits[e] |= WC_LOOSE;
  const wc_index cells = level->given > 0 ? domain->levels[domain->dimension].count : 0;
#pragma omp parallel for num_threads(wc_threads_for(cells, b->threads))
  for (wc_index c = 0; c < cells; c++)
    if (!b->left_out || !b->left_out[c])
      claim_faces(b, dimension, domain_corners(domain, domain->dimension, c));
  for (wc_index e = 0; e < level->given; e++) {
    const wc_index *corner = domain_corners(domain, dimension, e);
    if (!(level->traits[find_tagged(b, dimension, corner)] & WC_LOOSE))
      level->traits[e] &= ~WC_LOOSE;
    for (int i = 0; level->traits[e] & WC_LOOSE && i <= dimension; i++)
      domain->point_flags[corner[i]] |= dimension == 2 ? WC_FIXED | WC_FROZEN : WC_FIXED;
  }
}

static void leave_out_cells(const builder *b) {
  wc_domain *domain = b->domain;
  const int top = domain->dimension;
  for (wc_index c = 0; b->left_out && c < domain->levels[top].count; c++)
    for (int i = 0; b->left_out[c] && i <= top; i++) {
      domain->levels[top].traits[c] = WC_LOOSE;
      domain->point_flags[domain_corners(domain, top, c)[i]] |= WC_FIXED | WC_FROZEN;
    }
}

/* Makes `copy` follow `original`, and the original's key stand for both. */
static bool add_copy(builder *b, int dimension, wc_index original, wc_index copy) {
  wc_level *level = b->domain->levels + dimension;
  if (!level->next_copy) {
    if (!(level->next_copy = WC_NEW(wc_index, level->count)))
      return false;
    memset(level->next_copy, WC_NONE, level->count * sizeof(wc_index));
  }
  level->traits[copy] |= WC_COPY;
  level->next_copy[copy] = level->next_copy[original];
  level->next_copy[original] = copy;
  b->keys[dimension].at[original] += b->keys[dimension].at[copy];
  return true;
}

/* Two cells are copies if they have a facet and the corner opposite in common. */
static inline wc_index original_of(const builder *b, int dimension, wc_index element) {
  const wc_level *level = b->domain->levels + dimension;
  if (dimension < b->domain->dimension)
    return element < level->given
               ? find_tagged(b, dimension, domain_corners(b->domain, dimension, element))
               : element;
  const wc_index side = (dimension + 1) * element;
  wc_index first = side;
  for (wc_index other = level->ring[side]; other != side; other = level->ring[other])
    if (level->corners[other] == level->corners[side] && other < first)
      first = other;
  return first == side ? element : first / (dimension + 1);
}

static bool set_aside_copies(builder *b, int dimension) {
  const wc_level *level = b->domain->levels + dimension;
  const int n = dimension + 1;
  bool any = false;
#pragma omp parallel for num_threads(wc_threads_for(level->given, b->threads)) reduction(|| : any)
  for (wc_index e = 0; e < level->given; e++)
    any = any || !takes_part(level, e) || original_of(b, dimension, e) != e;
  if (!any)
    return true;
  for (wc_index e = 0; e < level->given; e++) {
    const wc_index original = takes_part(level, e) ? original_of(b, dimension, e) : e;
    if (original != e && !add_copy(b, dimension, original, e))
      return false;
  }
  for (wc_index side = 0; side < n * level->count; side++)
    while (takes_part(level, side / n) && !takes_part(level, level->ring[side] / n))
      level->ring[side] = level->ring[level->ring[side]];
  return true;
}

/* The orientation that an element gives one of its facets, as a parity. */
WC_INLINE bool side_parity(int dimension, const wc_level *level, wc_index element, int omitted) {
  const wc_index *v = level->corners + (ptrdiff_t)(dimension + 1) * element;
  if (dimension == 3)
    return (v[omitted ^ 1] > v[omitted ^ 2]) ^ (v[omitted ^ 1] > v[omitted ^ 3]) ^
           (v[omitted ^ 2] > v[omitted ^ 3]);
  static const int next[4] = {1, 2, 0, 1};
  return dimension == 2 ? v[next[omitted]] > v[next[omitted + 1]] : omitted;
}

static bool is_crease(const builder *b, int dimension, wc_index e, wc_index other, bool turned) {
  const wc_domain *domain = b->domain;
  const wc_level *level = domain->levels + dimension;
  if (level->traits[e] & level->traits[other] & WC_CURVED)
    return false;
  vec x[3], y[3];
  domain_positions(domain, dimension, e, x);
  domain_positions(domain, dimension, other, y);
  const vec u = direction_of(dimension, x), v = scale(turned ? -1 : 1, direction_of(dimension, y));
  const double lengths = norm(u) * norm(v);
  if (!domain->is_planar && domain->input.coordinate_system == WC_CARTESIAN)
    return dot(u, v) < (b->smooth_cosine - WC_STRAIGHT) * lengths;
  /* A polygon in the plane or on the globe keeps every corner. */
  const double rounding = WC_ROUNDING * (norm(x[0]) + norm(y[0])) * (norm(u) + norm(v));
  return dot(u, v) < 0 || norm(cross(u, v)) > WC_STRAIGHT * lengths + rounding;
}

WC_INLINE unsigned cut_traits(int dimension, const builder *b, wc_index e) {
  const wc_level *level = b->domain->levels + dimension;
  const uint64_t *keys = b->keys[dimension].at;
  const int n = dimension + 1;
  int on_tagged = 0;
  for (int i = 0; i < n; i++)
    on_tagged += b->on_tagged[level->corners[n * e + i]] >> (dimension - 1) & 1;
  unsigned traits = 0;
  for (int i = 0; i < n; i++) {
    const wc_index side = n * e + i, across = level->ring[side], other = across / n;
    wc_index facet[3];
    domain_facet(b->domain, dimension, e, i, facet);
    const bool turned =
        side_parity(dimension, level, e, i) == side_parity(dimension, level, other, across % n);
    const bool is_cut =
        across == side || level->ring[across] != side || keys[e] != keys[other] ||
        (on_tagged >= dimension && find_tagged(b, dimension - 1, facet) != WC_NONE) ||
        (!fills_space(b->domain, dimension) && is_crease(b, dimension, e, other, turned));
    traits |= (is_cut ? WC_CUT : turned * WC_TURNED) << i;
  }
  return traits;
}

/* Fills `traits`, since the level's own are being read meanwhile. */
static void mark_cuts(const builder *b, int dimension, uint16_t *traits) {
  const wc_level *level = b->domain->levels + dimension;
#pragma omp parallel for num_threads(wc_threads_for(level->count, b->threads))
  for (wc_index e = 0; e < level->count; e++)
    traits[e] = level->traits[e] |
                (takes_part(level, e) ? WC_WITH_DIMENSION(dimension, cut_traits, b, e) : 0);
}

/* Gives a cut facet an element in the level below, if `side` is the first of its ring. */
static bool descend(builder *b, int dimension, wc_index side) {
  wc_domain *domain = b->domain;
  const wc_level *level = domain->levels + dimension;
  wc_level *below = domain->levels + dimension - 1;
  const int n = dimension + 1;
  uint64_t around = wc_hash(b->keys[dimension].at[side / n]);
  for (wc_index other = level->ring[side]; other != side; other = level->ring[other]) {
    if (other < side)
      return true;
    around += wc_hash(b->keys[dimension].at[other / n]);
  }
  wc_index facet[3];
  domain_facet(domain, dimension, side / n, side % n, facet);
  const wc_index tagged = find_tagged(b, dimension - 1, facet);
  if (tagged != WC_NONE) {
    b->keys[dimension - 1].at[tagged] += around;
    return true;
  }
  if ((b->is_past_limit = below->count++ == WC_MAX_COUNT))
    return false;
  for (int i = 0; i < dimension; i++)
    if (!WC_PUSH(below->own_corners, facet[i]))
      return false;
  return WC_PUSH(b->keys[dimension - 1], around);
}

static bool read_curvature(wc_domain *domain, int dimension) {
  wc_level *level = domain->levels + dimension;
  bool any = false;
  if (fills_space(domain, dimension) || !domain->input.project)
    return true;
  for (wc_index e = 0; e < level->given; e++)
    if (input_flags(&domain->input, dimension, e) & WC_ELEMENT_CURVED) {
      level->traits[e] |= WC_CURVED;
      any = true;
    }
  return !any || (level->bulges = WC_NEW_ZEROED(wc_bulge, level->count));
}

static bool build_level(builder *b, int dimension) {
  wc_domain *domain = b->domain;
  wc_level *level = domain->levels + dimension;
  level->traits = WC_NEW_ZEROED(uint16_t, level->count);
  level->ring = wc_match_facets(dimension, level->corners, level->count, domain->input.point_count,
                                b->threads);
  if (!level->traits || !level->ring || !read_curvature(domain, dimension))
    return false;
  if (dimension < domain->dimension)
    mark_loose(b, dimension);
  else
    leave_out_cells(b);
  uint16_t *traits = set_aside_copies(b, dimension) ? WC_NEW(uint16_t, level->count) : NULL;
  if (!traits)
    return false;
  mark_cuts(b, dimension, traits);
  free(level->traits);
  level->traits = traits;
  if (!wc_join_features(domain, dimension, b->threads))
    return false;
  for (wc_index e = 0; e < level->count; e++)
    for (int i = 0; traits[e] & WC_ANY_CUT && i <= dimension; i++)
      if (traits[e] & WC_CUT << i && !descend(b, dimension, (dimension + 1) * e + i))
        return false;
  level[-1].corners = level[-1].own_corners.at;
  return true;
}

static bool build(builder *b) {
  wc_domain *domain = b->domain;
  const wc_mesh *input = &domain->input;
  const int top = domain->dimension;
  for (wc_index p = 0; p < input->point_count; p++) {
    const unsigned given = input_point_flags(input, p);
    domain->point_flags[p] = (given & WC_POINT_FIXED ? WC_FIXED : 0) |
                             (given & WC_POINT_FROZEN ? WC_FIXED | WC_FROZEN : 0) |
                             (given & WC_POINT_MERGED && input->merges_soup ? WC_GONE : 0) |
                             (given & WC_POINT_CUT ? WC_CLUSTER_BOUNDARY | WC_CLUSTER_CUT : 0);
  }
  for (int d = 0; d <= top; d++)
    domain->levels[d].given = input->element_count[d];
  domain->levels[top].count = input->element_count[top];
  domain->levels[top].corners = input->corners[top];
  if (!WC_RESIZE(b->keys[top], input->element_count[top]))
    return false;
#pragma omp parallel for num_threads(wc_threads_for(input->element_count[top], b->threads))
  for (wc_index c = 0; c < input->element_count[top]; c++)
    b->keys[top].at[c] = wc_hash((uint32_t)input_label(input, top, c));
  domain->is_planar = top == 2 && wc_find_plane(input, b->threads, &domain->normal);
  for (int d = 0; d < top; d++)
    if (!index_tagged(b, d))
      return false;
  for (int d = top; d > 0; d--)
    if (!build_level(b, d))
      return false;
  return true;
}

wc_status wc_domain_create(wc_domain *domain, const wc_mesh *input, int dimension,
                           const wc_options *options, int threads, wc_error *error) {
  return wc_domain_create_without(domain, input, dimension, NULL, options, threads, error);
}

wc_status wc_domain_create_without(wc_domain *domain, const wc_mesh *input, int dimension,
                                   const uint8_t *left_out, const wc_options *options, int threads,
                                   wc_error *error) {
  *domain = (wc_domain){.input = *input, .dimension = dimension};
  builder b = {.domain = domain, .left_out = left_out, .threads = threads};
  b.smooth_cosine = cos(options->feature_angle * WC_DEGREE);
  b.on_tagged = WC_NEW_ZEROED(uint8_t, input->point_count);
  domain->point_flags = WC_NEW(uint16_t, input->point_count);
  domain->project_lock = WC_NEW(atomic_flag, 1);
  const bool built = b.on_tagged && domain->point_flags && domain->project_lock && build(&b);
  if (built)
    atomic_flag_clear(domain->project_lock);
  free(b.on_tagged);
  for (int d = 0; d < 3; d++)
    free(b.tagged[d].entries);
  for (int d = 0; d < 4; d++)
    free(b.keys[d].at);
  if (b.is_past_limit)
    return wc_fail(error, WC_ERROR_LIMIT, "boundaries and interfaces exceed the limit of %d faces",
                   WC_MAX_COUNT);
  return built ? WC_OK : wc_out_of_memory(error);
}

void wc_domain_free(wc_domain *domain) {
  for (wc_level *level = domain->levels; level < domain->levels + 4; level++) {
    free(level->ring);
    free(level->traits);
    free(level->feature);
    free(level->next_copy);
    free(level->features.at);
    free(level->bulges);
    free(level->own_corners.at);
  }
  free(domain->labels.at);
  free(domain->bent[1].entries);
  free(domain->bent[2].entries);
  free(domain->point_flags);
  free(domain->project_lock);
}
