/* E_p over the whole mesh, for each power in turn (VanderZee, Hirani, Guoy and Ramos, SIAM J. Sci.
 * Comput. 31, 2010). */
#include "features/envelope.h"
#include "mesh/bisect.h"
#include "motion/descent.h"
#include "search/job.h"
#include "tolerances.h"

static bool minimize(wc_job *job, wc_runs runs) {
  const wc_options *options = &job->options;
  for (int i = 0; i < options->power_count && !wc_watch_stops(&job->watch); i++) {
    const wc_loss loss = {.power = options->powers[i],
                          .shape_weight = options->barrier,
                          .planar = job->domain->is_planar,
                          .normal = job->domain->normal};
    const wc_descent descent = {.domain = job->domain,
                                .loss = &loss,
                                .floor = job->floor,
                                .runs = runs,
                                .iterations = options->iterations,
                                .tolerance = WC_POWER_TOLERANCE,
                                .projects = true,
                                .threads =
                                    job->faults.count < WC_THREADED_DESCENT ? 1 : job->threads,
                                .watch = &job->watch};
    if (wc_descend(&descent, &job->mesh) < 0 || !wc_survey(job))
      return false;
    job->watch.fraction += (1 - job->watch.fraction) / (options->power_count - i);
  }
  return true;
}

bool wc_minimize_powers(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  if (job->options.power_count == 0)
    return true;
  wc_set_envelope_widths(job->domain, &job->tuning, WC_SAFE);
  wc_indices cells = {0}, ends = {0};
  bool done = WC_RESERVE(cells, job->faults.count);
  for (wc_index c = 0; done && c < job->faults.count; c++)
    if (mesh->origins[mesh->dimension].at[c] != WC_NONE && !(job->faults.at[c] & WC_INVALID))
      cells.at[cells.count++] = c;
  done =
      done &&
      wc_bisect(mesh, cells.at, 0, (wc_index)cells.count, WC_RUN_LENGTH, 0, job->threads, &ends) &&
      minimize(job, (wc_runs){cells.at, ends.at, (wc_index)ends.count});
  free(cells.at);
  free(ends.at);
  return done;
}
