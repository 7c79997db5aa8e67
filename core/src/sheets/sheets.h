/* Thin walls, sheets and beds are constructed, not searched. docs/method.md explains how. */
#ifndef WC_SHEETS_SHEETS_H
#define WC_SHEETS_SHEETS_H

#include "search/job.h"

/* Constructs the mesh of a stack of thin layers. Runs `search` on any other domain, and also where
 * that may do better than the construction did. False when memory runs out. */
bool wc_construct_or_search(wc_job *job, bool search(wc_job *));

#endif
