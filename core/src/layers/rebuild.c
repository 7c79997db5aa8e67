#include "layers/rebuild.h"

#include "geometry/barycentric.h"
#include "mesh/input.h"

/* Where a point of the result lies among the input's. */
typedef struct place {
  bool has_moved;
  wc_index corners[4], code;
  double weights[4];
} place;

typedef struct builder {
  const wc_columns *c;
  const wc_result *base;
  wc_layered_output *out;
  wc_index *from_input; /* for each of the input's points, the result's, or WC_NONE */
  wc_index *from_base;  /* the same for those of the optimized base */
  wc_index *move;       /* for each of those, its place among the ones that moved, or WC_NONE */
  wc_face_table raised; /* the points over those that moved, by WC_POINT_KEY */
  WC_LIST(place) places;
} builder;

static bool add_point(builder *b, vec x, wc_index source) {
  return WC_PUSH(b->out->points, x) && WC_PUSH(b->out->point_source, source) &&
         WC_PUSH(b->places, (place){0});
}

/* A point above the base goes away with its foot. */
static bool keep_points(builder *b) {
  const wc_result *base = b->base;
  const wc_mesh *mesh = base->mesh;
  for (wc_index p = 0; p < b->c->given.point_count; p++)
    b->from_input[p] = WC_NONE;
  for (wc_index p = 0; p < mesh->point_count; p++)
    if (base->point_source[p] != WC_NONE)
      b->from_input[base->point_source[p]] = p;
  for (wc_index p = 0; p < mesh->point_count; p++) {
    const wc_index source = base->point_source[p];
    const bool stays = source == WC_NONE || b->from_input[b->c->foot[source]] != WC_NONE;
    b->move[p] = WC_NONE;
    b->from_base[p] = stays ? (wc_index)b->places.count : WC_NONE;
    if (source != WC_NONE)
      b->from_input[source] = b->from_base[p];
    if (stays && !add_point(b, vec_at(mesh->points, p), source))
      return false;
  }
  const int top = mesh->element_count[3] > 0 ? 3 : 2;
  for (wc_index i = 0; i < base->moved_count; i++) {
    place *at = b->places.at + b->from_base[base->moved_points[i]];
    b->move[base->moved_points[i]] = i;
    *at = (place){.has_moved = true, .code = base->moved_code_sources[i]};
    for (int k = 0; k < 4; k++) {
      at->corners[k] = input_corners(&b->c->base, top, base->moved_cells[i])[k <= top ? k : 0];
      at->weights[k] = base->moved_weights[4 * (ptrdiff_t)i + k];
    }
  }
  return true;
}

/* The place on the triangle `upper` that matches `foot` on `lower`. If the foot has followed a
 * curved surface off its triangle, the point leaves its own by as much. */
static vec matching_point(const vec lower[3], const vec upper[3], const double *weights, vec foot,
                          bool is_in_space) {
  vec x = interpolate(2, upper, weights);
  if (is_in_space) {
    const double bulge = dot(sub(foot, lower[0]), unit(direction_of(2, lower)));
    x = add_scaled(x, bulge, unit(direction_of(2, upper)));
  }
  bool is_vertical = true;
  for (int i = 0; i < 3; i++)
    is_vertical = is_vertical && upper[i].x == lower[i].x && upper[i].y == lower[i].y;
  return is_vertical ? (vec){foot.x, foot.y, x.z} : x;
}

