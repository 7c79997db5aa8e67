#include "motion/descent.h"

#include "features/envelope.h"
#include "features/slide.h"
#include "motion/lbfgs.h"

/* Backtracks until the energy falls, which no step that inverts a cell can make it do. */
static double search_line(wc_objective *f, wc_lbfgs *lbfgs, double energy, int64_t *evaluations) {
  double length = 1;
  for (int tries = 0; tries < WC_LINE_SEARCH_TRIES; tries++) {
    wc_objective_try(f, -length, lbfgs->direction, lbfgs->step);
    const double tried = wc_objective_evaluate(f);
    ++*evaluations;
    if (tried < energy)
      return tried;
    length *= WC_BACKTRACK;
  }
  return energy;
}

static int64_t minimize(const wc_descent *descent, wc_objective *f, wc_lbfgs *lbfgs) {
  int64_t evaluations = 1, next_restart = 0;
  double energy = wc_objective_evaluate(f), factor = 1, energy_at_restart = energy, pace = energy;
  for (int i = 0; i < descent->iterations && isfinite(energy); i++) {
    /* The units go out of date as bad cells improve, and a high power soon leaves a float's range.
     */
    if (i >= next_restart || energy < WC_FLOAT_RANGE * energy_at_restart) {
      const double steepest = wc_objective_rescale(f);
      if (!(steepest > 0 && isfinite(steepest)))
        break;
      factor = 1 / steepest;
      wc_objective_keep(f, factor, lbfgs->gradient);
      wc_lbfgs_restart(lbfgs, WC_FIRST_STEP * lesser(1, steepest));
      next_restart = (int64_t)WC_RESTART_GROWTH * i + WC_FIRST_RESTART;
      energy_at_restart = energy;
    }
    if (wc_watch_stops(descent->watch))
      break;
    const bool downhill = wc_lbfgs_direct(lbfgs) > 0;
    const double lower = downhill ? search_line(f, lbfgs, energy, &evaluations) : energy;
    if (lower == energy) {
      if (lbfgs->pairs == 0)
        break;
      memset(lbfgs->direction, 0, lbfgs->size * sizeof(float));
      wc_objective_try(f, 0, lbfgs->direction, lbfgs->step);
      energy = wc_objective_evaluate(f);
      next_restart = i;
      continue;
    }
    pace = i ? (pace + energy - lower) / 2 : energy - lower;
    energy = lower;
    wc_objective_keep(f, factor, lbfgs->gradient);
    wc_lbfgs_learn(lbfgs);
    if (lbfgs->pairs > 1 && pace < descent->tolerance * energy)
      break;
  }
  return evaluations;
}

/* Puts an element's vertices and their copies back, and returns whether any had moved. */
static bool put_back(wc_complex *mesh, const wc_complex *before, const wc_index *v, int count) {
  bool any = false;
  for (int i = 0; i < count; i++) {
    wc_orbit orbit;
    wc_find_orbit(mesh, v[i], &orbit);
    for (const wc_index *u = orbit.vertices; u < orbit.vertices + orbit.count; u++) {
      any |= !vec_equal(mesh->sites.at[*u].x, before->sites.at[*u].x);
      mesh->sites.at[*u] = before->sites.at[*u];
      mesh->vertices.at[*u] = before->vertices.at[*u];
    }
  }
  return any;
}

static bool has_moved(const wc_complex *mesh, const wc_complex *before, const wc_index *v, int n) {
  for (int i = 0; i < n; i++)
    if (!vec_equal(mesh->sites.at[v[i]].x, before->sites.at[v[i]].x))
      return true;
  return false;
}

static bool strays(const wc_domain *domain, const wc_complex *mesh, const wc_complex *before,
                   int dimension, const wc_row *row, wc_index *origin) {
  const double width = domain->levels[dimension].sliding_width;
  wc_index former = *origin;
  const double deviation = wc_deviation(domain, mesh, dimension, row, origin, width);
  return isinf(deviation) || (deviation > 1 && deviation > wc_deviation(domain, before, dimension,
                                                                        row, &former, width));
}

