/* One pass. It searches the clusters around the faulty cells, independently and so in parallel, and
 * keeps or rolls back each on its own. Nothing in it depends on the number of threads. */
#ifndef WC_SEARCH_PASS_H
#define WC_SEARCH_PASS_H

#include "repair/effort.h"
#include "search/partition.h"

typedef struct wc_pass {
  wc_layout layout;
  wc_effort effort; /* for all clusters: they share its most_cells and most_work by their sizes */
  bool restrains;   /* the labels whose drift a cluster could not cure */

  /* What came of it. */
  wc_index clusters, kept;
  wc_index largest_rolled_back; /* in cells */
  int64_t work;
} wc_pass;

/* False when memory runs out. */
bool wc_run_pass(wc_job *job, wc_pass *pass);

#endif
