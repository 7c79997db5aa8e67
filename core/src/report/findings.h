/* The places where cells remain: what is found there, its cause, and the words for both. */
#ifndef WC_REPORT_FINDINGS_H
#define WC_REPORT_FINDINGS_H

#include "intake/defects.h"
#include "report/sides.h"
#include "report/text.h"
#include "result/output.h"

/* After the wc_defect values: an inverted or flat cell that the search could not mend. */
enum { WC_TANGLED = WC_UNMATCHED + 1 };

typedef struct wc_finding {
  int64_t cells, defective; /* the second are among the first */
  int defect;               /* of the focus */
  unsigned flags;           /* wc_vertex_flag bits that hold any of the cells back */
  double shortest_edge;

  /* The focus is a defective cell, or else the thinnest, which lies deepest in a wedge or gap. */
  wc_index cell; /* of the domain, that it is or lies in */
  double height, length;
  vec point;
  double radius;
  wc_sides sides;
} wc_finding;

typedef WC_LIST(wc_finding) wc_findings;

/* Groups the cells that miss the goal, and the defective ones, in the order of wc_result.places.
 * False when memory runs out. */
bool wc_group_cells(const wc_output *out, const wc_job *job, wc_findings *findings);

typedef struct wc_cause {
  const char *name, *advice;
} wc_cause;

wc_cause wc_cause_of(const wc_job *job, const wc_finding *finding);

/* An option that would help with cells that only miss their target. */
const char *wc_advice_for_target(const wc_job *job);

/* Fills in the result's places. False when memory runs out. */
bool wc_write_bad_places(wc_output *out, const wc_job *job);

#endif
