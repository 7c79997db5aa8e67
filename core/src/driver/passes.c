/* The repair, in passes. Each searches patches around the faulty cells, independently and so in
 * parallel, and merges those that improved. The next cuts elsewhere, and tries harder on what is
 * left. Nothing depends on the number of threads. */
#include "base/random.h"
#include "base/threads.h"
#include "driver/ledger.h"
#include "repair/search.h"
#include "tuning.h"

typedef struct task {
  wc_index patch, cells;
  wc_patch copy;
  wc_search_result result;
} task;

typedef struct pass {
  wc_job *job;
  wc_layout layout;
  wc_effort effort; /* its work and most_cells are per cell of a patch */
  double growth, work_per_cell;
  wc_ledger *ledger;
  double drift;     /* the most that a label's measure may have changed afterwards */
  wc_index refused; /* cells of the patches that would have changed it more */
  wc_partition partition;
  int64_t work;
} pass;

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
      scores[b] = wc_judge_cells(&job->goal, &loss, &job->mesh, NULL, b * BLOCK,
                                 b + 1 < blocks ? (b + 1) * BLOCK : count, job->faults.at);
  }
  for (ptrdiff_t b = 0; ready && b < blocks; b++)
    wc_score_add(&job->score, scores + b);
  job->watch.remaining = job->score.off_center;
  free(scores);
  return ready;
}

