/* The search: one loop of passes, run for each goal in turn. docs/method.md explains it. */
#include "features/drift.h"
#include "features/envelope.h"
#include "repair/retry.h"
#include "search/best.h"
#include "search/pass.h"
#include "search/progress.h"
#include "search/shape_sizes.h"
#include "search/sizes.h"
#include "tuning.h"

static bool may_refine(const wc_job *job) {
  return !job->options.keep_connectivity && !job->options.keep_boundary && !job->avoids_refining &&
         job->cell_count < WC_SPENT * job->most_cells;
}

static wc_pass plan_pass(wc_job *job, const wc_progress *so_far) {
  const wc_parameters *parameters = WC_PARAMETERS + job->mesh.dimension;
  const bool is_first = job->passes == 0 || (so_far->passes == 0 && so_far->may_shrink);
  const bool is_solid = job->mesh.dimension == 3;
  wc_pass p = {.job = job,
               .spare_cells = greater(0, job->most_cells - job->cell_count),
               .spare_work = wc_work_left(job, so_far)};
  p.layout = (wc_layout){.faults = so_far->seeds,
                         .refines = so_far->refines,
                         .rings = job->passes == 0 && job->goal.centers
                                      ? WC_RINGS
                                      : parameters->rings + so_far->passes % parameters->more_rings,
                         .largest = is_first ? parameters->largest_patch
                                             : parameters->largest_later_patch};
  /* A periodic vertex moves only in a patch that holds its copies too. */
  if (job->mesh.links.count > 0 && so_far->passes % 2 == 1)
    p.layout.largest = WC_MAX_COUNT;
  p.effort.is_first = is_first && (job->passes == 0 || !job->goal.nonnegative);
  p.effort.is_hasty = p.effort.is_first && job->goal.centers && is_solid && so_far->may_shrink;
  p.effort.least_work = p.effort.is_hasty && job->passes == 0 ? WC_WORK_BEFORE_HASTE : 0;
  p.effort.persistence = job->passes == 0 || !is_solid ? 1
                         : !so_far->may_shrink         ? WC_LAST_PERSISTENCE
                         : job->drift > 1              ? WC_DRIFTED_PERSISTENCE
                                                       : WC_PERSISTENCE;
  p.effort.most_idle_rounds = !so_far->may_shrink     ? INFINITY
                              : job->goal.acute_faces ? WC_MOST_IDLE_FACE_ROUNDS
                                                      : WC_MOST_IDLE_ROUNDS;
  p.effort.descends = !is_first || (is_solid && job->goal.centers) || job->goal.keep_connectivity;
  if (p.effort.is_first && is_solid && job->goal.centers && !job->goal.keep_connectivity)
    p.effort.spare_vertices =
        job->options.keep_boundary ? WC_KEPT_SPARE_VERTICES : WC_SPARE_VERTICES;
  return p;
}

/* A smaller size cures a drift. Failing that, the pass is taken back and the envelopes narrowed. */
static bool check_fidelity(wc_job *job, const wc_best *best, bool shrinks) {
  job->drift = wc_check_drift(job->domain, &job->mesh, job->threads);
  if (job->drift <= 1 || shrinks)
    return job->drift >= 0;
  wc_narrow_envelopes(job->domain, WC_NARROWING);
  return wc_restore_if_better(job, best);
}

/* A search that was cut short may leave a label adrift. Splitting its edges often saves the rest.
 */
static bool refine_drifted(wc_job *job) {
  if (job->drift > WC_CURABLE_DRIFT && wc_watch_stops(&job->watch))
    return true;
  for (int i = 0; job->drift > 1 && may_refine(job) && i < WC_FIDELITY_PASSES; i++) {
    wc_pass p = {.job = job, .spare_cells = job->most_cells - job->cell_count};
    p.layout = (wc_layout){.refines = true, .rings = 1, .largest = WC_MAX_COUNT};
    p.effort.task = WC_ONLY_REFINE;
    wc_forget_shrinking(&job->mesh);
    if (wc_check_drift(job->domain, &job->mesh, job->threads) < 0)
      return false;
    wc_shrink_drifted(&job->mesh);
    if (!wc_run_pass(&p) ||
        (job->drift = wc_check_drift(job->domain, &job->mesh, job->threads)) < 0)
      return false;
  }
  return true;
}

