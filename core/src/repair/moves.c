#include "repair/moves.h"

#include "base/random.h"
#include "repair/insert.h"
#include "repair/trials.h"

/* One cell's turn. */
typedef struct turn {
  wc_context *context;
  wc_row cell;
  wc_shortlist list;
} turn;

/* A move either changes the mesh, commits and returns true, or leaves it as it was. Those that can
 * be weighed before they are made only add candidates to the shortlist. */
typedef bool move(turn *t);

static bool may_grow(const turn *t) {
  return t->context->editor.cell_count < t->context->most_cells;
}

static bool propose_flips(turn *t) {
  wc_propose_flips(t->context, &t->list, &t->cell);
  return false;
}

/* Of each corner onto any of its neighbours. */
static bool propose_collapses(turn *t) {
  for (int i = 0; i <= t->context->editor.mesh.dimension; i++)
    wc_propose_cones(t->context, &t->list, face_of(&t->cell, 1U << i), NULL);
  return false;
}

/* Of the cell's own edges alone, where corners have too many neighbours to weigh them all. */
static bool propose_edge_collapses(turn *t) {
  for (int i = 0; i <= t->context->editor.mesh.dimension; i++)
    wc_propose_cones(t->context, &t->list, face_of(&t->cell, 1U << i), &t->cell);
  return false;
}

static bool propose_split(turn *t) {
  if (may_grow(t))
    wc_propose_insertion(t->context, &t->list, longest_edge_of(&t->context->editor.mesh, &t->cell));
  return false;
}

static bool try_shortlist(turn *t) {
  for (int i = 0; i < t->list.count; i++)
    if (wc_try_candidate(t->context, t->list.at + i, t->list.allowance))
      return true;
  return false;
}

/* For cells whose split costs as much to weigh as to make. */
static bool try_split(turn *t) {
  return may_grow(t) && t->context->tuning->splits &&
         wc_try_insertion(t->context, longest_edge_of(&t->context->editor.mesh, &t->cell),
                          t->list.allowance);
}

/* By dimension, in the order in which they are tried. A new move goes here. */
static move *const *const MOVES[4] = {
    [2] = (move *const[]){propose_flips, propose_collapses, propose_split, try_shortlist, NULL},
    [3] = (move *const[]){propose_flips, propose_edge_collapses, try_shortlist, try_split, NULL},
};

bool wc_try_moves(wc_context *context, wc_index cell, uint64_t *random) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_tuning *tuning = context->tuning;
  turn t = {context,
            mesh->rows[mesh->dimension].at[cell],
            {.capacity = (int)tuning->trials, .limit = tuning->rise_limit}};
  t.list.allowance = tuning->uphill * wc_random(random) *
                     wc_energy(context, (wc_batch){mesh->sites.at, &t.cell, 1, WC_NONE});
  for (move *const *m = MOVES[mesh->dimension]; *m; m++)
    if ((*m)(&t))
      return true;
  return false;
}

bool wc_flip_best(wc_context *context, wc_index cell) {
  const wc_row row = context->editor.mesh.rows[context->editor.mesh.dimension].at[cell];
  wc_shortlist list = {.capacity = 1, .limit = 0};
  wc_propose_flips(context, &list, &row);
  const wc_moment before = wc_now(&context->editor);
  double rise = 0;
  context->refusal = WC_NO_GAIN;
  if (list.count > 0)
    wc_reconnect(context, list.at->pivot, list.at->apex, &rise);
  if (rise >= 0)
    wc_roll_back(&context->editor, before);
  wc_commit(&context->editor);
  return count_attempt(context, rise < 0);
}
