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

/* Drops the line if the counters would then not fit. */
__attribute__((format(printf, 2, 3))) void wc_trace_line(wc_trace *trace, const char *format, ...);

void wc_trace_score(wc_trace *trace, const char *heading, wc_index cells, const wc_score *score);

void wc_trace_counters(wc_trace *trace, const wc_counters *counters);

#endif
