#include "search/partition.h"

#include "base/ranks.h"
#include "base/threads.h"
#include "mesh/bisect.h"

/* A vertex is near if all its cells are to be in clusters. */
typedef struct region {
  const wc_job *job;
  const wc_complex *mesh;
  const wc_layout *layout;
  uint8_t *ring;   /* by vertex: from 1 at the seeds, or FAR if it is not near */
  uint8_t *chosen; /* by cell */
  int threads;
  wc_indices cells;
} region;

enum { FAR = UINT8_MAX };

/* Among so many, it does not matter if a cluster has several pieces. */
enum { MANY_CLUSTERS = 8 };

static bool is_near(const region *r, wc_index vertex) {
  return r->ring[vertex] != FAR;
}

static bool is_available(const region *r, wc_index cell) {
  return r->mesh->origins[r->mesh->dimension].at[cell] != WC_NONE &&
         !(r->job->faults.at[cell] & WC_INVALID & ~r->layout->faults);
}

static bool is_seed(const region *r, wc_index cell) {
  const wc_complex *mesh = r->mesh;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  const bool is_faulty = r->job->faults.at[cell] & r->layout->faults;
  if (!(is_faulty || r->layout->refines) || !is_available(r, cell))
    return false;
  const unsigned flags = row_flags(mesh, mesh->dimension, row);
  return !(flags & (WC_CLUSTER_CUT | WC_IN_HALO)) &&
         (flags & WC_SHRUNK || (is_faulty && row_failures(mesh, row) < r->layout->most_failures));
}

static bool may_be_refined(const wc_complex *mesh, wc_index cell) {
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  return row_failures(mesh, row) > 0 || row_flags(mesh, mesh->dimension, row) & WC_SHRUNK;
}

/* Rings are counted so that the outermost has one number for all seeds. */
static uint8_t first_ring(const region *r, wc_index seed) {
  const wc_layout *layout = r->layout;
  return (uint8_t)(may_be_refined(r->mesh, seed) ? 1 : 1 + layout->rings - layout->near_rings);
}

static inline void bring_near(const region *r, wc_index cell, uint8_t ring) {
  const wc_complex *mesh = r->mesh;
  const wc_row row = mesh->rows[mesh->dimension].at[cell];
  for (int i = 0; i <= mesh->dimension; i++) {
    const uint8_t before = WC_LOAD(r->ring + row.v[i]);
    WC_STORE(r->ring + row.v[i], before < ring ? before : ring);
    if (mesh->links.count == 0 || before != FAR)
      continue;
    wc_orbit orbit;
    wc_find_orbit(mesh, row.v[i], &orbit);
    for (const wc_index *v = orbit.vertices; v < orbit.vertices + orbit.count; v++)
      r->ring[*v] = r->ring[*v] < ring ? r->ring[*v] : ring;
  }
}

/* Chooses the cells at the vertices of the rings so far. Their corners are the next, if any. */
static void add_ring(const region *r, uint8_t last, int threads) {
  const int top = r->mesh->dimension;
  const wc_index count = (wc_index)r->mesh->rows[top].count;
  const wc_row *const rows = r->mesh->rows[top].at;
  const uint8_t *const ring = r->ring;
#pragma omp parallel for num_threads(threads)
  for (wc_index c = 0; c < count; c++) {
    const wc_index *v = rows[c].v;
    const int corners = (WC_LOAD(ring + v[0]) == last) + (WC_LOAD(ring + v[1]) == last) +
                        (WC_LOAD(ring + v[2]) == last) + (WC_LOAD(ring + v[top]) == last);
    if (corners > 0 && !r->chosen[c] && is_available(r, c)) {
      r->chosen[c] = true;
      if (last < r->layout->rings)
        bring_near(r, c, last + 1);
    }
  }
}

