#include "base/random.h"
#include "geometry/barycentric.h"
#include "repair/moves.h"
#include "tuning.h"

typedef struct candidate {
  wc_pivot pivot;
  wc_index apex; /* WC_NONE inserts one */
  double rise;   /* before any smoothing */
} candidate;

enum { MOST_CANDIDATES = 16, MOST_SMOOTHED = 96 };

/* The most promising, in order. */
typedef struct shortlist {
  int count, capacity;
  candidate at[MOST_CANDIDATES + 1];
  double limit; /* no smoothing makes up for a greater rise */
  double noise;
  bool ignores_size;
  uint64_t *random;
} shortlist;

static void propose(shortlist *list, candidate next) {
  if (!(next.rise < list->limit))
    return;
  if (list->noise > 0)
    next.rise += list->noise * wc_random(list->random);
  int i = list->count;
  for (; i > 0 && list->at[i - 1].rise > next.rise; i--)
    list->at[i] = list->at[i - 1];
  list->at[i] = next;
  list->count += list->count < list->capacity;
}

/* Whether a collapse would leave cells much larger than the input's were. */
static bool coarsens_too_far(const wc_complex *mesh, const wc_cavity *cavity) {
  const int top = mesh->dimension;
  const wc_elements *old = cavity->old + top;
  double sum = 0;
  for (int e = 0; e < old->count; e++) {
    vec x[4];
    row_positions(mesh, top, old->rows + e, x);
    sum += top == 3 ? determinant(x) : norm(direction_of(2, x));
  }
  const double size = WC_STYLES[top].coarsest * mesh->vertices.at[cavity->pivot.v[0]].size;
  return sum > old->count * size * size * (top == 3 ? size : 1);
}

/* Proposes the cones of a pivot to each apex that `among` has, or with null to all. */
static void propose_cones(wc_workpiece *piece, shortlist *list, wc_pivot pivot,
                          const wc_row *among) {
  const wc_editor *editor = &piece->editor;
  const int top = editor->mesh.dimension;
  wc_cavity cavity;
  wc_index apexes[WC_LARGEST_CAVITY];
  if (!wc_cavity_open(&cavity, editor, pivot) ||
      (pivot.count == 1 && !list->ignores_size && coarsens_too_far(&editor->mesh, &cavity)))
    return;
  const int count = wc_cavity_apexes(&cavity, apexes);
  const double before = count ? wc_energy(piece, batch_of_elements(editor, cavity.old + top)) : 0;
  for (const wc_index *apex = apexes; apex < apexes + count; apex++) {
    if ((among && !row_has(among, *apex)) || !wc_cavity_cone(&cavity, top, *apex))
      continue;
    const double after = wc_energy(piece, batch_of_elements(editor, cavity.fresh + top));
    propose(list, (candidate){pivot, *apex, after - before});
  }
}

static void propose_flips(wc_workpiece *piece, shortlist *list, const wc_row *cell) {
  const unsigned whole = (2U << piece->editor.mesh.dimension) - 1;
  for (unsigned subset = 1; subset < whole; subset++)
    if (subset & (subset - 1))
      propose_cones(piece, list, face_of(cell, subset), NULL);
}

static void propose_insertion(wc_workpiece *piece, shortlist *list, wc_pivot pivot) {
  const wc_moment before = wc_now(&piece->editor);
  double rise = 0;
  if (wc_insert(piece, pivot, &rise) != WC_NONE)
    propose(list, (candidate){pivot, WC_NONE, rise});
  wc_roll_back(&piece->editor, before);
}

wc_pivot wc_longest_edge(const wc_complex *mesh, const wc_row *cell) {
  wc_pivot edge = {2, {cell->v[0], cell->v[1]}};
  double longest = 0;
  for (int i = 1; i <= mesh->dimension; i++)
    for (int j = 0; j < i; j++) {
      const double length = norm2(sub(mesh->sites.at[cell->v[i]].x, mesh->sites.at[cell->v[j]].x));
      if (length > longest)
        edge = (wc_pivot){2, {cell->v[i], cell->v[j]}};
      longest = greater(longest, length);
    }
  return edge;
}

