/* Refinement to a size field. Some places have no solution at the input's size: a short feature
 * needs cells that grade down to it, and a thin one cells of its width. */
#include "geometry/barycentric.h"
#include "repair/moves.h"
#include "tuning.h"

/* Bounds the neighbours' sizes by the vertex's, and queues those that shrink. */
static void spread_size(wc_editor *editor, wc_index vertex, wc_indices *queue) {
  const wc_complex *mesh = &editor->mesh;
  const wc_batch star = cells_around(editor, vertex);
  for (ptrdiff_t c = 0; c < star.count; c++)
    for (int i = 1; i <= mesh->dimension; i++) {
      const wc_index other = star.rows[c].v[i];
      const double length = norm(sub(star.sites[vertex].x, star.sites[other].x));
      const float bound = (float)(mesh->vertices.at[vertex].size +
                                  WC_PARAMETERS[mesh->dimension].gradation * length);
      if (bound < mesh->vertices.at[other].size) {
        mesh->vertices.at[other].size = bound;
        editor->failed |= !WC_PUSH(*queue, other);
      }
    }
}

typedef struct long_edge {
  wc_index from, to;
  double length;
} long_edge;

typedef WC_LIST(long_edge) long_edges;

static void list_long_edges(wc_editor *editor, wc_index vertex, long_edges *edges) {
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
      if (length > WC_SPLIT_LENGTH * (here->size + there->size) / 2 &&
          !(here->flags & there->flags & WC_PATCH_BOUNDARY))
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
  for (wc_index v = 0; v < editor->mesh.vertices.count; v++) {
    editor->mesh.vertices.at[v].flags &= ~WC_UNSPLIT;
    if (editor->mesh.vertices.at[v].flags & WC_SHRUNK)
      list_long_edges(editor, v, edges);
  }
  if (edges->count > 1)
    qsort(edges->at, edges->count, sizeof *edges->at, longest_first);
  bool any = false;
  for (const long_edge *e = edges->at; e < edges->at + edges->count; e++) {
    if ((editor->mesh.vertices.at[e->from].flags | editor->mesh.vertices.at[e->to].flags) &
            WC_UNSPLIT ||
        !are_neighbours(editor, e->from, e->to))
      continue;
    const wc_index apex = wc_insert_and_snap(context, (wc_pivot){2, {e->from, e->to}});
    wc_commit(editor);
    if (count_attempt(context, apex != WC_NONE)) {
      editor->mesh.vertices.at[apex].flags |= WC_SHRUNK;
      any = true;
    } else if (editor->mesh.dimension == 3) {
      editor->mesh.vertices.at[e->from].flags |= WC_UNSPLIT;
      editor->mesh.vertices.at[e->to].flags |= WC_UNSPLIT;
    }
  }
  return any;
}

bool wc_refine_to_size(wc_context *context) {
  wc_complex *mesh = &context->editor.mesh;
  long_edges edges = {0};
  int sweeps = 0;
  while (sweeps < WC_REFINING_SWEEPS && split_long_edges(context, &edges))
    sweeps++;
  free(edges.at);
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~(WC_SHRUNK | WC_UNSPLIT);
  return sweeps > 0;
}

void wc_refine_to_thickness(wc_context *context, wc_index cell, double factor) {
  wc_editor *editor = &context->editor;
  const wc_complex *mesh = &editor->mesh;
  wc_indices queue = {0};
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  vec x[3];
  row_positions(mesh, 2, row, x);
  for (int i = 0; i <= mesh->dimension; i++) {
    wc_vertex *vertex = mesh->vertices.at + row->v[i];
    if (vertex->flags & WC_TIP)
      continue;
    vertex->size = (float)lesser(vertex->size, factor * least_height(2, x));
    editor->failed |= !WC_PUSH(queue, row->v[i]);
  }
  for (ptrdiff_t i = 0; i < queue.count; i++) {
    if (cells_around(editor, queue.at[i]).count > WC_CROWDED)
      continue;
    mesh->vertices.at[queue.at[i]].flags |= WC_SHRUNK;
    spread_size(editor, queue.at[i], &queue);
  }
  free(queue.at);
  wc_refine_to_size(context);
}

void wc_split_longest(wc_context *context, const wc_indices *cells, double count) {
  wc_editor *editor = &context->editor;
  const wc_complex *mesh = &editor->mesh;
  const double enough = lesser(editor->cell_count + count, context->most_cells);
  for (int step = 0; step <= WC_SPLITTING_STEPS; step++) {
    const double least = WC_LONG_EDGE - step * (WC_LONG_EDGE - WC_USUAL_EDGE) / WC_SPLITTING_STEPS;
    for (ptrdiff_t i = 0; i < cells->count && editor->cell_count < enough; i++) {
      if (mesh->origins[mesh->dimension].at[cells->at[i]] == WC_NONE)
        continue;
      const wc_pivot edge = wc_longest_edge(mesh, mesh->rows[mesh->dimension].at + cells->at[i]);
      const double size =
          lesser(mesh->vertices.at[edge.v[0]].size, mesh->vertices.at[edge.v[1]].size);
      double rise = 0;
      if (norm(sub(mesh->sites.at[edge.v[0]].x, mesh->sites.at[edge.v[1]].x)) > least * size)
        count_attempt(context, wc_insert(context, edge, &rise) != WC_NONE);
      wc_commit(editor);
    }
  }
}
