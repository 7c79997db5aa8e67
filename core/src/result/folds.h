/* A new cell may be too thin for the curved side that it gets, and fold over. */
#ifndef WC_RESULT_FOLDS_H
#define WC_RESULT_FOLDS_H

#include "result/nodes.h"

/* Bends the inner edges of each such cell or, failing that, flattens its side. */
wc_status wc_unfold_cells(wc_nodes *nodes, wc_error *error);

#endif
