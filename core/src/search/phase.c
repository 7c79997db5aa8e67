#include "search/phase.h"

#include "base/random.h"
#include "features/envelope.h"
#include "repair/sizes.h"
#include "search/pass.h"

#include <stdio.h>

static bool may_refine(const wc_job *job) {
  return !job->options.keep_connectivity && !job->options.keep_boundary;
}

static double given_cells(const wc_job *job) {
  return job->domain->levels[job->mesh.dimension].count;
}

bool wc_begin_phases(wc_job *job) {
  wc_domain *domain = job->domain;
  if (!wc_survey(job) || !wc_set_envelopes(domain) ||
      !WC_RESIZE(job->measures, domain->labels.count))
    return false;
  for (wc_index l = 0; l < job->measures.count; l++)
    job->measures.at[l] = domain->labels.at[l].measure;
  wc_set_envelope_widths(domain, &job->tuning,
                         may_refine(job) && job->options.power_count == 0 ? WC_WIDE : WC_MODERATE);
  return true;
}

static bool extend_goal(wc_job *job, const wc_phase *phase) {
  wc_goal *goal = &job->goal;
  const unsigned added = phase->cures & (WC_NEGATIVE | WC_OBTUSE_FACE) & ~goal->faults;
  goal->faults |= added;
  if (phase->pace == WC_STEPWISE) {
    goal->targets[goal->target_count] = wc_target_at_step(job, goal->target_count);
    goal->target_count++;
  }
  return !(added || phase->pace == WC_STEPWISE) || wc_survey(job);
}

/* How a phase cuts its clusters, and what it may spend on them. */
typedef struct allowance {
  double rings, cluster, attempts, failures, budget_share;
} allowance;

static allowance allowance_for(const wc_tuning *t, wc_pace pace) {
  const allowance by_pace[] = {
      [WC_ONE_PASS] = {t->bulk_rings, t->bulk_cluster, 1, t->most_failures, 1},
      [WC_THOROUGH] = {t->rings, t->largest_cluster, t->attempts, t->most_failures, 1},
      [WC_BRIEF] = {t->rings, t->largest_cluster, t->attempts, t->most_failures, t->brief_share},
      [WC_LIGHT] = {t->near_rings, t->polish_cluster, t->attempts, t->minor_failures,
                    t->polish_share},
      [WC_STEPWISE] = {t->near_rings, t->largest_cluster, t->attempts, t->target_failures,
                       t->brief_share}};
  return by_pace[pace];
}

static wc_pass first_pass(wc_job *job, const wc_phase *phase) {
  const wc_tuning *tuning = &job->tuning;
  allowance allowed = allowance_for(tuning, phase->pace);
  if (job->options.keep_connectivity)
    allowed.failures = tuning->motion_failures;
  const double budget = tuning->least_budget + tuning->budget_per_cell * given_cells(job);
  return (wc_pass){
      .layout = {.faults = phase->cures,
                 .most_failures = (int)allowed.failures,
                 .refines = phase->set_sizes && wc_grade_sizes(&job->mesh, tuning->gradation),
                 .rings = (int)allowed.rings,
                 .near_rings = (int)lesser(allowed.rings, tuning->near_rings),
                 .largest = (wc_index)allowed.cluster},
      /* The refinement that follows a single pass is the better cure for its drift. */
      .restrains = phase->pace != WC_ONE_PASS || !may_refine(job),
      .effort = {.domain = job->domain,
                 .goal = &job->goal,
                 .watch = &job->watch,
                 .attempt = phase->attempt,
                 .attempts = (int)lesser(allowed.attempts, allowed.failures),
                 .cures = phase->cures,
                 .holds = phase->holds,
                 .floor = job->floor,
                 .keeps_connectivity = job->options.keep_connectivity,
                 .may_refine = may_refine(job),
                 .threads = job->threads,
                 .most_cells = job->most_cells,
                 .most_work = phase->budget > 0 ? phase->budget : allowed.budget_share * budget}};
}

static void record_pass(wc_job *job, const wc_phase *phase, const wc_pass *pass) {
  char heading[96];
  (void)snprintf(heading, sizeof heading, "pass %d, %s: kept %d of %d clusters, work %lld",
                 job->passes, phase->name, pass->kept, pass->clusters, (long long)pass->work);
  wc_trace_pass(&job->trace, heading, job->cell_count, &job->goal, &job->score);
  const double left = log1p((double)job->score.off_center) / log1p(given_cells(job));
  job->watch.fraction = greater(job->watch.fraction, 1 - left);
}

static bool run_passes(wc_job *job, const wc_phase *phase) {
  wc_pass plan = first_pass(job, phase);
  for (int passes = 0, idle = 0; plan.effort.most_work > 0 && idle < plan.layout.most_failures &&
                                 wc_has_faults(job, phase->cures) && !wc_watch_stops(&job->watch);
       passes++) {
    wc_pass pass = plan;
    pass.layout.seed = wc_hash(wc_hash((uint64_t)job->options.seed) + (uint64_t)++job->passes);
    /* A periodic vertex moves only in a cluster that holds its copies too. */
    if (job->mesh.links.count > 0 && passes % 2 == 1)
      pass.layout.largest = WC_MAX_COUNT;
    if (!wc_run_pass(job, &pass))
      return false;
    if (pass.clusters == 0)
      break;
    record_pass(job, phase, &pass);
    if (phase->pace == WC_ONE_PASS ||
        is_unaffordable(&job->tuning, job->lacked_cells, &job->score, job->cell_count))
      break;
    idle = pass.kept > 0 ? 0 : idle + 1;
    plan.layout.refines = false;
    plan.effort.most_work -= (double)pass.work + job->cell_count; /* it scans them all */
    /* One hard spot may have failed a large cluster, so the next pass parts it from the others. */
    if (pass.largest_rolled_back > 0)
      plan.layout.largest =
          (wc_index)lesser(plan.layout.largest,
                           greater(job->tuning.smallest_cluster, pass.largest_rolled_back / 2.0));
  }
  return true;
}

bool wc_run_phase(wc_job *job, const wc_phase *phase) {
  if (!extend_goal(job, phase))
    return false;
  if (wc_has_faults(job, phase->cures) &&
      !((!phase->set_sizes || !may_refine(job) || phase->set_sizes(job)) && run_passes(job, phase)))
    return false;
  for (wc_index v = 0;
       phase->pace != WC_ONE_PASS && job->passes > 0 && v < job->mesh.vertices.count; v++)
    job->mesh.vertices.at[v].failures = 0;
  return true;
}

void wc_fence_invalid_cells(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  for (ptrdiff_t c = 0; job->score.invalid > 0 && c < job->faults.count; c++)
    for (int i = 0; job->faults.at[c] & WC_INVALID && i <= mesh->dimension; i++) {
      wc_orbit orbit;
      wc_find_orbit(mesh, mesh->rows[mesh->dimension].at[c].v[i], &orbit);
      for (int k = 0; k < orbit.count; k++)
        mesh->vertices.at[orbit.vertices[k]].flags |= WC_CLUSTER_BOUNDARY;
    }
}
