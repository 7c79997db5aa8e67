/* Copying a cluster out of the mesh, and back in. */
#ifndef WC_SEARCH_CLUSTER_H
#define WC_SEARCH_CLUSTER_H

#include "mesh/submesh.h"
#include "search/partition.h"

/* Starts zeroed. */
typedef struct wc_cluster {
  wc_submesh part;
  WC_LIST(uint8_t) faults; /* of each cell, once judged */
  ptrdiff_t first_new[4];  /* where in the whole mesh its new vertices (at 0) and elements go */
} wc_cluster;

/* These are false when memory runs out. */
bool wc_cluster_open(wc_cluster *cluster, const wc_job *job, const wc_partition *partition,
                     wc_index index);

/* Finds the faults of its cells. */
bool wc_cluster_judge(wc_cluster *cluster, const wc_job *job);

/* Judges the cells, and brings each element's origin up to date. */
bool wc_cluster_close(wc_cluster *cluster, const wc_job *job);

/* Makes room in the job's mesh for what is new. */
bool wc_cluster_reserve(wc_cluster *cluster, wc_job *job, const wc_partition *partition,
                        wc_index index);

/* Several clusters may do this at once. */
void wc_cluster_merge(const wc_cluster *cluster, wc_job *job, const wc_partition *partition,
                      wc_index index);

void wc_cluster_free(wc_cluster *cluster);

#endif
