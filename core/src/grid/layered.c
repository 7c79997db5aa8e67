/* A grid in layers, over a plan of polygons. Level 0 is the top, and level k + 1 the bottom of
 * layer k. */
#include "base/error.h"
#include "grid/kinds.h"
#include "grid/parts.h"
#include "mesh/input.h"

typedef struct stack {
  const wc_primal *m;
  const wc_columns *columns; /* may be null */
  const wc_grid_store *plan;
  wc_grid_store *store;
  int layers;
  wc_index *prisms; /* for each triangle and layer */
  wc_index *level;  /* for each point */
  wc_index *row;    /* for each corner of a triangle, its place among those */
  double *z;        /* for each row and level */
} stack;

/* Three times the height of the middle of one end of a prism. */
static double end_height(const wc_columns *c, wc_index prism, int end) {
  const wc_index *v = listed_corners(c->lists, WC_PRISM, prism) + 3 * end;
  return vec_at(c->given.points, v[0]).z + vec_at(c->given.points, v[1]).z +
         vec_at(c->given.points, v[2]).z;
}

static double middle_height(const wc_columns *c, wc_index prism) {
  return end_height(c, prism, 0) + end_height(c, prism, 1);
}

/* Returns how many prisms stand on a triangle. If that is `room`, lists them from the top down. */
static int list_column(const wc_columns *c, wc_index triangle, wc_index *prisms, int room) {
  const wc_footprints *f = c->footprints + 2;
  int count = 0;
  for (wc_index i = f->first_member[triangle]; i < f->first_member[triangle + 1]; i++) {
    const wc_index prism = f->members.at[i].element;
    if (f->members.at[i].type != WC_PRISM || count++ >= room)
      continue;
    int at = count - 1;
    for (; at > 0 && middle_height(c, prisms[at - 1]) < middle_height(c, prism); at--)
      prisms[at] = prisms[at - 1];
    prisms[at] = prism;
  }
  return count;
}

/* False if a point is already on another level. */
static bool set_levels(const stack *s, wc_index prism, int layer) {
  const wc_columns *c = s->columns;
  const int upper = end_height(c, prism, 1) > end_height(c, prism, 0);
  for (int i = 0; i < 6; i++) {
    const wc_index p = listed_corners(c->lists, WC_PRISM, prism)[i];
    const int level = layer + (i / 3 != upper);
    if (s->level[p] != WC_NONE && s->level[p] != level)
      return false;
    s->level[p] = level;
    s->z[(ptrdiff_t)s->row[c->foot[p]] * (s->layers + 1) + level] = vec_at(c->given.points, p).z;
  }
  return true;
}

static wc_index number_rows(const wc_primal *m, wc_index *row) {
  wc_index count = 0;
  for (wc_index p = 0; p < m->embedding.mesh.point_count; p++)
    row[p] = WC_NONE;
  for (wc_index i = 0; i < 3 * m->count; i++)
    if (row[m->corners[i]] == WC_NONE)
      row[m->corners[i]] = count++;
  return count;
}

static wc_status find_levels(const stack *s, double thickness, wc_error *error) {
  const wc_primal *m = s->m;
  for (wc_index p = 0; p < m->embedding.mesh.point_count; p++) {
    s->level[p] = WC_NONE;
    if (!s->columns && s->row[p] != WC_NONE) {
      const double bottom = m->radius > 0 ? 0 : primal_point(m, p).z;
      s->z[2 * (ptrdiff_t)s->row[p]] = bottom + thickness;
      s->z[2 * (ptrdiff_t)s->row[p] + 1] = bottom;
    }
  }
  for (wc_index t = 0; t < m->count; t++) {
    wc_index *prisms = s->prisms + (ptrdiff_t)t * s->layers;
    prisms[0] = t;
    bool fits = !s->columns || list_column(s->columns, t, prisms, s->layers) == s->layers;
    for (int k = 0; s->columns && fits && k < s->layers; k++)
      fits = set_levels(s, prisms[k], k);
    if (!fits)
      return wc_refuse_at(m, t, primal_point(m, *primal_corners(m, t)),
                          "lies under other layers of prisms than the rest of the mesh", error);
  }
  return WC_OK;
}

