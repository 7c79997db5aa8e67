#include "result/folds.h"

#include "base/error.h"
#include "geometry/barycentric.h"
#include "mesh/input.h"
#include "tolerances.h"

/* For each sample and direction, the slope of each node's shape function. */
typedef WC_LIST(double) slopes;

typedef struct mender {
  wc_nodes *nodes;
  int top;
  slopes *sampled;    /* by layout */
  wc_indices open;    /* cells that may be folded */
  int64_t *first_use; /* for each node, in the next; null until a cell is found folded */
  wc_index *uses;     /* the cells that have it */
  wc_indices held;    /* the cells that a bend must not fold */
} mender;

static bool sample_slopes(slopes *s, const wc_basis *basis) {
  const int d = basis->dimension;
  const int steps =
      (int)lesser(WC_MOST_SAMPLES, greater(WC_FEWEST_SAMPLES, 2 * d * (basis->degree - 1)));
  for (int k = 0; k <= (d == 3 ? steps : 0); k++)
    for (int j = 0; j + k <= steps; j++)
      for (int i = 0; i + j + k <= steps; i++) {
        const double step = 1.0 / steps,
                     place[4] = {(steps - i - j - k) * step, i * step, j * step, k * step};
        for (int to = 1; to <= d; to++) {
          const ptrdiff_t first = s->count;
          if (!WC_RESIZE(*s, first + basis->count))
            return false;
          wc_basis_slopes(basis, place, 0, to, s->at + first);
        }
      }
  return true;
}

static int count_nodes(const mender *m, wc_index cell) {
  return (int)(m->nodes->first[m->top].at[cell + 1] - m->nodes->first[m->top].at[cell]);
}

static wc_node *nth_node(const mender *m, wc_index cell, int k) {
  return m->nodes->all.at + nodes_in_result(m->nodes, m->top, cell)[k];
}

static vec bulge_of(const wc_node *node) {
  return sub(node->x, node->straight);
}

/* Sets the cell's corners, and returns the length under which a bulge is only rounding. */
static double read_corners(const mender *m, wc_index cell, vec x[4]) {
  const wc_mesh *mesh = m->nodes->result->mesh;
  for (int i = 0; i <= m->top; i++)
    x[i] = vec_at(mesh->points, input_corners(mesh, m->top, cell)[i]);
  return WC_INSIDE * sqrt(longest_edge2(m->top, x));
}

static bool is_folded(const mender *m, wc_index cell) {
  const int count = count_nodes(m, cell);
  vec x[4] = {{0}}, bulges[WC_MAX_NODES];
  const double rounding = read_corners(m, cell, x);
  bool is_straight = true;
  for (int k = 0; k < count; k++)
    is_straight &= norm(bulges[k] = bulge_of(nth_node(m, cell, k))) <= rounding;
  if (is_straight)
    return false;
  const vec normal = direction_of(2, x), third = m->top == 3 ? sub(x[3], x[0]) : normal;
  const slopes *s =
      m->sampled + (basis_in_result(m->nodes, m->top, cell) - m->nodes->linear->elements.bases.at);
  for (const double *slope = s->at; slope < s->at + s->count;) {
    vec tangents[3] = {sub(x[1], x[0]), sub(x[2], x[0]), third};
    for (int i = 0; i < m->top; i++) {
      slope += m->top + 1;
      for (int k = 0; k < count; k++)
        tangents[i] = add_scaled(tangents[i], *slope++, bulges[k]);
    }
    if (dot(cross(tangents[0], tangents[1]), tangents[2]) / dot(normal, third) < WC_LEAST_JACOBIAN)
      return true;
  }
  return false;
}

static bool has_changed(const mender *m, wc_index cell) {
  for (int k = 0; k < count_nodes(m, cell); k++)
    if (!nth_node(m, cell, k)->is_as_it_was)
      return true;
  const wc_result *result = m->nodes->result;
  const wc_index *before =
      input_corners(&m->nodes->linear->mesh, m->top, result->element_source[m->top][cell]);
  for (int i = 0; i <= m->top; i++)
    if (result->point_source[input_corners(result->mesh, m->top, cell)[i]] != before[i])
      return true;
  return false;
}

static bool find_folded(mender *m) {
  const wc_high_order *h = &m->nodes->linear->elements;
  bool found = (m->sampled = WC_NEW_ZEROED(slopes, h->bases.count));
  for (ptrdiff_t i = 0; found && i < h->bases.count; i++)
    found = h->bases.at[i].dimension != m->top || sample_slopes(m->sampled + i, h->bases.at + i);
  for (wc_index cell = 0; found && cell < m->nodes->result->mesh->element_count[m->top]; cell++)
    if (has_changed(m, cell) && is_folded(m, cell))
      found = WC_PUSH(m->open, cell);
  return found;
}