/* The loop. */
static bool run_passes(wc_job *job, wc_best *best, bool may_shrink) {
  for (wc_progress so_far = wc_begin_progress(job, may_shrink); wc_goes_on(job, &so_far);) {
    const bool shrinks = may_shrink && may_refine(job);
    const bool may_lose = so_far.refines || !shrinks || job->goal.acute_faces ||
                          job->goal.nonnegative || job->drift > WC_RISKY_DRIFT;
    if (may_lose && !wc_save_if_best(best, job))
      return false;

    /* In patches around the faults: refine to the sizes, smooth and reconnect, retry. */
    wc_pass pass = plan_pass(job, &so_far);
    if (!wc_run_pass(&pass) || !check_fidelity(job, best, shrinks))
      return false;
    wc_record_pass(&so_far, job, &pass);
    job->has_refined |= so_far.refines;

    /* Where that was not enough, ask for smaller cells. */
    wc_forget_shrinking(&job->mesh);
    const bool may_wait = so_far.idle_passes == 0 && job->drift <= 1;
    if (shrinks && !wc_lower_sizes(job, wc_shrink_sizes, may_wait))
      return false;
    wc_count_failures(&job->mesh);
    so_far.refines = wc_grade_sizes(&job->mesh);
  }
  if (!refine_drifted(job) || !wc_restore_if_better(job, best))
    return false;
  wc_forget_shrinking(&job->mesh);
  return true;
}

static void forget_failures(wc_job *job) {
  for (wc_index v = 0; job->passes > 0 && v < job->mesh.vertices.count; v++)
    job->mesh.vertices.at[v].failures = 0;
}

/* Where refinement does not cure everything, the best mesh that it gave is then searched as it is.
 */
static bool pursue_goal(wc_job *job, bool refines) {
  wc_best best = {0};
  forget_failures(job);
  refines = refines && may_refine(job);
  bool ran = run_passes(job, &best, refines);
  if (ran && refines && major_count(&job->score) > 0) {
    forget_failures(job);
    ran = run_passes(job, &best, false);
  }
  wc_complex_free(&best.mesh);
  return ran;
}

/* The search counts the cells that miss the target, not how far. Left to itself it would meet one
 * that is out of reach in some places by spoiling others, so the easier ones are secured first. */
static bool pursue_targets(wc_job *job) {
  const double target = job->goal.q, *easier = WC_PARAMETERS[job->mesh.dimension].continuation;
  for (int i = 0; i < WC_CONTINUATIONS && easier[i] > 0 && easier[i] + WC_CONTINUATION_GAP < target;
       i++) {
    job->goal.q = easier[i];
    if (!wc_survey(job) || !pursue_goal(job, true))
      return false;
    job->goal.held_q = easier[i];
  }
  job->goal.q = target;
  return (job->goal.held_q == 0 || wc_survey(job)) && pursue_goal(job, true);
}

/* Triangles that were refined by trial and error can spare nearly a tenth. Tetrahedra can spare
 * none. */
static bool coarsen(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  if (job->cell_count < WC_NOTABLE_GROWTH * job->domain->levels[2].count)
    return true;
  wc_best before = {0};
  wc_pass p = {.job = job, .spare_work = INFINITY, .effort.task = WC_ONLY_COARSEN};
  p.layout = (wc_layout){
      .refines = true, .rings = WC_RINGS, .largest = WC_PARAMETERS[2].largest_later_patch};
  bool ran = wc_save_if_best(&before, job);
  /* Patches form around these flags. */
  for (wc_vertex *v = mesh->vertices.at; v < mesh->vertices.at + mesh->vertices.count; v++)
    v->flags |= may_be_spare(v) ? WC_SHRUNK : 0;
  ran = ran && wc_run_pass(&p) &&
        (job->drift = wc_check_drift(job->domain, mesh, job->threads)) >= 0 &&
        wc_restore_if_better(job, &before);
  wc_forget_shrinking(mesh);
  wc_complex_free(&before.mesh);
  return ran;
}

