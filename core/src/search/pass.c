#include "search/pass.h"

#include "base/random.h"
#include "base/threads.h"
#include "features/drift.h"
#include "repair/search.h"
#include "repair/sizes.h"
#include "search/cluster.h"

typedef struct run {
  wc_job *job;
  wc_pass *pass;
  wc_partition partition;
  double demand, spare_cells;
} run;

typedef struct measure_change {
  wc_index label;
  double gain;
} measure_change;

typedef struct task {
  wc_index cluster, cells, faults;
  double demand; /* the cells that its sizes ask for */
  bool has_all_threads;
  wc_cluster copy;
  wc_search_result result;
  WC_LIST(measure_change) changes;
} task;

static const wc_index *cells_of(const run *r, wc_index cluster) {
  const int top = r->job->mesh.dimension;
  return r->partition.elements[top].at + cluster_start(&r->partition, top, cluster);
}

/* False when memory runs out. */
static bool search(const run *r, task *t, double *measures) {
  const wc_job *job = r->job;
  const double share = t->demand / r->demand;
  wc_effort effort = r->pass->effort;
  effort.seed = wc_hash(r->pass->layout.seed + (uint64_t)t->cluster);
  effort.most_cells = t->cells + (wc_index)(share * r->spare_cells);
  effort.most_work *= share;
  effort.has_all_threads = t->has_all_threads;
  if (!wc_cluster_open(&t->copy, job, &r->partition, t->cluster))
    return false;
  t->result = wc_search(&effort, &t->copy.part.mesh, measures);
  if (t->result.out_of_memory || !(t->result.is_kept || t->result.is_unfaithful))
    return !t->result.out_of_memory;
  for (wc_index l = 0; l < job->measures.count; l++) {
    const double gain = measures[l] - effort.measures[l];
    if (gain != 0 && !WC_PUSH(t->changes, (measure_change){l, gain}))
      return false;
  }
  return !t->result.is_kept || wc_cluster_close(&t->copy, job);
}

static void run_task(const run *r, task *t) {
  wc_watch *watch = &r->job->watch;
  if (wc_watch_stops(watch))
    return;
  double *measures = WC_NEW(double, r->job->measures.count);
  const bool searched = measures && search(r, t, measures);
  t->result.out_of_memory = !searched;
  free(measures);
  if (t->result.is_kept)
    watch->remaining += t->result.after.off_center - t->result.before.off_center;
}

static void run_side_by_side(const run *r, task *tasks, wc_index count) {
  atomic_int pending = count;
#pragma omp parallel num_threads(r->job->threads)
  {
#pragma omp for schedule(dynamic) nowait
    for (wc_index i = 0; i < count; i++) {
      run_task(r, tasks + i);
      pending--;
    }
    wc_watch_wait(&r->job->watch, &pending);
  }
}

/* Each cluster was checked against the measures as the pass found them. With the changes of those
 * kept before it, one may still drift, and then waits for the next pass. */
static bool book_changes(wc_job *job, const task *t) {
  const measure_change *changes = t->changes.at;
  for (ptrdiff_t i = 0; i < t->changes.count; i++)
    if (wc_drift_of(job->domain, changes[i].label,
                    job->measures.at[changes[i].label] + changes[i].gain) != 0)
      return false;
  for (ptrdiff_t i = 0; i < t->changes.count; i++)
    job->measures.at[changes[i].label] += changes[i].gain;
  return true;
}

/* Narrows the envelopes round the labels that a cluster could not keep. If splitting did not cure
 * them either, their vertices are frozen, so that the next pass can cure all else. */
