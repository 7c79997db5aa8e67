/* With o_ij the measure that new element i shares with old element j, the new density is
 *
 *     u_i = sum_j o_ij u_j / |i|.
 *
 * Where a curved boundary has moved, the overlaps fill neither. They are then scaled, first to sum
 * to |i| over j and then to |j| over i, and the second keeps the integral. */
#include "base/error.h"
#include "base/ranks.h"
#include "base/threads.h"
#include "dual/globe.h"
#include "layers/elements.h"
#include "mesh/face_table.h"
#include "mesh/facets.h"
#include "transfer/overlap.h"

/* An overlap under this share of the new element is rounding, on a face that the two have. */
static const double TOUCH = 1e-14;
/* If a new element misses its source, this many around that are tried before it counts as outside.
 */
enum { MOST_TRIES = 200 };
enum { ELEMENTS_PER_TASK = 256, BINS_PER_AXIS = 64, ALL_SIDES = 15 };

typedef struct term {
  wc_index after, before;
  double weight;
} term;

typedef WC_LIST(term) terms;

struct wc_transfer {
  wc_index count;
  wc_index *copied; /* for each new element, the old one that it equals, or WC_NONE */
  ptrdiff_t list_count;
  terms *lists; /* one for each task, and one for the elements that nothing overlaps */
};

typedef struct version {
  wc_embedding embedding; /* only what wc_embed_point reads */
  wc_element_list lists[WC_ELEMENT_TYPES];
} version;

typedef struct job {
  int type, sides;
  double radius;
  version before, after;
  const wc_index *source;
  wc_index *ring;  /* of the old elements, as from wc_match_facets */
  wc_index *order; /* of the new ones, with those in one box together, which suits the cache */
  wc_transfer *made;
} job;

const char *wc_conserve_help(void) {
  return "the names, with commas, of cell data that are densities, whose integrals are kept";
}

static wc_solid solid_of(const job *j, const version *v, wc_index element) {
  const wc_index *corners = listed_corners(v->lists, j->type, element);
  const double *points = v->embedding.given.points;
  wc_solid s;
  s.type = j->type;
  if (j->type != WC_PRISM && v->embedding.given.coordinate_system == WC_CARTESIAN) {
    for (int i = 0; i < j->sides; i++)
      s.x[i] = vec_at(points, corners[i]);
    return s;
  }
  s = (wc_solid){.type = j->type};
  for (int i = 0; i < j->sides; i++) {
    vec x = vec_at(points, corners[i]);
    if (j->type == WC_PRISM) {
      s.rise[i] = sub(vec_at(points, corners[3 + i]), x);
      x = add_scaled(x, 0.5, s.rise[i]);
    }
    const bool is_kept = j->type == WC_PRISM && j->radius == 0;
    s.x[i] = is_kept ? x : wc_embed_point(&v->embedding, x);
  }
  for (int i = 0; j->type == WC_PRISM && j->radius > 0 && i < 3; i++)
    s.rise[i] = scale(s.rise[i].z, unit(direction_of(2, s.x)));
  return s;
}

static double measure_of(const job *j, const version *v, wc_index element) {
  const wc_solid solid = solid_of(j, v, element);
  return wc_solid_measure(&solid, j->radius);
}

static bool is_unchanged(const job *j, wc_index element) {
  const wc_index *now = listed_corners(j->after.lists, j->type, element);
  const wc_index *was = listed_corners(j->before.lists, j->type, j->source[element]);
  for (int i = 0; i < corner_count(j->type); i++)
    if (!vec_equal(vec_at(j->after.embedding.given.points, now[i]),
                   vec_at(j->before.embedding.given.points, was[i])))
      return false;
  return true;
}

/* Appends the neighbours across some sides of an old element, if they have its label and are not
 * yet listed. */
