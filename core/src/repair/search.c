/* Rounds of smoothing and trials. Cells that stay faulty gain weight, so that their neighbourhood
 * gives way, and are kicked if that does not help. The counts do not fall steadily, so the best
 * mesh so far is kept apart. */
#include "repair/search.h"

#include "base/random.h"
#include "features/slide.h"
#include "motion/descent.h"
#include "repair/moves.h"
#include "tuning.h"

typedef struct search {
  wc_workpiece piece;
  const wc_goal *goal;
  const wc_effort *effort;
  const wc_style *style;
  wc_complex *best;
  wc_search_result result;
  wc_watch *watch;
  bool is_caller;
  uint64_t random;

  wc_score score;
  WC_LIST(uint8_t) faults, active;
  WC_LIST(uint8_t) asleep; /* for the first vertices: a cell with all corners asleep must wait */
  double strength;         /* of kicks */
  wc_indices faulty, region;
} search;

static bool must_stop(search *s) {
  return s->piece.editor.failed || s->piece.work > s->effort->work ||
         wc_watch_stops(s->watch, s->is_caller);
}

static bool must_wait(const search *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  bool asleep = true;
  for (int i = 0; i <= mesh->dimension; i++)
    asleep = asleep && row->v[i] < s->asleep.count && s->asleep.at[row->v[i]];
  return asleep || row_flags(mesh, mesh->dimension, row) & WC_SEAM;
}

/* Scores the mesh, and lists the faulty cells to work on. */
static void survey(search *s) {
  wc_editor *editor = &s->piece.editor;
  const wc_complex *mesh = &editor->mesh;
  const ptrdiff_t count = mesh->rows[mesh->dimension].count;
  s->faulty.count = 0;
  if ((editor->failed |= !WC_RESIZE(s->faults, count) || !WC_RESERVE(s->faulty, count)))
    return;
  s->score = wc_judge_cells(s->goal, &s->piece.loss, mesh, NULL, 0, count, s->faults.at);
  s->piece.work += count;
  for (wc_index c = 0; c < count; c++)
    if (s->faults.at[c] && !must_wait(s, c))
      s->faulty.at[s->faulty.count++] = c;
}

static unsigned faults_of(search *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  if (mesh->origins[mesh->dimension].at[cell] == WC_NONE)
    return 0;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  wc_grade grade;
  s->piece.kernels->grade(&s->piece.loss, (wc_batch){mesh->sites.at, row, 1, WC_NONE}, &grade);
  s->piece.work += 4;
  return wc_judge(s->goal, mesh, row, grade, &(wc_score){0});
}

static bool beats_best(const search *s, bool ties_win) {
  const wc_score *start = &s->result.before;
  return !s->piece.editor.failed &&
         (ties_win ? wc_compare_counts(&s->score, &s->result.after) <= 0
                   : wc_is_better(&s->score, &s->result.after)) &&
         (s->score.off_center <= start->off_center || start->invalid > 0);
}

/* Returns a vertex that could not be settled, or WC_NONE. */
static wc_index settle_all(search *s, bool *any) {
  wc_complex *mesh = &s->piece.editor.mesh;
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    if (!(mesh->vertices.at[v].flags & WC_STALE))
      continue;
    *any = true;
    if (!wc_settle(s->piece.domain, mesh, v))
      return v;
  }
  return WC_NONE;
}

/* Goes back to the best mesh, and leaves alone what lies near a place that the host cannot find. */
static void retreat(search *s, wc_index culprit) {
  wc_complex *mesh = &s->piece.editor.mesh;
  const vec place = culprit == WC_NONE ? (vec){INFINITY, 0, 0} : mesh->sites.at[culprit].x;
  for (wc_index v = 0; v < s->best->vertices.count; v++) {
    const wc_vertex *vertex = s->best->vertices.at + v;
    if (!(vertex->flags & WC_BENT) ||
        norm(sub(s->best->sites.at[v].x, place)) > WC_QUARANTINE * vertex->size)
      continue;
    wc_orbit orbit;
    wc_find_orbit(s->best, v, &orbit);
    for (int i = 0; i < orbit.count; i++)
      s->best->vertices.at[orbit.vertices[i]].flags |= WC_FIXED | WC_FROZEN;
  }
  wc_editor_load(&s->piece.editor, s->best);
  survey(s);
}

