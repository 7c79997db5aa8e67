#include "layers/columns.h"

#include "geometry/vec.h"
#include "mesh/input.h"

/* A prism's edge is vertical if its ends differ in plan by under this share of the prism's width,
 * which allows for coordinates that went through a text file. */
static const double VERTICAL = 1e-6;

static void freeze(wc_columns *c, wc_index point) {
  c->point_flags[point] |= WC_POINT_FROZEN;
  c->point_flags[c->foot[point]] |= WC_POINT_FROZEN;
}

/* Writes the different values among table[v[i]], in their order, and returns how many. */
static int distinct_values(const wc_index *table, const wc_index *v, int count, wc_index *values) {
  int found = 0;
  for (int i = 0; i < count; i++) {
    int j = 0;
    values[found] = table[v[i]];
    while (values[j] != values[found])
      j++;
    found += j == found;
  }
  return found;
}

/* The number of corners of the element's footprint, or 0 if it has none. It has one if its corners
 * are the points over those feet on one surface, or on two. */
static int find_footprint(const wc_columns *c, const wc_face_table *triangles, wc_member *member,
                          wc_index feet[6]) {
  const int type = member->type, n = corner_count(type);
  const wc_index *v = listed_corners(c->lists, type, member->element);
  wc_index surfaces[6] = {0};
  const int foot_count = distinct_values(c->foot, v, n, feet);
  const int surface_count = distinct_values(c->surface, v, n, surfaces);
  if (foot_count * surface_count != n || surface_count > 2 ||
      (type >= WC_QUADRANGLE && surface_count != 2) ||
      (type == 2 && surfaces[0] != 0 && wc_face_find(triangles, feet, 3) == WC_NONE))
    return 0;
  const wc_index a = surfaces[0], b = surfaces[surface_count - 1];
  member->surfaces[0] = a < b ? a : b;
  member->surfaces[1] = a < b ? b : a;
  return foot_count;
}

/* A triangle or prism over frozen feet stays as it is, unless its column has begun to follow. As a
 * cell of the base it could still be flipped or split. */
static bool is_held(const wc_columns *c, const wc_face_table *triangles, const wc_index *feet) {
  const uint8_t *flags = c->point_flags;
  return flags[feet[0]] & flags[feet[1]] & flags[feet[2]] & WC_POINT_FROZEN &&
         c->lists[3].count == 0 && wc_face_find(triangles, feet, 3) == WC_NONE;
}

static bool add_element(wc_columns *c, wc_face_table *tables, int type, wc_index element) {
  wc_member member = {
      .type = type, .label = listed_label(c->lists + type, element), .element = element};
  const wc_index *v = listed_corners(c->lists, type, element);
  wc_index feet[6];
  int count = find_footprint(c, tables + 2, &member, feet);
  if (count == 0) {
    for (int i = 0; i < corner_count(type); i++)
      if (type >= WC_QUADRANGLE || c->surface[v[i]])
        freeze(c, v[i]);
    if (type >= WC_QUADRANGLE)
      return WC_PUSH(c->kept[type], element);
    count = type + 1;
    memcpy(feet, v, (size_t)count * sizeof *v);
  }
  if (count == 3 && is_held(c, tables + 2, feet))
    return WC_PUSH(c->kept[type], element);
  wc_footprints *f = c->footprints + count - 1;
  const wc_index next = (wc_index)(f->corners.count / count);
  member.simplex = wc_face_add(tables + count - 1, feet, count, next);
  for (int i = 0; member.simplex == next && i < count; i++)
    if (!WC_PUSH(f->corners, feet[i]))
      return false;
  return WC_PUSH(f->members, member);
}

static bool add_elements(wc_columns *c) {
  const wc_element_list *lists = c->lists;
  wc_face_table tables[3] = {{0}};
  bool added = wc_face_table_create(tables, lists[0].count + lists[1].count) &&
               wc_face_table_create(tables + 1, lists[1].count + lists[WC_QUADRANGLE].count) &&
               wc_face_table_create(tables + 2, lists[2].count + lists[WC_PRISM].count);
  /* Prisms come before triangles, which have a footprint only in a column. */
  for (int type = WC_PRISM; type >= 0; type--)
    for (wc_index e = 0; added && type != 3 && e < lists[type].count; e++)
      added = add_element(c, tables, type, e);
  for (int d = 0; d < 3; d++)
    free(tables[d].entries);
  return added;
}

static int compare_keys(const int32_t *a, const int32_t *b, int count) {
  for (int i = 0; i < count; i++)
    if (a[i] != b[i])
      return a[i] < b[i] ? -1 : 1;
  return 0;
}

static int compare_roles(const wc_member *a, const wc_member *b) {
  return compare_keys((const int32_t[]){a->type, a->surfaces[0], a->surfaces[1], a->label},
                      (const int32_t[]){b->type, b->surfaces[0], b->surfaces[1], b->label}, 4);
}

static int compare_members(const void *left, const void *right) {
  const wc_member *a = left, *b = right;
  return compare_keys((const int32_t[]){a->simplex, compare_roles(a, b), a->element},
                      (const int32_t[]){b->simplex, 0, b->element}, 3);
}

typedef struct member_run {
  const wc_member *first;
  wc_index count;
} member_run;

static int compare_runs(const void *left, const void *right) {
  const member_run *a = left, *b = right;
  int order = compare_keys(&a->count, &b->count, 1);
  for (wc_index i = 0; order == 0 && i < a->count; i++)
    order = compare_roles(a->first + i, b->first + i);
  return order;
}

