/* The repair, pass after pass. Each cuts elsewhere than the last, and tries harder on what is left.
 */
#include "driver/pass.h"
#include "tuning.h"

static double budget_of(const wc_job *job) {
  return WC_WORK_PER_CELL * job->domain->levels[job->mesh.dimension].count + WC_WORK_ANYWAY;
}

/* The cells that stay invalid are in no patch from then on, which puts their corners on a rim. */
static bool mend(wc_job *job) {
  for (int rings = WC_RINGS; job->score.invalid > 0 && rings <= WC_MENDING_RINGS; rings++) {
    wc_pass p = {.job = job, .budget = budget_of(job), .drift = WC_MOST_DRIFT};
    p.layout = (wc_layout){.faults = WC_INVALID, .rings = rings, .largest = WC_MAX_COUNT};
    if (!wc_run_pass(&p))
      return false;
  }
  wc_complex *mesh = &job->mesh;
  for (ptrdiff_t c = 0; job->score.invalid > 0 && c < job->faults.count; c++)
    for (int i = 0; job->faults.at[c] & WC_INVALID && i <= mesh->dimension; i++) {
      wc_orbit orbit;
      wc_find_orbit(mesh, mesh->rows[mesh->dimension].at[c].v[i], &orbit);
      for (int k = 0; k < orbit.count; k++)
        mesh->vertices.at[orbit.vertices[k]].flags |= WC_RIM;
    }
  return true;
}

static ptrdiff_t count_cells(const wc_complex *mesh) {
  ptrdiff_t count = 0;
  for (ptrdiff_t c = 0; c < mesh->origins[mesh->dimension].count; c++)
    count += mesh->origins[mesh->dimension].at[c] != WC_NONE;
  return count;
}

/* How the passes so far have gone. */
typedef struct history {
  int passes;
  int deep;          /* passes since the bulk of the faults went */
  int setbacks;      /* passes that left most of their faults */
  int idle;          /* passes in a row that gained little */
  bool is_held_fast; /* some label drifts even with the least leeway */
} history;

static void plan_layout(wc_pass *p, const history *h) {
  const wc_complex *mesh = &p->job->mesh;
  const wc_style *style = WC_STYLES + mesh->dimension;
  p->layout.faults = ~(unsigned)WC_INVALID;
  p->layout.rings = h->deep ? WC_RINGS + 1 + h->setbacks % style->more_rings : WC_RINGS;
  p->layout.largest = h->deep ? style->largest_deep_patch : style->largest_patch;
  /* A periodic vertex moves only in a patch that holds its copies too. */
  if (mesh->links.count > 0 && h->passes % 2 == 1)
    p->layout.largest = WC_MAX_COUNT;
}

static void plan_effort(wc_pass *p, const history *h) {
  const wc_job *job = p->job;
  const wc_style *style = WC_STYLES + job->mesh.dimension;
  const bool is_solid = job->mesh.dimension == 3, adds_cells = is_solid && !job->goal.acute_faces;
  const bool is_boxed_in = is_solid && job->options.keep_boundary;
  wc_effort *effort = &p->effort;
  effort->heat = h->deep ? WC_DEEP_HEAT : 1;
  effort->descends = h->deep || is_solid || job->goal.keep_connectivity;
  effort->attempts = h->deep ? WC_ATTEMPTS : 0;
  effort->strength = lesser(1, WC_STRENGTH_STEP * h->deep);
  if (adds_cells && h->passes == 0)
    effort->enrichment = is_boxed_in ? WC_KEPT_ENRICHMENT : WC_ENRICHMENT;
  if (adds_cells && !is_boxed_in && h->deep % 2 == 1)
    effort->refinement = WC_REFINEMENT;

  const double given = job->domain->levels[job->mesh.dimension].count;
  const double allowed =
      is_boxed_in ? WC_KEPT_GROWTH * given : style->most_growth * given + style->small_mesh;
  p->growth =
      lesser(WC_PATCH_GROWTH, lesser(allowed, WC_MAX_COUNT) / (double)count_cells(&job->mesh) - 1);
  p->has_spare = p->growth == WC_PATCH_GROWTH;
  p->is_redone = h->passes == 0 && !job->goal.acute_faces && !h->is_held_fast;
  p->drift = p->is_redone ? WC_FIRST_DRIFT : WC_MOST_DRIFT;
}