static bool is_all_skin(const wc_complex *mesh, const wc_row *cell) {
  for (int i = 0; i <= mesh->dimension; i++)
    if (mesh->vertices.at[cell->v[i]].dimension == mesh->dimension)
      return false;
  return true;
}

/* A triangle's trouble is often the number of cells at a corner, which changes next door. */
static void propose_next_door(wc_workpiece *piece, shortlist *list, const wc_row *cell,
                              wc_index corner, bool may_grow) {
  const ptrdiff_t count = cells_around(&piece->editor, corner).count;
  for (ptrdiff_t i = 0; i < count && count <= WC_CROWDED; i++) {
    const wc_row row = cells_around(&piece->editor, corner).rows[i];
    if (row_has(cell, row.v[1]) && row_has(cell, row.v[2]))
      continue;
    propose_cones(piece, list, face_of(&row, 6), NULL);
    if (!row_has(cell, row.v[1])) {
      propose_cones(piece, list, (wc_pivot){2, {corner, row.v[1]}}, NULL);
      propose_cones(piece, list, face_of(&row, 2), NULL);
    }
    if (may_grow)
      propose_insertion(piece, list, face_of(&row, 6));
  }
}

/* The corners of the cells added since a moment, the apex first. */
static int list_corners(wc_editor *editor, wc_moment since, wc_index apex, wc_index *corners) {
  const uint32_t mark = wc_new_marks(editor, 1);
  const int top = editor->mesh.dimension;
  int count = 0;
  corners[count++] = apex;
  editor->hubs.at[apex].mark = mark;
  for (ptrdiff_t i = since.edits; i < editor->edits.count; i++) {
    const wc_edit edit = editor->edits.at[i];
    const wc_index *v = editor->mesh.rows[edit.dimension].at[edit.element].v;
    for (int k = 0; edit.dimension == top && edit.origin == WC_NONE && k <= top; k++)
      if (editor->hubs.at[v[k]].mark != mark && count < MOST_SMOOTHED) {
        editor->hubs.at[v[k]].mark = mark;
        corners[count++] = v[k];
      }
  }
  return count;
}

/* Most trials fail, so each stage gives up on a rise that the rest seldom makes up for. */
static bool smoothing_pays(wc_workpiece *piece, const wc_index *corners, int count, double rise,
                           double stake, double limit) {
  for (int sweep = 0; sweep < WC_TRIAL_SWEEPS; sweep++) {
    const double at_first = rise;
    for (int i = 0; i < count; i++) {
      rise -= wc_relax(piece, corners[i], WC_LEAST_GAIN * greater(rise, stake));
      if (rise > WC_LIMIT_AFTER_APEX * limit)
        return false;
    }
    if (at_first < 0 || rise > WC_LIMIT_AFTER_SWEEP * limit || rise > WC_HOPE * (at_first - rise))
      break;
  }
  return rise < 0;
}

/* Keeps the change if, after smoothing, it gains at least `stake`. */
static bool try_candidate(wc_workpiece *piece, const candidate *move, double stake, double limit) {
  wc_editor *editor = &piece->editor;
  const wc_moment before = wc_now(editor);
  double rise = stake;
  const wc_index apex = move->apex == WC_NONE
                            ? wc_insert(piece, move->pivot, &rise)
                            : wc_reconnect(piece, move->pivot, move->apex, NULL, &rise);
  if (apex == WC_NONE)
    return false;
  wc_index corners[MOST_SMOOTHED];
  const int count = list_corners(editor, before, apex, corners);
  const bool pays = smoothing_pays(piece, corners, count, rise, stake, limit);
  if (pays)
    wc_commit(editor);
  else
    wc_roll_back(editor, before);
  return pays;
}

bool wc_flip_best(wc_workpiece *piece, wc_index cell) {
  const wc_row row = piece->editor.mesh.rows[piece->editor.mesh.dimension].at[cell];
  shortlist list = {.capacity = 1, .limit = 0};
  propose_flips(piece, &list, &row);
  const wc_moment before = wc_now(&piece->editor);
  double rise = 0;
  if (list.count > 0)
    wc_reconnect(piece, list.at->pivot, list.at->apex, NULL, &rise);
  if (rise >= 0)
    wc_roll_back(&piece->editor, before);
  wc_commit(&piece->editor);
  return rise < 0;
}

