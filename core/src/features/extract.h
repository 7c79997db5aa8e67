/* Reading the input as a domain. */
#ifndef WC_FEATURES_EXTRACT_H
#define WC_FEATURES_EXTRACT_H

#include "features/domain.h"

/* `input` has been checked. Free the domain even after a failure. */
wc_status wc_domain_create(wc_domain *domain, const wc_mesh *input, int dimension,
                           const wc_options *options, int threads, wc_error *error);

/* Likewise, but the cells for which `left_out` is not 0 become loose, and their corners frozen. */
wc_status wc_domain_create_without(wc_domain *domain, const wc_mesh *input, int dimension,
                                   const uint8_t *left_out, const wc_options *options, int threads,
                                   wc_error *error);
void wc_domain_free(wc_domain *domain);

#endif
