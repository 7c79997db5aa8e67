#include "base/error.h"
#include "base/threads.h"
#include "driver/output.h"
#include "mesh/input.h"
#include "tuning.h"

static wc_goal goal_of(const wc_options *options, int dimension) {
  const double q = dimension == 2 ? cos(options->max_angle * WC_DEGREE) : options->margin;
  return (wc_goal){.q = greater(q - WC_TARGET_ROUNDING, 2 * WC_SAFELY_ACUTE),
                   .keep_connectivity = options->keep_connectivity};
}

static void clear(wc_job *job) {
  wc_complex_free(&job->mesh);
  free(job->transforms.at);
  free(job->faults.at);
}

static wc_status run(wc_job *job, wc_output *out, wc_error *error) {
  const int64_t before = wc_count_misses(job, &out->domain.input).not_well_centered;
  const wc_status status = wc_start(job, error);
  if (status)
    return status;
  if (!wc_survey(job) || !wc_repair(job) || !wc_minimize_powers(job) || !wc_write_mesh(out, job) ||
      !wc_write_report(out, job, before))
    return wc_out_of_memory(error);
  if (job->options.strict && out->result.not_well_centered > 0)
    return wc_fail(error, WC_ERROR_STRICT, "Strict is set, and cells remain. %s", out->report);
  return WC_OK;
}

wc_status wc_optimize(const wc_mesh *mesh, const wc_options *options, wc_result **result,
                      wc_error *error) {
  if (!result)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the result is null");
  *result = NULL;
  wc_job job = {0};
  wc_mesh input;
  int dimension = 0;
  wc_status status = wc_accept_options(options, &job.options, error);
  job.threads = wc_thread_count(job.options.threads);
  if (status || (status = wc_accept_mesh(mesh, job.threads, &input, &dimension, error)))
    return status;
  wc_watch_start(&job.watch, &job.options);
  job.goal = goal_of(&job.options, dimension);
  wc_output *out = WC_NEW_ZEROED(wc_output, 1);
  if (!out)
    return wc_out_of_memory(error);
  job.domain = &out->domain;
  const bool read = wc_domain_create(&out->domain, &input, dimension, &job.options, job.threads);
  status = read ? run(&job, out, error) : wc_out_of_memory(error);
  clear(&job);
  if (status)
    wc_result_free(&out->result);
  else
    *result = &out->result;
  return status;
}
