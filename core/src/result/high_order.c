/* Turns the result of a linear mesh into that of the high-order mesh which it stood for. */
#include "base/error.h"
#include "mesh/input.h"
#include "result/codes.h"
#include "result/folds.h"
#include "result/output.h"

#include <stdio.h>

/* A point that moved or is new, and its place in the input. */
typedef struct move {
  wc_index point, cell, code_source;
  double weights[4];
} move;

typedef struct writer {
  wc_output *out;
  const wc_high_order *elements;
  wc_nodes nodes;
  wc_index *rank_of_point, *rank_of_node; /* in the new list of points, or WC_NONE */
  WC_LIST(double) points;
  wc_indices point_source;
  WC_LIST(move) moves;
  wc_codes codes;
  wc_index *code_source_of; /* for each corner of the result, in the sorted mesh's numbers */
} writer;

static bool add_point(writer *w, vec x, wc_index source, wc_index *rank) {
  *rank = (wc_index)w->point_source.count;
  return WC_PUSH(w->points, x.x) && WC_PUSH(w->points, x.y) && WC_PUSH(w->points, x.z) &&
         WC_PUSH(w->point_source, source);
}

/* The search has passed the input's nodes through. Those that no element has now go, unless the
 * caller flagged them. */
static bool list_points(writer *w) {
  const wc_output *out = w->out;
  const wc_node *nodes = w->nodes.all.at;
  w->rank_of_point = WC_NEW(wc_index, out->point_source.count);
  w->rank_of_node = WC_NEW(wc_index, w->nodes.all.count);
  bool listed = w->rank_of_point && w->rank_of_node;
  for (wc_index p = 0; listed && p < out->point_source.count; p++) {
    const wc_index source = out->point_source.at[p];
    const bool is_node = source != WC_NONE && w->elements->is_node[source];
    const wc_index node = is_node ? w->nodes.index_of[source] : WC_NONE;
    if (node != WC_NONE && nodes[node].element != WC_NONE)
      listed = add_point(w, nodes[node].x, source, w->rank_of_node + node);
    else if (!is_node || input_point_flags(&w->elements->mesh, source))
      listed = add_point(w, vec_at(out->points.at, p), source, w->rank_of_point + p);
  }
  for (wc_index node = 0; listed && node < w->nodes.all.count; node++)
    if (nodes[node].source == WC_NONE)
      listed = add_point(w, nodes[node].x, WC_NONE, w->rank_of_node + node);
  return listed;
}

static bool find_corner_codes(writer *w) {
  const wc_output *out = w->out;
  wc_index *sorted_point = WC_NEW(wc_index, out->order.given.point_count);
  w->code_source_of = WC_NEW_ZEROED(wc_index, out->point_source.count);
  const bool ready = wc_codes_create(&w->codes, &out->domain) && sorted_point && w->code_source_of;
  for (wc_index p = 0; ready && p < out->order.given.point_count; p++)
    sorted_point[out->order.given_point[p]] = p;
  for (ptrdiff_t p = 0; ready && p < out->point_source.count; p++)
    if (out->point_source.at[p] != WC_NONE)
      w->code_source_of[p] = sorted_point[out->point_source.at[p]];
  for (ptrdiff_t i = 0; ready && i < out->moved_points.count; i++)
    w->code_source_of[out->moved_points.at[i]] = sorted_point[out->moved_codes.at[i]];
  free(sorted_point);
  return ready;
}

/* On a feature, it is that of the corner around the node whose own feature has most dimensions. */
static wc_index new_node_code_source(writer *w, const wc_node *node, const move *m) {
  const wc_order *order = &w->out->order;
  wc_index source = w->code_source_of[node->key.points[0]];
  for (int i = 1; i < 4 && node->key.weights[i] > 0; i++) {
    const wc_index other = w->code_source_of[node->key.points[i]];
    source = w->codes.dimension_of[other] > w->codes.dimension_of[source] ? other : source;
  }
  if (!node->is_on_feature)
    source = wc_code_source(&w->codes, order->dimension, order->sorted_cell[m->cell], m->weights);
  return source == WC_NONE ? WC_NONE : order->given_point[source];
}

/* A line or triangle may have a node that no cell has. The cells at its first corner are near. */
static bool list_moves(writer *w) {
  const wc_output *out = w->out;
  const int top = w->elements->dimension;
  wc_index *cell_at = WC_NEW_ZEROED(wc_index, out->point_source.count);
  bool listed = cell_at;
  for (ptrdiff_t i = 0; listed && i < out->corners[top].count; i++)
    cell_at[out->corners[top].at[i]] = (wc_index)(i / (top + 1));
  for (ptrdiff_t i = 0; listed && i < out->moved_points.count; i++) {
    move m = {w->rank_of_point[out->moved_points.at[i]],
              out->moved_cells.at[i],
              out->moved_codes.at[i],
              {0}};
    memcpy(m.weights, out->moved_weights.at + 4 * i, sizeof m.weights);
    wc_refine_place(out, top, m.cell, vec_at(w->points.at, m.point), m.weights);
    listed = WC_PUSH(w->moves, m);
  }
  for (wc_index n = 0; listed && n < w->nodes.all.count; n++) {
    const wc_node *node = w->nodes.all.at + n;
    if (node->element == WC_NONE || node->is_as_it_was)
      continue;
    move m = {.point = w->rank_of_node[n]};
    (void)wc_result_locate(&out->result, top,
                           node->dimension == top ? node->element : cell_at[node->key.points[0]],
                           w->points.at + 3 * (ptrdiff_t)m.point, &m.cell, m.weights, NULL);
    m.code_source = node->source != WC_NONE ? node->source : new_node_code_source(w, node, &m);
    listed = m.code_source != WC_NONE && WC_PUSH(w->moves, m);
  }
  free(cell_at);
  return listed;
}

