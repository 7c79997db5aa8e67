#include "sheets/sheets.h"

#include "base/random.h"
#include "features/drift.h"
#include "geometry/barycentric.h"
#include "sheets/counterparts.h"
#include "sheets/fitting.h"
#include "sheets/flow.h"
#include "sheets/mending.h"
#include "sheets/ordering.h"
#include "sheets/plan.h"
#include "sheets/prisms.h"

#include <stdio.h>

/* A mesh that the job has had. */
typedef struct version {
  wc_complex mesh;
  WC_LIST(double) measures;
  wc_index cell_count;
  wc_score score;
} version;

typedef struct construction {
  wc_job *job;
  wc_stack stack;
  wc_complex plan;
  wc_grading grading;
  uint64_t seed;
  int mendings;
  version given, best;
} construction;

static bool save(version *to, const wc_job *job) {
  to->cell_count = job->cell_count;
  to->score = job->score;
  return wc_complex_copy(&to->mesh, &job->mesh) && WC_ASSIGN(to->measures, job->measures);
}

static bool restore(wc_job *job, const version *from) {
  job->cell_count = from->cell_count;
  return wc_complex_copy(&job->mesh, &from->mesh) && WC_ASSIGN(job->measures, from->measures) &&
         wc_survey(job);
}

/* The construction keeps the corners, and nothing else. */
static bool may_construct(const wc_job *job) {
  const wc_options *o = &job->options;
  const wc_domain *domain = job->domain;
  if (domain->dimension != 3 || o->goal != WC_GOAL_WELL_CENTERED || o->keep_connectivity ||
      o->keep_boundary || o->power_count > 0 || domain->input.link_count > 0)
    return false;
  for (wc_index p = 0; p < domain->input.point_count; p++)
    if (domain->point_flags[p] & (WC_FROZEN | WC_CLUSTER_CUT) ||
        (domain->point_flags[p] & WC_FIXED && job->mesh.vertices.at[p].dimension > 0))
      return false;
  for (wc_index line = 0; line < domain->levels[1].count; line++)
    if (domain->levels[1].traits[line] & WC_LOOSE)
      return false;
  return true;
}

static bool has_major_faults(const wc_job *job, const wc_score *score) {
  return wc_count_faults(&job->goal, score, WC_MAJOR_FAULTS) > 0;
}

static double most_triangles(const construction *c) {
  return c->job->most_cells / (3.0 * layer_count(&c->stack));
}

static wc_verdict make_plan(construction *c) {
  const wc_job *job = c->job;
  const wc_verdict graded = wc_grade_plan(job->domain, &c->grading, most_triangles(c), &c->plan);
  wc_options options = wc_default_options();
  options.max_angle = job->tuning.plan_angle;
  options.max_growth = greater(
      1, lesser(job->tuning.plan_growth, most_triangles(c) / (double)c->plan.rows[2].count));
  options.min_edge = job->options.min_edge;
  options.threads = job->threads;
  options.seed = job->options.seed + job->passes;
  return graded == WC_DONE ? wc_optimize_plan(&c->stack, options, &c->plan) : graded;
}

/* Of the angle under which a cell is too sharp. */
static double least_tangent(const wc_job *job) {
  const double versine = job->goal.least_versine;
  return sqrt(versine * (2 - versine)) / (1 - versine);
}

/* Moving the vertices makes other orders possible, and those let the vertices move on. */
static bool choose_cuts(construction *c, wc_cuts *cuts) {
  const wc_tuning *tuning = &c->job->tuning;
  const wc_aims aims = {tuning->fit_margin, tuning->negative_cost / tuning->off_center_cost,
                        least_tangent(c->job)};
  if (!wc_order_along_flow(cuts))
    return false;
  for (int round = 0; round < tuning->order_rounds; round++) {
    const double temperature = tuning->order_temperature * (1 - round / tuning->order_rounds);
    if (!wc_anneal_order(cuts, tuning, temperature, &c->seed) || !wc_fit_columns(cuts, aims))
      return false;
  }
  return true;
}

