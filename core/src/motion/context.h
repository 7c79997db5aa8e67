/* A cluster being edited, the energy that judges the edits, and the record of them. */
#ifndef WC_MOTION_CONTEXT_H
#define WC_MOTION_CONTEXT_H

#include "features/domain.h"
#include "mesh/editor.h"
#include "mesh/short_edges.h"
#include "motion/counters.h"
#include "tuning.h"

typedef struct wc_context {
  wc_editor editor;
  const wc_domain *domain;
  const wc_tuning *tuning;
  const wc_cell_kernels *kernels;
  wc_loss loss;
  double cell_credit; /* energy that any cell has, and that adding one does not count as a rise */
  wc_edge_floor floor;
  wc_index most_cells;
  bool keeps_connectivity;
  bool defers_envelope; /* for a change that is only weighed, and then taken back */

  int64_t work; /* cells evaluated: a clock that every machine reads alike */
  wc_stage stage;
  int64_t stage_start;
  wc_outcome refusal; /* why the last change was not made */
  wc_counters counters;
} wc_context;

static inline double wc_energy(wc_context *context, wc_batch cells) {
  context->work += cells.count;
  return context->kernels->energy(&context->loss, cells, NULL);
}

/* Books the work so far to the stage that ends. */
static inline void begin_stage(wc_context *context, wc_stage stage) {
  context->counters.work[context->stage] += context->work - context->stage_start;
  context->stage = stage;
  context->stage_start = context->work;
}

/* Books what a search of a part has done, under that search's own stages. */
static inline void add_work(wc_context *context, int64_t work, const wc_counters *counters) {
  context->work += work;
  context->stage_start += work;
  add_counters(&context->counters, counters);
}

/* Counts one attempt of the present stage, which was kept or else met the last refusal. */
static inline bool count_attempt(wc_context *context, bool kept) {
  context->counters.outcomes[context->stage][kept ? WC_KEPT : context->refusal]++;
  return kept;
}

static inline bool refuse(wc_context *context, wc_outcome reason) {
  context->refusal = reason;
  return false;
}

#endif
