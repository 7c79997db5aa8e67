#include "base/error.h"
#include "base/threads.h"
#include "features/extract.h"
#include "result/output.h"
#include "tuning.h"

static wc_goal goal_of(const wc_options *options, int dimension) {
  const double q = dimension == 2 ? cos(options->max_angle * WC_DEGREE) : options->margin;
  return (wc_goal){.q = greater(q - WC_TARGET_ROUNDING, 2 * WC_SAFELY_ACUTE),
                   .centers = options->goal == WC_GOAL_WELL_CENTERED,
                   .keep_connectivity = options->keep_connectivity};
}

static void clear(wc_job *job) {
  wc_complex_free(&job->mesh);
  free(job->transforms.at);
  free(job->faults.at);
  memset(&job->transforms, 0, sizeof job->transforms);
  memset(&job->faults, 0, sizeof job->faults);
}

/* Writes the input or, if `improves`, the best that the job makes of it. */
static wc_status produce(wc_job *job, wc_output *out, bool improves, wc_error *error) {
  const wc_status status = wc_start(job, error);
  if (status)
    return status;
  const bool written = wc_survey(job) &&
                       (!improves || (wc_repair(job) && wc_minimize_powers(job))) &&
                       wc_write_mesh(out, job);
  return written ? WC_OK : wc_out_of_memory(error);
}

static wc_status summarize(const wc_job *job, const wc_output *out, wc_error *error) {
  wc_fields fields = wc_default_fields();
  fields.threads = job->threads;
  return wc_measure(&out->mesh, &fields, job->options.summary, error);
}

/* Untangling can lose ground, and so can a change to cells that have many copies. A first pass that
 * drifts has no saved mesh to go back to. */
static bool is_worse_than_input(const wc_job *job, wc_misses before, wc_misses after) {
  return job->drift > 1 || (job->goal.centers && job->options.power_count == 0 &&
                            after.not_well_centered > before.not_well_centered);
}

/* False when memory runs out. */
static bool count_negative_weights(wc_job *job, wc_misses misses) {
  if (job->goal.nonnegative || (job->mesh.dimension == 2 && misses.not_well_centered == 0))
    return true;
  job->goal.nonnegative = true;
  return wc_survey(job);
}

static void start_over(wc_job *job, wc_output *out, wc_goal goal) {
  clear(job);
  wc_clear_mesh(out);
  job->goal = goal;
  job->drift = 0;
  job->passes = 0;
  job->avoids_refining = true;
}

static wc_status run(wc_job *job, wc_output *out, wc_error *error) {
  const wc_goal goal = job->goal;
  wc_status status = produce(job, out, true, error);
  if (status)
    return status;
  const wc_misses before = wc_count_misses(job, &out->domain.input);
  wc_misses after = out->result.changed ? wc_count_misses(job, &out->mesh) : before;
  /* Where refinement has led nowhere, the input's own size still gains much. Last, the input. */
  while (is_worse_than_input(job, before, after)) {
    const bool improves = job->has_refined && !job->avoids_refining && !wc_watch_stops(&job->watch);
    start_over(job, out, goal);
    if ((status = produce(job, out, improves, error)))
      return status;
    after = out->result.changed ? wc_count_misses(job, &out->mesh) : before;
  }
  if (!count_negative_weights(job, after) ||
      !wc_write_report(out, job, before.not_well_centered, after))
    return wc_out_of_memory(error);
  if (job->options.strict &&
      (job->goal.centers ? after.not_well_centered : job->score.negative) > 0)
    return wc_fail(error, WC_ERROR_STRICT, "Strict is set, and %s remain. %s",
                   job->goal.centers ? "cells" : "negative weights", out->report);
  clear(job);
  if (job->options.summary && (status = summarize(job, out, error)))
    return status;
  if (!wc_restore_order(out, job->threads))
    return wc_out_of_memory(error);
  wc_restore_coordinates(out);
  return WC_OK;
}

static wc_status embed_and_run(const wc_mesh *mesh, wc_job *job, wc_output *out, wc_error *error) {
  wc_status status = wc_embed(&out->embedding, mesh, job->threads, error);
  if (status)
    return status;
  const int dimension = out->embedding.dimension;
  wc_watch_start(&job->watch, &job->options);
  job->goal = goal_of(&job->options, dimension);
  job->order = &out->order;
  job->domain = &out->domain;
  if (!wc_order_create(&out->order, &out->embedding.mesh, dimension, job->threads))
    return wc_out_of_memory(error);
  status = wc_domain_create(&out->domain, &out->order.sorted, dimension, &job->options,
                            job->threads, error);
  out->domain.watch = &job->watch;
  status = status ? status : run(job, out, error);
  out->domain.watch = NULL;
  return status;
}

static wc_status run_on_corners(const wc_mesh *mesh, wc_job *job, wc_output *out, wc_error *error) {
  if (!(out->linear = WC_NEW_ZEROED(wc_linear, 1)))
    return wc_out_of_memory(error);
  wc_status status =
      wc_linear_create(out->linear, mesh, job->options.feature_angle, job->threads, error);
  status = status ? status : embed_and_run(&out->linear->mesh, job, out, error);
  return status ? status : wc_restore_high_order(out, error);
}

wc_status wc_optimize(const wc_mesh *mesh, const wc_options *options, wc_result **result,
                      wc_error *error) {
  if (!result)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the result is null");
  *result = NULL;
  wc_job job = {0};
  wc_status status = wc_accept_options(options, &job.options, error);
  if (status)
    return status;
  job.threads = wc_thread_count(job.options.threads);
  wc_output *out = WC_NEW_ZEROED(wc_output, 1);
  if (!out)
    return wc_out_of_memory(error);
  status = (wc_has_high_order(mesh) ? run_on_corners : embed_and_run)(mesh, &job, out, error);
  clear(&job);
  if (status)
    wc_result_free(&out->result);
  else
    *result = &out->result;
  return status;
}
