/* A wc_result and what it owns. Each function that returns a bool is false when memory runs out. */
#ifndef WC_RESULT_OUTPUT_H
#define WC_RESULT_OUTPUT_H

#include "curved/linear.h"
#include "mesh/embedding.h"
#include "search/job.h"

enum { WC_REPORT_SIZE = 8192 };

typedef struct wc_output {
  wc_result result; /* first, so that a pointer to either is one to the other */
  wc_mesh mesh;
  wc_linear *linear; /* null unless the input has high-order elements */
  wc_embedding embedding;
  wc_order order;
  wc_domain domain;
  uint8_t *defects; /* a wc_defect for each of its cells; null if all are sound */
  wc_bad_place **bad_places;
  WC_LIST(double) points, transforms, moved_weights;
  wc_indices point_source, corners[4], sources[4], links, moved_points, moved_cells, moved_codes;
  WC_LIST(int32_t) labels[4], layout_of[4];
  WC_LIST(wc_node_layout) layouts;
  wc_indices nodes[4];
  char report[WC_REPORT_SIZE];
  wc_trace trace;
  wc_summary summary; /* zeroed until the mesh has been measured */
} wc_output;

static inline bool wc_is_summarized(const wc_output *out) {
  return out->summary.struct_size > 0;
}

/* Fills in the mesh, and where each part of it came from, in the sorted mesh's numbers. */
bool wc_write_mesh(wc_output *out, const wc_job *job);

/* Turns those into the caller's. */
bool wc_restore_order(wc_output *out, int threads);

/* Turns all into the caller's coordinates, after their order has been restored. */
void wc_restore_coordinates(wc_output *out);

/* After that, gives the elements their high order again. */
wc_status wc_restore_high_order(wc_output *out, wc_error *error);

/* Turns a point's weights in a straight input element into those in the element as its nodes curve
 * it. */
void wc_refine_place(const wc_output *out, int dimension, wc_index source, vec point,
                     double *weights);

/* Points the result and its mesh at the lists. */
void wc_show_arrays(wc_output *out);

/* Releases the lists, and keeps the linear mesh, the embedding, the order, the domain and its
 * defects. */
void wc_clear_mesh(wc_output *out);

/* Finds the places of the points that moved. `index_of` takes the job's vertices to them. */
bool wc_write_places(wc_output *out, const wc_job *job, const wc_index *index_of);

/* After that, finds the input points that give them their codes. */
bool wc_write_code_sources(wc_output *out, const wc_job *job, const wc_index *index_of);

/* Where the input's cells disagree on orientation, new cells agree with their neighbours. */
bool wc_blend_orientations(wc_output *out, int threads);

typedef struct wc_misses {
  int64_t not_well_centered, off_target, obtuse_faced;
} wc_misses;

/* Counts as wc_measure would. */
wc_misses wc_count_misses(const wc_job *job, const wc_mesh *mesh);

/* Fills in the counts, the places and the report. `before` cells of the input were not
 * well-centered. */
bool wc_write_report(wc_output *out, const wc_job *job, int64_t before, wc_misses misses);

#endif
