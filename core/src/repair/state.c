#include "repair/state.h"

#include "features/slide.h"
#include "repair/snap.h"

bool wc_begin_search(wc_search_state *s, const wc_effort *effort, wc_complex *cluster) {
  const wc_domain *domain = effort->domain;
  const wc_goal *goal = effort->goal;
  *s = (wc_search_state){.goal = goal, .effort = effort, .tuning = goal->tuning, .best = cluster};
  s->random = s->context.editor.key_seed = effort->seed;
  s->context.domain = domain;
  s->context.tuning = goal->tuning;
  s->context.kernels = wc_kernels_available(0)->cells[domain->dimension];
  s->context.loss = wc_loss_for(domain, goal);
  s->context.keeps_connectivity = effort->keeps_connectivity;
  s->context.most_cells = effort->most_cells;
  s->context.floor = effort->floor;
  if (!wc_editor_load(&s->context.editor, cluster))
    return false;
  wc_survey_cluster(s);
  s->result.before = s->result.after = s->score;
  s->result.cells = s->context.editor.cell_count;
  s->context.work += WC_LOADING_WORK * s->result.cells;
  return !s->context.editor.failed;
}

wc_search_result wc_end_search(wc_search_state *s) {
  begin_stage(&s->context, s->context.stage);
  s->result.out_of_memory = s->context.editor.failed;
  s->result.violation = s->context.editor.violation;
  s->result.work = s->context.work;
  s->result.counters = s->context.counters;
  wc_editor_free(&s->context.editor);
  free(s->penalties.at);
  free(s->faults.at);
  free(s->faulty.at);
  free(s->all_faulty.at);
  free(s->positions.at);
  wc_zone_free(&s->zone);
  return s->result;
}

bool wc_must_stop(wc_search_state *s) {
  return s->context.editor.failed || (double)s->context.work > s->effort->most_work ||
         (double)(s->context.work - s->work_before_attempt) >
             s->tuning->work_per_cell * s->result.cells + s->tuning->least_cluster_work ||
         wc_watch_stops(s->effort->watch);
}

static bool make_room(wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  const ptrdiff_t cells = mesh->rows[mesh->dimension].count;
  const ptrdiff_t room = mesh->rows[mesh->dimension].capacity;
  return wc_zone_clear(&s->zone, mesh) && WC_RESERVE(s->positions, mesh->vertices.capacity) &&
         WC_RESIZE(s->positions, mesh->vertices.count) && WC_RESIZE(s->faults, cells) &&
         WC_RESERVE(s->faulty, room) && WC_RESERVE(s->all_faulty, room);
}

/* Makes the zone the cells that were faulty, or have changed since. */
static bool find_changes(wc_search_state *s) {
  wc_editor *editor = &s->context.editor;
  const wc_complex *mesh = &editor->mesh;
  const ptrdiff_t cells = mesh->rows[mesh->dimension].count, known_cells = s->faults.count;
  const ptrdiff_t known_vertices = s->positions.count;
  if (!make_room(s))
    return false;
  for (ptrdiff_t c = known_cells; c < cells; c++)
    s->faults.at[c] = 0;
  for (const wc_index *c = s->all_faulty.at; c < s->all_faulty.at + s->all_faulty.count; c++)
    if (*c < cells) {
      s->faults.at[*c] = 0;
      s->zone.has_cell.at[*c] = mesh->origins[mesh->dimension].at[*c] != WC_NONE;
    }
  for (ptrdiff_t v = 0; v < mesh->vertices.count; v++)
    if (v >= known_vertices || editor->hubs.at[v].has_new_elements ||
        !vec_equal(s->positions.at[v], mesh->sites.at[v].x)) {
      s->zone.has_vertex.at[v] = true;
      s->positions.at[v] = mesh->sites.at[v].x;
      editor->hubs.at[v].has_new_elements = false;
    }
  wc_zone_list_cells(&s->zone, editor);
  return true;
}

/* A cell at a cut between clusters is left for the next pass, and so holds no other up. But a major
 * fault that the phase holds cannot wait, as the cluster would be rolled back for it. */
static void list_faulty(wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  const wc_indices *cells = &s->zone.cells;
  s->all_faulty.count = 0;
  s->major_faults = 0;
  for (const wc_index *c = cells->at; c < cells->at + cells->count; c++) {
    if (!s->faults.at[*c])
      continue;
    s->all_faulty.at[s->all_faulty.count++] = *c;
    if (row_flags(mesh, mesh->dimension, mesh->rows[mesh->dimension].at + *c) & WC_CLUSTER_CUT &&
        !(s->faults.at[*c] & s->effort->holds & ~WC_MINOR_FAULTS))
      continue;
    s->faulty.at[s->faulty.count++] = *c;
    s->major_faults += !is_minor(s->faults.at[*c]);
  }
  if (!s->ignores_minor_faults && !(s->is_late && s->major_faults > 0))
    return;
  ptrdiff_t kept = 0;
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++)
    if (!is_minor(s->faults.at[*c]))
      s->faulty.at[kept++] = *c;
  s->faulty.count = kept;
}