static int by_point(const void *a, const void *b) {
  return ((const move *)a)->point - ((const move *)b)->point;
}

static bool write_points(writer *w) {
  wc_output *out = w->out;
  const ptrdiff_t count = w->moves.count;
  if (!WC_ASSIGN(out->points, w->points) || !WC_ASSIGN(out->point_source, w->point_source) ||
      !WC_RESIZE(out->moved_points, count) || !WC_RESIZE(out->moved_cells, count) ||
      !WC_RESIZE(out->moved_codes, count) || !WC_RESIZE(out->moved_weights, 4 * count))
    return false;
  if (count > 1)
    qsort(w->moves.at, count, sizeof(move), by_point);
  for (ptrdiff_t i = 0; i < count; i++) {
    out->moved_points.at[i] = w->moves.at[i].point;
    out->moved_cells.at[i] = w->moves.at[i].cell;
    out->moved_codes.at[i] = w->moves.at[i].code_source;
    memcpy(out->moved_weights.at + 4 * i, w->moves.at[i].weights, 4 * sizeof(double));
  }
  return true;
}

/* Without the elements that the input did not have. */
static bool write_level(writer *w, int d) {
  wc_output *out = w->out;
  const wc_mesh *given = &w->elements->mesh;
  const ptrdiff_t count = out->sources[d].count;
  out->sources[d].count = out->corners[d].count = out->labels[d].count = 0;
  for (ptrdiff_t e = 0; e < count; e++) {
    const wc_index source = out->sources[d].at[e];
    if (source >= given->element_count[d])
      continue;
    out->sources[d].at[out->sources[d].count++] = source;
    for (int i = 0; i <= d; i++)
      out->corners[d].at[out->corners[d].count++] =
          w->rank_of_point[out->corners[d].at[(d + 1) * e + i]];
    if ((given->labels[d] && !WC_PUSH(out->labels[d], given->labels[d][source])) ||
        (given->layout_of[d] && !WC_PUSH(out->layout_of[d], given->layout_of[d][source])))
      return false;
  }
  for (ptrdiff_t i = 0; i < w->nodes.of_elements[d].count; i++)
    if (!WC_PUSH(out->nodes[d], w->rank_of_node[w->nodes.of_elements[d].at[i]]))
      return false;
  return true;
}

static bool write_links(writer *w) {
  wc_indices *links = &w->out->links;
  for (ptrdiff_t i = 0; i < links->count; i++)
    links->at[i] = i % 3 < 2 ? w->rank_of_point[links->at[i]] : links->at[i];
  const wc_indices *more = &w->nodes.links;
  for (ptrdiff_t i = 0; i < more->count; i++)
    if (!WC_PUSH(*links, i % 3 < 2 ? w->rank_of_node[more->at[i]] : more->at[i]))
      return false;
  return true;
}

static bool show_nodes(wc_output *out) {
  const wc_high_order *h = &out->linear->elements;
  for (const wc_basis *b = h->bases.at; b < h->bases.at + h->bases.count; b++)
    if (!WC_PUSH(out->layouts, (wc_node_layout){b->dimension, b->count - b->dimension - 1,
                                                b->places[b->dimension + 1]}))
      return false;
  wc_show_arrays(out);
  out->mesh.coordinate_system = h->mesh.coordinate_system;
  out->mesh.layout_count = (int)out->layouts.count;
  out->mesh.layouts = out->layouts.at;
  for (int d = 0; d < 4; d++) {
    out->mesh.labels[d] = h->mesh.labels[d] ? out->labels[d].at : NULL;
    out->mesh.layout_of[d] = out->layout_of[d].at;
    out->mesh.nodes[d] = out->nodes[d].at;
  }
  return true;
}

static void report_flattening(const writer *w) {
  wc_output *out = w->out;
  for (ptrdiff_t n = 0; n < w->nodes.all.count; n++)
    out->result.flattened_nodes +=
        w->nodes.all.at[n].flattenings > 0 && w->nodes.all.at[n].is_on_feature;
  const size_t length = strlen(out->report);
  if (out->result.flattened_nodes > 0)
    (void)snprintf(out->report + length, sizeof out->report - length,
                   "\n%lld high-order nodes were drawn off the geometry, so that no cell folds. A "
                   "finer mesh there would avoid it.",
                   (long long)out->result.flattened_nodes);
}

static bool write_all(writer *w) {
  bool written =
      list_points(w) && find_corner_codes(w) && list_moves(w) && write_points(w) && write_links(w);
  for (int d = 0; d < 4; d++)
    written = written && write_level(w, d);
  report_flattening(w);
  return written && show_nodes(w->out);
}

wc_status wc_restore_high_order(wc_output *out, wc_error *error) {
  writer w = {.out = out,
              .elements = &out->linear->elements,
              .nodes = {.linear = out->linear, .result = &out->result}};
  wc_status status =
      wc_place_nodes(&w.nodes) ? wc_unfold_cells(&w.nodes, error) : wc_out_of_memory(error);
  if (!status && !write_all(&w))
    status = wc_out_of_memory(error);
  wc_nodes_free(&w.nodes);
  wc_codes_free(&w.codes);
  free(w.code_source_of);
  free(w.rank_of_point);
  free(w.rank_of_node);
  free(w.points.at);
  free(w.point_source.at);
  free(w.moves.at);
  return status;
}
