#include "motion/objective.h"

#include "base/threads.h"
#include "features/slide.h"
#include "tolerances.h"

/* Movers that a thread takes at a time. */
enum { BLOCK = 2048 };

static vec axis_of(const wc_domain *domain, const wc_vertex *vertex) {
  vec basis[3];
  wc_tangents(domain, vertex, basis);
  return vertex->dimension == 2 ? cross(basis[0], basis[1]) : basis[0];
}

static inline vec along_feature(const wc_mover *mover, vec d) {
  if (mover->dimension == 3)
    return d;
  const vec along_axis = scale(dot(d, mover->axis), mover->axis);
  return mover->dimension == 1 ? along_axis : sub(d, along_axis);
}

static bool add_site(wc_objective *f, wc_index *site_of, wc_index vertex) {
  if (site_of[vertex] != WC_NONE)
    return true;
  site_of[vertex] = (wc_index)f->vertices.count;
  return WC_PUSH(f->vertices, vertex);
}

/* An orbit moves if all of it may, led by its least vertex. */
static bool leads(const wc_complex *mesh, const uint8_t *active, wc_index vertex) {
  if (!can_move(mesh->vertices.at + vertex) || (active && !active[vertex]))
    return false;
  if (mesh->vertices.at[vertex].link == WC_NONE)
    return true;
  wc_orbit orbit;
  wc_find_orbit(mesh, vertex, &orbit);
  for (int i = 1; i < orbit.count; i++)
    if (orbit.vertices[i] < vertex || (active && !active[orbit.vertices[i]]))
      return false;
  return true;
}

static bool add_mover(wc_objective *f, const wc_complex *mesh, wc_index *site_of, wc_index v) {
  const wc_vertex *vertex = mesh->vertices.at + v;
  wc_mover mover = {.x = mesh->sites.at[v].x, .dimension = vertex->dimension, .slider = WC_NONE};
  mover.axis = axis_of(f->domain, vertex);
  if (vertex->flags & WC_BENT) {
    mover.slider = (wc_index)f->sliders.count;
    if (!WC_PUSH(f->sliders, (wc_slider){*vertex, *vertex}))
      return false;
  }
  return add_site(f, site_of, v) && WC_PUSH(f->movers, mover);
}

static bool add_followers(wc_objective *f, const wc_complex *mesh, wc_index *site_of) {
  for (wc_index m = 0; mesh->links.count > 0 && m < f->movers.count; m++) {
    wc_orbit orbit;
    wc_find_orbit(mesh, f->vertices.at[m], &orbit);
    for (int i = 1; i < orbit.count; i++)
      if (!add_site(f, site_of, orbit.vertices[i]) ||
          !WC_PUSH(f->followers, (wc_follower){site_of[orbit.vertices[i]], m, orbit.maps[i]}))
        return false;
  }
  return true;
}

/* Sites are numbered as the cells first use them, which keeps a run's sites together. */
static bool number_sites(wc_objective *f, const wc_complex *mesh, const uint8_t *active,
                         wc_index *site_of) {
  const wc_index count = f->runs.ends[f->runs.count - 1];
  const int n = mesh->dimension + 1;
  if (!WC_RESERVE(f->movers, (ptrdiff_t)lesser((double)mesh->vertices.count, count)))
    return false;
  memset(site_of, WC_NONE, mesh->vertices.count * sizeof *site_of);
  for (wc_index c = 0; c < count; c++) {
    const wc_row row = f->rows[c] = mesh->rows[n - 1].at[f->runs.cells[c]];
    for (int i = 0; i < n; i++)
      if (site_of[row.v[i]] == WC_NONE && leads(mesh, active, row.v[i]) &&
          !add_mover(f, mesh, site_of, row.v[i]))
        return false;
  }
  for (wc_index c = 0; c < count; c++)
    for (wc_index *v = f->rows[c].v; v < f->rows[c].v + n; v++) {
      if (!add_site(f, site_of, *v))
        return false;
      *v = site_of[*v];
    }
  return add_followers(f, mesh, site_of);
}

static wc_batch batch_of(const wc_objective *f, wc_index run) {
  const wc_index first = run ? f->runs.ends[run - 1] : 0;
  return (wc_batch){f->sites, f->rows + first, f->runs.ends[run] - first, WC_NONE};
}