static void record(history *h, const wc_score *before, const wc_score *after, bool was_cut) {
  const int64_t was = fault_count(before), left = fault_count(after);
  const bool gained = left < was - was / WC_GAIN_SHARE ||
                      after->off_center < before->off_center - before->off_center / WC_GAIN_SHARE;
  h->passes++;
  h->setbacks += (double)left > WC_SETBACK * (double)was;
  h->idle = gained ? 0 : h->idle + 1;
  /* Cells on a seam have not had their turn. */
  h->deep += h->deep > 0 || h->setbacks > 0 || !was_cut;
}

/* With a free boundary a polygon always has an acute mesh, so it is worth looking longer. */
static int patience_of(const wc_job *job) {
  const int usual = WC_STYLES[job->mesh.dimension].idle_passes;
  if (job->goal.keep_connectivity)
    return 1;
  const bool is_solvable = job->mesh.dimension == 2 && !job->options.keep_boundary;
  return is_solvable && job->score.off_center > 0 ? WC_PERSEVERANCE * usual : usual;
}

static bool pursue_goal(wc_job *job) {
  const double budget = budget_of(job);
  const double at_first = (double)fault_count(&job->score);
  history h = {0};
  for (double work = 0; h.idle < patience_of(job) && work < WC_SPENT * budget;) {
    if (fault_count(&job->score) == 0 || wc_watch_stops(&job->watch))
      break;
    const wc_score before = job->score;
    wc_pass p = {.job = job, .budget = WC_PASS_BUDGET * (budget - work)};
    plan_layout(&p, &h);
    plan_effort(&p, &h);
    if (!wc_run_pass(&p))
      return false;
    if (p.partition.count == 0)
      break;
    h.is_held_fast |= p.refused && !wc_ledger_restrain(&job->ledger, job->domain);
    if (p.refused && p.is_redone)
      continue;
    /* A cell that is well-centered already is worth less of the user's time. */
    work += (double)p.work / (before.off_center + before.obtuse_faced > 0 ? 1 : WC_POLISH_SHARE);
    record(&h, &before, &job->score, p.partition.was_cut);
    const double left = (double)fault_count(&job->score);
    job->watch.fraction = greater(job->watch.fraction, 1 - log1p(left) / log1p(at_first));
  }
  return true;
}

/* The search counts the cells that miss the target, not how far. Left to itself it would meet one
 * that is out of reach in some places by spoiling others, so the easier ones are secured first. */
static bool climb_to_goal(wc_job *job) {
  const double target = job->goal.q, *rungs = WC_STYLES[job->mesh.dimension].rungs;
  for (int i = 0; i < WC_RUNGS && rungs[i] > 0 && rungs[i] + WC_RUNG_GAP < target; i++) {
    job->goal.q = rungs[i];
    if (!wc_survey(job) || !pursue_goal(job))
      return false;
    job->goal.held_q = rungs[i];
  }
  job->goal.q = target;
  return (job->goal.held_q == 0 || wc_survey(job)) && pursue_goal(job);
}

bool wc_repair(wc_job *job) {
  const wc_options *o = &job->options;
  if (!mend(job))
    return false;
  /* These three together ask for the published method, which is E_p alone. */
  if (o->keep_connectivity && o->keep_boundary && o->power_count > 0)
    return true;
  if (!climb_to_goal(job))
    return false;
  /* Faces come second, so that no well-centered cell is ever traded for them. */
  job->goal.acute_faces = o->complete && job->mesh.dimension == 3;
  return !job->goal.acute_faces || (wc_survey(job) && pursue_goal(job));
}