/* Surveys the mesh, and keeps it if it is the best. Returns whether its counts are. */
static bool take_stock(search *s, bool ties_win) {
  survey(s);
  if (!beats_best(s, ties_win))
    return false;
  bool moved = false;
  const wc_index culprit = settle_all(s, &moved);
  const int64_t invalid = s->score.invalid;
  if (moved)
    survey(s);
  if (culprit != WC_NONE || s->score.invalid > invalid)
    retreat(s, culprit);
  if (!beats_best(s, ties_win))
    return false;
  const bool fewer = wc_compare_counts(&s->score, &s->result.after) < 0;
  s->piece.editor.failed |= !wc_complex_copy(s->best, &s->piece.editor.mesh);
  s->result.after = s->score;
  s->result.changed = true;
  return fewer;
}

/* Makes active the vertices within some rings of the faulty cells, and lists their cells. */
static bool choose_region(search *s, int rings) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  const int top = mesh->dimension;
  const wc_row *rows = mesh->rows[top].at;
  if (!WC_RESIZE(s->active, mesh->vertices.count) || !WC_RESERVE(s->region, mesh->rows[top].count))
    return false;
  uint8_t *active = s->active.at;
  memset(active, 0, s->active.count);
  const wc_indices *cells = &s->faulty;
  for (int ring = 0; ring < rings; ring++, cells = &s->region) {
    for (ptrdiff_t c = 0; c < cells->count; c++)
      for (int i = 0; i <= top; i++)
        active[rows[cells->at[c]].v[i]] = 1;
    for (ptrdiff_t l = 0; l < mesh->vertices.count && mesh->links.count > 0; l++)
      for (wc_index k = mesh->vertices.at[l].link; active[l] && k != WC_NONE;
           k = mesh->links.at[k].next)
        active[mesh->links.at[k].image] = 1;
    s->region.count = 0;
    for (wc_index c = 0; c < mesh->rows[top].count; c++) {
      const wc_index *v = rows[c].v;
      if (mesh->origins[top].at[c] != WC_NONE &&
          active[v[0]] | active[v[1]] | active[v[2]] | active[v[top]])
        s->region.at[s->region.count++] = c;
    }
  }
  return true;
}

static void descend(search *s, int iterations) {
  wc_editor *editor = &s->piece.editor;
  if (s->faulty.count == 0 || (editor->failed |= !choose_region(s, WC_DESCENT_RINGS)))
    return;
  const wc_index count = (wc_index)s->region.count;
  const wc_descent descent = {.domain = s->piece.domain,
                              .loss = &s->piece.loss,
                              .runs = {s->region.at, &count, 1},
                              .active = s->active.at,
                              .iterations = iterations,
                              .tolerance = WC_DESCENT_TOLERANCE,
                              .threads = 1};
  const int64_t evaluations = wc_descend(&descent, &editor->mesh);
  editor->failed |= evaluations < 0;
  s->piece.work += 2 * evaluations * count;
  survey(s);
}

/* Relaxes a cell's corners and, if asked, their neighbours. */
static void smooth(search *s, wc_index cell, bool widely) {
  wc_editor *editor = &s->piece.editor;
  const int top = editor->mesh.dimension;
  const wc_row row = editor->mesh.rows[top].at[cell];
  const uint32_t mark = wc_new_marks(editor, 1);
  for (int i = 0; i <= top; i++)
    editor->hubs.at[row.v[i]].mark = mark;
  for (int i = 0; widely && i <= top; i++) {
    const wc_batch star = cells_around(editor, row.v[i]);
    for (ptrdiff_t k = 0; k < star.count * top && star.count <= WC_CROWDED; k++) {
      const wc_index v = star.rows[k / top].v[k % top + 1];
      if (editor->hubs.at[v].mark != mark)
        wc_relax(&s->piece, v, 0);
      editor->hubs.at[v].mark = mark;
    }
  }
  for (int i = 0; i <= top; i++)
    wc_relax(&s->piece, row.v[i], 0);
  wc_commit(editor);
}