static bool grow_region(region *r) {
  const wc_index count = (wc_index)r->mesh->rows[r->mesh->dimension].count;
  /* An orbit that is not whole depends on which of its vertices comes first. */
  const int threads = r->mesh->links.count > 0 ? 1 : r->threads;
  const uint8_t *const faults = r->job->faults.at;
  const bool refines = r->layout->refines;
  memset(r->ring, FAR, r->mesh->vertices.count);
  memset(r->chosen, false, count);
#pragma omp parallel for num_threads(threads)
  for (wc_index c = 0; c < count; c++)
    if ((faults[c] || refines) && is_seed(r, c))
      bring_near(r, c, first_ring(r, c));
  for (int ring = 1; ring <= r->layout->rings; ring++)
    add_ring(r, (uint8_t)ring, threads);
  if (!WC_RESERVE(r->cells, count))
    return false;
  const uint8_t *const chosen = r->chosen;
  wc_index *next = r->cells.at;
  for (wc_index c = 0; c < count; c++) {
    *next = c;
    next += chosen[c];
  }
  r->cells.count = next - r->cells.at;
  return true;
}

/* Threads may unite at once. In the end a set's root is its least member, however they ran. */
static wc_index root_of(wc_index *parent, wc_index v) {
  for (wc_index up; (up = WC_LOAD(parent + v)) != v; v = up)
    if (WC_LOAD(parent + up) != up)
      WC_STORE(parent + v, WC_LOAD(parent + up));
  return v;
}

static wc_index unite(wc_index *parent, wc_index a, wc_index b) {
  for (;;) {
    a = root_of(parent, a);
    b = root_of(parent, b);
    const wc_index low = a < b ? a : b, high = a < b ? b : a;
    if (low == high || wc_swap_if(parent + high, high, low))
      return low;
  }
}

/* Keeps the items' order within a group, and drops those of group `group_count`, which is none.
 * Null items count from 0. */
static bool sort_by_group(const wc_index *items, wc_index *groups, ptrdiff_t count,
                          wc_index group_count, int threads, wc_indices *sorted, wc_indices *ends) {
  if (!WC_RESIZE(*ends, group_count + 1) ||
      !wc_rank_by_key(groups, count, group_count + 1, ends->at, threads) ||
      !WC_RESIZE(*sorted, count))
    return false;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (ptrdiff_t i = 0; i < count; i++)
    sorted->at[groups[i]] = items ? items[i] : (wc_index)i;
  ends->count = group_count;
  sorted->count = group_count ? ends->at[group_count - 1] : 0;
  return true;
}

/* Cells that share a near vertex, or its copies, belong together. `parent` is scratch space. */
static bool find_components(const region *r, wc_index *parent, wc_indices *sorted,
                            wc_indices *ends) {
  const wc_complex *mesh = r->mesh;
  wc_index *groups = WC_NEW(wc_index, r->cells.count), count = 0;
  if (!groups)
    return false;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    parent[v] = v;
#pragma omp parallel for num_threads(wc_threads_for(r->cells.count, r->threads))
  for (ptrdiff_t c = 0; c < r->cells.count; c++) {
    const wc_index *v = mesh->rows[mesh->dimension].at[r->cells.at[c]].v;
    groups[c] = WC_NONE;
    for (int i = 0; i <= mesh->dimension; i++)
      if (is_near(r, v[i]))
        groups[c] = groups[c] == WC_NONE ? v[i] : unite(parent, groups[c], v[i]);
  }
  for (wc_index v = 0; mesh->links.count > 0 && v < mesh->vertices.count; v++)
    for (wc_index l = mesh->vertices.at[v].link; is_near(r, v) && l != WC_NONE;
         l = mesh->links.at[l].next)
      if (is_near(r, mesh->links.at[l].image))
        unite(parent, v, mesh->links.at[l].image);
  /* A parent comes before its children, so one pass turns each into its component's number. */
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    parent[v] = parent[v] != v ? parent[parent[v]] : is_near(r, v) ? count++ : WC_NONE;
  wc_renumber(groups, r->cells.count, parent, r->threads);
  const bool found =
      sort_by_group(r->cells.at, groups, r->cells.count, count, r->threads, sorted, ends);
  free(groups);
  return found;
}

/* A region that is most of a large mesh is one piece, but for crumbs. */
static bool divide_region(region *r, wc_index *parent, wc_indices *sorted, wc_indices *ends) {
  if (2 * r->cells.count < r->job->cell_count ||
      r->cells.count / MANY_CLUSTERS < r->layout->largest)
    return find_components(r, parent, sorted, ends);
  free(sorted->at);
  *sorted = r->cells;
  r->cells = (wc_indices){0};
  return WC_PUSH(*ends, (wc_index)sorted->count);
}

