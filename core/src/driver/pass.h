/* One pass of the repair. It searches patches around the faulty cells, independently and so in
 * parallel, and merges those that improved. Nothing in it depends on the number of threads. */
#ifndef WC_DRIVER_PASS_H
#define WC_DRIVER_PASS_H

#include "driver/patch.h"
#include "repair/search.h"

typedef struct wc_pass {
  wc_job *job;
  wc_layout layout;
  wc_effort effort; /* but for what the next three set for each patch */
  double budget;    /* of work, which patches share by their size */
  double growth;    /* the share of cells that a patch may add */
  bool has_spare;   /* it may add a few more, however small it is */
  double drift;     /* the most that a label's measure may have changed afterwards */
  bool is_redone;   /* if a patch would change it more; none of that patch's work is kept then */

  int64_t work;
  bool refused;           /* some patch would have changed it more */
  wc_partition partition; /* only its counts are left afterwards */
} wc_pass;

/* False when memory runs out. */
bool wc_run_pass(wc_pass *p);

#endif
