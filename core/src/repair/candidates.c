#include "repair/candidates.h"

#include "base/random.h"
#include "geometry/barycentric.h"
#include "tuning.h"

static void propose(wc_shortlist *list, wc_candidate next) {
  if (!(next.rise < list->limit))
    return;
  if (list->noise > 0)
    next.rise += list->noise * wc_random(list->random);
  int i = list->count;
  for (; i > 0 && list->at[i - 1].rise > next.rise; i--)
    list->at[i] = list->at[i - 1];
  list->at[i] = next;
  list->count += list->count < list->capacity;
}

/* Whether a collapse would leave cells much larger than the size there. */
static bool coarsens_too_far(const wc_complex *mesh, const wc_cavity *cavity) {
  const int top = mesh->dimension;
  const wc_elements *old = cavity->old + top;
  double sum = 0;
  for (int e = 0; e < old->count; e++) {
    vec x[4];
    row_positions(mesh, top, old->rows + e, x);
    sum += content_of(top, x);
  }
  const double size = WC_PARAMETERS[top].coarsest * mesh->vertices.at[cavity->pivot.v[0]].size;
  return sum > old->count * size * size * (top == 3 ? size : 1);
}

void wc_propose_cones(wc_context *context, wc_shortlist *list, wc_pivot pivot,
                      const wc_row *among) {
  wc_editor *editor = &context->editor;
  const int top = editor->mesh.dimension;
  wc_cavity cavity;
  wc_index apexes[WC_LARGEST_CAVITY];
  if (!wc_cavity_open(&cavity, editor, pivot) ||
      (pivot.count == 1 && !list->ignores_size && coarsens_too_far(&editor->mesh, &cavity)))
    return;
  if (pivot.count == 2 && cavity.carrier == 3 &&
      cavity.old[3].count > WC_LARGEST_RING + list->is_wide)
    return;
  const int count = wc_cavity_apexes(&cavity, editor, apexes);
  const double before = count ? wc_energy(context, batch_of_elements(editor, cavity.old + top)) : 0;
  for (const wc_index *apex = apexes; apex < apexes + count; apex++) {
    if ((among && !row_has(among, *apex)) || !wc_cavity_cone(&cavity, top, *apex))
      continue;
    const double after = wc_energy(context, batch_of_elements(editor, cavity.fresh + top));
    propose(list, (wc_candidate){pivot, *apex,
                                 after - before -
                                     context->cell_credit *
                                         (cavity.fresh[top].count - cavity.old[top].count)});
  }
}

void wc_propose_flips(wc_context *context, wc_shortlist *list, const wc_row *cell) {
  const unsigned whole = (2U << context->editor.mesh.dimension) - 1;
  for (unsigned subset = 1; subset < whole; subset++)
    if (subset & (subset - 1))
      wc_propose_cones(context, list, face_of(cell, subset), NULL);
}

static void propose_insertion(wc_context *context, wc_shortlist *list, wc_pivot pivot) {
  const wc_moment before = wc_now(&context->editor);
  double rise = 0;
  context->defers_envelope = true;
  if (wc_insert(context, pivot, &rise) != WC_NONE)
    propose(list, (wc_candidate){pivot, WC_NONE, WC_INSERTION_SHARE * rise});
  context->defers_envelope = false;
  wc_roll_back(&context->editor, before);
}

wc_pivot wc_longest_edge(const wc_complex *mesh, const wc_row *cell) {
  wc_pivot edge = {2, {cell->v[0], cell->v[1]}};
  double longest = 0;
  for (int i = 1; i <= mesh->dimension; i++)
    for (int j = 0; j < i; j++) {
      const double length = norm2(sub(mesh->sites.at[cell->v[i]].x, mesh->sites.at[cell->v[j]].x));
      if (length > longest)
        edge = (wc_pivot){2, {cell->v[i], cell->v[j]}};
      longest = greater(longest, length);
    }
  return edge;
}

