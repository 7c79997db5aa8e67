/* Dividing the neighbourhood of the faulty cells into clusters that can be searched at once. */
#ifndef WC_SEARCH_PARTITION_H
#define WC_SEARCH_PARTITION_H

#include "search/job.h"

typedef struct wc_layout {
  unsigned faults;   /* that make a cell a seed; invalid cells are left out unless this has them */
  int most_failures; /* after which a faulty cell is no seed */
  bool refines;      /* some sizes have shrunk, which makes seeds too */
  int rings;         /* of cells around the seeds that may be refined */
  int near_rings;    /* around the others; no more than that */
  wc_index largest;  /* cluster, in cells */
  uint64_t seed;
} wc_layout;

/* In place of an owner: the vertex has cells in no cluster, or in several. */
enum { WC_OUTSIDE = -2, WC_SHARED = -3 };

typedef struct wc_partition {
  wc_index count;
  /* By dimension: the elements, cluster after cluster, and where each cluster ends. */
  wc_indices elements[4], ends[4];
  wc_index *owners; /* for each vertex: the cluster with all its cells, and its copies' */
} wc_partition;

/* False when memory runs out; free it in any case. */
bool wc_partition_create(wc_partition *partition, const wc_job *job, const wc_layout *layout);
void wc_partition_free(wc_partition *partition);

static inline wc_index cluster_start(const wc_partition *partition, int dimension,
                                     wc_index cluster) {
  return cluster ? partition->ends[dimension].at[cluster - 1] : 0;
}

static inline wc_index cluster_size(const wc_partition *partition, int dimension,
                                    wc_index cluster) {
  return partition->ends[dimension].at[cluster] - cluster_start(partition, dimension, cluster);
}

#endif