/* Makes or moves the point over a corner of a triangle of the base. */
static bool raise_corner(builder *b, wc_index triangle, wc_index corner, wc_index surface) {
  const wc_columns *c = b->c;
  if (surface == 0 || b->move[corner] == WC_NONE ||
      wc_face_find(&b->raised, WC_POINT_KEY(corner, surface), 2) != WC_NONE)
    return true;
  const wc_index foot = b->base->point_source[corner];
  const wc_index source = foot == WC_NONE ? WC_NONE : point_above(c, foot, surface);
  const wc_index point = source == WC_NONE ? (wc_index)b->places.count : b->from_input[source];
  if (source == WC_NONE && !add_point(b, (vec){0, 0, 0}, WC_NONE))
    return false;
  wc_face_add(&b->raised, WC_POINT_KEY(corner, surface), 2, point);

  /* A triangle with the same label lies under the same surfaces. */
  const double *x = b->base->mesh->points + 3 * (ptrdiff_t)corner;
  place *at = b->places.at + point;
  wc_index under = b->base->element_source[2][triangle];
  (void)wc_result_locate(b->base, 2, triangle, x, &under, at->weights, NULL);
  vec lower[3], upper[3];
  for (int i = 0; i < 3; i++) {
    const wc_index p = input_corners(&c->base, 2, under)[i];
    at->corners[3] = at->corners[i] = point_above(c, p, surface);
    lower[i] = vec_at(c->given.points, p);
    upper[i] = vec_at(c->given.points, at->corners[i]);
  }
  at->has_moved = true;
  at->code = point_above(c, b->base->moved_code_sources[b->move[corner]], surface);
  at->code = source != WC_NONE ? source : at->code != WC_NONE ? at->code : at->corners[0];
  b->out->points.at[point] = matching_point(lower, upper, at->weights, vec_at(x, 0),
                                            c->base.coordinate_system == WC_CARTESIAN);
  return true;
}

static bool raise_points(builder *b) {
  const wc_footprints *f = b->c->footprints + 2;
  const wc_mesh *mesh = b->base->mesh;
  ptrdiff_t most = 0;
  for (wc_index t = 0; t < mesh->element_count[2]; t++) {
    const wc_index *first = f->first_member + b->base->element_source[2][t];
    for (int i = 0; i < 3; i++)
      most += b->move[input_corners(mesh, 2, t)[i]] == WC_NONE ? 0 : first[1] - first[0];
  }
  bool raised = most <= INT32_MAX && wc_face_table_create(&b->raised, (wc_index)most);
  for (wc_index t = 0; t < mesh->element_count[2]; t++) {
    const wc_index *first = f->first_member + b->base->element_source[2][t];
    for (wc_index m = first[0]; m < first[1]; m++)
      for (int i = 0; raised && i < 6; i++)
        raised =
            raise_corner(b, t, input_corners(mesh, 2, t)[i / 2], f->members.at[m].surfaces[i % 2]);
  }
  return raised;
}

static wc_index point_over(const builder *b, wc_index corner, wc_index surface) {
  if (surface == 0)
    return b->from_base[corner];
  if (b->move[corner] != WC_NONE)
    return wc_face_find(&b->raised, WC_POINT_KEY(corner, surface), 2);
  const wc_index source = point_above(b->c, b->base->point_source[corner], surface);
  return source == WC_NONE ? WC_NONE : b->from_input[source];
}

/* Among triangles of mixed orientation, a new one may disagree with its source. */
static bool is_mirrored(const builder *b, const wc_index *was, const wc_index *now) {
  vec x[3], y[3];
  for (int i = 0; i < 3; i++) {
    x[i] = vec_at(b->c->given.points, was[i]);
    y[i] = vec_at(b->base->mesh->points, now[i]);
  }
  const vec n = direction_of(2, x), m = direction_of(2, y);
  const int system = b->c->base.coordinate_system;
  return system != WC_GEOGRAPHIC && (system == WC_PLAN ? n.z * m.z : dot(n, m)) < 0;
}

/* A member's corners over a new simplex, arranged as they were over the old. */
static void write_member(const builder *b, int d, wc_index simplex, const wc_member *member,
                         wc_index *corners) {
  const wc_columns *c = b->c;
  const wc_index *was = input_corners(&c->base, d, member->simplex);
  const wc_index *now = input_corners(b->base->mesh, d, simplex);
  const int swaps = d == 2 && member->type == WC_PRISM && is_mirrored(b, was, now);
  const bool is_above = member->surfaces[1] != 0;
  for (int i = 0; i < corner_count(member->type); i++) {
    const wc_index p = listed_corners(c->lists, member->type, member->element)[i];
    int k = 0;
    while (was[k] != (is_above ? c->foot[p] : p))
      k++;
    corners[i] = point_over(b, now[k < 2 ? k ^ swaps : k], is_above ? c->surface[p] : 0);
  }
}

