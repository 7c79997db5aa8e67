#include "base/random.h"
#include "geometry/barycentric.h"
#include "repair/candidates.h"
#include "tuning.h"

enum { MOST_EDGES = 64 };

typedef struct edges {
  int count;
  wc_pivot at[MOST_EDGES];
} edges;

/* Lowers a vertex's size to that of its cells, so that no collapse takes it straight back. */
static void accept_size(wc_editor *editor, wc_index vertex) {
  const wc_complex *mesh = &editor->mesh;
  const wc_batch star = cells_around(editor, vertex);
  double sum = 0;
  for (ptrdiff_t c = 0; c < star.count; c++) {
    vec x[4];
    row_positions(mesh, mesh->dimension, mesh->rows[mesh->dimension].at + star.rows[c].v[0], x);
    sum += size_of(mesh->dimension, x);
  }
  float *size = &mesh->vertices.at[vertex].size;
  *size = (float)lesser(*size, WC_PERTURBED_SIZE * sum / (double)star.count);
}

static void choose_edges(const wc_editor *editor, const wc_row *cell, double strength,
                         uint64_t *random, edges *chosen) {
  const double chance_nearby = WC_SPLIT_CHANCE_NEARBY * strength;
  for (int i = 1; i < 3; i++)
    for (int j = 0; j < i; j++)
      if (wc_random(random) < WC_SPLIT_CHANCE)
        chosen->at[chosen->count++] = (wc_pivot){2, {cell->v[i], cell->v[j]}};
  for (int i = 0; i < 3; i++) {
    const wc_batch star = cells_around(editor, cell->v[i]);
    for (ptrdiff_t c = 0; c < star.count && chosen->count + 2 < MOST_EDGES; c++) {
      if (wc_random(random) < chance_nearby)
        chosen->at[chosen->count++] = (wc_pivot){2, {cell->v[i], star.rows[c].v[1]}};
      if (wc_random(random) < chance_nearby)
        chosen->at[chosen->count++] = face_of(star.rows + c, WC_FAR_EDGE);
    }
  }
}

void wc_perturb(wc_context *context, wc_index cell, double strength, uint64_t *random) {
  wc_editor *editor = &context->editor;
  const wc_row row = editor->mesh.rows[2].at[cell];
  edges chosen = {0};
  choose_edges(editor, &row, strength, random, &chosen);
  const wc_index first_new = (wc_index)editor->mesh.vertices.count;
  const bool delaunay = wc_random_below(random, 2);
  double rise = 0;
  for (int e = 0; e < chosen.count; e++) {
    if (delaunay)
      wc_insert(context, chosen.at[e], &rise);
    else
      wc_reconnect(context, chosen.at[e], WC_SPLIT, &rise);
  }
  wc_commit(editor);
  if (wc_random(random) < strength)
    for (wc_index v = first_new; v < editor->mesh.vertices.count; v++)
      accept_size(editor, v);
}