static void smooth_and_flip(search *s) {
  for (int sweep = 0; sweep < WC_SMOOTHING_SWEEPS; sweep++)
    for (ptrdiff_t i = 0; i < s->faulty.count; i++) {
      const wc_index cell = s->faulty.at[i];
      if (!faults_of(s, cell))
        continue;
      smooth(s, cell, false);
      if (!s->goal->keep_connectivity && faults_of(s, cell))
        wc_flip_best(&s->piece, cell);
    }
}

static wc_tactics tactics_for(search *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  double weight = INFINITY;
  for (int i = 0; i <= mesh->dimension; i++)
    weight = lesser(weight, site_weight(mesh->sites.at + row->v[i]));
  const bool is_stubborn = weight > WC_STUBBORN;
  return (wc_tactics){.trials = is_stubborn ? s->style->stubborn_trials : s->style->trials,
                      .is_wide = is_stubborn,
                      .may_grow = s->piece.editor.cell_count < s->effort->most_cells,
                      .strength = s->strength,
                      .random = &s->random};
}

static void try_moves(search *s) {
  enum { BETWEEN_LOOKS = 64 };
  const bool planar_work = s->piece.editor.mesh.dimension == 2;
  for (ptrdiff_t i = 0; i < s->faulty.count && (i % BETWEEN_LOOKS || !must_stop(s)); i++) {
    const wc_index cell = s->faulty.at[i];
    for (int sweep = 0; planar_work && sweep < WC_WIDE_SWEEPS && faults_of(s, cell); sweep++)
      smooth(s, cell, true);
    if (s->goal->keep_connectivity || !faults_of(s, cell))
      continue;
    const wc_tactics tactics = tactics_for(s, cell);
    wc_try_moves(&s->piece, cell, &tactics);
  }
}

/* Weights fade where they are not renewed, or they would all end up at the cap. */
static void add_weight(search *s) {
  wc_complex *mesh = &s->piece.editor.mesh;
  for (wc_site *site = mesh->sites.at; site < mesh->sites.at + mesh->sites.count; site++)
    site_pack(site, 1 + WC_WEIGHT_DECAY * (site_weight(site) - 1), site_floor(site));
  for (ptrdiff_t c = 0; c < s->faulty.count; c++)
    for (int i = 0; i <= mesh->dimension; i++) {
      wc_site *site = mesh->sites.at + mesh->rows[mesh->dimension].at[s->faulty.at[c]].v[i];
      const double weight = WC_WEIGHT_GROWTH * site_weight(site);
      site_pack(site, lesser(weight, s->style->heaviest), site_floor(site));
    }
}

static void kick(search *s) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  for (ptrdiff_t i = 0; i < s->faulty.count; i++) {
    const wc_index cell = s->faulty.at[i];
    if (mesh->origins[mesh->dimension].at[cell] == WC_NONE)
      continue;
    const wc_tactics tactics = tactics_for(s, cell);
    wc_kick(&s->piece, cell, &tactics);
  }
  survey(s);
}

/* With less headroom and a loss that saturates, a hopeless cell stops spoiling its neighbours. */
static void finish(search *s) {
  wc_loss *loss = &s->piece.loss;
  const wc_loss usual = *loss;
  double headroom = usual.margin - s->goal->q;
  /* Being well-centered comes before the target. */
  const double target =
      s->score.off_center > 0 && 1 ? lesser(s->goal->q, WC_FINISH_TARGET) : s->goal->q;
  for (int stage = 0; stage < WC_FINISH_STAGES && s->faulty.count > 0 && !must_stop(s); stage++) {
    headroom *= WC_FINISH_HEADROOM;
    loss->margin = target + headroom;
    loss->saturation = 2 * loss->margin;
    loss->face_margin *= WC_FINISH_HEADROOM;
    loss->shape_weight *= WC_FINISH_SHAPE;
    descend(s, WC_FINISH_ITERATIONS);
    take_stock(s, false);
  }
  *loss = usual;
}