bool wc_begin_part(wc_search_state *part, const wc_search_state *whole, const wc_effort *effort,
                   const wc_complex *copy, const wc_indices *cells) {
  *part = (wc_search_state){.context = whole->context,
                            .goal = whole->goal,
                            .effort = effort,
                            .tuning = whole->tuning,
                            .result = whole->result,
                            .work_before_attempt = whole->work_before_attempt,
                            .random = effort->seed,
                            .is_late = whole->is_late,
                            .ignores_minor_faults = whole->ignores_minor_faults ||
                                                    (whole->is_late && whole->major_faults > 0)};
  part->context.editor = (wc_editor){.key_seed = effort->seed};
  part->context.most_cells = effort->most_cells;
  part->context.stage_start = part->context.work;
  part->context.counters = (wc_counters){0};
  if (!wc_editor_load(&part->context.editor, copy) ||
      (part->context.editor.failed = !make_room(part)))
    return false;
  for (wc_index v = 0; v < copy->vertices.count; v++) {
    part->positions.at[v] = copy->sites.at[v].x;
    part->context.editor.hubs.at[v].has_new_elements = false;
  }
  for (wc_index c = 0; c < cells->count; c++)
    part->faults.at[part->zone.cells.at[c] = c] = whole->faults.at[cells->at[c]];
  part->zone.cells.count = cells->count;
  list_faulty(part);
  return true;
}

void wc_survey_cluster(wc_search_state *s) {
  wc_editor *editor = &s->context.editor;
  wc_complex *mesh = &editor->mesh;
  const wc_indices *cells = &s->zone.cells;
  s->faulty.count = 0;
  if (editor->failed || (editor->failed = !find_changes(s)))
    return;
  s->score = wc_judge_cells(s->goal, &s->context.loss, mesh, cells->at, cells->count,
                            threads_of(s->effort), s->faults.at);
  if (s->effort->has_all_threads)
    s->result.parallel_work += cells->count - cells->count / wc_judging_shares(cells->count);
  s->context.work += cells->count + mesh->vertices.count / WC_VERTICES_PER_WORK;
  if (s->goal->faults & WC_NEGATIVE) {
    wc_zone_add_corners(&s->zone, mesh, cells);
    wc_zone_list_cells(&s->zone, editor);
    editor->failed |=
        !wc_judge_weights(s->goal, s->context.domain, mesh, &s->zone, 1, s->faults.at, &s->score);
    s->context.work += WC_WEIGHING_WORK * cells->count;
  }
  list_faulty(s);
}

unsigned wc_faults_of(wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->context.editor.mesh;
  if (mesh->origins[mesh->dimension].at[cell] == WC_NONE)
    return 0;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  wc_grade grade;
  s->context.kernels->grade(&s->context.loss, (wc_batch){mesh->sites.at, row, 1, WC_NONE}, &grade);
  s->context.work += WC_SINGLE_CELL_WORK;
  const unsigned negative = cell < s->faults.count ? s->faults.at[cell] & WC_NEGATIVE : 0;
  return wc_judge(s->goal, mesh, row, grade, &(wc_score){0}) | negative;
}

void wc_return_to_best(wc_search_state *s) {
  if (!s->context.editor.failed)
    wc_editor_load(&s->context.editor, s->best);
  s->context.work += WC_LOADING_WORK * s->context.editor.cell_count;
  wc_survey_cluster(s);
}

bool wc_is_worth_keeping(const wc_search_state *s, const wc_score *score) {
  return wc_compare(s->goal, score, &s->result.before) < 0 &&
         !wc_loses_ground(s->goal, s->effort->holds, &s->result.before, score);
}

/* A mesh that is worth keeping beats any that would be rolled back. */
static bool beats_best(const wc_search_state *s, bool ties_win) {
  const int lead = wc_is_worth_keeping(s, &s->score) - wc_is_worth_keeping(s, &s->result.after);
  return !s->context.editor.failed &&
         (lead ? lead > 0 : wc_compare(s->goal, &s->score, &s->result.after) < ties_win);
}

