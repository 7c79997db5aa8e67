#include "driver/partition.h"

#include "base/threads.h"
#include "driver/bisect.h"
#include "tuning.h"

/* A vertex is near if all its cells are to be in patches. */
typedef struct region {
  const wc_job *job;
  const wc_complex *mesh;
  const wc_layout *layout;
  uint8_t *near, *chosen; /* by vertex, and by cell */
  wc_indices cells;
} region;

static bool is_available(const region *r, wc_index cell) {
  return r->mesh->origins[r->mesh->dimension].at[cell] != WC_NONE &&
         !(r->job->faults.at[cell] & WC_INVALID & ~r->layout->faults);
}

static void bring_near(const region *r, wc_index cell) {
  const wc_complex *mesh = r->mesh;
  for (int i = 0; i <= mesh->dimension; i++) {
    const wc_index v = mesh->rows[mesh->dimension].at[cell].v[i];
    if (mesh->links.count > 0 && !r->near[v]) {
      wc_orbit orbit;
      wc_find_orbit(mesh, v, &orbit);
      for (int k = 1; k < orbit.count; k++)
        r->near[orbit.vertices[k]] = true;
    }
    r->near[v] = true;
  }
}

enum { UNCHOSEN, NEWLY_CHOSEN, CHOSEN };

static bool grow_region(region *r) {
  const int top = r->mesh->dimension;
  const wc_index count = (wc_index)r->mesh->rows[top].count;
  const wc_row *rows = r->mesh->rows[top].at;
  for (wc_index c = 0; c < count; c++)
    if (r->job->faults.at[c] & r->layout->faults && is_available(r, c) &&
        !(row_flags(r->mesh, top, rows + c) & WC_SEAM))
      bring_near(r, c);
  for (int ring = 1; ring <= r->layout->rings; ring++) {
#pragma omp parallel for num_threads(wc_threads_for(count, r->job->threads))
    for (wc_index c = 0; c < count; c++) {
      const wc_index *v = rows[c].v;
      if (r->near[v[0]] | r->near[v[1]] | r->near[v[2]] | r->near[v[top]] && !r->chosen[c])
        r->chosen[c] = is_available(r, c) ? NEWLY_CHOSEN : UNCHOSEN;
    }
    for (uint8_t *at = r->chosen;
         ring < r->layout->rings && (at = memchr(at, NEWLY_CHOSEN, r->chosen + count - at));) {
      bring_near(r, (wc_index)(at - r->chosen));
      *at++ = CHOSEN;
    }
  }
  for (wc_index c = 0; c < count; c++)
    if (r->chosen[c] && !WC_PUSH(r->cells, c))
      return false;
  return true;
}

static wc_index root_of(wc_index *parent, wc_index v) {
  while (parent[v] != v)
    v = parent[v] = parent[parent[v]];
  return v;
}

static wc_index unite(wc_index *parent, wc_index a, wc_index b) {
  a = root_of(parent, a);
  b = root_of(parent, b);
  return parent[a > b ? a : b] = a < b ? a : b;
}

/* A stable counting sort that drops the items whose group is negative. Null items count from 0. */
static bool sort_by_group(const wc_index *items, const wc_index *groups, ptrdiff_t count,
                          wc_index group_count, wc_indices *sorted, wc_indices *ends) {
  if (!WC_RESIZE(*ends, group_count))
    return false;
  for (wc_index g = 0; g < group_count; g++)
    ends->at[g] = 0;
  for (ptrdiff_t i = 0; i < count; i++)
    if (groups[i] >= 0)
      ends->at[groups[i]]++;
  wc_index total = 0;
  for (wc_index g = 0; g < group_count; g++) {
    total += ends->at[g];
    ends->at[g] = total - ends->at[g];
  }
  if (!WC_RESIZE(*sorted, total))
    return false;
  for (ptrdiff_t i = 0; i < count; i++)
    if (groups[i] >= 0)
      sorted->at[ends->at[groups[i]]++] = items ? items[i] : (wc_index)i;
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
  for (ptrdiff_t c = 0; c < r->cells.count; c++) {
    const wc_index *v = mesh->rows[mesh->dimension].at[r->cells.at[c]].v;
    groups[c] = WC_NONE;
    for (int i = 0; i <= mesh->dimension; i++)
      if (r->near[v[i]])
        groups[c] = groups[c] == WC_NONE ? v[i] : unite(parent, groups[c], v[i]);
  }
  for (wc_index v = 0; mesh->links.count > 0 && v < mesh->vertices.count; v++)
    for (wc_index l = mesh->vertices.at[v].link; r->near[v] && l != WC_NONE;
         l = mesh->links.at[l].next)
      unite(parent, v, mesh->links.at[l].image);
  /* A parent comes before its children, so one pass turns each into its component's number. */
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    parent[v] = parent[v] != v ? parent[parent[v]] : r->near[v] ? count++ : WC_NONE;
  for (ptrdiff_t c = 0; c < r->cells.count; c++)
    groups[c] = parent[groups[c]];
  const bool found = sort_by_group(r->cells.at, groups, r->cells.count, count, sorted, ends);
  free(groups);
  return found;
}

