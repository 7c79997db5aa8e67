#include "search/pass.h"

#include "base/random.h"
#include "base/threads.h"
#include "search/sizes.h"
#include "tuning.h"

typedef struct task {
  const wc_pass *pass;
  wc_index patch, cells, faults;
  double demand;
  wc_patch copy;
  bool is_halved, out_of_memory;
  wc_search_result result;
} task;

/* False when memory runs out. */
static bool search(const wc_pass *p, task *t) {
  wc_job *job = p->job;
  wc_effort effort = p->effort;
  effort.seed = wc_hash(p->layout.seed + (uint64_t)t->patch);
  effort.most_cells = t->cells + (wc_index)(p->spare_cells * t->demand / p->demand);
  effort.is_halved = t->is_halved;
  effort.threads = job->threads;
  effort.least_work *= t->demand / p->demand;
  effort.most_work = p->spare_work * t->demand / p->demand;
  if (!wc_patch_open(&t->copy, job, &p->partition, t->patch))
    return false;
  t->result = wc_search(job->domain, &job->goal, &effort, &t->copy.part.mesh, &job->watch);
  return !t->result.out_of_memory && (!t->result.changed || wc_patch_close(&t->copy, job));
}

static void run_task(const wc_pass *p, task *t) {
  if (p->effort.task != WC_ONLY_REFINE && wc_watch_stops(&p->job->watch))
    return;
  t->out_of_memory = !search(p, t);
  if (!t->result.changed)
    wc_patch_free(&t->copy);
  p->job->watch.remaining += t->result.after.off_center - t->result.before.off_center;
}

static void run_side_by_side(const wc_pass *p, task *tasks, wc_index count) {
  atomic_int pending = count;
#pragma omp parallel num_threads(p->job->threads)
  {
#pragma omp for schedule(dynamic) nowait
    for (wc_index i = 0; i < count; i++) {
      run_task(p, tasks + i);
      pending--;
    }
    wc_watch_wait(&p->job->watch, &pending);
  }
}

static int hardest_first(const void *a, const void *b) {
  const task *s = a, *t = b;
  return s->faults != t->faults ? t->faults - s->faults : s->patch - t->patch;
}

static bool search_and_merge(wc_pass *p, task *tasks, wc_index count) {
  wc_job *job = p->job;
  if (count == 1)
    run_task(p, tasks);
  else
    run_side_by_side(p, tasks, count);
  bool merged = true;
  for (task *t = tasks; merged && t < tasks + count; t++) {
    merged = !t->out_of_memory &&
             (!t->result.changed || wc_patch_reserve(&t->copy, job, &p->partition, t->patch));
    wc_score_add(&job->score, 1, &t->result.after);
    wc_score_add(&job->score, -1, &t->result.before);
    p->work += t->result.work;
    job->cell_count += t->result.changed ? t->result.cells - t->cells : 0;
    add_counters(&job->counters, &t->result.counters);
  }
#pragma omp parallel for num_threads(count > 1 ? job->threads : 1) schedule(dynamic)
  for (wc_index i = 0; i < count; i++) {
    if (merged && tasks[i].result.changed)
      wc_patch_merge(&tasks[i].copy, job, &p->partition, tasks[i].patch);
    wc_patch_free(&tasks[i].copy);
  }
  job->watch.remaining = job->score.off_center;
  return merged;
}

static void size_up(const wc_pass *p, wc_index patch, task *t) {
  const wc_job *job = p->job;
  const int top = job->mesh.dimension;
  const wc_index *cells = p->partition.elements[top].at + patch_start(&p->partition, top, patch);
  *t = (task){.pass = p, .patch = patch, .cells = patch_size(&p->partition, top, patch)};
  t->demand = p->layout.refines ? wc_cells_wanted(&job->mesh, cells, t->cells) : t->cells;
  for (wc_index c = 0; c < t->cells; c++)
    t->faults += (job->faults.at[cells[c]] & p->layout.faults) != 0;
}

static bool run_waves(wc_pass *p, task *tasks) {
  const wc_index count = p->partition.count;
  for (wc_index i = 0; i < count; i++) {
    size_up(p, i, tasks + i);
    p->demand += tasks[i].demand;
  }
  qsort(tasks, count, sizeof *tasks, hardest_first);
  /* A patch that is most of the pass has a wave, and so the threads, to itself. Later passes
   * over triangles are mostly retries, which are not halved. */
  if (count > 0 && (p->effort.is_first || p->job->mesh.dimension == 3))
    tasks->is_halved = tasks->demand > WC_HALVED_SHARE * p->demand;
  const int64_t wave = (int64_t)WC_WAVE_CELLS * p->job->threads;
  for (wc_index first = 0, end = 0; first < count; first = end) {
    for (int64_t cells = 0; end < count && cells < wave; end++)
      cells += tasks[end].is_halved ? wave : tasks[end].cells;
    if (!search_and_merge(p, tasks + first, end - first))
      return false;
  }
  return true;
}

bool wc_run_pass(wc_pass *p) {
  p->layout.seed = wc_hash((uint64_t)++p->job->passes + ((uint64_t)p->job->options.seed << 32));
  task *tasks = NULL;
  const bool ran = wc_partition_create(&p->partition, p->job, &p->layout) &&
                   (tasks = WC_NEW(task, p->partition.count)) && run_waves(p, tasks);
  free(tasks);
  wc_partition_free(&p->partition);
  if (ran && p->job->is_cut)
    wc_mark_halo(&p->job->mesh);
  /* No patch knows the weights on its boundary. */
  return ran && (!p->job->goal.nonnegative || wc_survey(p->job));
}