/* Greedily; the last colour takes whatever fits no other. */
static bool colour_runs(wc_objective *f, int corners) {
  uint64_t *used = WC_NEW_ZEROED(uint64_t, f->vertices.count);
  uint8_t *colours = WC_NEW(uint8_t, f->runs.count);
  const bool ready = used && colours;
  for (wc_index run = 0; ready && run < f->runs.count; run++) {
    const wc_batch batch = batch_of(f, run);
    uint64_t taken = 0;
    for (ptrdiff_t c = 0; f->runs.count > 1 && c < batch.count; c++)
      for (int i = 0; i < corners; i++)
        taken |= used[batch.rows[c].v[i]];
    colours[run] = (uint8_t)__builtin_ctzll(~taken | (uint64_t)1 << (WC_MOST_COLOURS - 1));
    for (ptrdiff_t c = 0; f->runs.count > 1 && c < batch.count; c++)
      for (int i = 0; i < corners; i++)
        used[batch.rows[c].v[i]] |= (uint64_t)1 << colours[run];
  }
  for (wc_index colour = 0, at = 0; ready && colour < WC_MOST_COLOURS; colour++) {
    wc_index longest = 0;
    for (wc_index run = 0; run < f->runs.count; run++)
      if (colours[run] == colour) {
        f->run_order[at++] = run;
        const wc_index cells = (wc_index)batch_of(f, run).count;
        longest =
            colour + 1 < WC_MOST_COLOURS ? (wc_index)greater(longest, cells) : longest + cells;
      }
    f->longest_chain += longest;
    f->colour_ends[colour] = at;
  }
  free(used);
  free(colours);
  return ready;
}

bool wc_objective_create(wc_objective *f, const wc_domain *domain, const wc_complex *mesh,
                         const wc_loss *loss, wc_runs runs, const uint8_t *active, int threads) {
  *f = (wc_objective){.domain = domain, .loss = loss, .threads = threads, .runs = runs};
  f->kernels = wc_kernels_available(0)->cells[mesh->dimension];
  f->rows = WC_NEW(wc_row, runs.ends[runs.count - 1]);
  f->run_order = WC_NEW(wc_index, runs.count);
  f->sums = WC_NEW(double, runs.count);
  wc_index *site_of = WC_NEW(wc_index, mesh->vertices.count);
  const bool numbered =
      f->rows && f->run_order && f->sums && site_of && number_sites(f, mesh, active, site_of);
  free(site_of);
  if (!numbered || !(f->sites = WC_NEW(wc_site, f->vertices.count)) ||
      !(f->pulls = WC_NEW(wc_pull, f->vertices.count)))
    return false;
  for (ptrdiff_t i = 0; i < f->vertices.count; i++)
    f->sites[i] = mesh->sites.at[f->vertices.at[i]];
  return colour_runs(f, mesh->dimension + 1);
}

void wc_objective_free(wc_objective *f) {
  free(f->vertices.at);
  free(f->sites);
  free(f->pulls);
  free(f->rows);
  free(f->movers.at);
  free(f->sliders.at);
  free(f->followers.at);
  free(f->run_order);
  free(f->sums);
}

static ptrdiff_t blocks_of(ptrdiff_t count) {
  return (count + BLOCK - 1) / BLOCK;
}

static ptrdiff_t block_end(ptrdiff_t block, ptrdiff_t count) {
  return (block + 1) * BLOCK < count ? (block + 1) * BLOCK : count;
}

static void clear_block(void *context, ptrdiff_t block) {
  const wc_objective *f = context;
  const ptrdiff_t first = block * BLOCK;
  memset(f->pulls + first, 0, (block_end(block, f->vertices.count) - first) * sizeof(wc_pull));
}

static void evaluate_run(void *context, ptrdiff_t at) {
  const wc_objective *f = context;
  f->sums[at] = f->kernels->gradient(f->loss, batch_of(f, f->run_order[at]), f->pulls);
}

double wc_objective_evaluate(wc_objective *f) {
  wc_run_tasks(f->threads, 0, blocks_of(f->vertices.count), clear_block, f);
  for (wc_index colour = 0, at = 0; at < f->runs.count; at = f->colour_ends[colour++])
    wc_run_tasks(colour + 1 < WC_MOST_COLOURS ? f->threads : 1, at, f->colour_ends[colour],
                 evaluate_run, f);
  for (ptrdiff_t i = 0; i < f->followers.count; i++) {
    const wc_follower *copy = f->followers.at + i;
    wc_pull *pull = f->pulls + copy->leader;
    pull->gradient = add(pull->gradient, pull_back(&copy->map, f->pulls[copy->site].gradient));
    pull->stiffness += f->pulls[copy->site].stiffness;
  }
  double energy = 0;
  for (wc_index run = 0; run < f->runs.count; run++)
    energy += f->sums[run];
  return energy;
}