static bool queue_neighbours(const job *j, wc_index element, unsigned sides, wc_indices *queue) {
  const wc_element_list *list = j->before.lists + j->type;
  for (wc_index own = j->sides * element; own < j->sides * (element + 1); own++)
    for (wc_index side = j->ring[own]; sides >> (own - j->sides * element) & 1 && side != own;
         side = j->ring[side]) {
      const wc_index next = j->sides == 3 ? side / 3 : side >> j->sides / 2;
      const bool is_alike = listed_label(list, next) == listed_label(list, element);
      int listed = 0;
      for (ptrdiff_t i = 0; i < queue->count; i++)
        listed |= queue->at[i] == next;
      if (is_alike && !listed && !WC_PUSH(*queue, next))
        return false;
    }
  return true;
}

/* The old elements that a new one overlaps are connected, so they spread from its source. */
static bool find_overlaps(const job *j, wc_index element, wc_indices *queue, terms *list) {
  const wc_solid solid = solid_of(j, &j->after, element);
  const wc_window window = wc_window_of(&solid, j->radius);
  const double measure = wc_solid_measure(&solid, j->radius);
  const ptrdiff_t first = list->count;
  double sum = 0;
  queue->count = 0;
  bool found = WC_PUSH(*queue, j->source[element]);
  for (ptrdiff_t i = 0; found && i < queue->count; i++) {
    const wc_solid old = solid_of(j, &j->before, queue->at[i]);
    unsigned reached = ALL_SIDES;
    const double overlap = wc_measure_within(&old, &window, &reached);
    const bool counts = overlap > TOUCH * measure;
    sum += counts ? overlap : 0;
    found = !counts || WC_PUSH(*list, (term){element, queue->at[i], overlap});
    /* Rounding alone must not end the search for the first true overlap. */
    const bool is_lost = sum <= WC_RIGHT_ANGLE * measure && i < MOST_TRIES;
    if (found && (counts || is_lost))
      found = queue_neighbours(j, queue->at[i], is_lost ? ALL_SIDES : reached, queue);
  }
  for (ptrdiff_t i = first; i < list->count; i++)
    list->at[i].weight *= measure / sum;
  return found && (sum > 0 || WC_PUSH(*list, (term){element, j->source[element], measure}));
}

static wc_index *order_in_space(const job *j, int threads) {
  const wc_mesh *mesh = &j->after.embedding.given;
  const wc_index count = j->after.lists[j->type].count;
  double low[3] = {INFINITY, INFINITY, INFINITY}, extent = 0;
  for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)mesh->point_count; i++)
    low[i % 3] = lesser(low[i % 3], mesh->points[i]);
  for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)mesh->point_count; i++)
    extent = greater(extent, mesh->points[i] - low[i % 3]);
  wc_index *keys = WC_NEW_ZEROED(wc_index, count), *order = NULL;
  for (wc_index e = 0; keys && extent > 0 && e < count; e++) {
    const double *x = mesh->points + 3 * (ptrdiff_t)*listed_corners(j->after.lists, j->type, e);
    for (int k = 0; k < 3; k++)
      keys[e] = BINS_PER_AXIS * keys[e] + (int)((x[k] - low[k]) / extent * (BINS_PER_AXIS - 1));
  }
  if (keys &&
      wc_rank_by_key(keys, count, BINS_PER_AXIS * BINS_PER_AXIS * BINS_PER_AXIS, NULL, threads))
    order = wc_inverse_ranks(keys, count, threads);
  free(keys);
  return order;
}

/* Asks for a task's elements and their sources in two rounds, so that the waits overlap. */
static void fetch(const job *j, const wc_index *elements, ptrdiff_t count) {
  for (ptrdiff_t i = 0; i < count; i++) {
    __builtin_prefetch(listed_corners(j->after.lists, j->type, elements[i]));
    __builtin_prefetch(listed_corners(j->before.lists, j->type, j->source[elements[i]]));
    __builtin_prefetch(j->ring + (ptrdiff_t)j->sides * j->source[elements[i]]);
  }
  for (ptrdiff_t i = 0; i < count; i++)
    for (int k = 0; k < j->sides; k++) {
      const ptrdiff_t now = listed_corners(j->after.lists, j->type, elements[i])[k];
      const ptrdiff_t was = listed_corners(j->before.lists, j->type, j->source[elements[i]])[k];
      __builtin_prefetch(j->after.embedding.given.points + 3 * now);
      __builtin_prefetch(j->before.embedding.given.points + 3 * was);
    }
}