static bool restrain_drift(run *r, task *t) {
  wc_job *job = r->job;
  const int drifts = r->pass->effort.may_refine ? WC_MOST_DRIFTS : 2;
  double *measures = WC_NEW(double, job->measures.count);
  wc_copy(measures, r->pass->effort.measures, job->measures.count * sizeof *measures);
  for (ptrdiff_t i = 0; measures && i < t->changes.count; i++)
    measures[t->changes.at[i].label] += t->changes.at[i].gain;
  wc_edges unused = {0};
  wc_cluster_free(&t->copy);
  const wc_submesh *part = &t->copy.part;
  const bool marked = measures && wc_cluster_open(&t->copy, job, &r->partition, t->cluster) &&
                      wc_check_fidelity(job->domain, &t->copy.part.mesh, r->pass->effort.measures,
                                        measures, drifts, &unused) >= 0;
  for (wc_index v = 0; marked && v < part->vertices.count; v++) {
    if (r->partition.owners[part->vertices.at[v]] != t->cluster)
      continue;
    wc_vertex *vertex = job->mesh.vertices.at + part->vertices.at[v];
    vertex->drifts = part->mesh.vertices.at[v].drifts;
    vertex->flags |= vertex->drifts == WC_MOST_DRIFTS ? WC_FIXED | WC_FROZEN : 0;
  }
  free(measures);
  free(unused.at);
  return marked;
}

/* The mesh stays as it is, but the corners of the cluster's faulty cells remember the failures. */
static bool count_failures(run *r, const task *t) {
  wc_complex *mesh = &r->job->mesh;
  const int top = mesh->dimension;
  const wc_index *cells = cells_of(r, t->cluster);
  uint8_t *before = WC_NEW(uint8_t, t->cells);
  for (wc_index c = 0; before && c < t->cells; c++)
    before[c] = (uint8_t)row_failures(mesh, mesh->rows[top].at + cells[c]);
  for (wc_index c = 0; before && c < t->cells; c++) {
    const wc_row *row = mesh->rows[top].at + cells[c];
    bool had_turn = r->job->faults.at[cells[c]] & r->pass->layout.faults;
    for (int i = 0; i <= top; i++)
      had_turn &= r->partition.owners[row->v[i]] != WC_SHARED;
    for (int i = 0; had_turn && i <= top; i++)
      if (r->partition.owners[row->v[i]] == t->cluster)
        raise_failures(mesh->vertices.at + row->v[i], before[c] + t->result.attempts);
  }
  const bool counted = before != NULL;
  free(before);
  return counted;
}

/* Obtuse faces lie all over a mesh, so a failure at each would have it refined everywhere. */
static bool fails_only_where_copy_did(const run *r, const wc_search_result *result) {
  return r->job->tuning.copies_failures && r->pass->layout.faults & WC_OBTUSE_FACE &&
         !result->is_unfaithful && wc_compare(&r->job->goal, &result->after, &result->before) < 0;
}

/* As count_failures, but for the cells that are still faulty in the copy. */
static bool count_failures_of_copy(run *r, task *t) {
  if (!wc_cluster_judge(&t->copy, r->job))
    return false;
  const wc_submesh *part = &t->copy.part;
  const int top = part->mesh.dimension;
  for (wc_index c = 0; c < t->copy.faults.count; c++)
    for (int i = 0; t->copy.faults.at[c] && i <= top; i++) {
      const wc_index v = part->mesh.rows[top].at[c].v[i];
      if (v < part->vertices.count && r->partition.owners[part->vertices.at[v]] == t->cluster)
        raise_failures(r->job->mesh.vertices.at + part->vertices.at[v],
                       part->mesh.vertices.at[v].failures);
    }
  return true;
}

/* In the order of the tasks. False when memory runs out. */
static bool decide(run *r, task *t) {
  wc_job *job = r->job;
  wc_search_result *result = &t->result;
  r->pass->work += result->work;
  add_counters(&job->counters, &result->counters);
  result->is_kept = result->is_kept && !result->out_of_memory && book_changes(job, t);
  job->lacked_cells |= result->lacked_cells;
  if (!result->is_kept) {
    r->pass->largest_rolled_back = (wc_index)greater(r->pass->largest_rolled_back, t->cells);
    job->violation = result->violation;
    return !result->out_of_memory &&
           (!result->is_unfaithful || !r->pass->restrains || restrain_drift(r, t)) &&
           (fails_only_where_copy_did(r, result) ? count_failures_of_copy(r, t)
                                                 : count_failures(r, t));
  }
  r->pass->kept++;
  wc_score_add(&job->score, 1, &result->after);
  wc_score_add(&job->score, -1, &result->before);
  job->cell_count += result->cells - t->cells;
  return wc_cluster_reserve(&t->copy, job, &r->partition, t->cluster);
}

