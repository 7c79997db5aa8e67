#include "motion/relax.h"

#include "features/envelope.h"
#include "features/slide.h"
#include "tolerances.h"

/* The energy near a vertex, in the coordinates of its tangents. */
typedef struct quadratic {
  double energy, g[3], h[3][3];
} quadratic;

static vec hessian_times(const double h[6], vec a) {
  return (vec){h[0] * a.x + h[3] * a.y + h[4] * a.z, h[3] * a.x + h[1] * a.y + h[5] * a.z,
               h[4] * a.x + h[5] * a.y + h[2] * a.z};
}

static void add_star(wc_context *context, wc_index vertex, int n, const vec basis[3],
                     quadratic *m) {
  const wc_batch star = cells_around(&context->editor, vertex);
  wc_model model;
  context->kernels->model(&context->loss, star, &model);
  context->work += WC_GRADIENT_WORK * star.count;
  m->energy += model.energy;
  for (int i = 0; i < n; i++) {
    const vec bent = hessian_times(model.hessian, basis[i]);
    m->g[i] += dot(model.gradient, basis[i]);
    for (int j = 0; j <= i; j++)
      m->h[i][j] += dot(bent, basis[j]);
  }
}

/* Solves H d = -g as L D L^T, and returns the gain that the model promises. */
static double solve(int n, quadratic *m, double d[3]) {
  double gain = 0, inverse[3];
  for (int i = 0; i < n; i++) {
    inverse[i] = 1 / m->h[i][i];
    gain += 0.5 * m->g[i] * (m->g[i] * inverse[i]);
    for (int j = i + 1; j < n; j++) {
      m->g[j] -= m->h[j][i] * inverse[i] * m->g[i];
      for (int k = i + 1; k <= j; k++)
        m->h[j][k] -= m->h[j][i] * inverse[i] * m->h[k][i];
    }
  }
  for (int i = n - 1; i >= 0; i--) {
    d[i] = -m->g[i];
    for (int j = i + 1; j < n; j++)
      d[i] -= m->h[j][i] * d[j];
    d[i] *= inverse[i];
  }
  return gain;
}

double wc_star_deviation(wc_context *context, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  double worst = 0;
  for (int d = mesh->vertices.at[vertex].dimension; !fills_space(context->domain, d); d++) {
    const wc_batch star = star_of(&context->editor, d, vertex);
    for (ptrdiff_t i = 0; i < star.count; i++) {
      const wc_index e = star.rows[i].v[0];
      wc_index origin = mesh->origins[d].at[e];
      if (!can_stray(context->domain, d, origin))
        continue;
      context->work += WC_ENVELOPE_WORK;
      worst = greater(worst, wc_deviation(context->domain, mesh, d, mesh->rows[d].at + e, &origin,
                                          context->domain->levels[d].sliding_width));
    }
  }
  return worst;
}

bool wc_move_is_faithful(wc_context *context, wc_index vertex, vec from) {
  const double deviation = wc_star_deviation(context, vertex);
  if (deviation <= 1)
    return true;
  vec *x = &context->editor.mesh.sites.at[vertex].x;
  const vec to = *x;
  *x = from;
  const double before = wc_star_deviation(context, vertex);
  *x = to;
  return (deviation <= before && isfinite(deviation)) || refuse(context, WC_LEAVES_ENVELOPE);
}

bool wc_move_keeps_floor(wc_context *context, wc_index vertex, vec from) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_batch star = cells_around(&context->editor, vertex);
  for (ptrdiff_t c = 0; context->floor.usual > 0 && c < star.count; c++)
    for (const wc_index *v = star.rows[c].v + 1; v <= star.rows[c].v + mesh->dimension; v++)
      if (has_shrunk_too_far(&context->floor, mesh, vertex, *v, sub(from, mesh->sites.at[*v].x)))
        return refuse(context, WC_MAKES_SHORT_EDGE);
  return true;
}

/* Moves an orbit by `step` if that lowers its energy, and returns by how much. */
static double try_step(wc_context *context, const wc_orbit *orbit, vec step, double energy) {
  wc_editor *editor = &context->editor;
  const wc_moment before = wc_now(editor);
  for (int i = 0; i < orbit->count; i++)
    wc_save_vertex(editor, orbit->vertices[i]);
  if (editor->failed)
    return 0;
  wc_vertex *first = editor->mesh.vertices.at + orbit->vertices[0];
  if (orbit->count == 1)
    wc_slide(context->domain, first, &editor->mesh.sites.at[orbit->vertices[0]].x, step);
  else
    wc_slide_orbit(context->domain, &editor->mesh, orbit, step);
  for (int i = 0; i < orbit->count; i++)
    energy -= wc_energy(context, cells_around(editor, orbit->vertices[i]));
  bool better = energy > 0 || refuse(context, isfinite(energy) ? WC_NO_GAIN : WC_INVERTS);
  for (int i = 0; better && i < orbit->count; i++) {
    const vec from = editor->saved.at[before.saved + i].x;
    better = wc_move_keeps_floor(context, orbit->vertices[i], from) &&
             wc_move_is_faithful(context, orbit->vertices[i], from);
  }
  if (!better)
    wc_roll_back(editor, before);
  return better ? energy : 0;
}

double wc_relax(wc_context *context, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_vertex *about = mesh->vertices.at + vertex;
  if (!can_move(about) || cells_around(&context->editor, vertex).count > WC_CROWDED)
    return refuse(context, WC_PINNED);
  const int n = about->dimension;
  vec basis[3], mapped[3], step = {0, 0, 0};
  quadratic model = {0};
  wc_tangents(context->domain, about, basis);
  add_star(context, vertex, n, basis, &model);
  wc_orbit orbit;
  orbit.count = 1;
  orbit.vertices[0] = vertex;
  if (about->link != WC_NONE)
    wc_find_orbit(mesh, vertex, &orbit);
  for (int copy = 1; copy < orbit.count; copy++) {
    for (int i = 0; i < n; i++)
      mapped[i] = map_vector(orbit.maps + copy, basis[i]);
    add_star(context, orbit.vertices[copy], n, mapped, &model);
  }

  double d[3];
  const double promise = n == 3 ? solve(3, &model, d) : solve(n, &model, d);
  if (!(promise > WC_RELAX_TOLERANCE * model.energy && isfinite(promise)))
    return refuse(context, WC_NO_GAIN);
  for (int i = 0; i < n; i++)
    step = add_scaled(step, WC_OVERRELAXATION * d[i], basis[i]);
  double gain = 0;
  for (int tries = 0; gain == 0 && tries < WC_RELAX_TRIES; tries++) {
    gain = try_step(context, &orbit, step, model.energy);
    step = scale(WC_BACKTRACK, step);
  }
  return gain;
}
