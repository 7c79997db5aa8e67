/* Copying a patch out of the mesh, and back in. */
#ifndef WC_SEARCH_PATCH_H
#define WC_SEARCH_PATCH_H

#include "mesh/submesh.h"
#include "search/partition.h"

/* Starts zeroed. */
typedef struct wc_patch {
  wc_submesh part;
  WC_LIST(uint8_t) faults; /* of each cell, once closed */
  ptrdiff_t first_new[4];  /* where in the whole mesh its new vertices (at 0) and elements go */
} wc_patch;

/* These are false when memory runs out. Only the last two write to the job. */
bool wc_patch_open(wc_patch *patch, const wc_job *job, const wc_partition *partition,
                   wc_index index);

/* Judges the cells, and brings each element's origin up to date. */
bool wc_patch_close(wc_patch *patch, const wc_job *job);

/* Makes room in the job's mesh for what is new. */
bool wc_patch_reserve(wc_patch *patch, wc_job *job, const wc_partition *partition, wc_index index);

/* Several patches may do this at once. */
void wc_patch_merge(const wc_patch *patch, wc_job *job, const wc_partition *partition,
                    wc_index index);

void wc_patch_free(wc_patch *patch);

#endif
