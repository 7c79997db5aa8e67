#include "repair/search.h"

#include "features/drift.h"
#include "mesh/validate.h"
#include "repair/refine.h"
#include "repair/sizes.h"
#include "repair/state.h"

/* The check of one cluster against the true shape. */
typedef struct fidelity {
  const double *outside; /* the measure of each label outside the cluster */
  double *measures;      /* and with it */
  wc_edges to_split;
} fidelity;

static bool is_faithful(wc_search_state *s, fidelity *f, int drifts) {
  const wc_domain *domain = s->context.domain;
  if (s->context.editor.failed) /* the best mesh may be half copied */
    return false;
  wc_copy(f->measures, f->outside, domain->labels.count * sizeof *f->measures);
  wc_add_measures(domain, s->best, 1, f->measures);
  const int verdict =
      wc_check_fidelity(domain, s->best, s->effort->measures, f->measures, drifts, &f->to_split);
  s->context.editor.failed |= verdict < 0;
  return verdict > 0;
}

/* Lowers the sizes so far that the next attempt splits the edges, and keeps the halves. An edge
 * with an end on the cluster's boundary may have to wait for split_until_faithful. */
static void shrink_at_drift(wc_search_state *s, const wc_edges *edges) {
  for (const wc_row *edge = edges->at; edge < edges->at + edges->count; edge++)
    for (int i = 0; i < 2; i++) {
      wc_vertex *end = s->best->vertices.at + edge->v[i];
      shrink(end, distance_between(s->best, edge->v[0], edge->v[1]) / 2);
      end->flags |= WC_SHRUNK;
    }
}

/* With no attempt left, splitting the edges costs a few faults and saves the rest. */
static bool split_until_faithful(wc_search_state *s, fidelity *f) {
  for (int sweep = 0; sweep < s->tuning->fidelity_sweeps && !s->context.editor.failed; sweep++) {
    wc_return_to_best(s);
    begin_stage(&s->context, WC_REFINE);
    for (const wc_row *e = f->to_split.at; e < f->to_split.at + f->to_split.count; e++)
      wc_split_edge(&s->context, e->v[0], e->v[1]);
    wc_keep_anyway(s);
    if (is_faithful(s, f, 0))
      return true;
  }
  return false;
}

/* An attempt may leave the cluster worse, as refinement often does at first. The next goes on from
 * there. */
static void make_attempts(wc_search_state *s, fidelity *f) {
  const wc_effort *effort = s->effort;
  wc_search_result *result = &s->result;
  for (bool is_last = false; !result->is_kept && !is_last;) {
    if (result->attempts > 0)
      wc_return_to_best(s);
    const double faults =
        greater((double)result->before.off_center, (double)result->after.off_center);
    if (!s->context.editor.failed)
      effort->attempt(s);
    if (WC_VALIDATES)
      note_violation(&s->context.editor, wc_validate);
    s->work_before_attempt = s->context.work;
    /* An attempt that the budget cuts short may lose all that the earlier ones have won. */
    const bool is_risky =
        wc_is_worth_keeping(s, &result->after) && 3 * (double)s->context.work > effort->most_work;
    const bool diverges =
        result->attempts > 0 && (double)result->after.off_center >
                                    s->tuning->divergence * (faults + s->tuning->chance_faults);
    is_last = ++result->attempts == effort->attempts || is_risky || diverges ||
              is_unaffordable(s->tuning, result->lacked_cells, &result->after, result->cells) ||
              wc_must_stop(s);
    result->is_unfaithful = !is_faithful(s, f, 1);
    if (s->context.editor.failed || (result->is_unfaithful && !effort->may_refine))
      return;
    if (result->is_unfaithful && !is_last)
      shrink_at_drift(s, &f->to_split);
    else if (result->is_unfaithful)
      result->is_unfaithful = !split_until_faithful(s, f);
    /* Faults that are all beside a cut are for the next pass. */
    is_last |= !wc_count_failures(s) && !result->is_unfaithful;
    result->is_kept = !result->is_unfaithful && wc_is_worth_keeping(s, &result->after);
  }
}

wc_search_result wc_search(const wc_effort *effort, wc_complex *cluster, double *measures) {
  const ptrdiff_t labels = effort->domain->labels.count;
  double *outside = WC_NEW(double, labels);
  wc_mark_halo(cluster);
  wc_search_state s;
  if (wc_begin_search(&s, effort, cluster) && !(s.context.editor.failed = !outside)) {
    wc_copy(outside, effort->measures, labels * sizeof *outside);
    wc_add_measures(effort->domain, cluster, -1, outside);
    fidelity f = {outside, measures, {0}};
    make_attempts(&s, &f);
    free(f.to_split.at);
  }
  free(outside);
  return wc_end_search(&s);
}
