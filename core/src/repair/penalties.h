/* Guided local search (Voudouris and Tsang, Eur. J. Oper. Res. 113, 1999). A cell that stays faulty
 * gains a penalty, which multiplies its energy until its neighbours give way or a change removes
 * it. The penalty belongs to its four corners, so it is still there if a later change brings the
 * cell back. Cells whose keys collide share one, which costs the search a little and the result
 * nothing. */
#ifndef WC_REPAIR_PENALTIES_H
#define WC_REPAIR_PENALTIES_H

#include "mesh/complex.h"

/* Starts zeroed. Release it with free(penalties.at). */
typedef WC_LIST(float) wc_penalties;

/* Makes a table of zeros for the mesh, and gives it to the loss. False when memory runs out. */
bool wc_start_penalties(wc_penalties *penalties, const wc_complex *mesh, wc_loss *loss);

static inline size_t penalty_slot(const wc_loss *loss, const wc_complex *mesh, wc_index cell) {
  uint64_t key = 0;
  for (int i = 0; i <= mesh->dimension; i++)
    key += mesh->sites.at[mesh->rows[mesh->dimension].at[cell].v[i]].packed >> 1;
  return key & loss->penalty_mask;
}

#endif
