#include "repair/candidates.h"

#include "geometry/barycentric.h"
#include "repair/insert.h"

static void propose(wc_shortlist *list, wc_candidate next) {
  if (!(next.rise < list->limit))
    return;
  int i = list->count;
  for (; i > 0 && list->at[i - 1].rise > next.rise; i--)
    list->at[i] = list->at[i - 1];
  list->at[i] = next;
  list->count += list->count < list->capacity;
}

/* Whether a collapse would leave cells much larger than the size there. */
static bool coarsens_too_far(const wc_context *context, const wc_cavity *cavity) {
  const wc_complex *mesh = &context->editor.mesh;
  const int top = mesh->dimension;
  const wc_elements *old = cavity->old + top;
  double sum = 0;
  for (int e = 0; e < old->count; e++) {
    vec x[4];
    row_positions(mesh, top, old->rows + e, x);
    sum += content_of(top, x);
  }
  const double size = context->tuning->coarsest * mesh->vertices.at[cavity->pivot.v[0]].size;
  return sum > old->count * content_at_size(top, size);
}

void wc_propose_cones(wc_context *context, wc_shortlist *list, wc_pivot pivot,
                      const wc_row *among) {
  wc_editor *editor = &context->editor;
  const int top = editor->mesh.dimension;
  wc_cavity cavity;
  wc_index apexes[WC_LARGEST_CAVITY];
  const double largest =
      pivot.count == 1 ? context->tuning->largest_collapse : context->tuning->largest_flip;
  if (!wc_cavity_open(&cavity, editor, pivot) || cavity.old[top].count > largest ||
      (pivot.count == 1 && !list->ignores_size && coarsens_too_far(context, &cavity)))
    return;
  const int count = wc_cavity_apexes(&cavity, editor, apexes);
  double before = NAN; /* many pivots have no valid cone, so it is weighed on demand */
  for (const wc_index *apex = apexes; apex < apexes + count; apex++) {
    if ((among && !row_has(among, *apex)) || !wc_cavity_cone(&cavity, top, *apex))
      continue;
    const double after = wc_energy(context, batch_of_elements(editor, cavity.fresh + top));
    if (!isfinite(after))
      continue;
    if (isnan(before))
      before = wc_energy(context, batch_of_elements(editor, cavity.old + top));
    const double rise =
        after - before - context->cell_credit * (cavity.fresh[top].count - cavity.old[top].count);
    if (could_pay(context->tuning, rise - list->allowance, after))
      propose(list, (wc_candidate){pivot, *apex, rise});
  }
}

void wc_propose_flips(wc_context *context, wc_shortlist *list, const wc_row *cell) {
  const unsigned whole = (2U << context->editor.mesh.dimension) - 1;
  for (unsigned subset = 1; subset < whole; subset++)
    if (subset & (subset - 1))
      wc_propose_cones(context, list, face_of(cell, subset), NULL);
}

void wc_propose_insertion(wc_context *context, wc_shortlist *list, wc_pivot pivot) {
  const wc_moment before = wc_now(&context->editor);
  double rise = 0;
  context->defers_envelope = true;
  if (wc_insert(context, pivot, &rise) != WC_NONE)
    propose(list, (wc_candidate){pivot, WC_NONE, context->tuning->insertion_share * rise});
  context->defers_envelope = false;
  wc_roll_back(&context->editor, before);
}