double wc_objective_rescale(wc_objective *f) {
  double largest = 0;
  for (ptrdiff_t m = 0; m < f->movers.count; m++) {
    wc_mover *mover = f->movers.at + m;
    mover->unit = 1 / sqrt(f->pulls[m].stiffness);
    largest =
        greater(largest, norm(along_feature(mover, scale(mover->unit, f->pulls[m].gradient))));
  }
  return largest;
}

typedef struct sweep {
  wc_objective *f;
  double factor;
  const float *in;
  float *out;
} sweep;

static inline void store_floats(float *to, vec a) {
  to[0] = (float)a.x;
  to[1] = (float)a.y;
  to[2] = (float)a.z;
}

static void try_block(void *context, ptrdiff_t block) {
  const sweep *s = context;
  const wc_objective *f = s->f;
  for (ptrdiff_t m = block * BLOCK, end = block_end(block, f->movers.count); m < end; m++) {
    const wc_mover *mover = f->movers.at + m;
    const float *d = s->in + 3 * m;
    vec step = along_feature(mover, scale(s->factor, (vec){d[0], d[1], d[2]}));
    if (norm2(step) > WC_LONGEST_STEP * WC_LONGEST_STEP)
      step = scale(WC_LONGEST_STEP / norm(step), step);
    store_floats(s->out + 3 * m, step);
    if (mover->slider == WC_NONE) {
      f->sites[m].x = add_scaled(mover->x, mover->unit, step);
      continue;
    }
    wc_slider *slider = f->sliders.at + mover->slider;
    slider->tried = slider->kept;
    f->sites[m].x = mover->x;
    wc_slide(f->domain, &slider->tried, &f->sites[m].x, scale(mover->unit, step));
  }
}

void wc_objective_try(wc_objective *f, double length, const float *direction, float *step) {
  wc_run_tasks(f->threads, 0, blocks_of(f->movers.count), try_block,
               &(sweep){f, length, direction, step});
  for (ptrdiff_t i = 0; i < f->followers.count; i++) {
    const wc_follower *copy = f->followers.at + i;
    f->sites[copy->site].x = map_point(&copy->map, f->sites[copy->leader].x);
  }
}

static void keep_block(void *context, ptrdiff_t block) {
  const sweep *s = context;
  const wc_objective *f = s->f;
  for (ptrdiff_t m = block * BLOCK, end = block_end(block, f->movers.count); m < end; m++) {
    wc_mover *mover = f->movers.at + m;
    mover->x = f->sites[m].x;
    if (mover->slider != WC_NONE) {
      wc_slider *slider = f->sliders.at + mover->slider;
      slider->kept = slider->tried;
      mover->axis = axis_of(f->domain, &slider->kept);
    }
    const vec gradient = scale(s->factor, scale(mover->unit, f->pulls[m].gradient));
    store_floats(s->out + 3 * m, along_feature(mover, gradient));
  }
}

void wc_objective_keep(wc_objective *f, double factor, float *gradient) {
  wc_run_tasks(f->threads, 0, blocks_of(f->movers.count), keep_block,
               &(sweep){f, factor, NULL, gradient});
}

void wc_objective_store(const wc_objective *f, wc_complex *mesh) {
  for (ptrdiff_t i = 0; i < f->followers.count; i++) {
    const wc_follower *copy = f->followers.at + i;
    const wc_index v = f->vertices.at[copy->site];
    const vec leader = f->movers.at[copy->leader].x, x = map_point(&copy->map, leader);
    if (vec_equal(leader, mesh->sites.at[f->vertices.at[copy->leader]].x))
      continue;
    wc_slide(f->domain, mesh->vertices.at + v, &mesh->sites.at[v].x, sub(x, mesh->sites.at[v].x));
    mesh->sites.at[v].x = x;
  }
  for (ptrdiff_t m = 0; m < f->movers.count; m++) {
    const wc_mover *mover = f->movers.at + m;
    mesh->sites.at[f->vertices.at[m]].x = mover->x;
    if (mover->slider != WC_NONE)
      mesh->vertices.at[f->vertices.at[m]] = f->sliders.at[mover->slider].kept;
  }
}