/* In the best mesh, fixes what lies near a place that the host cannot find. */
static void quarantine(wc_search_state *s, vec place) {
  s->context.work += s->best->vertices.count / WC_VERTICES_PER_WORK;
  for (wc_index v = 0; v < s->best->vertices.count; v++) {
    const wc_vertex *vertex = s->best->vertices.at + v;
    const double reach = WC_QUARANTINE * vertex->size;
    if (!(vertex->flags & WC_BENT) || norm2(sub(s->best->sites.at[v].x, place)) > reach * reach)
      continue;
    wc_orbit orbit;
    wc_find_orbit(s->best, v, &orbit);
    for (int i = 0; i < orbit.count; i++)
      s->best->vertices.at[orbit.vertices[i]].flags |= WC_FIXED | WC_FROZEN;
  }
}

static bool has_short_edge(const wc_context *context, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_batch star = cells_around(&context->editor, vertex);
  for (ptrdiff_t c = 0; context->floor.hard > 0 && c < star.count; c++)
    for (int i = 1; i <= mesh->dimension; i++)
      if (distance_between(mesh, vertex, star.rows[c].v[i]) < context->floor.hard)
        return true;
  return false;
}

/* Projects one vertex. If that would invert a cell or pass MinEdge, it goes as far as it can. */
static wc_outcome project(wc_search_state *s, wc_index v) {
  wc_editor *editor = &s->context.editor;
  wc_complex *mesh = &editor->mesh;
  const vec from = mesh->sites.at[v].x;
  const bool had_no_short_edge = !has_short_edge(&s->context, v);
  s->context.work += WC_PROJECTION_WORK;
  if (!wc_project(s->context.domain, mesh, v))
    return WC_LEAVES_ENVELOPE;
  const bool is_alone = mesh->vertices.at[v].link == WC_NONE && s->score.invalid == 0;
  if (had_no_short_edge && has_short_edge(&s->context, v)) {
    if (!is_alone)
      return WC_LEAVES_ENVELOPE;
  } else if (!is_alone || isfinite(wc_energy(&s->context, cells_around(editor, v)))) {
    return WC_KEPT;
  }
  const vec place = mesh->sites.at[v].x;
  mesh->sites.at[v].x = from;
  const bool arrived = wc_move_through(&s->context, v, place);
  wc_commit(editor);
  mesh->vertices.at[v].flags |= arrived ? 0 : WC_UNPROJECTED;
  return arrived ? WC_KEPT : WC_INVERTS;
}

/* Puts the vertices that have slid on the CAD, and returns whether all are. */
static bool project_all(wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  const int64_t invalid = s->score.invalid;
  int64_t outcomes[WC_OUTCOME_COUNT] = {0};
  begin_stage(&s->context, WC_PROJECT);
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    if (!(mesh->vertices.at[v].flags & WC_UNPROJECTED))
      continue;
    const wc_outcome outcome = project(s, v);
    outcomes[outcome]++;
    s->context.counters.outcomes[WC_PROJECT][outcome]++;
    if (outcome == WC_LEAVES_ENVELOPE && wc_watch_is_overdue(s->effort->watch))
      return false;
    if (outcome == WC_LEAVES_ENVELOPE)
      quarantine(s, mesh->sites.at[v].x);
  }
  if (outcomes[WC_KEPT] + outcomes[WC_INVERTS] > 0)
    wc_survey_cluster(s);
  if (outcomes[WC_LEAVES_ENVELOPE] > 0 || s->score.invalid > invalid) {
    wc_return_to_best(s);
    return false;
  }
  return outcomes[WC_INVERTS] == 0;
}

static void keep(wc_search_state *s) {
  if (s->context.editor.failed)
    return;
  s->context.editor.failed = !wc_complex_copy(s->best, &s->context.editor.mesh);
  s->work_when_kept = s->context.work;
  s->result.after = s->score;
  s->result.cells = s->context.editor.cell_count;
}

void wc_keep_if_best(wc_search_state *s, bool ties_win) {
  if (beats_best(s, ties_win) && project_all(s) && beats_best(s, ties_win))
    keep(s);
}

void wc_keep_anyway(wc_search_state *s) {
  wc_survey_cluster(s);
  keep(s);
}

bool wc_count_failures(wc_search_state *s) {
  if (wc_count_faults(s->goal, &s->result.after, ~0U) == 0 || wc_watch_stops(s->effort->watch))
    return false;
  bool any = false;
  wc_return_to_best(s);
  const wc_complex *mesh = &s->context.editor.mesh;
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++) {
    const wc_row *row = mesh->rows[mesh->dimension].at + *c;
    /* A minor fault that is held would have the cluster rolled back, so it earns another attempt.
     */
    const unsigned faults = s->faults.at[*c];
    const bool counts =
        !is_minor(faults) || is_minor(s->effort->cures) || faults & s->effort->holds;
    if (!counts || row_flags(mesh, mesh->dimension, row) & WC_IN_HALO)
      continue;
    for (int i = 0; i <= mesh->dimension; i++)
      raise_failures(s->best->vertices.at + row->v[i], row_failures(mesh, row) + 1);
    any = true;
  }
  return any;
}
