#include "repair/penalties.h"

#include "tolerances.h"

bool wc_start_penalties(wc_penalties *penalties, const wc_complex *mesh, wc_loss *loss) {
  const ptrdiff_t wanted = WC_PENALTIES_PER_CELL * mesh->rows[mesh->dimension].count;
  ptrdiff_t count = WC_BATCH;
  while (count < wanted && count < WC_MOST_PENALTIES)
    count *= 2;
  if (!WC_RESIZE(*penalties, count))
    return false;
  memset(penalties->at, 0, count * sizeof *penalties->at);
  loss->penalties = penalties->at;
  loss->penalty_mask = (uint64_t)count - 1;
  return true;
}