static void find_owners(wc_partition *p, const region *r) {
  const wc_complex *mesh = r->mesh;
  const int top = mesh->dimension;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    p->owners[v] = r->near[v] ? WC_NONE : WC_OUTSIDE;
  for (wc_index patch = 0, at = 0; patch < p->count; patch++)
    for (; at < p->ends[top].at[patch]; at++) {
      if (at + WC_LOOK_AHEAD < p->elements[top].count)
        __builtin_prefetch(mesh->rows[top].at + p->elements[top].at[at + WC_LOOK_AHEAD]);
      for (int i = 0; i <= top; i++) {
        wc_index *owner = p->owners + mesh->rows[top].at[p->elements[top].at[at]].v[i];
        if (*owner != WC_OUTSIDE)
          *owner = *owner == WC_NONE || *owner == patch ? patch : WC_SHARED;
      }
    }
  for (wc_index v = 0; mesh->links.count > 0 && v < mesh->vertices.count; v++) {
    wc_orbit orbit;
    wc_find_orbit(mesh, v, &orbit);
    for (int i = 1; i < orbit.count; i++)
      if (p->owners[orbit.vertices[i]] != p->owners[v] && p->owners[orbit.vertices[i]] != WC_NONE)
        p->owners[v] = WC_SHARED;
  }
}

/* An element goes with any corner that has all its cells in one patch. */
static bool deal_elements(wc_partition *p, const wc_complex *mesh, int dimension) {
  const ptrdiff_t count = mesh->rows[dimension].count;
  wc_index *groups = WC_NEW(wc_index, count);
  for (ptrdiff_t e = 0; groups && e < count; e++) {
    groups[e] = WC_NONE;
    for (int i = 0; mesh->origins[dimension].at[e] != WC_NONE && i <= dimension; i++) {
      const wc_index v = mesh->rows[dimension].at[e].v[i];
      if (p->owners[v] >= 0 && !(mesh->vertices.at[v].flags & WC_RIM))
        groups[e] = p->owners[v];
    }
  }
  const bool dealt = groups && sort_by_group(NULL, groups, count, p->count, p->elements + dimension,
                                             p->ends + dimension);
  free(groups);
  return dealt;
}

bool wc_partition_create(wc_partition *p, const wc_job *job, const wc_layout *layout) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  *p = (wc_partition){.owners = WC_NEW(wc_index, mesh->vertices.count)};
  region r = {.job = job, .mesh = mesh, .layout = layout};
  r.near = WC_NEW_ZEROED(uint8_t, mesh->vertices.count);
  r.chosen = WC_NEW_ZEROED(uint8_t, mesh->rows[top].count);
  wc_indices components = {0};
  bool made = p->owners && r.near && r.chosen && grow_region(&r) &&
              find_components(&r, p->owners, p->elements + top, &components);
  free(r.cells.at);
  for (wc_index k = 0, first = 0; made && k < components.count; first = components.at[k++])
    made = first == components.at[k] ||
           wc_bisect(mesh, p->elements[top].at, first, components.at[k], layout->largest,
                     layout->seed, job->threads, p->ends + top);
  p->count = (wc_index)p->ends[top].count;
  p->was_cut = p->count > components.count;
  if (made)
    find_owners(p, &r);
  for (int d = 1; d < top; d++)
    made = made && deal_elements(p, mesh, d);
  free(components.at);
  free(r.near);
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
