/* Refinement to a size field. Some places have no solution at the input's size: a short feature
 * needs cells that grade down to it, and a thin one cells of its width. */
#include "geometry/barycentric.h"
#include "repair/moves.h"
#include "tuning.h"

/* The shortest edge of a tetrahedron, or the least height of a triangle, as a size. */
static double fine_size(const wc_complex *mesh, const wc_row *cell) {
  vec x[4];
  row_positions(mesh, mesh->dimension, cell, x);
  double shortest = INFINITY;
  for (int i = 1; i <= mesh->dimension; i++)
    for (int j = 0; j < i; j++)
      shortest = lesser(shortest, norm(sub(x[i], x[j])));
  return mesh->dimension == 3 ? shortest : norm(direction_of(2, x)) / sqrt(longest_edge2(2, x));
}

/* Bounds the neighbours' sizes by the vertex's, and queues those that shrink. */
static void spread_size(wc_editor *editor, wc_index vertex, wc_indices *queue) {
  const wc_complex *mesh = &editor->mesh;
  const wc_batch star = cells_around(editor, vertex);
  for (ptrdiff_t c = 0; c < star.count; c++)
    for (int i = 1; i <= mesh->dimension; i++) {
      const wc_index other = star.rows[c].v[i];
      const double length = norm(sub(star.sites[vertex].x, star.sites[other].x));
      const float bound = (float)(mesh->vertices.at[vertex].size + WC_GRADATION * length);
      if (bound < mesh->vertices.at[other].size) {
        mesh->vertices.at[other].size = bound;
        editor->failed |= !WC_PUSH(*queue, other);
      }
    }
}

/* Splitting at the tip of a wedge would only make a smaller wedge. */
static bool find_long_edge(const wc_editor *editor, wc_index vertex, wc_pivot *edge) {
  const wc_complex *mesh = &editor->mesh;
  const wc_vertex *here = mesh->vertices.at + vertex;
  const wc_batch star = cells_around(editor, vertex);
  double longest = 0;
  for (ptrdiff_t c = 0; c < star.count; c++)
    for (int i = 1; i <= mesh->dimension; i++) {
      const wc_vertex *there = mesh->vertices.at + star.rows[c].v[i];
      const double length = norm(sub(star.sites[vertex].x, star.sites[star.rows[c].v[i]].x));
      const bool is_tip_side =
          (here->flags | there->flags) & WC_TIP && here->dimension < 2 && there->dimension < 2;
      if (length > longest && length > WC_SPLIT_LENGTH * (here->size + there->size) / 2 &&
          !(here->flags & there->flags & WC_RIM) && !is_tip_side) {
        longest = length;
        *edge = (wc_pivot){2, {vertex, star.rows[c].v[i]}};
      }
    }
  return longest > 0;
}

void wc_refine(wc_workpiece *piece, const wc_indices *cells, double factor, bool to_features,
               wc_index most_cells) {
  wc_editor *editor = &piece->editor;
  const wc_complex *mesh = &editor->mesh;
  const int top = mesh->dimension;
  wc_indices queue = {0};
  const uint32_t mark = wc_new_marks(editor, 1);
  for (ptrdiff_t c = 0; c < cells->count; c++) {
    const wc_row *row = mesh->rows[top].at + cells->at[c];
    for (int i = 0; i <= top; i++) {
      wc_vertex *vertex = mesh->vertices.at + row->v[i];
      if (editor->hubs.at[row->v[i]].mark == mark || vertex->flags & WC_TIP)
        continue;
      editor->hubs.at[row->v[i]].mark = mark;
      vertex->size = (float)(to_features ? lesser(vertex->size, factor * fine_size(mesh, row))
                                         : factor * vertex->size);
      editor->failed |= !WC_PUSH(queue, row->v[i]);
    }
  }
  for (ptrdiff_t i = 0;
       i < queue.count && i < most_cells * WC_REFINING_STEPS && editor->cell_count < most_cells;
       i++) {
    const wc_index vertex = queue.at[i];
    wc_pivot edge;
    double rise = 0;
    if (cells_around(editor, vertex).count > WC_CROWDED)
      continue;
    wc_reset_weights(editor, vertex);
    spread_size(editor, vertex, &queue);
    const wc_index apex =
        find_long_edge(editor, vertex, &edge) ? wc_insert(piece, edge, &rise) : WC_NONE;
    wc_commit(editor);
    if (apex != WC_NONE)
      editor->failed |= !WC_PUSH(queue, vertex) || !WC_PUSH(queue, apex);
  }
  free(queue.at);
}
