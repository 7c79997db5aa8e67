/* A Voronoi cell on the boundary has its center there and its centroid well inside, so that its
 * faces are not square to the lines between centroids. At a re-entrant edge the centroid may even
 * lie in front of one of the cell's faces.
 *
 * In each sweep every connection asks that its vertices lie in a plane square to that line, and a
 * boundary face with the centroid too near asks the cell to grow away from it. Each vertex goes to
 * the mean of what is asked of it, unless that harms a face. */
#include "base/error.h"
#include "base/memory.h"
#include "geometry/vec.h"

enum {
  TURNING_SWEEPS = 8, /* later ones gain little, and warp the faces more */
  MOST_SWEEPS = 60    /* those after the first only mend cells whose centroid is too near a face */
};
/* A centroid should lie behind each face by this share of the cube root of the cell's volume. */
static const double CLEARANCE = 0.03;
/* A step is this many times the clearance that is missing: a centroid follows the vertices slowly.
 */
static const double GROWTH = 3;
/* A face keeps this share of its area, as seen along its first normal. */
static const double LEAST_AREA = 0.3;
/* The cosine of 30 degrees. A connection's angle to its line may grow to that, and no further. */
static const double TOLERABLE = 0.866;
/* That of 60 degrees, to which it may grow where nothing else mends a cell. */
static const double PASSABLE = 0.5;
/* Unit normals that differ by less belong to one plane. */
static const double COPLANAR = 1e-9;

typedef struct face {
  vec centroid, area, first_area;
  double clearance[2]; /* before the sweep */
  double least_cosine;
} face;

typedef struct cell {
  vec centroid, shift;
  double volume, size;
} cell;

typedef struct vertex {
  vec before, step, normal; /* the last is 0 inside */
  int requests;
  bool is_fixed, is_held;
} vertex;

typedef struct fit {
  const wc_grid *grid;
  double *x;
  face *faces;
  cell *cells;
  vertex *vertices;
} fit;

/* The face's vertices end where the next face's begin. */
static const wc_index *loop_of(const fit *s, ptrdiff_t f) {
  return s->grid->face_vertices + s->grid->first_face_vertex[f];
}

/* A face is a fan of triangles from the mean of its vertices. */
static void measure_face(const fit *s, ptrdiff_t f) {
  const int64_t *span = s->grid->first_face_vertex + f;
  vec mean = {0, 0, 0}, area = mean, moment = mean;
  for (const wc_index *v = loop_of(s, f); v < loop_of(s, f + 1); v++)
    mean = add_scaled(mean, 1.0 / (double)(span[1] - span[0]), vec_at(s->x, *v));
  vec a = sub(vec_at(s->x, s->grid->face_vertices[span[1] - 1]), mean);
  double total = 0;
  for (const wc_index *v = loop_of(s, f); v < loop_of(s, f + 1); v++) {
    const vec b = sub(vec_at(s->x, *v), mean), part = scale(0.5, cross(a, b));
    area = add(area, part);
    moment = add_scaled(moment, norm(part) / 3, add(a, b));
    total += norm(part);
    a = b;
  }
  s->faces[f].area = area;
  s->faces[f].centroid = total > 0 ? add_scaled(mean, 1 / total, moment) : mean;
}

static int side_count(const fit *s, ptrdiff_t f) {
  return f < s->grid->connection_count ? 2 : 1;
}

static cell *cell_at(const fit *s, ptrdiff_t f, int side) {
  return s->cells + s->grid->face_cells[2 * f + side];
}

/* A cell is a union of pyramids from its center, each with its centroid 3/4 of the way out. */
static void measure(const fit *s) {
  const wc_grid *g = s->grid;
  memset(s->cells, 0, (size_t)g->cell_count * sizeof *s->cells);
  for (ptrdiff_t f = 0; f < g->face_count; f++) {
    measure_face(s, f);
    for (int side = 0; side < side_count(s, f); side++) {
      cell *c = cell_at(s, f, side);
      const vec arm = sub(s->faces[f].centroid, vec_at(g->centers, c - s->cells));
      const double volume = (side ? -1 : 1) * dot(s->faces[f].area, arm) / 3;
      c->volume += volume;
      c->centroid = add_scaled(c->centroid, 0.75 * volume, arm);
    }
  }
  for (wc_index i = 0; i < g->cell_count; i++) {
    cell *c = s->cells + i;
    c->centroid = add_scaled(vec_at(g->centers, i), 1 / c->volume, c->centroid);
    c->size = cbrt(fabs(c->volume));
  }
}

static double clearance(const fit *s, ptrdiff_t f, int side) {
  const cell *c = cell_at(s, f, side);
  return (side ? -1 : 1) * dot(unit(s->faces[f].area), sub(s->faces[f].centroid, c->centroid)) /
         c->size;
}

static double cosine(const fit *s, ptrdiff_t f) {
  if (f >= s->grid->connection_count)
    return 1;
  const vec line = sub(cell_at(s, f, 1)->centroid, cell_at(s, f, 0)->centroid);
  return dot(unit(s->faces[f].area), unit(line));
}

