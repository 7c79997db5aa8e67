#include "search/best.h"

/* No other gain is worth an angle under the least, the first negative weight once there were none,
 * or the first cell off center. Among equals, the mesh with fewer cells wins. */
static bool job_is_best(const wc_job *job, const wc_best *best) {
  if (job->drift > 1 || best->cell_count == 0)
    return job->drift <= 1;
  const wc_score *a = &job->score, *b = &best->score;
  const int in_order[] = {(a->too_sharp > 0) - (b->too_sharp > 0),
                          job->goal.holds_weights * ((a->negative > 0) - (b->negative > 0)),
                          (a->off_center > 0) - (b->off_center > 0), wc_compare_counts(a, b)};
  for (size_t i = 0; i < sizeof in_order / sizeof *in_order; i++)
    if (in_order[i] != 0)
      return in_order[i] < 0;
  return job->cell_count <= best->cell_count;
}

bool wc_save_if_best(wc_best *best, const wc_job *job) {
  if (!job_is_best(job, best))
    return true;
  best->score = job->score;
  best->cell_count = job->cell_count;
  best->drift = job->drift;
  return wc_complex_copy(&best->mesh, &job->mesh);
}

bool wc_restore_if_better(wc_job *job, const wc_best *best) {
  if (best->cell_count == 0 || job_is_best(job, best))
    return true;
  job->cell_count = best->cell_count;
  job->drift = best->drift;
  return wc_complex_copy(&job->mesh, &best->mesh) && wc_survey(job);
}