/* Stretched cells have small dihedral angles, as the input's had. */
static void set_floors(construction *c, ptrdiff_t first) {
  wc_complex *mesh = &c->job->mesh;
  const double full = wc_loss_for(c->job->domain, &c->job->goal).full_floor;
  const double t = thickness_of(&c->stack, c->stack.thinnest);
  for (ptrdiff_t v = first; v < mesh->sites.count; v++) {
    const double size = mesh->vertices.at[v].size, angle2 = t * t * t / (size * size * size);
    set_site_floor(mesh->sites.at + v, lesser(full, angle2 / 4));
  }
}

static bool keeps_min_edge(const wc_job *job) {
  const wc_complex *mesh = &job->mesh;
  for (ptrdiff_t c = 0; c < mesh->rows[3].count; c++) {
    if (mesh->origins[3].at[c] == WC_NONE)
      continue;
    vec x[4];
    row_positions(mesh, 3, mesh->rows[3].at + c, x);
    if (sqrt(shortest_edge2(3, x)) < job->options.min_edge)
      return false;
  }
  return true;
}

/* Surveys a new mesh, and declines one that breaks a promise which the search would keep. */
static wc_verdict inspect(construction *c) {
  wc_job *job = c->job;
  wc_edges to_split = {0};
  for (ptrdiff_t l = 0; l < job->measures.count; l++)
    job->measures.at[l] = 0;
  wc_add_measures(job->domain, &job->mesh, 1, job->measures.at);
  const int is_faithful = wc_check_fidelity(job->domain, &job->mesh, c->given.measures.at,
                                            job->measures.at, 0, &to_split);
  free(to_split.at);
  if (is_faithful < 0 || !wc_survey(job))
    return WC_NO_MEMORY;
  return is_faithful && job->score.invalid == 0 && job->cell_count <= job->most_cells &&
                 keeps_min_edge(job)
             ? WC_DONE
             : WC_DECLINED;
}

/* Gives the job the prisms over the plan. */
static wc_verdict build(construction *c) {
  wc_job *job = c->job;
  wc_cuts cuts;
  wc_verdict verdict = wc_cuts_create(&cuts, &c->stack, &c->plan);
  if (verdict == WC_DONE)
    verdict = choose_cuts(c, &cuts) && wc_complex_copy(&job->mesh, &c->given.mesh)
                  ? wc_build_prisms(&cuts, &job->mesh)
                  : WC_NO_MEMORY;
  free(cuts.columns);
  if (verdict != WC_DONE)
    return verdict;
  job->cell_count = (wc_index)(3 * c->plan.rows[2].count * layer_count(&c->stack));
  set_floors(c, c->given.mesh.sites.count);
  return inspect(c);
}

static void record(construction *c) {
  wc_job *job = c->job;
  char heading[96];
  (void)snprintf(heading, sizeof heading, "pass %d, sheets: %td triangles, %td foci", ++job->passes,
                 c->plan.rows[2].count, c->grading.foci.count);
  wc_trace_pass(&job->trace, heading, job->cell_count, &job->goal, &job->score);
}

static bool keep_if_better(construction *c) {
  return wc_compare(&c->job->goal, &c->job->score, &c->best.score) >= 0 || save(&c->best, c->job);
}

/* Cells are too sharp where the plan's triangles have longer altitudes than any of the input's. */
static void shorten_edges(construction *c) {
  const double altitude = thickness_of(&c->stack, c->stack.thinnest) / least_tangent(c->job);
  c->grading.largest = WC_PLAN_SHRINKAGE * lesser(c->grading.largest, sqrt(2) * altitude);
}

/* No plan suits the search in a thick layer and in a thin one at once. */
static bool may_mend(const construction *c) {
  return thickness_of(&c->stack, c->stack.thickest) <=
         c->job->tuning.mending_contrast * thickness_of(&c->stack, c->stack.thinnest);
}

