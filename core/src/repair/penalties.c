#include "repair/penalties.h"

#include "tuning.h"

bool wc_start_penalties(wc_penalties *penalties, const wc_complex *mesh, wc_loss *loss) {
  const ptrdiff_t wanted =
      WC_PARAMETERS[mesh->dimension].penalties_per_cell * mesh->rows[mesh->dimension].count;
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

void wc_fade_penalties(wc_penalties *penalties) {
  for (float *p = penalties->at, *end = p + penalties->count; p < end; p++) {
    const float faded = (float)WC_FADING * *p;
    *p = faded < (float)WC_FADED ? 0 : faded;
  }
}