static bool label_footprints(wc_footprints *f, wc_index count) {
  member_run *runs = WC_NEW(member_run, count);
  f->first_member = WC_NEW_ZEROED(wc_index, count + 1);
  f->labels = WC_NEW(int32_t, count);
  const bool ready = runs && f->first_member && f->labels;
  if (ready && count > 0) {
    qsort(f->members.at, (size_t)f->members.count, sizeof *f->members.at, compare_members);
    for (wc_index m = 0; m < f->members.count; m++)
      f->first_member[f->members.at[m].simplex + 1] = m + 1;
    for (wc_index s = 0; s < count; s++)
      runs[s] = (member_run){f->members.at + f->first_member[s],
                             f->first_member[s + 1] - f->first_member[s]};
    qsort(runs, (size_t)count, sizeof *runs, compare_runs);
    for (wc_index i = 0, label = 0; i < count; i++) {
      label += i > 0 && compare_runs(runs + i - 1, runs + i) != 0;
      f->labels[runs[i].first->simplex] = label;
    }
  }
  free(runs);
  return ready;
}

/* A footprint that is one of the input's simplices takes its order of corners and its shape. */
static bool finish_footprints(wc_columns *c, int d) {
  wc_footprints *f = c->footprints + d;
  const wc_index count = (wc_index)(f->corners.count / (d + 1));
  f->flags = WC_NEW_ZEROED(uint8_t, count);
  f->ids = WC_NEW(int64_t, count);
  f->originals = WC_NEW(wc_index, count);
  if (!f->flags || !f->ids || !f->originals || !label_footprints(f, count))
    return false;
  for (wc_index s = 0; s < count; s++) {
    const wc_member *first = f->members.at + f->first_member[s];
    const bool is_original = first->type == d && first->surfaces[1] == 0;
    f->originals[s] = is_original ? first->element : WC_NONE;
    f->ids[s] = listed_id(c->lists + first->type, first->element);
    if (is_original) {
      f->flags[s] = (uint8_t)input_flags(&c->given, d, first->element);
      memcpy(f->corners.at + (ptrdiff_t)(d + 1) * s, input_corners(&c->given, d, first->element),
             (size_t)(d + 1) * sizeof(wc_index));
    }
  }
  c->base.element_count[d] = count;
  c->base.corners[d] = f->corners.at;
  c->base.labels[d] = f->labels;
  c->base.element_flags[d] = f->flags;
  c->base.element_ids[d] = f->ids;
  return true;
}

static int project_original(void *context, int dimension, wc_index element, const double *weights,
                            double point[3]) {
  const wc_columns *c = context;
  return c->given.project(c->given.project_context, dimension,
                          c->footprints[dimension].originals[element], weights, point);
}

/* A foot is held by whatever holds a point above it. */
static void hold_feet(wc_columns *c) {
  const wc_mesh *given = &c->given;
  for (wc_index p = 0; p < given->point_count; p++) {
    c->point_flags[p] |= input_point_flags(given, p);
    c->point_flags[c->foot[p]] |= input_point_flags(given, p) & ~WC_POINT_GHOST;
  }
  for (ptrdiff_t i = 0; i < 4 * (ptrdiff_t)given->element_count[3]; i++)
    if (c->surface[given->corners[3][i]])
      freeze(c, given->corners[3][i]);
  for (ptrdiff_t l = 0; l < given->link_count; l++) {
    const wc_index *link = given->links + 3 * l;
    if (c->surface[link[0]] || c->surface[link[1]]) {
      freeze(c, link[0]);
      freeze(c, link[1]);
    }
  }
}

static bool is_vertical(const wc_columns *c, wc_index prism) {
  const wc_index *v = listed_corners(c->lists, WC_PRISM, prism);
  for (int i = 0; i < 3; i++) {
    const vec x = vec_at(c->given.points, v[i]);
    const vec up = sub(vec_at(c->given.points, v[3 + i]), x);
    const vec along = sub(vec_at(c->given.points, v[(i + 1) % 3]), x);
    if (up.x * up.x + up.y * up.y > VERTICAL * VERTICAL * (along.x * along.x + along.y * along.y))
      return false;
  }
  return true;
}

bool wc_columns_find(wc_columns *c) {
  c->base = c->given;
  c->base.point_flags = c->point_flags = WC_NEW_ZEROED(uint8_t, c->given.point_count);
  c->base.merges_soup = false;
  c->base.project = c->given.project ? project_original : NULL;
  c->base.project_context = c;
  if (!c->point_flags || !wc_find_feet(c))
    return false;
  hold_feet(c);
  if (!add_elements(c))
    return false;
  c->are_vertical = true;
  for (wc_index e = 0; e < c->lists[WC_PRISM].count; e++)
    c->are_vertical = c->are_vertical && is_vertical(c, e);
  return finish_footprints(c, 0) && finish_footprints(c, 1) && finish_footprints(c, 2);
}

void wc_columns_free(wc_columns *c) {
  for (int d = 0; d < 3; d++) {
    const wc_footprints *f = c->footprints + d;
    free(f->corners.at);
    free(f->members.at);
    free(f->first_member);
    free(f->labels);
    free(f->flags);
    free(f->ids);
    free(f->originals);
  }
  for (int type = 0; type < WC_ELEMENT_TYPES; type++)
    free(c->kept[type].at);
  free(c->foot);
  free(c->surface);
  free(c->point_over.entries);
  free(c->point_flags);
  free(c->names.at);
}
