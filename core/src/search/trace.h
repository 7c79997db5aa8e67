/* What the search did, as text for those who tune it: a line for each pass, then its counters. */
#ifndef WC_SEARCH_TRACE_H
#define WC_SEARCH_TRACE_H

#include "motion/counters.h"
#include "repair/score.h"

#include <stddef.h>

/* Starts zeroed. */
typedef struct wc_trace {
  char text[8192];
  size_t length;
} wc_trace;

/* Drops the line if the end would then not fit. */
void wc_trace_pass(wc_trace *trace, const char *heading, wc_index cells, const wc_goal *goal,
                   const wc_score *score);

void wc_trace_end(wc_trace *trace, wc_index cells, const wc_goal *goal, const wc_score *score,
                  const wc_counters *counters, int64_t longest_chain);

#endif
