#include "repair/rounds.h"

#include "base/random.h"
#include "motion/descent.h"

/* Makes active the vertices within some rings of the faulty cells, and lists their cells. */
static bool choose_region(wc_search_state *s, int rings) {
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

static void descend(wc_search_state *s, int iterations) {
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
                              .threads = 1,
                              .watch = s->watch};
  const int64_t evaluations = wc_descend(&descent, &editor->mesh);
  editor->failed |= evaluations < 0;
  s->piece.work += WC_GRADIENT_WORK * evaluations * count;
  wc_survey_patch(s);
}

/* Relaxes a cell's corners and, if asked, their neighbours. */
static void smooth(wc_search_state *s, wc_index cell, bool widely) {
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

static void smooth_and_flip(wc_search_state *s) {
  for (ptrdiff_t i = 0; i < s->faulty.count; i++) {
    const wc_index cell = s->faulty.at[i];
    if (!wc_faults_of(s, cell))
      continue;
    smooth(s, cell, false);
    if (!s->goal->keep_connectivity && wc_faults_of(s, cell))
      wc_flip_best(&s->piece, cell);
  }
}

static double least_weight(const wc_complex *mesh, wc_index cell) {
  double weight = INFINITY;
  for (int i = 0; i <= mesh->dimension; i++)
    weight =
        lesser(weight, site_weight(mesh->sites.at + mesh->rows[mesh->dimension].at[cell].v[i]));
  return weight;
}

static void try_moves(wc_search_state *s) {
  enum { BETWEEN_LOOKS = 64 };
  const wc_editor *editor = &s->piece.editor;
  for (ptrdiff_t i = 0; i < s->faulty.count && (i % BETWEEN_LOOKS || !wc_must_stop(s)); i++) {
    const wc_index cell = s->faulty.at[i];
    for (int sweep = 0; sweep < s->style->wide_sweeps && wc_faults_of(s, cell); sweep++)
      smooth(s, cell, true);
    if (s->goal->keep_connectivity || !wc_faults_of(s, cell))
      continue;
    const double weight = least_weight(&editor->mesh, cell);
    const wc_tactics tactics = {.trials = weight > WC_STUBBORN ? s->style->stubborn_trials
                                                               : s->style->trials,
                                .is_wide = weight > WC_STUBBORN,
                                .may_grow = editor->cell_count < s->effort->most_cells,
                                .random = &s->random};
    if (weight <= WC_SPENT * WC_HEAVIEST || wc_random(&s->random) < WC_SPENT_CHANCE)
      wc_try_moves(&s->piece, cell, &tactics);
  }
}

void wc_hem_seams(wc_search_state *s) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  if ((s->piece.editor.failed |= !WC_RESIZE(s->hem, mesh->vertices.count)))
    return;
  memset(s->hem.at, 0, s->hem.count);
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    const wc_batch star = cells_around(&s->piece.editor, v);
    for (ptrdiff_t c = 0; mesh->vertices.at[v].flags & WC_SEAM && c < star.count; c++)
      for (int i = 1; i <= mesh->dimension; i++)
        s->hem.at[star.rows[c].v[i]] = true;
  }
}

/* Weights fade where they are not renewed, or they would all end up at the cap. */
static void add_weight(wc_search_state *s) {
  wc_complex *mesh = &s->piece.editor.mesh;
  for (wc_site *site = mesh->sites.at; site < mesh->sites.at + mesh->sites.count; site++)
    site_pack(site, 1 + WC_WEIGHT_DECAY * (site_weight(site) - 1), site_floor(site));
  /* Where many cells fail, most cannot be saved, and heavy ones would only spoil the rest. */
  const bool is_crowded = mesh->dimension == 3 && s->score.off_center > WC_FEW_FAULTS &&
                          (double)s->score.off_center > WC_MANY_FAULTS * s->piece.editor.cell_count;
  const double heaviest = is_crowded ? WC_HEAVIEST_IN_CROWD : WC_HEAVIEST;
  for (ptrdiff_t c = 0; c < s->faulty.count; c++)
    for (int i = 0; i <= mesh->dimension; i++) {
      const wc_index v = mesh->rows[mesh->dimension].at[s->faulty.at[c]].v[i];
      wc_site *site = mesh->sites.at + v;
      const double weight = WC_WEIGHT_GROWTH * site_weight(site);
      site_pack(site,
                lesser(weight, v < s->hem.count && s->hem.at[v] ? WC_HEAVIEST_AT_SEAM : heaviest),
                site_floor(site));
    }
}

static void set_headroom(wc_search_state *s, double headroom) {
  s->piece.loss.margin = s->goal->q + headroom;
  s->piece.loss.face_margin = WC_FACE_HEADROOM * headroom;
}

bool wc_run_rounds(wc_search_state *s, int rounds, int patience, double heat) {
  double headroom = heat * (wc_loss_for(s->piece.domain, s->goal).margin - s->goal->q);
  set_headroom(s, headroom);
  const wc_score at_first = s->result.after;
  double fewest = INFINITY;
  for (int round = 0, idle = 0; round < rounds && idle < patience; round++) {
    if (s->faulty.count == 0 || wc_must_stop(s))
      break;
    if (s->effort->descends)
      descend(s, WC_DESCENT_ITERATIONS);
    smooth_and_flip(s);
    if (round > 0)
      try_moves(s);
    wc_take_stock(s, false);
    const double count = (double)(s->score.off_center + s->faulty.count);
    const bool improved = count < WC_PROGRESS * fewest;
    fewest = improved ? count : fewest;
    idle = improved ? 0 : idle + 1;
    headroom = greater(headroom * WC_COOLING, lesser(headroom, WC_LEAST_HEADROOM));
    set_headroom(s, headroom);
    if (round >= WC_UNWEIGHTED_ROUNDS)
      add_weight(s);
  }
  return wc_compare_counts(&s->result.after, &at_first) < 0;
}

void wc_finish(wc_search_state *s) {
  wc_loss *loss = &s->piece.loss;
  const wc_loss usual = *loss;
  double headroom = usual.margin - s->goal->q;
  /* Being well-centered comes before the target. */
  const double target = s->score.off_center > 0 ? lesser(s->goal->q, WC_FINISH_TARGET) : s->goal->q;
  for (int stage = 0; stage < WC_FINISH_STAGES && s->faulty.count > 0; stage++) {
    if (s->piece.editor.failed || s->result.refused || wc_watch_stops(s->watch))
      break;
    headroom *= WC_FINISH_HEADROOM;
    loss->margin = target + headroom;
    loss->saturation = WC_SATURATION * loss->margin;
    loss->face_margin *= WC_FINISH_HEADROOM;
    loss->shape_weight *= WC_FINISH_SHAPE;
    descend(s, WC_FINISH_ITERATIONS);
    wc_take_stock(s, false);
  }
  *loss = usual;
}