/* Builds one mesh, and refines the grading for the next. Declines if no other would be better. */
static wc_verdict attempt(construction *c, bool is_last) {
  wc_job *job = c->job;
  wc_verdict verdict = make_plan(c);
  if (verdict != WC_DONE || (verdict = build(c)) != WC_DONE)
    return verdict;
  record(c);
  /* Mending costs the most, so it waits for a mesh with no fault beyond its reach. */
  const bool mends =
      c->grading.foci.count > 0 && (is_last || wc_can_mend_all(job, &c->stack, &c->grading));
  c->mendings += mends;
  if ((mends && !wc_mend(job, &c->stack, &c->grading)) || !keep_if_better(c))
    return WC_NO_MEMORY;
  if (job->score.too_sharp > 0 && c->grading.foci.count == 0) {
    shorten_edges(c);
    return WC_DONE;
  }
  if (!may_mend(c) || c->mendings == WC_MOST_MENDINGS)
    return WC_DECLINED;
  return wc_focus_on_faults(job, &c->stack, &c->grading, mends) ? WC_DONE : WC_NO_MEMORY;
}

/* Leaves the best mesh in `best`, which may be the input. */
static bool construct(construction *c) {
  wc_job *job = c->job;
  const wc_tuning *tuning = &job->tuning;
  const double t =
      sqrt(thickness_of(&c->stack, c->stack.thinnest) * thickness_of(&c->stack, c->stack.thickest));
  c->grading = (wc_grading){.size = greater(tuning->focus_size * t, 2 * job->options.min_edge),
                            .slope = tuning->focus_slope,
                            .largest = INFINITY};
  c->seed = wc_hash((uint64_t)job->options.seed);
  job->goal.faults |= WC_NEGATIVE;
  if (!save(&c->given, job) || !wc_survey(job) || !save(&c->best, job) ||
      !wc_copy_base(&c->stack, &c->plan))
    return false;
  wc_verdict verdict = WC_DONE;
  for (int left = (int)tuning->sheet_attempts; left > 0 && verdict == WC_DONE; left--)
    verdict = has_major_faults(job, &c->best.score) && !wc_watch_stops(&job->watch)
                  ? attempt(c, left == 1)
                  : WC_DECLINED;
  return verdict != WC_NO_MEMORY;
}

/* The search needs cells that are about as wide as their layer is thick. */
static bool search_may_do_better(const construction *c) {
  const wc_job *job = c->job;
  double cells = 0;
  for (int k = 0; k < layer_count(&c->stack); k++)
    cells += job->tuning.isotropic_cells * c->stack.area /
             (thickness_of(&c->stack, k) * thickness_of(&c->stack, k));
  const bool wants_more = job->options.complete || wc_wanted_target(job) > target_of(&job->goal);
  return (has_major_faults(job, &c->best.score) || wants_more) && cells <= job->most_cells;
}

/* From the input, as if there were no construction. Then keeps the better of the two results. */
static bool search_too(construction *c, bool search(wc_job *)) {
  wc_job *job = c->job;
  job->goal.faults &= ~WC_NEGATIVE;
  if (!restore(job, &c->given) || !search(job) || !save(&c->given, job) || !restore(job, &c->best))
    return false;
  return wc_compare(&job->goal, &job->score, &c->given.score) < 0 || restore(job, &c->given);
}

bool wc_construct_or_search(wc_job *job, bool search(wc_job *)) {
  if (!may_construct(job))
    return search(job);
  construction c = {.job = job};
  wc_verdict found = wc_find_stack(&c.stack, job->domain, job->tuning.sheet_stretch);
  if (found == WC_DONE)
    found = wc_find_counterparts(&c.stack);
  bool done = found == WC_DECLINED && search(job);
  if (found == WC_DONE && construct(&c)) {
    /* A constructed mesh has all the input's vertices, if only as gaps, and its own besides. */
    const bool is_as_given = c.best.mesh.sites.count == c.given.mesh.sites.count;
    done = ((is_as_given && has_major_faults(job, &c.best.score)) || search_may_do_better(&c))
               ? search_too(&c, search)
               : restore(job, &c.best) && wc_survey_whole_goal(job);
  }
  wc_stack_free(&c.stack);
  wc_complex_free(&c.plan);
  wc_complex_free(&c.given.mesh);
  wc_complex_free(&c.best.mesh);
  free(c.given.measures.at);
  free(c.best.measures.at);
  free(c.grading.foci.at);
  return done;
}
