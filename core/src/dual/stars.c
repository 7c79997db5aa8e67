#include "dual/stars.h"

#include "base/memory.h"

bool wc_stars_find(const wc_dual *dual, int k, stars *around) {
  const int per_cell = faces_per_cell(dual->dimension, k);
  const ptrdiff_t slots = (ptrdiff_t)dual->count[dual->dimension] * per_cell;
  around->first = WC_NEW_ZEROED(ptrdiff_t, (ptrdiff_t)dual->count[k] + 1);
  around->cells = WC_NEW(wc_index, slots);
  if (!around->first || !around->cells)
    return false;
  for (ptrdiff_t slot = 0; slot < slots; slot++)
    around->first[dual->cell_faces[k][slot]]++;
  for (wc_index s = 0; s < dual->count[k]; s++)
    around->first[s + 1] += around->first[s];
  for (ptrdiff_t slot = slots - 1; slot >= 0; slot--)
    around->cells[--around->first[dual->cell_faces[k][slot]]] = (wc_index)(slot / per_cell);
  return true;
}

void wc_stars_free(stars *around) {
  free(around->first);
  free(around->cells);
}