/* The cells that stay invalid are in no patch from then on, so their corners stay. */
static bool untangle(wc_job *job) {
  for (int rings = WC_RINGS; job->score.invalid > 0 && rings <= WC_UNTANGLING_RINGS; rings++) {
    wc_pass p = {.job = job, .spare_work = INFINITY};
    p.layout = (wc_layout){.faults = WC_INVALID, .rings = rings, .largest = WC_MAX_COUNT};
    if (!wc_run_pass(&p))
      return false;
  }
  job->passes = 0;
  wc_complex *mesh = &job->mesh;
  for (ptrdiff_t c = 0; job->score.invalid > 0 && c < job->faults.count; c++)
    for (int i = 0; job->faults.at[c] & WC_INVALID && i <= mesh->dimension; i++) {
      wc_orbit orbit;
      wc_find_orbit(mesh, mesh->rows[mesh->dimension].at[c].v[i], &orbit);
      for (int k = 0; k < orbit.count; k++)
        mesh->vertices.at[orbit.vertices[k]].flags |= WC_PATCH_BOUNDARY;
    }
  return true;
}

/* Pursues the weights at any price in centered cells, and then wins back most of it. The mesh from
 * before returns if the weights are not met, or the price is more than the search had gained. */
static bool put_weights_first(wc_job *job, int64_t off_center_at_first) {
  wc_best before = {0};
  const bool centers = job->goal.centers;
  bool ran = wc_save_if_best(&before, job);
  job->goal.centers = false;
  ran = ran && wc_survey(job) && pursue_goal(job, true);
  job->goal.centers = centers;
  job->goal.holds_weights = true;
  ran = ran && wc_survey(job) && (job->score.negative > 0 || pursue_goal(job, false));
  job->goal.holds_weights = job->score.off_center <= off_center_at_first;
  ran = ran && wc_restore_if_better(job, &before);
  wc_complex_free(&before.mesh);
  return ran;
}

/* Where some cells cannot be centered anyway, a negative weight is weighed against more of them. */
static bool pursue_weights(wc_job *job, int64_t off_center_at_first) {
  job->goal.nonnegative = true;
  if (!wc_survey(job) || !pursue_goal(job, !wc_has_faults(job, WC_OFF_CENTER)))
    return false;
  return !wc_has_faults(job, WC_NEGATIVE) || job->score.off_center == 0 ||
         put_weights_first(job, off_center_at_first);
}

static bool pursue_goals(wc_job *job) {
  const bool is_solid = job->mesh.dimension == 3;
  const int64_t off_center_at_first = job->score.off_center;
  if (job->goal.centers && !pursue_targets(job))
    return false;
  if (job->goal.centers && !is_solid && !coarsen(job))
    return false;
  /* Faces come later, so that no well-centered cell is ever traded for them. */
  job->goal.acute_faces = job->options.complete && is_solid;
  if (job->goal.acute_faces && !(wc_survey(job) && pursue_goal(job, true)))
    return false;
  /* Acute triangles have no negative weight. Well-centered tetrahedra may, at their boundary. */
  return (!is_solid && job->goal.centers && !wc_has_faults(job, WC_OFF_CENTER)) ||
         pursue_weights(job, off_center_at_first);
}

static bool has_thin_cells(const wc_job *job) {
  return job->goal.least_versine < 1 - cos(WC_LAYER_ANGLE * WC_DEGREE);
}

bool wc_repair(wc_job *job) {
  const wc_options *o = &job->options;
  if (!wc_set_envelopes(job->domain) || !untangle(job))
    return false;
  job->has_spent_growth = job->cell_count >= WC_SPENT * job->most_cells;
  if (may_refine(job) && o->power_count == 0)
    wc_widen_skin(job->domain);
  if (may_refine(job) && job->goal.centers && has_thin_cells(job) &&
      !wc_lower_sizes(job, wc_fit_sizes_to_layers, true))
    return false;
  /* These three together ask for the published method, which is E_p alone. */
  return (o->keep_connectivity && o->keep_boundary && o->power_count > 0) || pursue_goals(job);
}
