#include "search/trace.h"

#include <stdio.h>

enum { LONGEST_LINE = 160, ROOM_FOR_END = (WC_STAGE_COUNT + 3) * LONGEST_LINE };

static void add_score(wc_trace *trace, const char *heading, wc_index cells, const wc_goal *goal,
                      const wc_score *s) {
  const int length = snprintf(
      trace->text + trace->length, LONGEST_LINE,
      "%s: %d cells, %lld off center, %lld off target, %lld slivers, %lld obtuse, %lld negative",
      heading, cells, (long long)s->off_center, (long long)wc_count_faults(goal, s, WC_OFF_TARGET),
      (long long)s->slivers, (long long)s->obtuse_faced, (long long)s->negative);
  trace->length += length < 0 ? 0 : length < LONGEST_LINE ? length : LONGEST_LINE - 1;
  trace->text[trace->length++] = '\n';
}

void wc_trace_pass(wc_trace *trace, const char *heading, wc_index cells, const wc_goal *goal,
                   const wc_score *score) {
  if (trace->length + ROOM_FOR_END <= sizeof trace->text)
    add_score(trace, heading, cells, goal, score);
}

static void add_column(wc_trace *trace, const char *text) {
  trace->length +=
      snprintf(trace->text + trace->length, sizeof trace->text - trace->length, "%11.11s", text);
}

static void add_count(wc_trace *trace, int64_t count) {
  char text[24];
  (void)snprintf(text, sizeof text, "%lld", (long long)count);
  add_column(trace, text);
}

void wc_trace_end(wc_trace *trace, wc_index cells, const wc_goal *goal, const wc_score *score,
                  const wc_counters *counters, int64_t longest_chain) {
  static const char *const stages[WC_STAGE_COUNT] = {"untangle", "refine", "descend", "smooth",
                                                     "flip",     "try",    "coarsen", "project"};
  static const char *const columns[WC_OUTCOME_COUNT + 2] = {
      "stage",    "work/1000", "kept",   "no gain", "inverts",
      "topology", "envelope",  "pinned", "budget",  "short"};
  char heading[48];
  (void)snprintf(heading, sizeof heading, "longest chain %lld, result", (long long)longest_chain);
  add_score(trace, heading, cells, goal, score);
  for (int column = 0; column < WC_OUTCOME_COUNT + 2; column++)
    add_column(trace, columns[column]);
  for (int stage = 0; stage < WC_STAGE_COUNT; stage++) {
    trace->text[trace->length++] = '\n';
    add_column(trace, stages[stage]);
    add_count(trace, counters->work[stage] / 1000);
    for (int outcome = 0; outcome < WC_OUTCOME_COUNT; outcome++)
      add_count(trace, counters->outcomes[stage][outcome]);
  }
}
