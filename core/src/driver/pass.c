#include "driver/pass.h"

#include "base/random.h"
#include "base/threads.h"
#include "tuning.h"

typedef struct task {
  const wc_pass *pass;
  wc_index patch, cells;
  wc_patch copy;
  wc_entries opening;        /* its measures before the search, negated */
  wc_entries changes, tried; /* to them: by the version kept, and by one that was refused */
  bool out_of_memory;
  wc_search_result result;
} task;

static bool audit(void *context, const wc_complex *version) {
  task *t = context;
  const wc_pass *p = t->pass;
  t->out_of_memory |= !WC_ASSIGN(t->tried, t->opening) ||
                      !wc_ledger_enter(&p->job->ledger, p->job->domain, version, 1, &t->tried);
  if (t->out_of_memory || !wc_ledger_allows(&p->job->ledger, &t->tried, p->drift))
    return false;
  t->out_of_memory = !WC_ASSIGN(t->changes, t->tried);
  return !t->out_of_memory;
}

/* False when memory runs out. */
static bool search(const wc_pass *p, task *t) {
  wc_job *job = p->job;
  wc_effort effort = p->effort;
  effort.seed = wc_hash(p->layout.seed + (uint64_t)t->patch);
  effort.most_cells =
      (wc_index)lesser(t->cells * (1 + p->growth) + p->has_spare * WC_SPARE_CELLS, WC_MAX_COUNT);
  effort.work =
      (int64_t)(p->budget * t->cells / (double)p->partition.elements[job->mesh.dimension].count);
  if (!wc_patch_open(&t->copy, job, &p->partition, t->patch))
    return false;
  if (wc_ledger_concerns(&p->job->ledger, job->domain, &t->copy.mesh)) {
    effort.audit = audit;
    effort.audit_context = t;
    if (!wc_ledger_enter(&p->job->ledger, job->domain, &t->copy.mesh, -1, &t->opening))
      return false;
  }
  t->result = wc_search(job->domain, &job->goal, &effort, &t->copy.mesh, &job->watch);
  return !t->result.out_of_memory && !t->out_of_memory &&
         (!t->result.changed || wc_patch_close(&t->copy, job));
}

static void run_task(const wc_pass *p, task *t) {
  if (wc_watch_stops(&p->job->watch))
    return;
  t->out_of_memory = !search(p, t);
  if (!t->result.changed)
    wc_patch_free(&t->copy);
  p->job->watch.remaining += t->result.after.off_center - t->result.before.off_center;
}

/* Other patches may have drawn on the same accounts meanwhile. */
static void book(wc_pass *p, task *t) {
  const bool fits = wc_ledger_allows(&p->job->ledger, &t->changes, p->drift);
  if (t->result.refused || !fits) {
    wc_ledger_refuse(&p->job->ledger, t->result.refused ? &t->tried : &t->changes, p->drift);
    p->refused = true;
  }
  if (fits && !(t->result.refused && p->is_redone)) {
    wc_ledger_book(&p->job->ledger, &t->changes);
  } else {
    t->result.changed = false;
    t->result.after = t->result.before;
  }
}

static int largest_first(const void *a, const void *b) {
  const task *s = a, *t = b;
  return s->cells != t->cells ? t->cells - s->cells : s->patch - t->patch;
}

static void apply_change(wc_score *score, const wc_search_result *result) {
  const wc_score *old = &result->before;
  wc_score_add(score, &result->after);
  wc_score_add(score, &(wc_score){-old->invalid, -old->slivers, -old->off_center, -old->off_held,
                                  -old->off_target, -old->obtuse_faced, -old->shortfall});
}

static bool search_and_merge(wc_pass *p, task *tasks, wc_index count) {
  wc_job *job = p->job;
  atomic_int pending = count;
#pragma omp parallel num_threads(count > 1 ? job->threads : 1)
  {
#pragma omp for schedule(dynamic) nowait
    for (wc_index i = 0; i < count; i++) {
      run_task(p, tasks + i);
      pending--;
    }
    wc_watch_wait(&job->watch, &pending);
  }
  bool merged = true;
  for (task *t = tasks; merged && t < tasks + count; t++) {
    book(p, t);
    merged = !t->out_of_memory &&
             (!t->result.changed || wc_patch_reserve(&t->copy, job, &p->partition, t->patch));
    apply_change(&job->score, &t->result);
    p->work += t->result.work;
  }
#pragma omp parallel for num_threads(count > 1 ? job->threads : 1) schedule(dynamic)
  for (wc_index i = 0; i < count; i++) {
    if (merged && tasks[i].result.changed)
      wc_patch_merge(&tasks[i].copy, job, &p->partition, tasks[i].patch);
    wc_patch_free(&tasks[i].copy);
    free(tasks[i].opening.at);
    free(tasks[i].changes.at);
    free(tasks[i].tried.at);
  }
  job->watch.remaining = job->score.off_center;
  return merged;
}

static bool run_waves(wc_pass *p, task *tasks) {
  const wc_index count = p->partition.count;
  for (wc_index i = 0; i < count; i++)
    tasks[i] = (task){
        .pass = p, .patch = i, .cells = patch_size(&p->partition, p->job->mesh.dimension, i)};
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
