#include "repair/refine.h"

#include "repair/ears.h"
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

bool wc_split_ear(wc_context *context, wc_row triangle) {
  const int tip = context->editor.failed ? WC_NONE : wc_ear_corner(context, triangle.v);
  return tip != WC_NONE &&
         wc_split_edge(context, triangle.v[(tip + 1) % 3], triangle.v[(tip + 2) % 3]) != WC_NONE;
}

typedef struct long_edge {
  wc_index from, to;
  double length;
} long_edge;

typedef WC_LIST(long_edge) long_edges;

static void list_long_edges(wc_context *context, wc_index vertex, long_edges *edges) {
  wc_editor *editor = &context->editor;
  const wc_complex *mesh = &editor->mesh;
  const wc_vertex *here = mesh->vertices.at + vertex;
  const wc_batch star = cells_around(editor, vertex);
  const uint32_t mark = wc_new_marks(editor, 1);
  for (ptrdiff_t c = 0; c < star.count; c++)
    for (int i = 1; i <= mesh->dimension; i++) {
      const wc_index other = star.rows[c].v[i];
      const wc_vertex *there = mesh->vertices.at + other;
      if (editor->hubs.at[other].mark == mark || (there->flags & WC_SHRUNK && other < vertex))
        continue;
      editor->hubs.at[other].mark = mark;
      const double length = norm(sub(star.sites[vertex].x, star.sites[other].x));
      if (length > context->tuning->split_length * (here->size + there->size) / 2 &&
          !(here->flags & there->flags & WC_CLUSTER_BOUNDARY))
        editor->failed |= !WC_PUSH(*edges, (long_edge){vertex, other, length});
    }
}

static int longest_first(const void *a, const void *b) {
  const long_edge *s = a, *t = b;
  if (s->length != t->length)
    return s->length < t->length ? 1 : -1;
  return s->from != t->from ? s->from - t->from : s->to - t->to;
}

/* Splits the long edges that there are now. An edge that cannot be split yet, because its middle
 * would cross a thin wall on its way to the CAD, may be once the other side has been. The shorter
 * edges at its ends wait for it, or the tetrahedra at it would be sliced without end. */
static bool split_long_edges(wc_context *context, long_edges *edges) {
  wc_editor *editor = &context->editor;
  edges->count = 0;
  for (wc_index v = 0; v < editor->mesh.vertices.count; v++)
    if (editor->mesh.vertices.at[v].flags & WC_SHRUNK)
      list_long_edges(context, v, edges);
  uint8_t *waits = WC_NEW_ZEROED(uint8_t, editor->mesh.vertices.count);
  if ((editor->failed |= !waits))
    edges->count = 0;
  if (edges->count > 1)
    qsort(edges->at, edges->count, sizeof *edges->at, longest_first);
  bool any = false;
  for (const long_edge *e = edges->at; e < edges->at + edges->count; e++) {
    if (waits[e->from] || waits[e->to] || !are_neighbours(editor, e->from, e->to))
      continue;
    const wc_index apex = wc_split_edge(context, e->from, e->to);
    if (apex != WC_NONE) {
      editor->mesh.vertices.at[apex].flags |= WC_SHRUNK;
      any = true;
    } else {
      waits[e->from] = waits[e->to] = editor->mesh.dimension == 3;
    }
  }
  free(waits);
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