static void run_task(const pass *p, task *t) {
  wc_job *job = p->job;
  const bool is_caller = wc_thread_number() == 0;
  if (wc_watch_stops(&job->watch, is_caller))
    return;
  wc_effort effort = p->effort;
  effort.seed = wc_hash(p->layout.seed + (uint64_t)t->patch);
  effort.most_cells =
      (wc_index)lesser(t->cells * (1 + p->growth) + (p->growth > 0) * WC_SPARE_CELLS, WC_MAX_COUNT);
  effort.work = (int64_t)(p->work_per_cell * t->cells);
  if (wc_patch_open(&t->copy, job, &p->partition, t->patch))
    t->result = wc_search(job->domain, &job->goal, &effort, &t->copy.mesh, &job->watch, is_caller);
  else
    t->result.out_of_memory = true;
  if (t->result.changed && !t->result.out_of_memory)
    t->result.out_of_memory = !wc_patch_close(&t->copy, job);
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

static bool run_tasks(pass *p, task *tasks) {
  wc_job *job = p->job;
  const wc_index count = p->partition.count;
  for (wc_index i = 0; i < count; i++)
    tasks[i] = (task){.patch = i, .cells = patch_size(&p->partition, job->mesh.dimension, i)};
  qsort(tasks, count, sizeof *tasks, largest_first);
#pragma omp parallel for num_threads(count > 1 ? job->threads : 1) schedule(dynamic)
  for (wc_index i = 0; i < count; i++)
    run_task(p, tasks + i);
  bool merged = true;
  for (task *t = tasks; merged && t < tasks + count; t++) {
    if (t->result.changed && !t->result.out_of_memory &&
        !wc_ledger_book(p->ledger, job, &p->partition, t->patch, &t->copy, p->drift)) {
      t->result.changed = false;
      t->result.after = t->result.before;
      p->refused += t->cells;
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
  }
  job->watch.remaining = job->score.off_center;
  return merged;
}

static bool run_pass(pass *p) {
  p->layout.seed = wc_hash((uint64_t)++p->job->passes);
  task *tasks = NULL;
  const bool ran = wc_partition_create(&p->partition, p->job, &p->layout) &&
                   (tasks = WC_NEW(task, p->partition.count)) && run_tasks(p, tasks);
  free(tasks);
  wc_partition_free(&p->partition);
  return ran;
}

/* The cells that stay invalid are in no patch from then on, which puts their corners on a rim. */
static bool mend(wc_job *job, wc_ledger *ledger) {
  for (int rings = 2; job->score.invalid > 0 && rings <= WC_MENDING_RINGS; rings++) {
    pass p = {job,
              {WC_INVALID, rings, WC_MAX_COUNT, 0},
              .work_per_cell = WC_MENDING_WORK,
              .ledger = ledger,
              .drift = WC_MOST_DRIFT};
    if (!run_pass(&p))
      return false;
  }
  wc_complex *mesh = &job->mesh;
  for (ptrdiff_t c = 0; job->score.invalid > 0 && c < job->faults.count; c++)
    for (int i = 0; job->faults.at[c] & WC_INVALID && i <= mesh->dimension; i++) {
      wc_orbit orbit;
      wc_find_orbit(mesh, mesh->rows[mesh->dimension].at[c].v[i], &orbit);
      for (int k = 0; k < orbit.count; k++)
        mesh->vertices.at[orbit.vertices[k]].flags |= WC_RIM;
    }
  return true;
}

static ptrdiff_t count_cells(const wc_complex *mesh) {
  ptrdiff_t count = 0;
  for (ptrdiff_t c = 0; c < mesh->origins[mesh->dimension].count; c++)
    count += mesh->origins[mesh->dimension].at[c] != WC_NONE;
  return count;
}

/* `setbacks` counts the passes so far that gained little. */
static pass plan(wc_job *job, int number, int setbacks) {
  const wc_style *style = WC_STYLES + job->mesh.dimension;
  const double given = job->domain->levels[job->mesh.dimension].count;
  const double allowed = WC_MOST_GROWTH * given + WC_SMALL_MESH;
  const bool is_deep = number >= WC_BULK_PASSES;
  pass p = {.job = job, .layout.faults = ~(unsigned)WC_INVALID};
  p.layout.rings = style->rings + (setbacks + is_deep) % style->more_rings;
  p.layout.largest = is_deep ? style->largest_deep_patch : style->largest_patch;
  /* A periodic vertex moves only in a patch that holds its copies too. */
  if (job->mesh.links.count > 0 && number % 2 == 1)
    p.layout.largest = WC_MAX_COUNT;
  p.effort.rounds = style->bulk_rounds;
  p.effort.patience = is_deep ? style->patience : style->patience;
  p.effort.attempts = is_deep ? 2 : 0;
  p.effort.strength = lesser(1, 0.15 * (1 + number - WC_BULK_PASSES));
  p.effort.refinement =
      number % 2 == 1 && job->mesh.dimension == 3 && !job->goal.acute_faces ? WC_REFINEMENT : 0;
  p.effort.descends = is_deep || job->mesh.dimension == 3 || job->goal.keep_connectivity;
  p.effort.finishes = p.effort.descends;
  p.effort.heat = number == 0 ? 1 : 0.7;
  p.effort.enrichment =
      number == 0 && job->mesh.dimension == 3 && !job->goal.acute_faces ? WC_ENRICHMENT : 0;
  p.drift = number == 0 && !job->goal.acute_faces ? WC_FIRST_DRIFT : WC_MOST_DRIFT;
  p.growth = lesser(style->growth, allowed / (double)count_cells(&job->mesh) - 1);
  p.work_per_cell = style->work_per_cell;
  return p;
}

static bool pursue_goal(wc_job *job, wc_ledger *ledger) {
  const wc_style *style = WC_STYLES + job->mesh.dimension;
  const double budget =
      style->budget * (job->domain->levels[job->mesh.dimension].count + WC_SMALL_MESH);
  const double at_first = (double)fault_count(&job->score);
  double work = 0;
  for (int number = 0, setbacks = 0, idle = 0; idle < style->idle_passes && work < budget;
       number++) {
    if (fault_count(&job->score) == 0 || wc_watch_stops(&job->watch, true))
      break;
    const wc_score before = job->score;
    pass p = plan(job, number, setbacks);
    p.ledger = ledger;
    if (!run_pass(&p))
      return false;
    if (number == 0 && p.refused > 0 && job->domain->leeway > WC_LEAST_LEEWAY) {
      job->domain->leeway *= WC_LEEWAY_CUT;
      number--;
      continue;
    }
    if (p.partition.count == 0)
      break;
    work += (double)p.work;
    const int64_t left = fault_count(&job->score), was = fault_count(&before);
    const bool gained =
        left < was - was / WC_GAIN_SHARE ||
        job->score.off_center < before.off_center - before.off_center / WC_GAIN_SHARE;
    setbacks += 2 * left > was;
    idle = gained ? 0 : idle + 1;
    job->watch.fraction = greater(job->watch.fraction, 1 - log1p((double)left) / log1p(at_first));
  }
  return true;
}

static bool repair(wc_job *job, wc_ledger *ledger) {
  const wc_options *o = &job->options;
  if (!mend(job, ledger))
    return false;
  /* These three together ask for the published method, which is E_p alone. */
  if (o->keep_connectivity && o->keep_boundary && o->power_count > 0)
    return true;
  if (!pursue_goal(job, ledger))
    return false;
  /* Faces come second, so that no well-centered cell is ever traded for them. */
  job->goal.acute_faces = o->complete && job->mesh.dimension == 3;
  return !job->goal.acute_faces || (wc_survey(job) && pursue_goal(job, ledger));
}

bool wc_repair(wc_job *job) {
  wc_ledger ledger = {0};
  const bool repaired = wc_ledger_open(&ledger, job->domain) && repair(job, &ledger);
  wc_ledger_free(&ledger);
  return repaired;
}
