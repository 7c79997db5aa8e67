#include "intake/defects.h"

#include "base/error.h"
#include "features/extract.h"

wc_status wc_create_sound_domain(wc_domain *domain, uint8_t **defects, const wc_mesh *input,
                                 int dimension, const wc_options *options, int threads,
                                 wc_error *error) {
  const wc_status status = wc_domain_create(domain, input, dimension, options, threads, error);
  if (status)
    return status;
  const wc_level *cells = domain->levels + dimension;
  uint8_t *found = *defects = WC_NEW_ZEROED(uint8_t, cells->count);
  if (!found)
    return wc_out_of_memory(error);
  wc_find_wrapped_cells(domain, threads, found);
  if (!wc_find_flat_layers(domain, found) || !wc_find_unmatched_facets(domain, found))
    return wc_out_of_memory(error);
  bool any = false;
  for (wc_index c = 0; c < cells->count; c++) {
    any |= found[c] != WC_SOUND;
    for (wc_index copy = cells->next_copy && takes_part(cells, c) ? cells->next_copy[c] : WC_NONE;
         copy != WC_NONE; copy = cells->next_copy[copy])
      found[copy] = found[c];
  }
  if (!any) {
    free(found);
    *defects = NULL;
    return WC_OK;
  }
  wc_domain_free(domain);
  return wc_domain_create_without(domain, input, dimension, found, options, threads, error);
}