/* The face of a tetrahedron that its circumcenter lies farthest beyond. */
static wc_pivot violated_face(const wc_complex *mesh, const wc_row *cell) {
  vec x[4];
  double weights[4] = {0};
  row_positions(mesh, 3, cell, x);
  wc_barycentric(3, x, add(x[0], circumcenter(3, x)), weights);
  int least = 0;
  for (int i = 1; i < 4; i++)
    least = weights[i] < weights[least] ? i : least;
  return face_of(cell, ~(1U << least));
}

/* Insertions in ever smaller tetrahedra would make a cluster too steeply graded to be centered. */
static bool is_too_fine(const wc_complex *mesh, wc_pivot edge) {
  const wc_index a = edge.v[0], b = edge.v[1];
  return norm(sub(mesh->sites.at[a].x, mesh->sites.at[b].x)) <
         WC_FINEST_INSERTION * lesser(mesh->vertices.at[a].size, mesh->vertices.at[b].size);
}

int wc_list_insertions(const wc_complex *mesh, const wc_row *cell, const wc_tactics *tactics,
                       wc_pivot pivots[WC_MOST_INSERTIONS]) {
  const wc_pivot edge = wc_longest_edge(mesh, cell);
  int count = 0;
  if (wc_random(tactics->random) < WC_INSERTION_CHANCE && !is_too_fine(mesh, edge))
    pivots[count++] = edge;
  if (tactics->is_wide && wc_random(tactics->random) < WC_INSERTION_CHANCE)
    pivots[count++] = violated_face(mesh, cell);
  return count;
}

/* A triangle's trouble is often the number of cells at a corner, which changes next door. */
static void propose_next_door(wc_context *context, wc_shortlist *list, const wc_row *cell,
                              wc_index corner, const wc_tactics *tactics) {
  const ptrdiff_t count = cells_around(&context->editor, corner).count;
  for (ptrdiff_t i = 0; i < count && count <= WC_CROWDED; i++) {
    const wc_row row = cells_around(&context->editor, corner).rows[i];
    if (row_has(cell, row.v[1]) && row_has(cell, row.v[2]))
      continue;
    wc_propose_cones(context, list, face_of(&row, WC_FAR_EDGE), NULL);
    if (!row_has(cell, row.v[1])) {
      wc_propose_cones(context, list, (wc_pivot){2, {corner, row.v[1]}}, NULL);
      wc_propose_cones(context, list, face_of(&row, WC_FAR_CORNER), NULL);
    }
    if (tactics->may_grow && wc_random(tactics->random) < WC_NEXT_DOOR_CHANCE)
      propose_insertion(context, list, face_of(&row, WC_FAR_EDGE));
  }
}

wc_shortlist wc_list_candidates(wc_context *context, const wc_row *cell,
                                const wc_tactics *tactics) {
  const wc_complex *mesh = &context->editor.mesh;
  const int top = mesh->dimension;
  wc_shortlist list = {
      .capacity = tactics->trials, .random = tactics->random, .is_wide = tactics->is_wide};
  list.limit = WC_PARAMETERS[top].rise_limit;
  if (tactics->is_wide) {
    list.limit *= 1 + wc_random(tactics->random);
    list.noise = WC_NOISE * list.limit;
  }
  wc_propose_flips(context, &list, cell);
  for (int i = 0; i <= top; i++)
    if (top == 2 || cells_around(&context->editor, cell->v[i]).count <= WC_LARGEST_COLLAPSE)
      wc_propose_cones(context, &list, face_of(cell, 1U << i), top == 2 ? NULL : cell);
  if (top == 2 && tactics->may_grow)
    propose_insertion(context, &list, wc_longest_edge(mesh, cell));
  for (int i = 0; top == 2 && tactics->is_wide && i <= top; i++)
    propose_next_door(context, &list, cell, cell->v[i], tactics);
  return list;
}