static bool run_task(const job *j, ptrdiff_t task) {
  wc_transfer *t = j->made;
  wc_indices queue = {0};
  bool found = true;
  const ptrdiff_t first = task * ELEMENTS_PER_TASK;
  const ptrdiff_t end = first + ELEMENTS_PER_TASK < t->count ? first + ELEMENTS_PER_TASK : t->count;
  fetch(j, j->order + first, end - first);
  for (ptrdiff_t i = first; i < end; i++) {
    const wc_index e = j->order[i];
    t->copied[e] = is_unchanged(j, e) ? j->source[e] : WC_NONE;
    found = found && (t->copied[e] != WC_NONE || find_overlaps(j, e, &queue, t->lists + task));
  }
  free(queue.at);
  return found;
}

/* An old element that no new one overlaps gives what it held to one near it. `heir` has a new
 * element for each of the others, and `total` their sums of overlaps. */
static wc_status bequeath(const job *j, const wc_index *heir, double *total, wc_error *error) {
  const wc_element_list *list = j->before.lists + j->type;
  wc_indices queue = {0};
  wc_status status = WC_OK;
  for (wc_index old = 0; !status && old < list->count; old++) {
    if (heir[old] != WC_NONE)
      continue;
    ptrdiff_t i = queue.count = 0;
    bool fits = WC_PUSH(queue, old);
    for (; fits && i < queue.count && heir[queue.at[i]] == WC_NONE; i++)
      fits = queue_neighbours(j, queue.at[i], ALL_SIDES, &queue);
    total[old] = 1;
    if (fits && i == queue.count)
      status = wc_fail(error, WC_ERROR_MESH, "element %lld has no new element to hand its mass to",
                       listed_id(list, old));
    else if (!fits ||
             !WC_PUSH(j->made->lists[j->made->list_count - 1], (term){heir[queue.at[i]], old, 1}))
      status = wc_out_of_memory(error);
  }
  free(queue.at);
  return status;
}

static wc_status scale_terms(const job *j, wc_index *heir, double *total, wc_error *error) {
  const wc_transfer *t = j->made;
  const wc_index count = j->before.lists[j->type].count;
  /* An element that stays keeps all that it had, so its total is infinite for the others. */
  for (wc_index old = 0; old < count; old++)
    heir[old] = WC_NONE;
  for (wc_index e = 0; e < t->count; e++)
    if (t->copied[e] != WC_NONE) {
      heir[t->copied[e]] = e;
      total[t->copied[e]] = INFINITY;
    }
  for (const terms *list = t->lists; list < t->lists + t->list_count; list++)
    for (ptrdiff_t i = 0; i < list->count; i++)
      if (list->at[i].weight > 0) {
        heir[list->at[i].before] = list->at[i].after;
        total[list->at[i].before] += list->at[i].weight;
      }
  const wc_status status = bequeath(j, heir, total, error);
  for (wc_index old = 0; old < count; old++)
    total[old] = isinf(total[old]) ? 0 : measure_of(j, &j->before, old) / total[old];
  for (const terms *list = t->lists; list < t->lists + t->list_count; list++) {
    double measure = 0;
    for (ptrdiff_t i = 0; i < list->count; i++) {
      term *at = list->at + i;
      measure = i > 0 && at[-1].after == at->after ? measure : measure_of(j, &j->after, at->after);
      at->weight = measure > 0 ? at->weight * total[at->before] / measure : 1;
    }
  }
  return status;
}

/* Prisms are neighbours as the triangles would be whose corners are their rising edges. */
static wc_index *match_sides(const job *j, int threads) {
  const wc_element_list *list = j->before.lists + j->type;
  if (j->type != WC_PRISM)
    return wc_match_facets(j->type, list->corners, list->count,
                           j->before.embedding.given.point_count, threads);
  wc_face_table edges = {0};
  wc_index *corners = WC_NEW(wc_index, 3 * (ptrdiff_t)list->count), *ring = NULL;
  if (corners && wc_face_table_create(&edges, 3 * list->count)) {
    for (wc_index i = 0; i < 3 * list->count; i++) {
      const wc_index *v = listed_corners(j->before.lists, WC_PRISM, i / 3) + i % 3;
      corners[i] = wc_face_add(&edges, (const wc_index[]){v[0], v[3]}, 2, i);
    }
    ring = wc_match_facets(2, corners, list->count, 3 * list->count, threads);
  }
  free(edges.entries);
  free(corners);
  return ring;
}

