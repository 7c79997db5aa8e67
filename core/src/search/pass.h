/* One pass of the repair. It searches patches around the faulty cells, independently and so in
 * parallel, and merges those that improved. Nothing in it depends on the number of threads. */
#ifndef WC_SEARCH_PASS_H
#define WC_SEARCH_PASS_H

#include "repair/search.h"
#include "search/patch.h"

typedef struct wc_pass {
  wc_job *job;
  wc_layout layout;
  wc_effort effort;   /* but for its seed and its limits, which each patch gets */
  double spare_cells; /* that may be added, which patches share by what their sizes ask for */
  double spare_work;  /* likewise */

  int64_t work;
  double demand;
  wc_partition partition; /* only its counts are left afterwards */
} wc_pass;

/* False when memory runs out. */
bool wc_run_pass(wc_pass *p);

#endif
