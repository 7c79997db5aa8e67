/* The builders of each kind of grid. They work in the embedded mesh's space. When memory runs out
 * they either fail or leave the store failed. */
#ifndef WC_GRID_KINDS_H
#define WC_GRID_KINDS_H

#include "grid/primal.h"
#include "layers/columns.h"

wc_status wc_build_simplices(wc_primal *primal, const wc_grid_options *options,
                             wc_grid_store *store, wc_error *error);

wc_status wc_build_voronoi(wc_primal *primal, wc_grid_store *store, wc_error *error);

/* Stacks copies of `store->plan`, which was built on `primal`: one in each layer of the columns,
 * or without columns one of this thickness. */
wc_status wc_build_layers(const wc_primal *primal, const wc_columns *columns, double thickness,
                          wc_grid_store *store, wc_error *error);

#endif