static bool search_and_merge(run *r, task *tasks, wc_index count) {
  wc_job *job = r->job;
  if (count == 1)
    run_task(r, tasks);
  else
    run_side_by_side(r, tasks, count);
  bool decided = true;
  for (task *t = tasks; decided && t < tasks + count; t++)
    decided = decide(r, t);
#pragma omp parallel for num_threads(count > 1 ? job->threads : 1) schedule(dynamic)
  for (wc_index i = 0; i < count; i++) {
    task *t = tasks + i;
    if (decided && t->result.is_kept)
      wc_cluster_merge(&t->copy, job, &r->partition, t->cluster);
    wc_cluster_free(&t->copy);
    free(t->changes.at);
  }
  job->watch.remaining = job->score.off_center;
  return decided;
}

static task size_up(const run *r, wc_index cluster) {
  const wc_job *job = r->job;
  const wc_layout *layout = &r->pass->layout;
  const int top = job->mesh.dimension;
  const wc_index *cells = cells_of(r, cluster);
  task t = {.cluster = cluster, .cells = cluster_size(&r->partition, top, cluster)};
  for (wc_index c = 0; c < t.cells; c++) {
    t.demand += layout->refines ? wc_cells_wanted(&job->mesh, cells[c]) : 1;
    t.faults += (job->faults.at[cells[c]] & layout->faults) != 0;
  }
  return t;
}

/* But before those, the clusters that have all threads. */
static int most_faults_first(const void *a, const void *b) {
  const task *s = a, *t = b;
  if (s->has_all_threads != t->has_all_threads)
    return t->has_all_threads - s->has_all_threads;
  return s->faults != t->faults ? t->faults - s->faults : s->cluster - t->cluster;
}

/* The clusters that have all threads run one after another, and the rest side by side. */
static int64_t longest_chain(const task *tasks, wc_index count) {
  int64_t in_turn = 0, longest = 0;
  for (const task *t = tasks; t < tasks + count; t++)
    if (t->has_all_threads)
      in_turn += t->result.work - t->result.parallel_work;
    else if (t->result.work > longest)
      longest = t->result.work;
  return in_turn + longest;
}

/* Clusters are searched in waves, after each of which their copies are freed. One that has all
 * threads is a wave. */
static bool run_waves(run *r, task *tasks) {
  const wc_index count = r->partition.count;
  for (wc_index i = 0; i < count; i++) {
    tasks[i] = size_up(r, i);
    r->demand += tasks[i].demand;
  }
  const wc_tuning *tuning = &r->job->tuning;
  for (task *t = tasks; t < tasks + count; t++)
    t->has_all_threads = t->demand > lesser(tuning->lone_share * r->demand, tuning->lone_cluster);
  qsort(tasks, count, sizeof *tasks, most_faults_first);
  const int64_t wave = (int64_t)WC_WAVE_CELLS * r->job->threads;
  for (wc_index first = 0, end = 0; first < count; first = end) {
    for (int64_t cells = 0; end < count && cells < wave; end++)
      cells += tasks[end].has_all_threads ? wave : tasks[end].cells;
    if (!search_and_merge(r, tasks + first, end - first))
      return false;
  }
  r->job->longest_chain += longest_chain(tasks, count);
  return true;
}

bool wc_run_pass(wc_job *job, wc_pass *pass) {
  run r = {job, pass, .spare_cells = greater(0, pass->effort.most_cells - job->cell_count)};
  double *measures = WC_NEW(double, job->measures.count);
  wc_copy(measures, job->measures.at, job->measures.count * sizeof *measures);
  pass->effort.measures = measures;
  task *tasks = NULL;
  const bool ran = measures && wc_partition_create(&r.partition, job, &pass->layout) &&
                   (tasks = WC_NEW(task, r.partition.count)) && run_waves(&r, tasks);
  pass->clusters = r.partition.count;
  free(tasks);
  free(measures);
  wc_partition_free(&r.partition);
  if (pass->layout.refines)
    wc_forget_shrinking(&job->mesh);
  if (ran && job->is_cut)
    wc_mark_halo(&job->mesh);
  /* No cluster knows the weights on its boundary. */
  return ran && (!(job->goal.faults & WC_NEGATIVE) || pass->kept == 0 || wc_survey(job));
}