/* A vertex on the boundary may slide if all its faces there lie in one plane. */
static void constrain(const fit *s) {
  for (ptrdiff_t f = 0; f < s->grid->face_count; f++) {
    s->faces[f].first_area = s->faces[f].area;
    s->faces[f].least_cosine = lesser(cosine(s, f), TOLERABLE);
  }
  for (ptrdiff_t f = s->grid->connection_count; f < s->grid->face_count; f++) {
    const vec normal = unit(s->faces[f].area);
    for (const wc_index *v = loop_of(s, f); v < loop_of(s, f + 1); v++) {
      vertex *at = s->vertices + *v;
      const vec arm = unit(sub(vec_at(s->x, *v), s->faces[f].centroid));
      at->is_fixed |= fabs(dot(arm, normal)) > COPLANAR ||
                      (norm2(at->normal) > 0 && norm(sub(at->normal, normal)) > COPLANAR);
      at->normal = normal;
    }
  }
}

/* Returns whether any cell must grow. */
static bool ask_for_steps(const fit *s, int sweep) {
  const bool turns = sweep < TURNING_SWEEPS;
  const double growth = GROWTH / (1 + sweep % 4); /* a short step may pass where a long one harms */
  const wc_grid *g = s->grid;
  bool grows = false;
  for (ptrdiff_t f = 0; f < g->face_count; f++)
    for (int side = 0; side < side_count(s, f); side++) {
      cell *c = cell_at(s, f, side);
      const double has = s->faces[f].clearance[side] = clearance(s, f, side);
      if (f >= g->connection_count && has < CLEARANCE / 2) {
        c->shift =
            add_scaled(c->shift, growth * (has - CLEARANCE) * c->size, unit(s->faces[f].area));
        grows = true;
      }
    }
  for (ptrdiff_t f = 0; f < g->connection_count; f++) {
    const cell *a = cell_at(s, f, 0), *b = cell_at(s, f, 1);
    const vec line = unit(sub(b->centroid, a->centroid));
    for (const wc_index *v = loop_of(s, f); v < loop_of(s, f + 1); v++) {
      vertex *at = s->vertices + *v;
      const double off = turns ? dot(line, sub(s->faces[f].centroid, vec_at(s->x, *v))) : 0;
      at->step = add(add_scaled(at->step, off, line), add(a->shift, b->shift));
      at->requests++;
    }
  }
  return grows;
}

static bool is_harmed(const fit *s, ptrdiff_t f) {
  const face *at = s->faces + f;
  bool harmed = cosine(s, f) < at->least_cosine ||
                dot(at->area, at->first_area) < LEAST_AREA * norm2(at->first_area);
  for (int side = 0; side < side_count(s, f); side++)
    harmed |= clearance(s, f, side) < lesser(at->clearance[side], CLEARANCE) - CLEARANCE / 4;
  return harmed;
}

/* Puts back the vertices of the faces that were harmed. False if there were none to put back. */
static bool undo_harm(const fit *s) {
  bool undid = false;
  for (ptrdiff_t f = 0; f < s->grid->face_count; f++)
    if (is_harmed(s, f))
      for (const wc_index *v = loop_of(s, f); v < loop_of(s, f + 1); v++) {
        undid |= !s->vertices[*v].is_held;
        s->vertices[*v].is_held = true;
        vec_store(s->x, *v, s->vertices[*v].before);
      }
  return undid;
}

static void take_steps(const fit *s) {
  for (wc_index v = 0; v < s->grid->vertex_count; v++) {
    vertex *at = s->vertices + v;
    const vec step = add_scaled(at->step, -dot(at->step, at->normal), at->normal);
    at->before = vec_at(s->x, v);
    at->is_held = at->is_fixed || at->requests == 0 || !isfinite(norm2(step));
    if (!at->is_held)
      vec_store(s->x, v, add_scaled(at->before, 1.0 / at->requests, step));
    at->step = (vec){0, 0, 0};
    at->requests = 0;
  }
  do
    measure(s);
  while (undo_harm(s));
}

wc_status wc_grid_fit_centroids(const wc_grid *grid, double *vertices, int64_t *unmended,
                                wc_error *error) {
  if (!grid || !vertices || !unmended || grid->dimension != 3)
    return wc_fail(error, WC_ERROR_ARGUMENT, "fitting needs a grid of polyhedra, and room for it");
  const fit s = {grid, vertices, WC_NEW(face, grid->face_count), WC_NEW(cell, grid->cell_count),
                 WC_NEW_ZEROED(vertex, grid->vertex_count)};
  const bool ready = s.faces && s.cells && s.vertices;
  if (ready) {
    memcpy(vertices, grid->vertices, 3 * (size_t)grid->vertex_count * sizeof *vertices);
    measure(&s);
    constrain(&s);
  }
  for (int sweep = 0; ready && sweep < MOST_SWEEPS; sweep++) {
    if (!ask_for_steps(&s, sweep) && sweep >= TURNING_SWEEPS)
      break;
    for (ptrdiff_t f = 0; sweep == 2 * TURNING_SWEEPS && f < grid->face_count; f++)
      s.faces[f].least_cosine = lesser(s.faces[f].least_cosine, PASSABLE);
    take_steps(&s);
  }
  *unmended = 0;
  for (ptrdiff_t f = 0; ready && f < grid->face_count; f++)
    *unmended += !(clearance(&s, f, 0) > 0 && clearance(&s, f, side_count(&s, f) - 1) > 0);
  free(s.faces);
  free(s.cells);
  free(s.vertices);
  return ready ? WC_OK : wc_out_of_memory(error);
}
