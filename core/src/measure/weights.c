#include "measure/weights.h"

#include "base/random.h"
#include "geometry/barycentric.h"
#include "tolerances.h"

/* A cell's faces that have a weight, as sets of its corners: the facets, each opposite corner 0, 1,
 * and so on, and then a tetrahedron's edges. */
enum { MOST_PARTS = 10 };
static const unsigned FACES[4][MOST_PARTS + 1] = {
    [2] = {6, 5, 3}, [3] = {14, 13, 11, 7, 3, 5, 9, 6, 10, 12}};

static const wc_index *corners_of(const wc_cell_view *cells, wc_index cell) {
  return cells->corners + cells->corner_stride * cell;
}

static wc_index nth_cell(const wc_cell_view *cells, wc_index n) {
  return cells->subset ? cells->subset[n] : n;
}

/* A bit for each corner of the cell that is flagged; for all, if there are no flags. */
static unsigned flagged_corners(const wc_cell_view *cells, wc_index cell, const uint8_t *flags) {
  unsigned corners = 0;
  for (int i = 0; i <= cells->dimension; i++)
    corners |= (flags ? flags[corners_of(cells, cell)[i]] : 1U) << i;
  return corners;
}

static bool is_gap(const wc_cell_view *cells, wc_index cell) {
  return cells->sources && cells->sources[cell] == WC_NONE;
}

static double cotangent(vec apex, vec a, vec b) {
  const vec u = sub(a, apex), v = sub(b, apex);
  return dot(u, v) / norm(cross(u, v));
}

/* With h the height of the circumcenter over a face, and t the angle in that face opposite an edge
 * of length L, the edge's dual has a triangle of area h L cot(t) / 4 at that face. */
static void set_tetrahedron_parts(const vec x[4], double parts[MOST_PARTS]) {
  const vec center = circumcenter(3, x);
  double heights[4];
  for (int i = 0; i < 4; i++) {
    const vec face[3] = {x[(i + 1) % 4], x[(i + 2) % 4], x[(i + 3) % 4]};
    const vec normal = direction_of(2, face);
    const double twice_area = norm(normal), side = copysign(1, dot(normal, sub(x[i], face[0])));
    heights[i] = side * dot(normal, sub(center, sub(face[0], x[0]))) / twice_area;
    parts[i] = heights[i] / sqrt(twice_area);
  }
  for (int part = 4; part < MOST_PARTS; part++) {
    const unsigned ends = FACES[3][part], others = 15 & ~ends;
    const int c = __builtin_ctz(others), d = __builtin_ctz(others & (others - 1));
    const vec a = x[__builtin_ctz(ends)], b = x[__builtin_ctz(ends & (ends - 1))];
    parts[part] = (heights[d] * cotangent(x[c], a, b) + heights[c] * cotangent(x[d], a, b)) /
                  (4 * norm(sub(a, b)));
  }
}

/* A flat cell's parts are 0. */
static void set_parts(const wc_cell_view *cells, wc_index cell, double parts[MOST_PARTS]) {
  const int n = cells->dimension;
  vec x[4] = {{0}};
  for (int i = 0; i <= n; i++)
    x[i] = vec_at(cells->points + cells->point_stride * corners_of(cells, cell)[i], 0);
  const double longest2 = longest_edge2(n, x);
  memset(parts, 0, MOST_PARTS * sizeof *parts);
  if (!(content_of(n, x) > WC_FLAT_CELL * longest2 * (n == 3 ? sqrt(longest2) : 1)))
    return;
  if (n == 3)
    set_tetrahedron_parts(x, parts);
  for (int i = 0; n == 2 && i < 3; i++)
    parts[i] = cotangent(x[i], x[(i + 1) % 3], x[(i + 2) % 3]) / 2;
}

static wc_weight weight_of(const wc_cell_view *cells, wc_index cell, unsigned face) {
  wc_weight weight = {.corners = {0, 0, WC_NONE}, .least_part = INFINITY, .least_cell = cell};
  if (cells->labels)
    weight.region = cells->labels[cells->sources ? cells->sources[cell] : cell];
  for (int count = 0; face && count < 3; face &= face - 1) {
    const wc_index v = corners_of(cells, cell)[__builtin_ctz(face)];
    int at = count++;
    for (; at > 0 && weight.corners[at - 1] > v; at--)
      weight.corners[at] = weight.corners[at - 1];
    weight.corners[at] = v;
  }
  return weight;
}

/* Neighbouring cells mostly have close point numbers, so close numbers get close slots, which stay
 * in the cache. A point has some 20 weights and so 40 slots. The factors differ, or all the rungs
 * of a ladder that is numbered round its rim would collide. */
