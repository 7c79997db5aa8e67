#include "base/error.h"
#include "base/growing.h"
#include "base/threads.h"
#include "intake/defects.h"
#include "result/output.h"
#include "search/phase.h"
#include "sheets/sheets.h"

static wc_status summarize(const wc_job *job, wc_output *out, wc_error *error) {
  wc_fields fields = wc_default_fields();
  fields.threads = job->threads;
  out->summary = wc_default_summary();
  return wc_measure(&out->mesh, &fields, &out->summary, error);
}

/* Writes what `search` makes of the input, and counts the cells that miss. */
static wc_status produce(wc_job *job, wc_output *out, bool search(wc_job *), wc_error *error) {
  const wc_status status = wc_start(job, error);
  if (status || (search(job) && wc_write_mesh(out, job)))
    return status;
  return job->violation
             ? wc_fail(error, WC_ERROR_MESH, "the search broke its mesh: %s", job->violation)
             : wc_out_of_memory(error);
}

/* Untangling can lose centered cells, and so can a change to cells that have many copies. */
static bool is_worse_than_input(const wc_job *job, wc_misses before, wc_misses after) {
  return job->options.goal == WC_GOAL_WELL_CENTERED && job->options.power_count == 0 &&
         after.not_well_centered > before.not_well_centered;
}

/* Whole lines of the report, as many as fit in an error after its first sentence. */
static int quoted_length(const char *report) {
  const size_t room = sizeof(wc_error) - sizeof "Strict is set, and negative weights remain. ";
  size_t length = strlen(report);
  while (length > room || (length > 0 && report[length] && report[length] != '\n'))
    length--;
  return (int)length;
}

static bool construct_or_search(wc_job *job) {
  return wc_begin_phases(job) && wc_construct_or_search(job, wc_repair);
}

static wc_status improve(wc_job *job, wc_output *out, wc_error *error) {
  wc_status status = produce(job, out, construct_or_search, error);
  if (status)
    return status;
  const wc_misses before = wc_count_misses(job, &out->domain.input);
  wc_misses after = out->result.changed ? wc_count_misses(job, &out->mesh) : before;
  if (is_worse_than_input(job, before, after)) {
    wc_job_free(job);
    wc_clear_mesh(out);
    after = before;
    if ((status = produce(job, out, wc_survey_whole_goal, error)))
      return status;
  }
  /* The report then needs the summary's lonely vertices. Otherwise the job is freed first. */
  if (job->options.summary && after.not_well_centered > 0 && (status = summarize(job, out, error)))
    return status;
  if (!wc_write_report(out, job, before.not_well_centered, after))
    return wc_out_of_memory(error);
  const bool centers = job->options.goal == WC_GOAL_WELL_CENTERED;
  if (job->options.strict && (centers ? after.not_well_centered : job->score.negative) > 0)
    return wc_fail(error, WC_ERROR_STRICT, "Strict is set, and %s remain. %.*s",
                   centers ? "cells" : "negative weights", quoted_length(out->report), out->report);
  return WC_OK;
}

static wc_status run(wc_job *job, wc_output *out, wc_error *error) {
  wc_status status = improve(job, out, error);
  wc_job_free(job);
  wc_summary *wanted = job->options.summary;
  if (status || (wanted && !wc_is_summarized(out) && (status = summarize(job, out, error))))
    return status;
  if (wanted)
    wc_give_struct(wanted, wanted->struct_size, &out->summary, sizeof out->summary);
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
  job->order = &out->order;
  job->domain = &out->domain;
  if (!wc_order_create(&out->order, &out->embedding.mesh, dimension, job->threads))
    return wc_out_of_memory(error);
  status = wc_create_sound_domain(&out->domain, &out->defects, &out->order.sorted, dimension,
                                  &job->options, job->threads, error);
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
  wc_watch_start(&job.watch, &job.options);
  job.threads = wc_thread_count(job.options.threads);
  wc_output *out = WC_NEW_ZEROED(wc_output, 1);
  if (!out)
    return wc_out_of_memory(error);
  status = (wc_has_high_order(mesh) ? run_on_corners : embed_and_run)(mesh, &job, out, error);
  if (status)
    wc_result_free(&out->result);
  else
    *result = &out->result;
  return status;
}