static bool index_uses(mender *m) {
  const wc_indices *listed = m->nodes->of_elements + m->top;
  m->first_use = WC_NEW_ZEROED(int64_t, m->nodes->all.count + 2);
  m->uses = WC_NEW(wc_index, listed->count);
  if (!m->first_use || !m->uses)
    return false;
  for (ptrdiff_t i = 0; i < listed->count; i++)
    m->first_use[listed->at[i] + 2]++;
  for (ptrdiff_t node = 0; node < m->nodes->all.count; node++)
    m->first_use[node + 2] += m->first_use[node + 1];
  for (wc_index cell = 0; cell < m->nodes->result->mesh->element_count[m->top]; cell++)
    for (int k = 0; k < count_nodes(m, cell); k++)
      m->uses[m->first_use[nodes_in_result(m->nodes, m->top, cell)[k] + 1]++] = cell;
  return true;
}

static bool list_uses(const mender *m, const wc_node *node, bool only_valid, wc_indices *cells) {
  const int64_t *first = m->first_use + (node - m->nodes->all.at);
  for (int64_t use = first[0]; use < first[1]; use++)
    if (!(only_valid && is_folded(m, m->uses[use])) && !WC_PUSH(*cells, m->uses[use]))
      return false;
  return true;
}

static bool is_free(const wc_node *node) {
  return !node->is_on_feature && !node->is_shared && node->flattenings == 0;
}

static bool is_any_folded(const mender *m, const wc_indices *cells) {
  for (ptrdiff_t i = 0; i < cells->count; i++)
    if (is_folded(m, cells->at[i]))
      return true;
  return false;
}

/* Pushes the cell's free nodes the way that its side bulges, if no cell is the worse for it. False
 * when memory runs out. */
static bool bend(mender *m, wc_index cell) {
  const int count = count_nodes(m, cell);
  vec bulge = {0, 0, 0}, starts[WC_MAX_NODES];
  m->held.count = 0;
  bool listed = WC_PUSH(m->held, cell);
  for (int k = 0; k < count; k++) {
    const wc_node *node = nth_node(m, cell, k);
    starts[k] = node->x;
    if (is_free(node))
      listed = listed && list_uses(m, node, true, &m->held);
    else if (norm2(bulge_of(node)) > norm2(bulge))
      bulge = bulge_of(node);
  }
  bool is_mended = false;
  for (int step = 1; listed && !is_mended && step <= WC_BENDING_STEPS; step++) {
    for (int k = 0; k < count; k++)
      if (is_free(nth_node(m, cell, k)))
        nth_node(m, cell, k)->x = add_scaled(starts[k], (double)step / WC_BENDING_STEPS, bulge);
    is_mended = !is_any_folded(m, &m->held);
  }
  for (int k = 0; k < count; k++) {
    wc_node *node = nth_node(m, cell, k);
    node->x = is_mended ? node->x : starts[k];
    node->is_as_it_was &= vec_equal(node->x, starts[k]);
  }
  return listed;
}

static bool may_flatten(const mender *m, const wc_node *node) {
  bool may = node->flattenings <= WC_FLATTENING_STEPS;
  const wc_node *copy = node;
  do
    may &= !copy->is_shared;
  while ((copy = m->nodes->all.at + copy->next_copy) != node);
  return may;
}

static wc_status flatten(mender *m, wc_index cell, wc_error *error) {
  vec x[4];
  const double rounding = read_corners(m, cell, x);
  bool any = false;
  for (int k = 0; k < count_nodes(m, cell); k++) {
    wc_node *const node = nth_node(m, cell, k), *copy = node;
    if (norm(bulge_of(node)) <= rounding || !may_flatten(m, node))
      continue;
    any = true;
    do {
      copy->x = add_scaled(copy->straight, copy->flattenings++ < WC_FLATTENING_STEPS ? 0.5 : 0,
                           bulge_of(copy));
      copy->is_as_it_was = false;
      if (!list_uses(m, copy, false, &m->open))
        return wc_out_of_memory(error);
    } while ((copy = m->nodes->all.at + copy->next_copy) != node);
  }
  const wc_index source = m->nodes->result->element_source[m->top][cell];
  return any ? WC_OK
             : wc_fail(error, WC_ERROR_MESH,
                       "a curved cell in place of %s %lld folds over beside points that must stay; "
                       "KeepBoundary or a finer mesh may help",
                       wc_element_noun(m->top),
                       wc_element_id(&m->nodes->linear->mesh, m->top, source));
}

static wc_status mend(mender *m, wc_error *error) {
  if (!find_folded(m) || (m->open.count > 0 && !index_uses(m)))
    return wc_out_of_memory(error);
  wc_status status = WC_OK;
  while (!status && m->open.count > 0) {
    const wc_index cell = m->open.at[--m->open.count];
    if (is_folded(m, cell) && !bend(m, cell))
      return wc_out_of_memory(error);
    if (is_folded(m, cell))
      status = flatten(m, cell, error);
  }
  return status;
}

wc_status wc_unfold_cells(wc_nodes *nodes, wc_error *error) {
  mender m = {.nodes = nodes, .top = nodes->linear->elements.dimension};
  const wc_status status = mend(&m, error);
  for (ptrdiff_t i = 0; m.sampled && i < nodes->linear->elements.bases.count; i++)
    free(m.sampled[i].at);
  free(m.sampled);
  free(m.open.at);
  free(m.first_use);
  free(m.uses);
  free(m.held.at);
  return status;
}