static void claim(wc_index *owner, wc_index cluster) {
  if (WC_LOAD(owner) == cluster)
    return;
  if (WC_LOAD(owner) == WC_NONE)
    wc_swap_if(owner, WC_NONE, cluster);
  const wc_index first = WC_LOAD(owner);
  if (first >= 0 && first != cluster)
    WC_STORE(owner, WC_SHARED);
}

static void find_owners(wc_partition *p, const region *r) {
  const wc_complex *mesh = r->mesh;
  const int top = mesh->dimension;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    p->owners[v] = is_near(r, v) ? WC_NONE : WC_OUTSIDE;
#pragma omp parallel for num_threads(wc_threads_for(p->elements[top].count, r->threads))           \
    schedule(guided)
  for (wc_index cluster = 0; cluster < p->count; cluster++)
    for (wc_index at = cluster_start(p, top, cluster); at < p->ends[top].at[cluster]; at++)
      for (int i = 0; i <= top; i++)
        claim(p->owners + mesh->rows[top].at[p->elements[top].at[at]].v[i], cluster);
  for (wc_index v = 0; mesh->links.count > 0 && v < mesh->vertices.count; v++) {
    wc_orbit orbit;
    wc_find_orbit(mesh, v, &orbit);
    for (int i = 1; i < orbit.count; i++)
      if (p->owners[orbit.vertices[i]] != p->owners[v] && p->owners[orbit.vertices[i]] != WC_NONE)
        p->owners[v] = WC_SHARED;
  }
}

/* An element goes with any corner that has all its cells in one cluster. */
static bool deal_elements(wc_partition *p, const wc_complex *mesh, int dimension) {
  const ptrdiff_t count = mesh->rows[dimension].count;
  wc_index *groups = WC_NEW(wc_index, count);
  for (ptrdiff_t e = 0; groups && e < count; e++) {
    groups[e] = p->count;
    for (int i = 0; mesh->origins[dimension].at[e] != WC_NONE && i <= dimension; i++) {
      const wc_index v = mesh->rows[dimension].at[e].v[i];
      if (p->owners[v] >= 0 && !(mesh->vertices.at[v].flags & WC_CLUSTER_BOUNDARY))
        groups[e] = p->owners[v];
    }
  }
  const bool dealt = groups && sort_by_group(NULL, groups, count, p->count, 1,
                                             p->elements + dimension, p->ends + dimension);
  free(groups);
  return dealt;
}

bool wc_partition_create(wc_partition *p, const wc_job *job, const wc_layout *layout) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  *p = (wc_partition){.owners = WC_NEW(wc_index, mesh->vertices.count)};
  region r = {.job = job, .mesh = mesh, .layout = layout};
  r.threads = wc_threads_for(mesh->rows[top].count, job->threads);
  r.ring = WC_NEW(uint8_t, mesh->vertices.count);
  r.chosen = WC_NEW(uint8_t, mesh->rows[top].count);
  wc_indices components = {0};
  bool made = p->owners && r.ring && r.chosen && grow_region(&r) &&
              divide_region(&r, p->owners, p->elements + top, &components);
  free(r.cells.at);
  for (wc_index k = 0, first = 0; made && k < components.count; first = components.at[k++]) {
    const wc_index end = components.at[k];
    made = first == end || wc_bisect(mesh, p->elements[top].at, first, end, layout->largest,
                                     layout->seed, job->threads, p->ends + top);
  }
  p->count = (wc_index)p->ends[top].count;
  if (made)
    find_owners(p, &r);
  for (int d = 1; d < top; d++)
    made = made && deal_elements(p, mesh, d);
  free(components.at);
  free(r.ring);
  free(r.chosen);
  return made;
}

void wc_partition_free(wc_partition *partition) {
  for (int d = 0; d < 4; d++) {
    free(partition->elements[d].at);
    free(partition->ends[d].at);
  }
  free(partition->owners);
}