/* Most moves that pay among tetrahedra are collapses. This gives them vertices to spend, by
 * splitting the longest edges of faulty cells. */
static void enrich(search *s, double cells) {
  wc_editor *editor = &s->piece.editor;
  const wc_complex *mesh = &editor->mesh;
  const double enough = lesser(editor->cell_count + cells, s->effort->most_cells);
  for (int step = 0; step <= WC_ENRICHING_STEPS; step++) {
    const double least = WC_LONG_EDGE - step * (WC_LONG_EDGE - WC_USUAL_EDGE) / WC_ENRICHING_STEPS;
    for (ptrdiff_t i = 0; i < s->faulty.count && editor->cell_count < enough; i++) {
      if (mesh->origins[mesh->dimension].at[s->faulty.at[i]] == WC_NONE)
        continue;
      const wc_pivot edge = wc_longest_edge(mesh, mesh->rows[mesh->dimension].at + s->faulty.at[i]);
      const double size =
          lesser(mesh->vertices.at[edge.v[0]].size, mesh->vertices.at[edge.v[1]].size);
      double rise = 0;
      if (norm(sub(mesh->sites.at[edge.v[0]].x, mesh->sites.at[edge.v[1]].x)) > least * size)
        wc_insert(&s->piece, edge, &rise);
      wc_commit(editor);
    }
  }
  survey(s);
}

/* Returns whether the counts improved. */
static bool run_rounds(search *s, int rounds, int patience, double heat) {
  double headroom = heat * (wc_loss_for(s->piece.domain, s->goal).margin - s->goal->q);
  s->piece.loss.margin = s->goal->q + headroom;
  const wc_score at_first = s->result.after;
  int64_t fewest = INT64_MAX;
  for (int round = 0, idle = 0; round < rounds && idle < patience; round++) {
    if (s->faulty.count == 0 || must_stop(s))
      break;
    if (s->effort->descends)
      descend(s, WC_DESCENT_ITERATIONS);
    smooth_and_flip(s);
    if (round > 0)
      try_moves(s);
    const bool improved = take_stock(s, false) | (fault_count(&s->score) < fewest);
    fewest = fault_count(&s->score) < fewest ? fault_count(&s->score) : fewest;
    idle = improved ? 0 : idle + 1;
    headroom = greater(headroom * WC_COOLING, lesser(headroom, WC_LEAST_HEADROOM));
    s->piece.loss.margin = s->goal->q + headroom;
    if (round >= WC_UNWEIGHTED_ROUNDS)
      add_weight(s);
  }
  return wc_compare_counts(&s->result.after, &at_first) < 0;
}

/* Sends the other faulty cells to sleep, but for those that touch this one. */
static bool focus_on(search *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  const wc_row *rows = mesh->rows[mesh->dimension].at;
  if (!WC_RESIZE(s->asleep, mesh->vertices.count))
    return false;
  memset(s->asleep.at, 0, s->asleep.count);
  for (ptrdiff_t c = 0; c < s->faulty.count; c++)
    for (int i = 0; i <= mesh->dimension; i++)
      s->asleep.at[rows[s->faulty.at[c]].v[i]] = !row_has(rows + cell, rows[s->faulty.at[c]].v[i]);
  s->faulty.at[0] = cell;
  s->faulty.count = 1;
  return true;
}

/* Prefers a cell that is not well-centered to one that only misses the target. */
static wc_index pick_cell(search *s) {
  wc_index cell = WC_NONE;
  for (int tries = 0; tries < 3 && (cell == WC_NONE || s->faults.at[cell] == WC_OFF_TARGET);
       tries++)
    cell = s->faulty.at[wc_random_below(&s->random, (int)s->faulty.count)];
  return cell;
}

/* Takes out as many of an attempt's new vertices as the better mesh can do without. */
static void thin_out(search *s, wc_index first_new) {
  wc_editor *editor = &s->piece.editor;
  if (!wc_editor_load(editor, s->best))
    return;
  s->piece.loss.margin = s->goal->q + WC_LEAST_HEADROOM;
  for (bool any = true; any && !must_stop(s);) {
    any = false;
    for (wc_index v = first_new; v < editor->mesh.vertices.count; v++)
      any |= wc_remove_if_spare(&s->piece, s->goal, v);
  }
  take_stock(s, true);
}