/* Counts an element toward its source or, once the lists have room, takes its place in them. */
static wc_index *claim(const builder *b, int type, wc_index source, wc_index *const *next) {
  wc_layered_output *out = b->out;
  const wc_index e = next[type][source]++;
  if (!out->sources[type].at)
    return NULL;
  out->sources[type].at[e] = source;
  out->labels[type].at[e] = listed_label(b->c->lists + type, source);
  return out->corners[type].at + (ptrdiff_t)corner_count(type) * e;
}

static void visit_elements(const builder *b, wc_index *const *next) {
  const wc_columns *c = b->c;
  const wc_mesh *mesh = b->base->mesh;
  wc_index *corners;
  for (int d = 0; d < 3; d++)
    for (wc_index e = 0; e < mesh->element_count[d]; e++) {
      const wc_footprints *f = c->footprints + d;
      const wc_index *first = f->first_member + b->base->element_source[d][e];
      for (const wc_member *m = f->members.at + first[0]; m < f->members.at + first[1]; m++)
        if ((corners = claim(b, m->type, m->element, next)))
          write_member(b, d, e, m, corners);
    }
  for (wc_index e = 0; e < mesh->element_count[3]; e++)
    if ((corners = claim(b, 3, b->base->element_source[3][e], next)))
      for (int i = 0; i < 4; i++)
        corners[i] = b->from_base[input_corners(mesh, 3, e)[i]];
  for (int type = 2; type <= WC_PRISM; type++)
    for (ptrdiff_t k = 0; k < c->kept[type].count; k++)
      if ((corners = claim(b, type, c->kept[type].at[k], next)))
        for (int i = 0; i < corner_count(type); i++)
          corners[i] = b->from_input[listed_corners(c->lists, type, c->kept[type].at[k])[i]];
}

/* In the order of their sources. */
static bool write_elements(const builder *b) {
  wc_layered_output *out = b->out;
  wc_index *next[WC_ELEMENT_TYPES];
  bool ready = true;
  for (int type = 0; type < WC_ELEMENT_TYPES; type++) {
    next[type] = WC_NEW_ZEROED(wc_index, b->c->lists[type].count);
    ready = ready && next[type];
  }
  if (ready)
    visit_elements(b, next);
  for (int type = 0; ready && type < WC_ELEMENT_TYPES; type++) {
    ptrdiff_t total = 0;
    for (wc_index e = 0; e < b->c->lists[type].count; e++) {
      const wc_index count = next[type][e];
      next[type][e] = (wc_index)total;
      total += count;
    }
    ready = total <= INT32_MAX && WC_RESIZE(out->sources[type], total) &&
            WC_RESIZE(out->labels[type], total) &&
            WC_RESIZE(out->corners[type], corner_count(type) * total);
  }
  if (ready)
    visit_elements(b, next);
  for (int type = 0; type < WC_ELEMENT_TYPES; type++)
    free(next[type]);
  return ready;
}

static bool write_places_and_links(const builder *b) {
  wc_layered_output *out = b->out;
  bool written = true;
  for (wc_index p = 0; written && p < b->places.count; p++) {
    const place *at = b->places.at + p;
    written =
        !at->has_moved || (WC_PUSH(out->moved_points, p) && WC_PUSH(out->moved_codes, at->code));
    for (int k = 0; written && at->has_moved && k < 4; k++)
      written = WC_PUSH(out->moved_corners, at->corners[k]) &&
                WC_PUSH(out->moved_weights, at->weights[k]);
  }
  const wc_mesh *mesh = b->base->mesh;
  for (ptrdiff_t i = 0; written && i < 3 * (ptrdiff_t)mesh->link_count; i++)
    written = WC_PUSH(out->links, i % 3 < 2 ? b->from_base[mesh->links[i]] : mesh->links[i]);
  return written;
}

bool wc_rebuild_layers(const wc_columns *columns, wc_layered_output *out) {
  const wc_index count = out->base->mesh->point_count;
  builder b = {.c = columns,
               .base = out->base,
               .out = out,
               .from_input = WC_NEW(wc_index, columns->given.point_count),
               .from_base = WC_NEW(wc_index, count),
               .move = WC_NEW(wc_index, count)};
  const bool built = b.from_input && b.from_base && b.move && keep_points(&b) && raise_points(&b) &&
                     write_elements(&b) && write_places_and_links(&b);
  free(b.from_input);
  free(b.from_base);
  free(b.move);
  free(b.raised.entries);
  free(b.places.at);
  return built;
}
