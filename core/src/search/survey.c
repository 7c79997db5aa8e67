#include "base/threads.h"
#include "search/job.h"

/* Scores are added up by blocks, in order, so that the sum does not depend on the threads. */
enum { BLOCK = 16384 };

bool wc_survey(wc_job *job) {
  const ptrdiff_t count = job->mesh.rows[job->mesh.dimension].count, blocks = count / BLOCK + 1;
  const wc_loss loss = wc_loss_for(job->domain, &job->goal);
  wc_score *scores = WC_NEW(wc_score, blocks);
  const bool ready = scores && WC_RESIZE(job->faults, count);
  job->score = (wc_score){0};
  if (ready) {
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads))
    for (ptrdiff_t b = 0; b < blocks; b++)
      scores[b] = wc_judge_cells(&job->goal, &loss, &job->mesh, NULL, b * BLOCK,
                                 b + 1 < blocks ? (b + 1) * BLOCK : count, job->faults.at);
  }
  for (ptrdiff_t b = 0; ready && b < blocks; b++)
    wc_score_add(&job->score, 1, scores + b);
  job->watch.remaining = job->score.off_center;
  free(scores);
  return ready && wc_judge_weights(&job->goal, job->domain, &job->mesh, NULL, job->threads,
                                   job->faults.at, &job->score);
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
