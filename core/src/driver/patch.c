#include "driver/patch.h"

#include "base/random.h"
#include "features/locate.h"
#include "geometry/barycentric.h"

/* From the whole mesh's vertices to the patch's, by open addressing. */
typedef struct numbering {
  wc_index *slots;
  int shift;
  size_t mask;
} numbering;

static wc_index *slot_of(const numbering *table, const wc_patch *patch, wc_index vertex) {
  size_t at = (uint64_t)vertex * WC_GOLDEN >> table->shift;
  while (table->slots[at] != WC_NONE && patch->vertices.at[table->slots[at]] != vertex)
    at = (at + 1) & table->mask;
  return table->slots + at;
}

static bool copy_elements(wc_patch *patch, const wc_complex *whole, const numbering *table,
                          int dimension, const wc_index *elements, wc_index count) {
  wc_complex *mesh = &patch->mesh;
  if (!WC_RESIZE(mesh->rows[dimension], count) || !WC_RESIZE(mesh->origins[dimension], count))
    return false;
  for (wc_index e = 0; e < count; e++) {
    mesh->rows[dimension].at[e] = whole->rows[dimension].at[elements[e]];
    mesh->origins[dimension].at[e] = whole->origins[dimension].at[elements[e]];
  }
  for (wc_index e = 0; e < count; e++)
    for (int i = 0; i <= dimension; i++) {
      wc_index *v = mesh->rows[dimension].at[e].v + i, *slot = slot_of(table, patch, *v);
      if (*slot == WC_NONE) {
        if (!WC_PUSH(patch->vertices, *v))
          return false;
        *slot = (wc_index)patch->vertices.count - 1;
      }
      *v = *slot;
    }
  return true;
}

static bool copy_vertices(wc_patch *patch, const wc_complex *whole, const numbering *table,
                          const wc_index *owners) {
  wc_complex *mesh = &patch->mesh;
  const wc_index count = (wc_index)patch->vertices.count;
  if (!WC_RESIZE(mesh->sites, count) || !WC_RESIZE(mesh->vertices, count))
    return false;
  for (wc_index v = 0; v < count; v++) {
    const wc_index global = patch->vertices.at[v];
    mesh->sites.at[v] = whole->sites.at[global];
    mesh->vertices.at[v] = whole->vertices.at[global];
    mesh->vertices.at[v].link = WC_NONE;
    mesh->vertices.at[v].flags |= owners[global] == WC_SHARED    ? WC_RIM | WC_SEAM
                                  : owners[global] == WC_OUTSIDE ? WC_RIM
                                                                 : 0;
    for (wc_index l = whole->vertices.at[global].link; l != WC_NONE; l = whole->links.at[l].next) {
      const wc_index image = *slot_of(table, patch, whole->links.at[l].image);
      if (image != WC_NONE && !wc_complex_link(mesh, v, image, whole->links.at[l].transform))
        return false;
    }
  }
  return true;
}

bool wc_patch_open(wc_patch *patch, const wc_job *job, const wc_partition *partition,
                   wc_index index) {
  const int top = patch->mesh.dimension = job->mesh.dimension;
  patch->mesh.transforms = job->mesh.transforms;
  numbering table = {.shift = 62, .mask = 3};
  for (; table.mask < (size_t)(top + 1) * patch_size(partition, top, index); table.shift--)
    table.mask = 2 * table.mask + 1;
  if (!(table.slots = WC_NEW(wc_index, table.mask + 1)))
    return false;
  memset(table.slots, WC_NONE, (table.mask + 1) * sizeof(wc_index));
  bool opened = true;
  for (int d = top; opened && d > 0; d--)
    opened = patch_size(partition, d, index) == 0 ||
             copy_elements(patch, &job->mesh, &table, d,
                           partition->elements[d].at + patch_start(partition, d, index),
                           patch_size(partition, d, index));
  opened = opened && copy_vertices(patch, &job->mesh, &table, partition->owners);
  free(table.slots);
  return opened;
}

static wc_row renumbered(const wc_patch *patch, int dimension, wc_row row) {
  for (int i = 0; i <= dimension; i++)
    row.v[i] = row.v[i] < patch->vertices.count
                   ? patch->vertices.at[row.v[i]]
                   : (wc_index)(patch->first_new[0] + row.v[i] - patch->vertices.count);
  return row;
}