/* The height of each level over a place in or near a triangle. */
static void heights_at(const stack *s, wc_index triangle, vec place, double *z) {
  const wc_index *v = primal_corners(s->m, triangle);
  const double *at[3];
  vec x[3];
  double w[4];
  primal_positions(s->m, v, 3, x);
  wc_barycentric(2, x, place, w);
  for (int i = 0; i < 3; i++)
    at[i] = s->z + (ptrdiff_t)s->row[v[i]] * (s->layers + 1);
  for (int l = 0; l <= s->layers; l++)
    z[l] = at[0][l] + w[1] * (at[1][l] - at[0][l]) + w[2] * (at[2][l] - at[0][l]);
}

/* In the caller's coordinates. */
static vec lifted(const stack *s, vec place, double z) {
  const vec x = wc_unembed_point(&s->m->embedding, place);
  return (vec){x.x, x.y, z};
}

static double elevation(const stack *s, int level, wc_index cell) {
  return s->store->elevations.at[(ptrdiff_t)level * s->plan->grid.cell_count + cell];
}

static double half_thickness(const stack *s, int layer, wc_index cell) {
  return (elevation(s, layer, cell) - elevation(s, layer + 1, cell)) / 2;
}

static wc_index cell_in(const stack *s, int layer, wc_index cell) {
  return cell == WC_NONE ? WC_NONE : layer * s->plan->grid.cell_count + cell;
}

/* The vertices over one of the plan's are neighbours. */
static wc_index vertex_on(const stack *s, int level, wc_index vertex) {
  return vertex * (s->layers + 1) + level;
}

/* `z` has room for a height on each level. */
static void add_cells(const stack *s, double *z) {
  const wc_grid_store *plan = s->plan;
  const wc_index count = plan->grid.cell_count;
  for (ptrdiff_t v = 0; v < plan->vertices.count; v++) {
    heights_at(s, plan->vertex_elements.at[v], plan->vertices.at[v], z);
    for (int l = 0; l <= s->layers; l++)
      wc_store_vertex(s->store, lifted(s, plan->vertices.at[v], z[l]), WC_NONE);
  }
  for (wc_index j = 0; j < count; j++) {
    heights_at(s, plan->cell_elements.at[j], plan->centers.at[j], z);
    for (int l = 0; l <= s->layers; l++)
      s->store->elevations.at[(ptrdiff_t)l * count + j] = z[l];
  }
  for (int k = 0; k < s->layers; k++)
    for (wc_index j = 0; j < count; j++)
      wc_store_cell(
          s->store, lifted(s, plan->centers.at[j], elevation(s, k, j) - half_thickness(s, k, j)), 0,
          plan->cell_points.at[j], s->prisms[(ptrdiff_t)plan->cell_elements.at[j] * s->layers + k]);
}

/* A thickness is linear in a triangle, so a part's volume is its area times that at its centroid.
 */
static void fill_cells(const stack *s, double *z) {
  const wc_primal *m = s->m;
  const wc_mesh *base = &m->embedding.mesh;
  wc_grid_store *store = s->store;
  uint8_t *is_mixed = WC_NEW_ZEROED(uint8_t, s->plan->grid.cell_count);
  wc_shares shares = {0};
  store->failed |= !is_mixed;
  for (wc_index i = 0;
       !store->failed && s->columns && m->kind == WC_GRID_VORONOI && i < 3 * m->count; i++) {
    const wc_index j = m->cell_of[m->corners[i]];
    is_mixed[j] |=
        input_label(base, 2, i / 3) != input_label(base, 2, s->plan->cell_elements.at[j]);
  }
  for (wc_index t = 0; !store->failed && t < m->count; t++) {
    wc_part parts[WC_MOST_PARTS];
    for (int i = 0, count = wc_split_into_parts(m, t, parts); i < count; i++) {
      heights_at(s, t, parts[i].centroid, z);
      for (int k = 0; k < s->layers; k++) {
        const wc_index cell = cell_in(s, k, parts[i].cell);
        const wc_index prism = s->prisms[(ptrdiff_t)t * s->layers + k];
        const double volume = parts[i].measure * (z[k] - z[k + 1]);
        store->volumes.at[cell] += volume;
        if (is_mixed[parts[i].cell])
          store->failed |=
              !WC_PUSH(shares, (wc_share){cell, listed_label(s->columns->lists + WC_PRISM, prism),
                                          prism, volume});
      }
    }
  }
  wc_choose_materials(store, &shares);
  free(is_mixed);
}

