/* Splits that are made whatever the energy says. Each function commits. */
#ifndef WC_REPAIR_REFINE_H
#define WC_REPAIR_REFINE_H

#include "repair/cavity.h"

/* Splits an edge, if the mesh still has it. Returns the new vertex, or WC_NONE. */
wc_index wc_split_edge(wc_context *context, wc_index from, wc_index to);

/* Splits edges until the cells fit the sizes that have shrunk. */
void wc_refine_to_size(wc_context *context);

#endif
