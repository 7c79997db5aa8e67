/* Which surface is the base, and the foot of each point on it. */
#include "layers/feet.h"
#include "base/disjoint_sets.h"

/* What speaks for a surface as the base, in falling order of weight. */
typedef struct merit {
  wc_index on_tetrahedra, points;
  bool slopes;
} merit;

static bool is_better(merit a, merit b) {
  if (a.on_tetrahedra != b.on_tetrahedra)
    return a.on_tetrahedra > b.on_tetrahedra;
  return a.points != b.points ? a.points > b.points : !a.slopes && b.slopes;
}

/* Disjoint sets of points. A stack is all that prisms join. */
typedef struct point_sets {
  wc_index *surfaces, *lines, *stacks;
} point_sets;

static void join_corners(const wc_columns *c, point_sets sets) {
  for (wc_index e = 0; e < c->lists[WC_PRISM].count; e++) {
    const wc_index *v = listed_corners(c->lists, WC_PRISM, e);
    for (int i = 0; i < 3; i++) {
      wc_unite(sets.surfaces, v[0], v[i]);
      wc_unite(sets.surfaces, v[3], v[3 + i]);
      wc_unite(sets.lines, v[i], v[3 + i]);
      wc_unite(sets.stacks, v[0], v[i]);
      wc_unite(sets.stacks, v[0], v[3 + i]);
    }
  }
}

/* Sets the surface of each point. */
static bool choose_bases(wc_columns *c, point_sets sets) {
  const wc_index count = c->given.point_count;
  merit *merits = WC_NEW_ZEROED(merit, count);
  uint8_t *is_on_tetrahedron = WC_NEW_ZEROED(uint8_t, count);
  wc_index *base_of = wc_singletons(count); /* for each stack */
  const bool ready = merits && is_on_tetrahedron && base_of;
  for (ptrdiff_t i = 0; ready && i < 4 * (ptrdiff_t)c->lists[3].count; i++)
    is_on_tetrahedron[c->lists[3].corners[i]] = true;
  for (wc_index p = 0; ready && p < count; p++) {
    const wc_index surface = wc_set_of(sets.surfaces, p);
    merits[surface].on_tetrahedra += is_on_tetrahedron[p];
    merits[surface].points++;
    merits[surface].slopes |=
        c->given.points[3 * (ptrdiff_t)p + 2] != c->given.points[3 * (ptrdiff_t)surface + 2];
  }
  for (wc_index p = 0; ready && p < count; p++) {
    wc_index *base = base_of + wc_set_of(sets.stacks, p);
    if (is_better(merits[p], merits[*base]))
      *base = p;
  }
  for (wc_index p = 0; ready && p < count; p++) {
    const wc_index surface = wc_set_of(sets.surfaces, p);
    c->surface[p] = surface == base_of[wc_set_of(sets.stacks, p)] ? 0 : surface + 1;
  }
  free(merits);
  free(is_on_tetrahedron);
  free(base_of);
  return ready;
}

/* A line that misses the base, or meets some surface twice, has no foot. */
static bool follow_lines(wc_columns *c, wc_index *lines) {
  enum { UNSEEN = WC_NONE, TANGLED = -2 };
  const wc_index count = c->given.point_count;
  wc_index *foot_of = WC_NEW(wc_index, count); /* for each line */
  if (!foot_of)
    return false;
  for (wc_index p = 0; p < count; p++)
    foot_of[p] = UNSEEN;
  for (wc_index p = 0; p < count; p++) {
    wc_index *foot = foot_of + wc_set_of(lines, p);
    if (c->surface[p] == 0)
      *foot = *foot == UNSEEN ? p : TANGLED;
  }
  for (wc_index p = 0; p < count; p++) {
    wc_index *foot = foot_of + wc_set_of(lines, p);
    if (c->surface[p] && *foot >= 0 &&
        wc_face_add(&c->point_over, WC_POINT_KEY(*foot, c->surface[p]), 2, p) != p)
      *foot = TANGLED;
  }
  for (wc_index p = 0; p < count; p++) {
    const wc_index foot = foot_of[wc_set_of(lines, p)];
    c->foot[p] = foot >= 0 ? foot : p;
    c->surface[p] = foot >= 0 ? c->surface[p] : 0;
  }
  free(foot_of);
  return true;
}

bool wc_find_feet(wc_columns *c) {
  const wc_index count = c->given.point_count;
  const point_sets sets = {wc_singletons(count), wc_singletons(count), wc_singletons(count)};
  c->foot = WC_NEW(wc_index, count);
  c->surface = WC_NEW(wc_index, count);
  bool found = sets.surfaces && sets.lines && sets.stacks && c->foot && c->surface &&
               wc_face_table_create(&c->point_over, count);
  if (found)
    join_corners(c, sets);
  found = found && choose_bases(c, sets) && follow_lines(c, sets.lines);
  free(sets.surfaces);
  free(sets.lines);
  free(sets.stacks);
  return found;
}