bool wc_patch_close(wc_patch *patch, const wc_job *job) {
  const wc_complex *mesh = &patch->mesh;
  const wc_loss loss = wc_loss_for(job->domain, &job->goal);
  if (!WC_RESIZE(patch->faults, mesh->rows[mesh->dimension].count))
    return false;
  wc_judge_cells(&job->goal, &loss, mesh, 0, patch->faults.count, patch->faults.at);
  patch->first_new[0] = job->mesh.vertices.count;
  for (int d = 1; d <= mesh->dimension; d++)
    for (ptrdiff_t e = 0; e < mesh->rows[d].count; e++) {
      wc_index *origin = mesh->origins[d].at + e;
      if (*origin == WC_NONE)
        continue;
      const wc_row row = renumbered(patch, d, mesh->rows[d].at[e]);
      const wc_row as_given = domain_row(job->domain, d, *origin);
      if (rows_equal(&row, &as_given))
        continue;
      vec x[4];
      row_positions(mesh, d, mesh->rows[d].at + e, x);
      *origin = wc_walk_to(job->domain, d, *origin, centroid(d, x)).element;
    }
  return true;
}

static bool reserve_vertices(wc_patch *patch, wc_complex *whole) {
  const wc_complex *mesh = &patch->mesh;
  const ptrdiff_t known = patch->vertices.count;
  patch->first_new[0] = whole->vertices.count;
  for (ptrdiff_t v = known; v < mesh->vertices.count; v++) {
    wc_vertex vertex = mesh->vertices.at[v];
    vertex.link = WC_NONE;
    if (!wc_complex_add_vertex(whole, mesh->sites.at[v], vertex))
      return false;
    for (wc_index l = mesh->vertices.at[v].link; l != WC_NONE; l = mesh->links.at[l].next) {
      const wc_index image = (wc_index)(patch->first_new[0] + mesh->links.at[l].image - known);
      if (!wc_complex_link(whole, (wc_index)whole->vertices.count - 1, image,
                           mesh->links.at[l].transform))
        return false;
    }
  }
  return true;
}

bool wc_patch_reserve(wc_patch *patch, wc_job *job, const wc_partition *partition, wc_index index) {
  wc_complex *whole = &job->mesh;
  for (int d = 1; d <= whole->dimension; d++) {
    ptrdiff_t end = patch->first_new[d] = whole->rows[d].count;
    for (ptrdiff_t e = patch_size(partition, d, index); e < patch->mesh.rows[d].count; e++)
      end += patch->mesh.origins[d].at[e] != WC_NONE;
    if (end > INT32_MAX / 4 || !WC_RESIZE(whole->rows[d], end) ||
        !WC_RESIZE(whole->origins[d], end))
      return false;
  }
  return WC_RESIZE(job->faults, whole->rows[whole->dimension].count) &&
         reserve_vertices(patch, whole);
}

void wc_patch_merge(const wc_patch *patch, wc_job *job, const wc_partition *partition,
                    wc_index index) {
  const wc_complex *mesh = &patch->mesh;
  wc_complex *whole = &job->mesh;
  for (ptrdiff_t v = 0; v < patch->vertices.count; v++) {
    const wc_index global = patch->vertices.at[v];
    if (mesh->vertices.at[v].flags & WC_RIM)
      continue;
    const wc_index link = whole->vertices.at[global].link;
    whole->sites.at[global] = mesh->sites.at[v];
    whole->vertices.at[global] = mesh->vertices.at[v];
    whole->vertices.at[global].link = link;
  }
  for (int d = 1; d <= whole->dimension; d++) {
    const wc_index first = patch_start(partition, d, index),
                   known = patch_size(partition, d, index);
    ptrdiff_t next = patch->first_new[d];
    for (ptrdiff_t e = 0; e < mesh->rows[d].count; e++) {
      const wc_index origin = mesh->origins[d].at[e];
      if (e >= known && origin == WC_NONE)
        continue;
      const ptrdiff_t global = e < known ? partition->elements[d].at[first + e] : next++;
      whole->origins[d].at[global] = origin;
      if (origin != WC_NONE)
        whole->rows[d].at[global] = renumbered(patch, d, mesh->rows[d].at[e]);
      if (d == whole->dimension)
        job->faults.at[global] = patch->faults.at[e];
    }
  }
}

void wc_patch_free(wc_patch *patch) {
  wc_complex_free(&patch->mesh);
  free(patch->vertices.at);
  free(patch->faults.at);
  *patch = (wc_patch){0};
}
