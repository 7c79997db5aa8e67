/* The search, from top to bottom. docs/method.md explains it. */
#include "repair/attempts.h"
#include "search/feature_size.h"
#include "search/phase.h"

static bool wants_centers(const wc_job *job) {
  return job->options.goal == WC_GOAL_WELL_CENTERED;
}

static bool needs_only_weights(const wc_job *job) {
  /* Acute triangles have none that is negative. Tetrahedra may, on their boundary. */
  return job->score.off_center == 0 && (!wants_centers(job) || job->mesh.dimension == 3);
}

static bool has_cells_off_center(const wc_job *job) {
  return job->score.off_center > 0;
}

/* If many centered cells miss the present target, the mesh does not allow it, or a stricter one. */
static bool is_hopeless(const wc_job *job, double fewest) {
  const int64_t missed =
      wc_count_faults(&job->goal, &job->score, WC_OFF_TARGET) - job->score.off_center;
  return (double)missed > greater(fewest, job->tuning.hopeless_share * job->cell_count);
}

static bool wants_polish(const wc_job *job) {
  return wants_centers(job) && !is_hopeless(job, job->tuning.polishable);
}

static bool wants_higher_target(const wc_job *job) {
  const wc_goal *goal = &job->goal;
  return wants_centers(job) && target_of(goal) < wc_wanted_target(job) &&
         goal->target_count < WC_MOST_TARGETS && (goal->target_count == 1 || !is_hopeless(job, 0));
}

static bool wants_acute_faces(const wc_job *job) {
  return job->options.complete && job->mesh.dimension == 3;
}

static bool has_lost_weights(const wc_job *job) {
  return wants_centers(job) && job->score.off_center == 0 && job->score.negative > 0;
}

enum { CENTERS = WC_OFF_CENTER | WC_TOO_SHARP, WEIGHTS = WC_NEGATIVE, TARGETS = WC_OFF_TARGET };

static const wc_phase UNTANGLE = {"untangle", .cures = WC_INVALID,
                                  .attempt = wc_attempt_untangling};

/* phase.h explains the members. */
static const wc_phase PHASES[] = {
    /* Most faults go at once, at the input's size. */
    {"bulk", .applies = wants_centers, .set_sizes = wc_fit_sizes_to_layers,
     .cures = CENTERS | WC_MINOR_FAULTS, .attempt = wc_attempt_bulk, .pace = WC_ONE_PASS},

    /* The rest get smaller cells: first those that the geometry asks for, then by trial. */
    {"center", .applies = wants_centers, .set_sizes = wc_fit_sizes_to_shape, .cures = CENTERS,
     .attempt = wc_attempt_repair},

    /* No link or coupling of the dual is to be negative. */
    {"weights", .applies = needs_only_weights, .cures = WEIGHTS, .holds = CENTERS,
     .attempt = wc_attempt_repair},

    /* If some cells cannot be centered anyway, the weights are worth a few more of those. */
    {"trade", .applies = has_cells_off_center, .cures = WEIGHTS, .holds = WC_TOO_SHARP,
     .attempt = wc_attempt_repair, .pace = WC_BRIEF},

    /* Centered cells are brought up to the default target. */
    {"polish", .applies = wants_polish, .cures = WC_MINOR_FAULTS, .holds = CENTERS | WEIGHTS,
     .attempt = wc_attempt_repair, .pace = WC_LIGHT},

    /* A stricter MaxAngle or Margin, one step at a time, from the default's result. */
    {"target", .applies = wants_higher_target, .cures = TARGETS,
     .holds = CENTERS | WEIGHTS | TARGETS, .attempt = wc_attempt_repair, .pace = WC_STEPWISE},

    /* Complete. */
    {"faces", .applies = wants_acute_faces, .cures = WC_OBTUSE_FACE,
     .holds = CENTERS | WEIGHTS | TARGETS, .attempt = wc_attempt_repair},

    /* A cluster cannot see the weights on its own boundary, so on rare occasions it spoils one. */
    {"recheck", .applies = has_lost_weights, .cures = WEIGHTS,
     .holds = CENTERS | TARGETS | WC_OBTUSE_FACE, .attempt = wc_attempt_repair, .pace = WC_BRIEF},
};

/* By TimeLimit or by the caller. Until then the ending keeps its first value. */
static bool was_interrupted(const wc_job *job) {
  return job->watch.ending != WC_ENDED_ON_TARGET;
}

bool wc_repair(wc_job *job) {
  const wc_options *o = &job->options;
  /* These three together ask for the published method, which is E_p alone. */
  const bool only_powers = o->keep_connectivity && o->keep_boundary && o->power_count > 0;
  if (!wc_run_phase(job, &UNTANGLE))
    return false;
  wc_fence_invalid_cells(job);
  for (const wc_phase *p = PHASES; !only_powers && p < PHASES + sizeof PHASES / sizeof *p; p++)
    for (bool again = true; again && !was_interrupted(job) && p->applies(job);
         again = p->pace == WC_STEPWISE)
      if (!wc_run_phase(job, p))
        return false;
  /* The report needs a score against the whole goal, which the last phase has mostly left. */
  const bool is_surveyed = target_of(&job->goal) == wc_wanted_target(job) && o->power_count == 0 &&
                           (job->goal.faults & WC_NEGATIVE || !was_interrupted(job));
  return wc_minimize_powers(job) && (is_surveyed || wc_survey_whole_goal(job));
}