/* The mean weight of the cells that touch one. */
static double weight_around(const wc_editor *editor, const wc_row *cell) {
  double sum = 0;
  int count = 0;
  for (int i = 0; i <= editor->mesh.dimension; i++) {
    const wc_batch star = cells_around(editor, cell->v[i]);
    for (ptrdiff_t c = 0; c < star.count && c < WC_CROWDED; c++, count++) {
      double weight = site_weight(star.sites + star.center);
      for (int k = 1; k <= editor->mesh.dimension; k++)
        weight *= site_weight(star.sites + star.rows[c].v[k]);
      sum += weight;
    }
  }
  return sum / count;
}

bool wc_try_moves(wc_workpiece *piece, wc_index cell, const wc_tactics *tactics) {
  const wc_complex *mesh = &piece->editor.mesh;
  const int top = mesh->dimension;
  const wc_row row = mesh->rows[top].at[cell];
  const double energy = wc_energy(piece, (wc_batch){mesh->sites.at, &row, 1, WC_NONE});
  shortlist list = {.random = tactics->random};
  list.capacity = tactics->trials < MOST_CANDIDATES ? tactics->trials : MOST_CANDIDATES;
  list.limit = WC_RISE_LIMIT * weight_around(&piece->editor, &row);
  if (tactics->is_wide) {
    list.limit *= 1 + WC_WIDER_LIMIT * wc_random(tactics->random);
    list.noise = WC_NOISE * list.limit;
  }
  propose_flips(piece, &list, &row);
  for (int i = 0; i <= top; i++)
    propose_cones(piece, &list, face_of(&row, 1U << i), top == 2 ? NULL : &row);
  if (tactics->may_grow && (top == 2 || tactics->is_wide))
    propose_insertion(piece, &list, wc_longest_edge(mesh, &row));
  if (tactics->may_grow && top == 3 && tactics->is_wide && 1 && is_all_skin(mesh, &row))
    propose_insertion(piece, &list, face_of(&row, 15));
  if (top == 2 && tactics->is_wide)
    for (int i = 0; i <= top; i++)
      propose_next_door(piece, &list, &row, row.v[i], tactics->may_grow);
  for (int i = 0; i < list.count; i++)
    if (try_candidate(piece, list.at + i, WC_STAKE * energy, list.limit))
      return true;
  return false;
}

static bool is_faultless_around(wc_workpiece *piece, const wc_goal *goal, wc_index vertex) {
  const wc_complex *mesh = &piece->editor.mesh;
  const wc_batch star = cells_around(&piece->editor, vertex);
  wc_grade grades[WC_CROWDED];
  if (star.count > WC_CROWDED)
    return false;
  piece->kernels->grade(&piece->loss, star, grades);
  for (ptrdiff_t c = 0; c < star.count; c++)
    if (wc_judge(goal, mesh, mesh->rows[mesh->dimension].at + star.rows[c].v[0], grades[c],
                 &(wc_score){0}))
      return false;
  return true;
}

static bool try_removal(wc_workpiece *piece, const wc_goal *goal, const candidate *move) {
  wc_editor *editor = &piece->editor;
  const wc_moment before = wc_now(editor);
  double rise = 0;
  if (wc_reconnect(piece, move->pivot, move->apex, NULL, &rise) == WC_NONE)
    return false;
  wc_index corners[MOST_SMOOTHED];
  const int count = list_corners(editor, before, move->apex, corners);
  for (int sweep = 0; sweep < WC_TRIAL_SWEEPS; sweep++) {
    int good = 0;
    for (int i = 0; i < count; i++)
      wc_relax(piece, corners[i], 0);
    while (good < count && is_faultless_around(piece, goal, corners[good]))
      good++;
    if (good == count) {
      wc_commit(editor);
      return true;
    }
  }
  wc_roll_back(editor, before);
  return false;
}

bool wc_remove_if_spare(wc_workpiece *piece, const wc_goal *goal, wc_index vertex) {
  shortlist list = {.capacity = WC_REMOVAL_TRIALS, .limit = INFINITY, .ignores_size = true};
  propose_cones(piece, &list, (wc_pivot){1, {vertex}}, NULL);
  for (int i = 0; i < list.count; i++)
    if (try_removal(piece, goal, list.at + i))
      return true;
  return false;
}
