#include "curved/linear.h"

#include "base/error.h"
#include "mesh/face_table.h"
#include "mesh/input.h"

/* The pieces that have one facet. */
typedef struct facet {
  wc_index elements[2], count;
  int opposite[2];
} facet;

static bool has_cad(const wc_linear *l, int d, wc_index element) {
  const wc_mesh *given = &l->elements.mesh;
  return element < given->element_count[d] && input_flags(given, d, element) & WC_ELEMENT_CURVED;
}

static bool follows_nodes(const wc_linear *l, int d, wc_index element) {
  return d < 3 && l->levels[d].flags.at[element] & WC_ELEMENT_CURVED && !has_cad(l, d, element);
}

static int project(void *context, int d, wc_index element, const double *weights, double point[3]) {
  const wc_linear *l = context;
  const wc_mesh *given = &l->elements.mesh;
  if (has_cad(l, d, element))
    return given->project(given->project_context, d, element, weights, point);
  double place[4] = {0};
  memcpy(place, weights, (d + 1) * sizeof *place);
  vec_store(
      point, 0,
      wc_piece_approach(&l->elements, l->levels[d].pieces.at + element, vec_at(point, 0), place));
  return 1;
}

static wc_index count_of(const wc_linear *l, int d) {
  return d == 3 ? l->elements.mesh.element_count[3] : (wc_index)l->levels[d].pieces.count;
}

static wc_piece piece_of(const wc_linear *l, int d, wc_index element) {
  return d == 3 ? whole_of(3, element) : l->levels[d].pieces.at[element];
}

static int32_t label_of(const wc_linear *l, int d, wc_index element) {
  return d == 3 ? input_label(&l->elements.mesh, 3, element) : l->levels[d].labels.at[element];
}

static wc_piece side_of(wc_piece piece, int opposite) {
  for (int i = opposite; i < piece.dimension; i++)
    piece.corners[i] = piece.corners[i + 1];
  piece.dimension--;
  return piece;
}

static void list_corners(const wc_linear *l, wc_piece piece, wc_index *corners) {
  for (int i = 0; i <= piece.dimension; i++)
    corners[i] = corner_of(&l->elements, &piece, i);
}

static bool add_element(wc_linear *l, wc_piece piece, int32_t label, unsigned flags) {
  wc_linear_level *level = l->levels + piece.dimension;
  const ptrdiff_t first = level->corners.count;
  if (!WC_RESIZE(level->corners, first + piece.dimension + 1))
    return false;
  list_corners(l, piece, level->corners.at + first);
  return WC_PUSH(level->pieces, piece) && WC_PUSH(level->labels, label) &&
         WC_PUSH(level->flags, (uint8_t)flags) &&
         WC_PUSH(level->ids,
                 wc_element_id(&l->elements.mesh, piece.element_dimension, piece.element));
}

/* The unit vector that leads straight into a line or triangle from the middle of a facet. */
static vec inward(const wc_linear *l, wc_piece piece, int opposite) {
  const int d = piece.dimension, start = (opposite + 1) % (d + 1);
  double middle[4] = {0};
  for (int i = 0; i <= d; i++)
    middle[i] = i == opposite ? 0 : 1.0 / d;
  const vec across = wc_piece_tangent(&l->elements, &piece, middle, start, opposite);
  if (d == 1)
    return unit(across);
  const vec along = unit(wc_piece_tangent(&l->elements, &piece, middle, start, (start + 1) % 3));
  return unit(add_scaled(across, -dot(across, along), along));
}

/* Between elements that are straight or on CAD, the search finds the creases itself. */
static bool is_feature(const wc_linear *l, int d, const facet *f, double smooth_cosine) {
  const wc_index a = f->elements[0], b = f->elements[1];
  if (f->count != 2 || label_of(l, d, a) != label_of(l, d, b))
    return true;
  return (follows_nodes(l, d, a) || follows_nodes(l, d, b)) &&
         -dot(inward(l, piece_of(l, d, a), f->opposite[0]),
              inward(l, piece_of(l, d, b), f->opposite[1])) < smooth_cosine;
}

typedef struct facets {
  wc_face_table table;
  WC_LIST(facet) list;
} facets;

static bool add_sides(facets *all, const wc_linear *l, int d, wc_index element) {
  for (int i = 0; i <= d; i++) {
    wc_index corners[4];
    list_corners(l, side_of(piece_of(l, d, element), i), corners);
    const wc_index at = wc_face_add(&all->table, corners, d, (wc_index)all->list.count);
    if (at == all->list.count && !WC_PUSH(all->list, (facet){.count = 0}))
      return false;
    facet *f = all->list.at + at;
    f->elements[f->count > 0] = element;
    f->opposite[f->count > 0] = i;
    f->count++;
  }
  return true;
}

/* A file may list a line or triangle once for each of its groups. It counts once. */
static bool find_facets(facets *all, const wc_linear *l, int d) {
  const wc_index count = count_of(l, d);
  wc_face_table seen = {0};
  bool found = wc_face_table_create(&all->table, (d + 1) * count) &&
               wc_face_table_create(&seen, d < 3 ? count : 0);
  for (wc_index e = 0; found && e < count; e++)
    if (d == 3 ||
        wc_face_add(&seen, l->levels[d].corners.at + (d + 1) * (ptrdiff_t)e, d + 1, e) == e)
      found = add_sides(all, l, d, e);
  free(seen.entries);
  return found;
}

