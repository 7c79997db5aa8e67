#include "search/progress.h"

#include "search/sizes.h"
#include "tuning.h"

#include <stdio.h>

static const unsigned ALL_FAULTS = ~(unsigned)WC_INVALID,
                      MAJOR_FAULTS = ~(unsigned)(WC_INVALID | WC_MINOR_FAULTS);

/* By the time that weights are pursued, the other faults have had their turn. But if all cells were
 * centered, those that a refinement leaves off center are wanted too. */
static unsigned wanted_faults(const wc_job *job, const wc_progress *so_far) {
  return seeks_weights(&job->goal)
             ? WC_NEGATIVE | WC_TOO_SHARP | (so_far->was_centered ? WC_OFF_CENTER : 0)
             : ALL_FAULTS;
}

static int64_t count_wanted(const wc_job *job, const wc_progress *so_far) {
  const wc_score *score = &job->score;
  return seeks_weights(&job->goal)
             ? score->negative + score->too_sharp + (so_far->was_centered ? score->off_center : 0)
             : fault_count(score);
}

static int64_t count_major(const wc_job *job, const wc_progress *so_far) {
  return seeks_weights(&job->goal) ? count_wanted(job, so_far) : major_count(&job->score);
}

wc_progress wc_begin_progress(wc_job *job, bool may_shrink) {
  wc_progress start = {.may_shrink = may_shrink,
                       .is_first = job->passes == 0,
                       .was_centered = job->score.off_center == 0,
                       .refines = wc_grade_sizes(&job->mesh)};
  start.seeds = wanted_faults(job, &start);
  start.at_first = start.fewest_faults = count_wanted(job, &start);
  start.fewest_major = count_major(job, &start);
  return start;
}

double wc_work_left(const wc_job *job, const wc_progress *so_far) {
  const wc_parameters *parameters = WC_PARAMETERS + job->mesh.dimension;
  const double share = !job->goal.centers                       ? WC_LATER_BUDGET_SHARE
                       : so_far->may_shrink || so_far->is_first ? 1
                       : seeks_weights(&job->goal)              ? WC_BRIEF_BUDGET_SHARE
                                                                : WC_LATER_BUDGET_SHARE;
  return share * (parameters->least_budget + parameters->budget_per_cell * job->cell_count) -
         (so_far->work - so_far->well_spent);
}

bool wc_goes_on(wc_job *job, const wc_progress *so_far) {
  const int patience = job->goal.keep_connectivity ? 1
                       : so_far->may_shrink || job->mesh.dimension == 2
                           ? WC_PARAMETERS[job->mesh.dimension].idle_passes
                           : WC_LAST_IDLE_PASSES;
  const wc_parameters *parameters = WC_PARAMETERS + job->mesh.dimension;
  const double usual = parameters->idle_work + parameters->idle_work_per_cell * job->cell_count;
  const double most_idle_work = count_major(job, so_far) == 0 && job->drift <= 1
                                    ? WC_MINOR_IDLE_SHARE * usual
                                    : (so_far->may_shrink ? 1 : WC_LAST_IDLE_SHARE) *
                                          (usual + WC_IDLE_SHARE * so_far->work_at_gain);
  const double idle_work = so_far->work - so_far->work_at_gain;
  return (wc_has_faults(job, wanted_faults(job, so_far)) || job->drift > 1) && so_far->seeds &&
         so_far->idle_passes < patience && idle_work < most_idle_work &&
         wc_work_left(job, so_far) > 0 && !wc_watch_stops(&job->watch);
}

static bool sets_record(int64_t *fewest, int64_t count) {
  const bool is_record = count < *fewest - *fewest / WC_GAIN_SHARE;
  *fewest = is_record ? count : *fewest;
  return is_record;
}

static void trace_pass(wc_job *job, const wc_pass *pass) {
  char heading[80];
  (void)snprintf(heading, sizeof heading, "pass %d: %d patches, drift %d%%, work %lld", job->passes,
                 pass->partition.count, (int)lesser(100 * job->drift, INT16_MAX),
                 (long long)pass->work);
  wc_trace_pass(&job->trace, heading, job->cell_count, &job->score);
}

void wc_record_pass(wc_progress *so_far, wc_job *job, const wc_pass *pass) {
  if ((double)count_major(job, so_far) < WC_STEEP_FALL * (double)so_far->fewest_major)
    so_far->well_spent += (double)pass->work;
  const bool fewer_faults = sets_record(&so_far->fewest_faults, count_wanted(job, so_far));
  const bool gained = sets_record(&so_far->fewest_major, count_major(job, so_far)) ||
                      (fewer_faults && count_major(job, so_far) == 0);
  job->has_spent_growth |= job->cell_count >= WC_SPENT * job->most_cells;
  so_far->passes++;
  so_far->idle_passes = gained ? 0 : so_far->idle_passes + 1;
  so_far->work += (double)pass->work;
  so_far->work_at_gain = gained ? so_far->work : so_far->work_at_gain;

  /* Minor faults wait, or they would join the patches of the others into one. */
  if (pass->partition.count == 0 && job->drift <= 1)
    so_far->seeds = so_far->seeds == wanted_faults(job, so_far) ? 0 : wanted_faults(job, so_far);
  else
    so_far->seeds =
        wanted_faults(job, so_far) &
        (so_far->may_shrink && count_major(job, so_far) > 0 ? MAJOR_FAULTS : ALL_FAULTS);

  const double left =
      log1p((double)count_wanted(job, so_far)) / log1p((double)so_far->at_first + 1);
  job->watch.fraction = greater(job->watch.fraction, 1 - left);
  trace_pass(job, pass);
}