static void add_side(const stack *s, int layer, wc_index f) {
  const wc_grid_store *plan = s->plan;
  wc_grid_store *store = s->store;
  const wc_index *cells = plan->face_cells.at + 2 * (ptrdiff_t)f;
  const wc_index *ends = plan->face_vertices.at + 2 * (ptrdiff_t)f;
  const double *distances = plan->distances.at + 2 * (ptrdiff_t)f;
  const wc_index loop[4] = {vertex_on(s, layer + 1, ends[0]), vertex_on(s, layer + 1, ends[1]),
                            vertex_on(s, layer, ends[1]), vertex_on(s, layer, ends[0])};
  double thickness = 0;
  for (int i = 0; i < 4; i++) {
    thickness += (i < 2 ? -0.5 : 0.5) * store->vertices.at[loop[i]].z;
    wc_store_index(store, &store->face_vertices, loop[i]);
  }
  wc_grid_face face = {.cells = {cell_in(s, layer, cells[0]), cell_in(s, layer, cells[1])},
                       .area = plan->areas.at[f] * thickness,
                       .distances = {distances[0], distances[1]},
                       .normal =
                           wc_local_direction(s->m, plan->face_points.at[f], plan->normals.at[f])};
  double z = store->centers.at[face.cells[0]].z;
  if (cells[1] != WC_NONE)
    z += (store->centers.at[face.cells[1]].z - z) * distances[0] / (distances[0] + distances[1]);
  face.point = lifted(s, plan->face_points.at[f], z);
  wc_store_face(store, &face);
}

/* The face on a level belongs to the cell above it, except at the top. */
static void add_cap(const stack *s, int level, wc_index j) {
  const wc_grid_store *plan = s->plan;
  const bool is_top = level == 0, is_inner = !is_top && level < s->layers;
  const int64_t first = plan->first_cell_vertex.at[j], end = plan->first_cell_vertex.at[j + 1];
  for (int64_t i = first; i < end; i++)
    wc_store_index(s->store, &s->store->face_vertices,
                   vertex_on(s, level, plan->cell_vertices.at[is_top ? i : first + end - 1 - i]));
  const int layer = level - !is_top;
  wc_store_face(
      s->store,
      &(wc_grid_face){{cell_in(s, layer, j), is_inner ? cell_in(s, level, j) : WC_NONE},
                      plan->volumes.at[j],
                      {half_thickness(s, layer, j), is_inner ? half_thickness(s, level, j) : 0},
                      lifted(s, plan->centers.at[j], elevation(s, level, j)),
                      {0, 0, is_top ? 1 : -1}});
}

/* The order is that of side_index and cap_index. */
static void add_faces(const stack *s) {
  const wc_grid *plan = &s->plan->grid;
  for (int k = 0; k < s->layers; k++)
    for (wc_index f = 0; f < plan->connection_count; f++)
      add_side(s, k, f);
  for (int l = 1; l < s->layers; l++)
    for (wc_index j = 0; j < plan->cell_count; j++)
      add_cap(s, l, j);
  for (int k = 0; k < s->layers; k++)
    for (wc_index f = plan->connection_count; f < plan->face_count; f++)
      add_side(s, k, f);
  for (int l = 0; l <= s->layers; l += s->layers)
    for (wc_index j = 0; j < plan->cell_count; j++)
      add_cap(s, l, j);
}

static wc_index side_index(const stack *s, int layer, wc_index f) {
  const wc_index inner = s->plan->grid.connection_count, outer = s->plan->grid.face_count - inner;
  return f < inner ? layer * inner + f
                   : s->store->grid.connection_count + layer * outer + f - inner;
}

static wc_index cap_index(const stack *s, int level, wc_index j) {
  const wc_index count = s->plan->grid.cell_count;
  if (level == 0 || level == s->layers)
    return s->store->grid.face_count - (level == 0 ? 2 : 1) * count + j;
  return s->layers * s->plan->grid.connection_count + (level - 1) * count + j;
}

/* The highest level among a member's corners, or WC_NONE if one is on none. */
static int level_of(const stack *s, const wc_member *member) {
  int level = s->layers;
  for (int i = 0; i < corner_count(member->type); i++) {
    const int own = s->level[listed_corners(s->columns->lists, member->type, member->element)[i]];
    level = own < level ? own : level;
  }
  return level;
}

/* Lifts a pair of a simplex of the base and a cell or face of the plan to the elements above. One
 * that lies on a level belongs to the layer under it, or at the bottom to the lowest. */