/* The side of a piece that has these corners, in their order. */
static wc_piece side_with(const wc_linear *l, wc_piece whole, const wc_index *corners) {
  wc_piece side = side_of(whole, 0);
  for (int i = 0; i < whole.dimension; i++)
    for (int k = 0; k <= whole.dimension; k++)
      if (corner_of(&l->elements, &whole, k) == corners[i])
        side.corners[i] = whole.corners[k];
  return side;
}

/* A facet that has an element needs no other. If that is linear, it takes the facet's shape. */
static void match_tags(wc_linear *l, int d, facets *all) {
  wc_linear_level *below = l->levels + d - 1;
  for (wc_index e = 0; e < below->pieces.count; e++) {
    const wc_index *corners = below->corners.at + d * (ptrdiff_t)e;
    const wc_index at = wc_face_find(&all->table, corners, d);
    if (at == WC_NONE)
      continue;
    if (!basis_of(&l->elements, d - 1, e))
      below->pieces.at[e] = side_with(l, piece_of(l, d, all->list.at[at].elements[0]), corners);
    all->list.at[at].count = 0;
  }
}

static bool add_features(wc_linear *l, int d, double smooth_cosine) {
  facets all = {0};
  bool added = find_facets(&all, l, d);
  if (added)
    match_tags(l, d, &all);
  for (ptrdiff_t i = 0; added && i < all.list.count; i++) {
    const facet *f = all.list.at + i;
    if (f->count == 0 || !is_feature(l, d, f, smooth_cosine))
      continue;
    const wc_piece side = side_of(piece_of(l, d, f->elements[0]), f->opposite[0]);
    if (d == 1)
      l->point_flags[corner_of(&l->elements, &side, 0)] |= WC_POINT_FIXED;
    else
      added = add_element(l, side, WC_NO_LABEL, 0);
  }
  free(all.table.entries);
  free(all.list.at);
  return added;
}

static void flag_bent(wc_linear *l, int d) {
  wc_linear_level *level = l->levels + d;
  for (wc_index e = 0; l->mesh.coordinate_system == WC_CARTESIAN && e < level->pieces.count; e++)
    if (wc_piece_is_bent(&l->elements, level->pieces.at + e))
      level->flags.at[e] |= WC_ELEMENT_CURVED;
}

static bool copy_input(wc_linear *l) {
  const wc_mesh *given = &l->elements.mesh;
  bool copied = (l->point_flags = WC_NEW(uint8_t, given->point_count));
  for (wc_index p = 0; copied && p < given->point_count; p++)
    l->point_flags[p] = (uint8_t)input_point_flags(given, p);
  for (int d = 1; d < 3; d++)
    for (wc_index e = 0; copied && e < given->element_count[d]; e++)
      copied = add_element(l, whole_of(d, e), input_label(given, d, e), input_flags(given, d, e));
  for (ptrdiff_t i = 0; copied && i < given->link_count; i++) {
    const wc_index *link = given->links + 3 * i;
    if (!l->elements.is_node[link[0]] && !l->elements.is_node[link[1]])
      copied =
          WC_PUSH(l->links, link[0]) && WC_PUSH(l->links, link[1]) && WC_PUSH(l->links, link[2]);
  }
  return copied;
}

static void show_arrays(wc_linear *l) {
  wc_mesh *mesh = &l->mesh;
  mesh->point_flags = l->point_flags;
  for (int d = 1; d < 3; d++) {
    mesh->element_count[d] = count_of(l, d);
    mesh->corners[d] = l->levels[d].corners.at;
    mesh->labels[d] = l->levels[d].labels.at;
    mesh->element_ids[d] = l->levels[d].ids.at;
    mesh->element_flags[d] = l->levels[d].flags.at;
  }
  mesh->link_count = (wc_index)(l->links.count / 3);
  mesh->links = l->links.at;
  mesh->project = project;
  mesh->project_context = l;
  mesh->merges_soup = false;
  mesh->layout_count = 0;
}

wc_status wc_linear_create(wc_linear *l, const wc_mesh *given, double feature_angle, int threads,
                           wc_error *error) {
  const wc_status status = wc_high_order_create(&l->elements, given, threads, error);
  if (status)
    return status;
  l->mesh = l->elements.mesh;
  bool made = copy_input(l);
  for (int d = l->elements.dimension; made && d > 0; d--) {
    if (d < 3)
      flag_bent(l, d);
    made = add_features(l, d, cos(feature_angle * WC_DEGREE));
  }
  show_arrays(l);
  return made ? WC_OK : wc_out_of_memory(error);
}

void wc_linear_free(wc_linear *l) {
  wc_high_order_free(&l->elements);
  for (wc_linear_level *level = l->levels; level < l->levels + 3; level++) {
    free(level->corners.at);
    free(level->labels.at);
    free(level->ids.at);
    free(level->flags.at);
    free(level->pieces.at);
  }
  free(l->point_flags);
  free(l->links.at);
}
