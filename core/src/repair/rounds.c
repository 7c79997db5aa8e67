#include "repair/rounds.h"

#include "base/random.h"
#include "motion/descent.h"

/* Makes active the vertices within some rings of the faulty cells, and lists their cells. */
static bool choose_region(wc_search_state *s, int rings) {
  const wc_complex *mesh = &s->context.editor.mesh;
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
    for (ptrdiff_t v = 0; mesh->links.count > 0 && v < mesh->vertices.count; v++)
      for (wc_index l = mesh->vertices.at[v].link; l != WC_NONE; l = mesh->links.at[l].next)
        active[mesh->links.at[l].image] |= active[v];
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

static void descend_in_region(wc_search_state *s, int iterations) {
  wc_editor *editor = &s->context.editor;
  const wc_index count = (wc_index)s->region.count;
  const wc_descent descent = {.domain = s->context.domain,
                              .loss = &s->context.loss,
                              .runs = {s->region.at, &count, 1},
                              .active = s->active.at,
                              .iterations = iterations,
                              .tolerance = WC_DESCENT_TOLERANCE,
                              .threads = 1,
                              .watch = s->watch};
  const int64_t evaluations = wc_descend(&descent, &editor->mesh);
  editor->failed |= !count_attempt(&s->context, evaluations >= 0);
  s->context.work += WC_GRADIENT_WORK * evaluations * count;
}

static double weight_of(const wc_complex *mesh, const wc_row *cell) {
  double weight = 1;
  for (int i = 0; i <= mesh->dimension; i++)
    weight *= site_weight(mesh->sites.at + cell->v[i]);
  return weight;
}

/* Takes the heaviest cells' corners out of the region. False if it has no light cells apart from
 * them. */
static bool drop_heaviest(wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  const int top = mesh->dimension;
  const wc_row *rows = mesh->rows[top].at;
  uint8_t *active = s->active.at;
  double heaviest = 1;
  for (ptrdiff_t c = 0; c < s->region.count; c++)
    heaviest = greater(heaviest, weight_of(mesh, rows + s->region.at[c]));
  if (heaviest < 2 * WC_WEIGHT_RANGE)
    return false;
  for (ptrdiff_t c = 0; c < s->region.count; c++)
    for (int i = 0;
         i <= top && weight_of(mesh, rows + s->region.at[c]) > heaviest / WC_WEIGHT_RANGE; i++)
      active[rows[s->region.at[c]].v[i]] = 0;
  ptrdiff_t kept = 0;
  for (ptrdiff_t c = 0; c < s->region.count; c++) {
    const wc_index *v = rows[s->region.at[c]].v;
    s->region.at[kept] = s->region.at[c];
    kept += active[v[0]] | active[v[1]] | active[v[2]] | active[v[top]];
  }
  s->region.count = kept;
  return kept > 0;
}

/* A descent serves its heaviest cells, and takes steps that spoil much lighter ones far away. So
 * those get descents of their own afterwards. */
static void descend(wc_search_state *s, int iterations) {
  wc_editor *editor = &s->context.editor;
  if (s->faulty.count == 0 || (editor->failed |= !choose_region(s, WC_DESCENT_RINGS)))
    return;
  begin_stage(&s->context, WC_DESCEND);
  do
    descend_in_region(s, iterations);
  while (!editor->failed && drop_heaviest(s));
  wc_survey_patch(s);
}

/* Relaxes a cell's corners and, if asked, their neighbours. */
static void smooth(wc_search_state *s, wc_index cell, bool widely) {
  wc_editor *editor = &s->context.editor;
  const int top = editor->mesh.dimension;
  const wc_row row = editor->mesh.rows[top].at[cell];
  const uint32_t mark = wc_new_marks(editor, 1);
  begin_stage(&s->context, WC_SMOOTH);
  for (int i = 0; i <= top; i++)
    editor->hubs.at[row.v[i]].mark = mark;
  for (int i = 0; widely && i <= top; i++) {
    const wc_batch star = cells_around(editor, row.v[i]);
    for (ptrdiff_t k = 0; k < star.count * top && star.count <= WC_CROWDED; k++) {
      const wc_index v = star.rows[k / top].v[k % top + 1];
      if (editor->hubs.at[v].mark != mark)
        count_attempt(&s->context, wc_relax(&s->context, v, 0) > 0);
      editor->hubs.at[v].mark = mark;
    }
  }
  for (int i = 0; i <= top; i++)
    count_attempt(&s->context, wc_relax(&s->context, row.v[i], 0) > 0);
  wc_commit(editor);
}

static void smooth_and_flip(wc_search_state *s) {
  for (ptrdiff_t i = 0; i < s->faulty.count; i++) {
    const wc_index cell = s->faulty.at[i];
    if (!wc_faults_of(s, cell))
      continue;
    smooth(s, cell, false);
    begin_stage(&s->context, WC_FLIP);
    if (!s->goal->keep_connectivity && wc_faults_of(s, cell))
      wc_flip_best(&s->context, cell);
  }
}

static double least_weight(const wc_complex *mesh, wc_index cell) {
  double weight = INFINITY;
  for (int i = 0; i <= mesh->dimension; i++)
    weight =
        lesser(weight, site_weight(mesh->sites.at + mesh->rows[mesh->dimension].at[cell].v[i]));
  return weight;
}

static void try_moves(wc_search_state *s, const wc_schedule *schedule) {
  enum { BETWEEN_LOOKS = 64 };
  const wc_editor *editor = &s->context.editor;
  for (ptrdiff_t i = 0; i < s->faulty.count && (i % BETWEEN_LOOKS || !wc_must_stop(s)); i++) {
    const wc_index cell = s->faulty.at[i];
    for (int sweep = 0; sweep < s->parameters->wide_sweeps && wc_faults_of(s, cell); sweep++)
      smooth(s, cell, true);
    const unsigned faults = s->goal->keep_connectivity ? 0 : wc_faults_of(s, cell);
    if (!faults || (is_minor(faults) && editor->mesh.dimension == 3 &&
                    wc_random(&s->random) > WC_OFF_TARGET_TRIALS))
      continue;
    begin_stage(&s->context, WC_TRY);
    const double weight = least_weight(&editor->mesh, cell);
    const bool is_wide = schedule->is_local || weight > WC_STUBBORN;
    const wc_tactics tactics = {.trials = weight > WC_STUBBORN ? s->parameters->stubborn_trials
                                                               : s->parameters->trials,
                                .rise_limit = schedule->rise_limit,
                                .is_wide = is_wide,
                                .may_grow = editor->cell_count < s->effort->most_cells,
                                .random = &s->random};
    if (schedule->is_local || !is_wide || editor->mesh.dimension == 2 ||
        wc_random(&s->random) < WC_STUBBORN_CHANCE)
      wc_try_moves(&s->context, cell, &tactics);
  }
}

/* Weights fade where they are not renewed, or they would all end up at the cap. */
static void add_weight(wc_search_state *s, const wc_schedule *schedule) {
  wc_complex *mesh = &s->context.editor.mesh;
  for (wc_site *site = mesh->sites.at; site < mesh->sites.at + mesh->sites.count; site++)
    site_pack(site, 1 + WC_WEIGHT_DECAY * (site_weight(site) - 1), site_floor(site));
  const double mild_growth = 1 + WC_OFF_TARGET_WEIGHT * (schedule->weight_growth - 1);
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++)
    for (int i = 0; i <= mesh->dimension; i++) {
      const wc_index v = mesh->rows[mesh->dimension].at[*c].v[i];
      wc_site *site = mesh->sites.at + v;
      const double growth =
          is_minor(s->faults.at[*c]) ||
                  (s->score.negative > 0 && !(s->faults.at[*c] & (WC_NEGATIVE | WC_TOO_SHARP)))
              ? mild_growth
              : schedule->weight_growth;
      const double cap =
          mesh->vertices.at[v].flags & WC_IN_HALO ? WC_HEAVIEST_IN_HALO : s->parameters->heaviest;
      site_pack(site, lesser(growth * site_weight(site), cap), site_floor(site));
    }
}

