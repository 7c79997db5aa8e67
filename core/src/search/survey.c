#include "search/job.h"

bool wc_survey(wc_job *job) {
  const ptrdiff_t count = job->mesh.rows[job->mesh.dimension].count;
  const wc_loss loss = wc_loss_for(job->domain, &job->goal);
  if (!WC_RESIZE(job->faults, count))
    return false;
  job->score =
      wc_judge_cells(&job->goal, &loss, &job->mesh, NULL, count, job->threads, job->faults.at);
  job->watch.remaining = job->score.off_center;
  return wc_judge_weights(&job->goal, job->domain, &job->mesh, NULL, job->threads, job->faults.at,
                          &job->score);
}

bool wc_survey_whole_goal(wc_job *job) {
  job->goal.targets[job->goal.target_count - 1] = wc_wanted_target(job);
  job->goal.faults |= WC_NEGATIVE;
  return wc_survey(job);
}

bool wc_has_faults(const wc_job *job, unsigned faults) {
  const wc_complex *mesh = &job->mesh;
  for (ptrdiff_t c = 0; c < job->faults.count; c++)
    if (job->faults.at[c] & faults &&
        !(row_flags(mesh, mesh->dimension, mesh->rows[mesh->dimension].at + c) & WC_IN_HALO))
      return true;
  return false;
}
