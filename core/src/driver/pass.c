#include "driver/pass.h"

#include "base/random.h"
#include "base/threads.h"
#include "tuning.h"

typedef struct task {
  wc_index patch, cells;
  wc_patch copy;
  wc_entries entries;
  wc_search_result result;
} task;

bool wc_survey(wc_job *job) {
  enum { BLOCK = 16384 };
  const ptrdiff_t count = job->mesh.rows[job->mesh.dimension].count, blocks = count / BLOCK + 1;
  const wc_loss loss = wc_loss_for(job->domain, &job->goal);
  wc_score *scores = WC_NEW(wc_score, blocks);
  const bool ready = scores && WC_RESIZE(job->faults, count);
  job->score = (wc_score){0};
  if (ready) {
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads))
    for (ptrdiff_t b = 0; b < blocks; b++)
      scores[b] = wc_judge_cells(&job->goal, &loss, &job->mesh, b * BLOCK,
                                 b + 1 < blocks ? (b + 1) * BLOCK : count, job->faults.at);
  }
  for (ptrdiff_t b = 0; ready && b < blocks; b++)
    wc_score_add(&job->score, scores + b);
  job->watch.remaining = job->score.off_center;
  free(scores);
  return ready;
}

static void run_task(const wc_pass *p, task *t) {
  wc_job *job = p->job;
  const bool is_caller = wc_thread_number() == 0;
  if (wc_watch_stops(&job->watch, is_caller))
    return;
  wc_effort effort = p->effort;
  effort.seed = wc_hash(p->layout.seed + (uint64_t)t->patch);
  effort.most_cells =
      (wc_index)lesser(t->cells * (1 + p->growth) + p->has_spare * WC_SPARE_CELLS, WC_MAX_COUNT);
  effort.work =
      (int64_t)(p->budget * t->cells / (double)p->partition.elements[job->mesh.dimension].count);
  if (wc_patch_open(&t->copy, job, &p->partition, t->patch))
    t->result = wc_search(job->domain, &job->goal, &effort, &t->copy.mesh, &job->watch, is_caller);
  else
    t->result.out_of_memory = true;
  if (t->result.changed && !t->result.out_of_memory)
    t->result.out_of_memory =
        !wc_patch_close(&t->copy, job) ||
        !wc_ledger_draft(p->ledger, job, &p->partition, t->patch, &t->copy, &t->entries);
  if (!t->result.changed)
    wc_patch_free(&t->copy);
  job->watch.remaining += t->result.after.off_center - t->result.before.off_center;
}

static int largest_first(const void *a, const void *b) {
  const task *s = a, *t = b;
  return s->cells != t->cells ? t->cells - s->cells : s->patch - t->patch;
}

static void apply_change(wc_score *score, const wc_search_result *result) {
  const wc_score *old = &result->before;
  wc_score_add(score, &result->after);
  wc_score_add(score, &(wc_score){-old->invalid, -old->slivers, -old->off_center, -old->off_target,
                                  -old->obtuse_faced, -old->shortfall});
}

static bool search_and_merge(wc_pass *p, task *tasks, wc_index count) {
  wc_job *job = p->job;
#pragma omp parallel for num_threads(count > 1 ? job->threads : 1) schedule(dynamic)
  for (wc_index i = 0; i < count; i++)
    run_task(p, tasks + i);
  bool merged = true;
  for (task *t = tasks; merged && t < tasks + count; t++) {
    if (t->result.changed && !t->result.out_of_memory &&
        !wc_ledger_book(p->ledger, &t->entries, p->drift)) {
      t->result.changed = false;
      t->result.after = t->result.before;
      p->refused = true;
    }
    merged = !t->result.out_of_memory &&
             (!t->result.changed || wc_patch_reserve(&t->copy, job, &p->partition, t->patch));
    apply_change(&job->score, &t->result);
    p->work += t->result.work;
  }
#pragma omp parallel for num_threads(count > 1 ? job->threads : 1) schedule(dynamic)
  for (wc_index i = 0; i < count; i++) {
    if (merged && tasks[i].result.changed)
      wc_patch_merge(&tasks[i].copy, job, &p->partition, tasks[i].patch);
    wc_patch_free(&tasks[i].copy);
    free(tasks[i].entries.at);
  }
  job->watch.remaining = job->score.off_center;
  return merged;
}

static bool run_waves(wc_pass *p, task *tasks) {
  const wc_index count = p->partition.count;
  for (wc_index i = 0; i < count; i++)
    tasks[i] = (task){.patch = i, .cells = patch_size(&p->partition, p->job->mesh.dimension, i)};
  qsort(tasks, count, sizeof *tasks, largest_first);
  for (wc_index first = 0, end = 0; first < count; first = end) {
    for (wc_index cells = 0; end < count && cells < WC_WAVE_CELLS; end++)
      cells += tasks[end].cells;
    if (!search_and_merge(p, tasks + first, end - first))
      return false;
  }
  return true;
}

bool wc_run_pass(wc_pass *p) {
  p->layout.seed = wc_hash((uint64_t)++p->job->passes);
  task *tasks = NULL;
  const bool ran = wc_partition_create(&p->partition, p->job, &p->layout) &&
                   (tasks = WC_NEW(task, p->partition.count)) && run_waves(p, tasks);
  free(tasks);
  wc_partition_free(&p->partition);
  return ran;
}