static void lift_pair(const stack *s, int d, const wc_index pair[2], bool is_face) {
  wc_grid_store *store = s->store;
  wc_indices *lists = is_face ? store->element_faces : store->element_cells;
  if (!s->columns) {
    wc_store_pair(store, lists + d, pair[0], is_face ? side_index(s, 0, pair[1]) : pair[1]);
    return;
  }
  const wc_footprints *f = s->columns->footprints + d;
  for (wc_index i = f->first_member[pair[0]]; i < f->first_member[pair[0] + 1]; i++) {
    const wc_member *member = f->members.at + i;
    const int level = level_of(s, member), layer = level - (level == s->layers);
    if (level == WC_NONE || member->type == WC_PRISM)
      continue;
    if (!is_face)
      wc_store_pair(store, lists + member->type, member->element, cell_in(s, layer, pair[1]));
    else if (d == 2 || member->type == WC_QUADRANGLE)
      wc_store_pair(store, lists + member->type, member->element,
                    d == 2 ? cap_index(s, level, pair[1]) : side_index(s, layer, pair[1]));
  }
}

static void lift_tags(const stack *s) {
  for (int d = 0; d < 2; d++)
    for (int is_face = 0; is_face < 2; is_face++) {
      const wc_indices *pairs = (is_face ? s->plan->element_faces : s->plan->element_cells) + d;
      for (ptrdiff_t i = 0; i < pairs->count; i += 2)
        lift_pair(s, d, pairs->at + i, is_face);
    }
  for (wc_index t = 0; s->columns && s->columns->lists[2].count > 0 && t < s->m->count; t++) {
    wc_part parts[WC_MOST_PARTS];
    for (int i = 0, count = wc_split_into_parts(s->m, t, parts); i < count; i++)
      for (int is_face = 0; is_face < 2; is_face++)
        lift_pair(s, 2, (const wc_index[]){t, parts[i].cell}, is_face);
  }
}

static wc_status check_thicknesses(const stack *s, wc_error *error) {
  const wc_grid_store *store = s->store;
  for (ptrdiff_t f = 0; f < store->grid.face_count; f++) {
    const bool is_cap = store->normals.at[f].z != 0;
    if (store->areas.at[f] > 0 && (!is_cap || store->distances.at[2 * f] > 0))
      continue;
    const wc_index j = store->face_cells.at[2 * f] % s->plan->grid.cell_count;
    return wc_refuse_at(s->m, s->plan->cell_elements.at[j], s->plan->centers.at[j],
                        "lies under a layer whose thickness is not positive", error);
  }
  return WC_OK;
}

static wc_status stack_up(const stack *s, double *z, wc_error *error) {
  add_cells(s, z);
  if (!s->store->failed)
    fill_cells(s, z);
  if (!s->store->failed)
    add_faces(s);
  lift_tags(s);
  return s->store->failed ? wc_out_of_memory(error) : check_thicknesses(s, error);
}

wc_status wc_build_layers(const wc_primal *m, const wc_columns *columns, double thickness,
                          wc_grid_store *store, wc_error *error) {
  stack s = {.m = m, .columns = columns, .plan = store->plan, .store = store};
  s.layers = store->grid.layer_count = columns ? list_column(columns, 0, NULL, 0) : 1;
  const ptrdiff_t levels = s.layers + 1, points = m->embedding.mesh.point_count;
  const ptrdiff_t cells = s.plan->grid.cell_count, faces = s.plan->grid.face_count;
  if (levels * (faces + cells) > INT32_MAX)
    return wc_fail(error, WC_ERROR_LIMIT, "the grid's faces exceed the limit of %d", INT32_MAX);
  wc_store_reserve(store, s.layers * cells, s.layers * faces + levels * cells);
  s.prisms = WC_NEW(wc_index, m->count * (ptrdiff_t)s.layers);
  s.level = WC_NEW(wc_index, points);
  s.row = WC_NEW(wc_index, points);
  const ptrdiff_t rows = s.row ? number_rows(m, s.row) : 0;
  s.z = WC_NEW(double, (rows + 1) * levels); /* the last row is room to work in */
  wc_status status;
  if (!s.prisms || !s.level || !s.row || !s.z || !WC_RESIZE(store->elevations, levels * cells))
    status = wc_out_of_memory(error);
  else if (!(status = find_levels(&s, thickness, error)))
    status = stack_up(&s, s.z + rows * levels, error);
  free(s.prisms);
  free(s.level);
  free(s.row);
  free(s.z);
  return status;
}
