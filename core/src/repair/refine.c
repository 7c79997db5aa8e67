#include "repair/refine.h"

#include "repair/insert.h"
#include "repair/snap.h"

wc_index wc_split_edge(wc_context *context, wc_index from, wc_index to) {
  if (context->editor.failed || !are_neighbours(&context->editor, from, to))
    return WC_NONE;
  const wc_index apex = wc_insert_and_snap(context, (wc_pivot){2, {from, to}});
  wc_commit(&context->editor);
  count_attempt(context, apex != WC_NONE);
  return apex;
}

typedef struct long_edge {
  wc_index from, to;
  double length;
} long_edge;

typedef WC_LIST(long_edge) long_edges;

/* Its ends ascend, so that all of its cells list it alike. */
static long_edge measured_edge(const wc_complex *mesh, wc_index a, wc_index b) {
  return (long_edge){a < b ? a : b, a < b ? b : a, distance_between(mesh, a, b)};
}

/* Lists one edge of a cell that has any too long for a size that has shrunk. With longest_first it
 * is the cell's longest, as in Rivara's bisection, and a cell whose longest cannot be split stays
 * whole. Splitting only the shorter edges would slice a stretched tetrahedron without end. */
static bool list_long_edge(const wc_context *context, const wc_row *cell, long_edges *edges) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_tuning *tuning = context->tuning;
  long_edge chosen = {0};
  for (const wc_index *a = cell->v + 1; a <= cell->v + mesh->dimension; a++)
    for (const wc_index *b = cell->v; b < a; b++) {
      const wc_vertex *here = mesh->vertices.at + *a, *there = mesh->vertices.at + *b;
      const long_edge edge = measured_edge(mesh, *a, *b);
      if (edge.length > chosen.length && (here->flags | there->flags) & WC_SHRUNK &&
          edge.length > tuning->split_length * (here->size + there->size) / 2)
        chosen = edge;
    }
  if (chosen.length == 0)
    return true;
  if (tuning->longest_first) {
    const wc_row longest = longest_edge(mesh, mesh->dimension, cell);
    chosen = measured_edge(mesh, longest.v[0], longest.v[1]);
  }
  return WC_PUSH(*edges, chosen);
}

static int longest_first(const void *a, const void *b) {
  const long_edge *s = a, *t = b;
  if (s->length != t->length)
    return s->length < t->length ? 1 : -1;
  return s->from != t->from ? s->from - t->from : s->to - t->to;
}

/* Splits the long edges that there are now. One that cannot be split yet, because its middle would
 * cross a thin wall on its way to the CAD, may be once the other side has been. */
static bool split_long_edges(wc_context *context, long_edges *edges) {
  wc_editor *editor = &context->editor;
  const wc_complex *mesh = &editor->mesh;
  const int top = mesh->dimension;
  edges->count = 0;
  for (wc_index c = 0; c < mesh->rows[top].count; c++)
    if (mesh->origins[top].at[c] != WC_NONE &&
        row_flags(mesh, top, mesh->rows[top].at + c) & WC_SHRUNK)
      editor->failed |= !list_long_edge(context, mesh->rows[top].at + c, edges);
  if (edges->count > 1)
    qsort(edges->at, edges->count, sizeof *edges->at, longest_first);
  bool any = false;
  for (const long_edge *e = edges->at; e < edges->at + edges->count; e++) {
    const bool is_repeat = e > edges->at && longest_first(e - 1, e) == 0;
    const wc_index apex = is_repeat ? WC_NONE : wc_split_edge(context, e->from, e->to);
    if (apex != WC_NONE) {
      editor->mesh.vertices.at[apex].flags |= WC_SHRUNK;
      any = true;
    }
  }
  return any;
}

void wc_refine_to_size(wc_context *context) {
  wc_complex *mesh = &context->editor.mesh;
  long_edges edges = {0};
  int sweeps = 0;
  while (sweeps < WC_REFINING_SWEEPS && split_long_edges(context, &edges))
    sweeps++;
  free(edges.at);
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~WC_SHRUNK;
}