static wc_status build(job *j, int threads, wc_error *error) {
  const wc_index before = j->before.lists[j->type].count;
  wc_transfer *t = j->made;
  t->count = j->after.lists[j->type].count;
  for (wc_index e = 0; e < t->count; e++)
    if (!j->source || j->source[e] < 0 || j->source[e] >= before)
      return wc_fail(error, WC_ERROR_ARGUMENT, "element %d has no source in the old mesh", e);
  const ptrdiff_t tasks = (t->count + ELEMENTS_PER_TASK - 1) / ELEMENTS_PER_TASK;
  t->copied = WC_NEW(wc_index, t->count);
  t->lists = WC_NEW_ZEROED(terms, tasks + 1);
  t->list_count = t->lists ? tasks + 1 : 0;
  j->ring = match_sides(j, threads);
  j->order = order_in_space(j, threads);
  wc_index *heir = WC_NEW(wc_index, before);
  double *total = WC_NEW_ZEROED(double, before);
  const bool ready = t->copied && t->lists && j->ring && j->order && heir && total;
  bool failed = !ready;
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(|| : failed)
  for (ptrdiff_t task = 0; task < tasks; task++)
    failed = !ready || !run_task(j, task) || failed;
  const wc_status status = failed ? wc_out_of_memory(error) : scale_terms(j, heir, total, error);
  free(j->ring);
  free(j->order);
  free(heir);
  free(total);
  return status;
}

wc_status wc_transfer_create(int type, const wc_mesh *before, const wc_layers *layers_before,
                             const wc_mesh *after, const wc_layers *layers_after,
                             const wc_index *source, int threads, wc_transfer **transfer,
                             wc_error *error) {
  if (!transfer)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the transfer is null");
  *transfer = NULL;
  if (type < 1 || type == WC_QUADRANGLE || type > WC_PRISM)
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "densities are conserved on lines, triangles, tetrahedra and prisms");
  job j = {.type = type, .sides = type == WC_PRISM ? 3 : type + 1, .source = source};
  threads = wc_thread_count(threads);
  wc_status status = wc_accept_elements(before, layers_before, threads, &j.before.embedding.given,
                                        j.before.lists, error);
  if (status || (status = wc_accept_elements(after, layers_after, threads, &j.after.embedding.given,
                                             j.after.lists, error)))
    return status;
  j.after.embedding.given.coordinate_system = j.before.embedding.given.coordinate_system;
  j.radius = wc_globe_radius(&j.before.embedding);
  if (!(j.made = WC_NEW_ZEROED(wc_transfer, 1)))
    return wc_out_of_memory(error);
  if ((status = build(&j, threads, error)))
    wc_transfer_free(j.made);
  else
    *transfer = j.made;
  return status;
}

void wc_transfer_apply(const wc_transfer *t, int components, const double *before, double *after) {
  const ptrdiff_t n = components;
  for (wc_index e = 0; e < t->count; e++)
    for (int c = 0; c < n; c++)
      after[n * e + c] = t->copied[e] == WC_NONE ? 0 : before[n * t->copied[e] + c];
  for (const terms *list = t->lists; list < t->lists + t->list_count; list++)
    for (ptrdiff_t i = 0; i < list->count; i++)
      for (int c = 0; list->at[i].weight > 0 && c < n; c++)
        after[n * list->at[i].after + c] += list->at[i].weight * before[n * list->at[i].before + c];
}

void wc_transfer_free(wc_transfer *t) {
  if (!t)
    return;
  for (ptrdiff_t i = 0; i < t->list_count; i++)
    free(t->lists[i].at);
  free(t->lists);
  free(t->copied);
  free(t);
}
