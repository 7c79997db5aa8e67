#include "mesh/submesh.h"

#include "base/random.h"

/* From the whole mesh's vertices to the part's, by open addressing. */
typedef struct numbering {
  wc_index *slots;
  int shift;
  size_t mask;
} numbering;

static wc_index *slot_of(const numbering *table, const wc_submesh *part, wc_index vertex) {
  size_t at = (uint64_t)vertex * WC_GOLDEN >> table->shift;
  while (table->slots[at] != WC_NONE && part->vertices.at[table->slots[at]] != vertex)
    at = (at + 1) & table->mask;
  return table->slots + at;
}

static bool copy_elements(wc_submesh *part, const wc_complex *whole, const numbering *table,
                          int dimension, const wc_index *elements, wc_index count) {
  wc_complex *mesh = &part->mesh;
  if (!WC_RESIZE(mesh->rows[dimension], count) || !WC_RESIZE(mesh->origins[dimension], count))
    return false;
  for (wc_index e = 0; e < count; e++) {
    mesh->rows[dimension].at[e] = whole->rows[dimension].at[elements[e]];
    mesh->origins[dimension].at[e] = whole->origins[dimension].at[elements[e]];
  }
  for (wc_index e = 0; e < count; e++)
    for (int i = 0; i <= dimension; i++) {
      wc_index *v = mesh->rows[dimension].at[e].v + i, *slot = slot_of(table, part, *v);
      if (*slot == WC_NONE) {
        if (!WC_PUSH(part->vertices, *v))
          return false;
        *slot = (wc_index)part->vertices.count - 1;
      }
      *v = *slot;
    }
  return true;
}

static bool copy_vertices(wc_submesh *part, const wc_complex *whole, const numbering *table) {
  wc_complex *mesh = &part->mesh;
  const wc_index count = (wc_index)part->vertices.count;
  if (!WC_RESIZE(mesh->sites, count) || !WC_RESIZE(mesh->vertices, count))
    return false;
  for (wc_index v = 0; v < count; v++) {
    const wc_index global = part->vertices.at[v];
    mesh->sites.at[v] = whole->sites.at[global];
    mesh->vertices.at[v] = whole->vertices.at[global];
    mesh->vertices.at[v].link = WC_NONE;
    for (wc_index l = whole->vertices.at[global].link; l != WC_NONE; l = whole->links.at[l].next) {
      const wc_index image = *slot_of(table, part, whole->links.at[l].image);
      if (image != WC_NONE && !wc_complex_link(mesh, v, image, whole->links.at[l].transform))
        return false;
    }
  }
  return true;
}

bool wc_submesh_create(wc_submesh *part, const wc_complex *whole, const wc_index *const elements[4],
                       const wc_index counts[4]) {
  const int top = part->mesh.dimension = whole->dimension;
  part->mesh.transforms = whole->transforms;
  numbering table = {.shift = 62, .mask = 3};
  for (; table.mask < (size_t)(top + 1) * counts[top]; table.shift--)
    table.mask = 2 * table.mask + 1;
  if (!(table.slots = WC_NEW(wc_index, table.mask + 1)))
    return false;
  memset(table.slots, WC_NONE, (table.mask + 1) * sizeof(wc_index));
  bool copied = true;
  for (int d = top; copied && d > 0; d--)
    copied = copy_elements(part, whole, &table, d, elements[d], counts[d]);
  copied = copied && copy_vertices(part, whole, &table);
  free(table.slots);
  return copied;
}

void wc_submesh_free(wc_submesh *part) {
  wc_complex_free(&part->mesh);
  free(part->vertices.at);
  *part = (wc_submesh){0};
}