static bool put_back_strays(const wc_domain *domain, wc_complex *mesh, const wc_complex *before) {
  bool any = false;
  for (int d = 1; d < 3 && !fills_space(domain, d); d++)
    for (wc_index e = 0; e < mesh->rows[d].count; e++) {
      const wc_row *row = mesh->rows[d].at + e;
      wc_index *origin = mesh->origins[d].at + e;
      if (*origin != WC_NONE && can_stray(domain, d, *origin) &&
          has_moved(mesh, before, row->v, d + 1) && strays(domain, mesh, before, d, row, origin))
        any |= put_back(mesh, before, row->v, d + 1);
    }
  return any;
}

static bool put_back_inverted(const wc_objective *f, wc_complex *mesh, const wc_complex *before) {
  const wc_index count = f->runs.ends[f->runs.count - 1];
  bool any = false;
  for (wc_index first = 0; first < count; first += WC_BATCH) {
    wc_row rows[WC_BATCH];
    double energies[WC_BATCH];
    const int size = count - first < WC_BATCH ? count - first : WC_BATCH;
    for (int i = 0; i < size; i++)
      rows[i] = mesh->rows[mesh->dimension].at[f->runs.cells[first + i]];
    f->kernels->energy(f->loss, (wc_batch){mesh->sites.at, rows, size, WC_NONE}, energies);
    for (int i = 0; i < size; i++)
      if (!isfinite(energies[i]))
        any |= put_back(mesh, before, rows[i].v, mesh->dimension + 1);
  }
  return any;
}

static bool put_back_short_edges(const wc_descent *descent, wc_complex *mesh,
                                 const wc_complex *before) {
  const int top = mesh->dimension;
  const wc_runs *runs = &descent->runs;
  bool any = false;
  for (wc_index c = 0; descent->floor.usual > 0 && c < runs->ends[runs->count - 1]; c++) {
    const wc_index *v = mesh->rows[top].at[runs->cells[c]].v;
    for (int i = 1; i <= top; i++)
      for (int j = 0; j < i; j++)
        if (has_shrunk_too_far(&descent->floor, mesh, v[i], v[j],
                               sub(before->sites.at[v[i]].x, before->sites.at[v[j]].x)))
          any |= put_back(mesh, before, (const wc_index[]){v[i], v[j]}, 2);
  }
  return any;
}

/* The energy knows nothing of the features or of the floor on edges, so those are checked after. */
static bool store_faithfully(const wc_descent *descent, const wc_objective *f, wc_complex *mesh) {
  if (f->sliders.count == 0 && descent->floor.usual == 0 && f->domain->is_planar) {
    wc_objective_store(f, mesh);
    return true;
  }
  wc_complex before = {0};
  const bool saved =
      WC_ASSIGN(before.sites, mesh->sites) && WC_ASSIGN(before.vertices, mesh->vertices);
  if (saved) {
    wc_objective_store(f, mesh);
    for (wc_index v = 0; descent->projects && v < mesh->vertices.count; v++)
      if (mesh->vertices.at[v].flags & WC_UNPROJECTED && !wc_project(f->domain, mesh, v))
        put_back(mesh, &before, &v, 1);
    for (bool unsure = true, may_invert = descent->projects; unsure;) {
      unsure = may_invert && put_back_inverted(f, mesh, &before);
      unsure |= put_back_strays(f->domain, mesh, &before);
      unsure |= put_back_short_edges(descent, mesh, &before);
      may_invert = true;
    }
  }
  wc_complex_free(&before);
  return saved;
}

int64_t wc_descend(const wc_descent *descent, wc_complex *mesh) {
  wc_objective f;
  wc_lbfgs lbfgs = {0};
  int64_t evaluations = -1;
  if (wc_objective_create(&f, descent->domain, mesh, descent->loss, descent->runs, descent->active,
                          descent->threads) &&
      wc_lbfgs_create(&lbfgs, 3 * f.movers.count, descent->threads)) {
    if (descent->longest_chain)
      *descent->longest_chain = f.longest_chain;
    evaluations = minimize(descent, &f, &lbfgs);
  }
  wc_lbfgs_free(&lbfgs);
  if (evaluations >= 0 && !store_faithfully(descent, &f, mesh))
    evaluations = -1;
  wc_objective_free(&f);
  return evaluations;
}