static void set_margin_offset(wc_search_state *s, double offset) {
  s->context.loss.margin = s->goal->q + offset;
  s->context.loss.face_margin = WC_FACE_MARGIN_OFFSET * offset;
}

wc_schedule wc_usual_schedule(const wc_parameters *parameters, double offset) {
  return (wc_schedule){.rounds = parameters->rounds,
                       .patience = parameters->patience,
                       .offset = offset,
                       .cooling = WC_COOLING,
                       .least_offset = WC_LEAST_MARGIN_OFFSET,
                       .weight_growth = parameters->weight_growth,
                       .rise_limit = WC_RISE_LIMIT};
}

bool wc_run_rounds(wc_search_state *s, wc_schedule schedule) {
  double offset = schedule.offset * (wc_loss_for(s->context.domain, s->goal).margin - s->goal->q);
  set_margin_offset(s, offset);
  const wc_score at_first = s->result.after;
  double fewest = INFINITY;
  for (int round = 0, idle = 0; round < schedule.rounds && idle < schedule.patience; round++) {
    if (s->faulty.count == 0 || wc_must_stop(s))
      break;
    if (s->effort->descends)
      descend(s, WC_DESCENT_ITERATIONS);
    smooth_and_flip(s);
    if (round > 0)
      try_moves(s, &schedule);
    wc_take_stock(s, false);
    const double count = (double)(major_count(&s->score) + s->faulty.count);
    const bool improved = count < WC_PROGRESS * fewest;
    fewest = improved ? count : fewest;
    idle = improved ? 0 : idle + 1;
    offset = greater(offset * schedule.cooling, lesser(offset, schedule.least_offset));
    set_margin_offset(s, offset);
    if (round >= WC_UNWEIGHTED_ROUNDS)
      add_weight(s, &schedule);
  }
  return wc_compare_counts(&s->result.after, &at_first) < 0;
}

void wc_finish(wc_search_state *s) {
  wc_loss *loss = &s->context.loss;
  const wc_loss usual = *loss;
  double margin_offset = usual.margin - s->goal->q;
  /* Being well-centered comes before the target. */
  const double target =
      major_count(&s->score) > 0 ? lesser(s->goal->q, WC_FINISH_TARGET) : s->goal->q;
  for (int stage = 0; stage < WC_FINISH_STAGES && s->faulty.count > 0; stage++) {
    if (s->context.editor.failed || wc_watch_stops(s->watch))
      break;
    margin_offset *= WC_FINISH_MARGIN_OFFSET;
    loss->margin = target + margin_offset;
    loss->saturation = WC_SATURATION * loss->margin;
    loss->face_margin *= WC_FINISH_MARGIN_OFFSET;
    loss->shape_weight *= WC_FINISH_SHAPE;
    descend(s, WC_FINISH_ITERATIONS);
    wc_take_stock(s, false);
  }
  *loss = usual;
}