/* Kicks one place at a time, and takes back what does not pay. */
static void explore(search *s) {
  const int period = s->style->kick_period;
  int attempts = (int)s->faulty.count * s->effort->attempts;
  for (; attempts > 0 && s->faulty.count > 0 && !must_stop(s); attempts--) {
    if ((s->piece.editor.failed |= !focus_on(s, pick_cell(s))))
      return;
    s->strength = s->effort->strength * wc_random(&s->random);
    const wc_index first_new = (wc_index)s->best->vertices.count;
    bool improved = false;
    for (int kicks = 0; !improved && s->faulty.count > 0 && kicks < 1 + 3.0 * s->strength;
         kicks++) {
      if (wc_random(&s->random) < 0.5 * lesser(1, 2.0 * s->effort->strength)) {
        wc_refine(&s->piece, &s->faulty, 0.4 + 1.0 * wc_random(&s->random), true,
                  s->effort->most_cells);
        survey(s);
      } else
        kick(s);
      improved = run_rounds(s, 3 * period, period, 1.0);
    }
    if (!improved && s->effort->finishes)
      finish(s);
    if (improved && 1)
      thin_out(s, first_new);
    s->asleep.count = 0;
    wc_editor_load(&s->piece.editor, s->best);
    survey(s);
  }
}

static void repair(search *s) {
  const wc_effort *effort = s->effort;
  if (effort->enrichment > 0 && !s->goal->keep_connectivity) {
    const double cells = effort->enrichment * (double)s->faulty.count;
    run_rounds(s, 1, 1, 1);
    enrich(s, cells);
  }
  if (effort->refinement > 0 && !s->goal->keep_connectivity &&
      (double)s->faulty.count > WC_DENSE_FAULTS * s->piece.editor.cell_count) {
    wc_refine(&s->piece, &s->faulty, effort->refinement, false, effort->most_cells);
    survey(s);
  }
  run_rounds(s, effort->rounds, effort->patience, effort->heat);
  if (effort->finishes)
    finish(s);
  if (effort->attempts == 0 || s->goal->keep_connectivity)
    return;
  wc_editor_load(&s->piece.editor, s->best);
  survey(s);
  explore(s);
}

static void mend(search *s) {
  for (int round = 0; round < WC_MENDING_ROUNDS && s->score.invalid > 0 && !must_stop(s); round++) {
    for (ptrdiff_t i = 0; i < s->faulty.count; i++)
      if (faults_of(s, s->faulty.at[i]) & WC_INVALID)
        wc_mend(&s->piece, s->faulty.at[i],
                s->goal->keep_connectivity || round < WC_MENDING_ROUNDS / 2);
    survey(s);
    if (s->score.invalid < s->result.after.invalid)
      take_stock(s, false);
  }
}

wc_search_result wc_search(const wc_domain *domain, const wc_goal *goal, const wc_effort *effort,
                           wc_complex *patch, wc_watch *watch, bool is_caller) {
  search s = {
      .goal = goal, .effort = effort, .best = patch, .watch = watch, .is_caller = is_caller};
  s.style = WC_STYLES + domain->dimension;
  s.random = effort->seed;
  s.piece.domain = domain;
  s.piece.kernels = wc_kernels_available(0)->cells[domain->dimension];
  s.piece.loss = wc_loss_for(domain, goal);
  if (wc_editor_load(&s.piece.editor, patch)) {
    survey(&s);
    s.result.before = s.result.after = s.score;
    if (s.score.invalid > 0)
      mend(&s);
    else
      repair(&s);
  }
  s.result.out_of_memory = s.piece.editor.failed;
  s.result.work = s.piece.work;
  wc_editor_free(&s.piece.editor);
  free(s.faults.at);
  free(s.active.at);
  free(s.asleep.at);
  free(s.faulty.at);
  free(s.region.at);
  return s.result;
}