static wc_index *slot_of(const wc_weights *weights, const wc_weight *key) {
  const wc_index *v = key->corners;
  const size_t mask = weights->slots.count - 1;
  size_t at = (13 * (size_t)v[0] + 27 * (size_t)v[1] + wc_hash((uint32_t)v[2]) % 32) & mask;
  for (; weights->slots.at[at] != WC_NONE; at = (at + 1) & mask) {
    const wc_weight *other = weights->list.at + weights->slots.at[at];
    if (other->region == key->region && !memcmp(other->corners, v, sizeof key->corners))
      break;
  }
  return weights->slots.at + at;
}

static bool make_room(wc_weights *weights) {
  if (2 * weights->list.count < weights->slots.count)
    return true;
  const ptrdiff_t size = weights->slots.count ? 4 * weights->slots.count : WC_BATCH;
  if (!WC_RESIZE(weights->slots, size))
    return false;
  memset(weights->slots.at, WC_NONE, size * sizeof(wc_index));
  for (wc_index i = 0; i < weights->list.count; i++)
    *slot_of(weights, weights->list.at + i) = i;
  return true;
}

static void watch(wc_weights *weights, wc_weight weight) {
  if (weights->failed || (weights->failed = !make_room(weights)))
    return;
  wc_index *slot = slot_of(weights, &weight);
  if (*slot == WC_NONE && !(weights->failed = !WC_PUSH(weights->list, weight)))
    *slot = (wc_index)weights->list.count - 1;
}

void wc_watch_edges(wc_weights *weights, const wc_cell_view *cells, wc_index cell, int omitted) {
  for (const unsigned *face = FACES[cells->dimension]; *face; face++)
    if (__builtin_popcount(*face) == 2 && !(*face >> omitted & 1))
      watch(weights, weight_of(cells, cell, *face));
}

void wc_watch_negative_parts(wc_weights *weights, const wc_cell_view *cells) {
  const unsigned *faces = FACES[cells->dimension];
  for (wc_index n = 0; n < cells->count; n++) {
    const wc_index c = nth_cell(cells, n);
    const unsigned inner = is_gap(cells, c) ? 0 : flagged_corners(cells, c, cells->is_inner);
    if (!(inner & (inner - 1)))
      continue;
    double parts[MOST_PARTS];
    set_parts(cells, c, parts);
    for (int i = 0; faces[i]; i++)
      if (parts[i] < 0 && !(faces[i] & ~inner))
        watch(weights, weight_of(cells, c, faces[i]));
  }
}

/* `watched` has a bit for each corner that some watched weight has. */
static void add_cell(const wc_weights *weights, const wc_cell_view *cells, wc_index cell,
                     unsigned watched) {
  const unsigned *faces = FACES[cells->dimension];
  double parts[MOST_PARTS];
  bool has_parts = false;
  for (int i = 0; faces[i]; i++) {
    if (faces[i] & ~watched)
      continue;
    const wc_weight key = weight_of(cells, cell, faces[i]);
    const wc_index index = *slot_of(weights, &key);
    if (index == WC_NONE)
      continue;
    if (!has_parts)
      set_parts(cells, cell, parts);
    has_parts = true;
    wc_weight *weight = weights->list.at + index;
    weight->sum += parts[i];
    weight->least_cell = parts[i] < weight->least_part ? cell : weight->least_cell;
    weight->least_part = lesser(weight->least_part, parts[i]);
  }
}

static bool sum_parts(const wc_weights *weights, const wc_cell_view *cells) {
  uint8_t *is_watched = WC_NEW_ZEROED(uint8_t, cells->point_count);
  if (!is_watched)
    return false;
  for (const wc_weight *w = weights->list.at; w < weights->list.at + weights->list.count; w++)
    for (int i = 0; i < 3 && w->corners[i] != WC_NONE; i++)
      is_watched[w->corners[i]] = true;
  for (wc_index n = 0; n < cells->count; n++) {
    const wc_index c = nth_cell(cells, n);
    const unsigned watched = is_gap(cells, c) ? 0 : flagged_corners(cells, c, is_watched);
    if (watched & (watched - 1))
      add_cell(weights, cells, c, watched);
  }
  free(is_watched);
  return true;
}

bool wc_keep_negative(wc_weights *weights, const wc_cell_view *cells) {
  const bool summed = !weights->failed && (weights->list.count == 0 || sum_parts(weights, cells));
  free(weights->slots.at);
  weights->slots = (wc_indices){0};
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; summed && i < weights->list.count; i++)
    if (weights->list.at[i].sum < -WC_RIGHT_ANGLE)
      weights->list.at[kept++] = weights->list.at[i];
  weights->list.count = kept;
  return summed;
}
