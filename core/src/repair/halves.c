#include "repair/halves.h"

#include "base/random.h"
#include "base/threads.h"
#include "mesh/neighbourhood.h"

/* The cut is the best of a few planes, as judged by a sample of the faults. A fault beside it loses
 * a share of its turn, and the cut must bring the time under a share of the whole sweep's. */
enum { PLANES = 4, SAMPLES = 64 };
static const double HINDRANCE = 0.6, WORTHWHILE = 0.8;

typedef struct plane {
  vec normal;
  double height;
} plane;

/* Its storage is kept from round to round. */
typedef struct wc_half {
  wc_search_state search;
  wc_effort effort;
  wc_neighbourhood cells;
} wc_half;

typedef struct halving {
  const wc_search_state *whole;
  plane cut;
  wc_round round;
} halving;

typedef struct range {
  double low, high;
} range;

static range heights_of(const wc_complex *mesh, wc_index cell, vec normal) {
  range r = {INFINITY, -INFINITY};
  for (int i = 0; i <= mesh->dimension; i++) {
    const double height = dot(normal, mesh->sites.at[mesh->rows[mesh->dimension].at[cell].v[i]].x);
    r = (range){lesser(r.low, height), greater(r.high, height)};
  }
  return r;
}

static int lowest_first(const void *a, const void *b) {
  const range *r = a, *s = b;
  return (r->low > s->low) - (r->low < s->low);
}

/* The time that the halves would take, in sweeps of one cell, with the first `below` in one. The
 * vertices that must stay are those just above the cut. */
static double cost_of_cut(const range *cells, int count, int below, double height) {
  int hindered = 0;
  for (const range *r = cells; r < cells + count; r++)
    hindered += fabs(r->low - height) < r->high - r->low;
  return greater(below, count - below) + HINDRANCE * hindered;
}

/* The best of some planes, for a sample of the faults. False if none would save time. */
static bool choose_cut(wc_search_state *s, plane *best) {
  const int count = (int)lesser((double)s->faulty.count, SAMPLES);
  double least = count;
  for (int tries = 0; tries < PLANES; tries++) {
    const double x = wc_random(&s->random), y = wc_random(&s->random), z = wc_random(&s->random);
    const vec normal = {x - 0.5, y - 0.5, z - 0.5};
    range cells[SAMPLES];
    for (int i = 0; i < count; i++)
      cells[i] =
          heights_of(&s->context.editor.mesh, s->faulty.at[s->faulty.count * i / count], normal);
    qsort(cells, count, sizeof *cells, lowest_first);
    for (int below = count / 4 + 1; below < count - count / 4; below++) {
      const double height = (cells[below - 1].low + cells[below].low) / 2;
      const double cost = cost_of_cut(cells, count, below, height);
      *best = cost < least ? (plane){normal, height} : *best;
      least = lesser(least, cost);
    }
  }
  return least < WORTHWHILE * count;
}

static bool is_below(const plane *cut, const wc_complex *mesh, wc_index vertex) {
  return dot(cut->normal, mesh->sites.at[vertex].x) < cut->height;
}

/* Half 0 has the vertices below the cut. Half 1 has those with no neighbour there, so that the two
 * share no cell. */
static bool belongs_to(int half, const plane *cut, const wc_editor *editor, wc_index vertex) {
  if (is_below(cut, &editor->mesh, vertex) || half == 0)
    return is_below(cut, &editor->mesh, vertex) && half == 0;
  const wc_batch star = cells_around(editor, vertex);
  for (ptrdiff_t c = 0; c < star.count; c++)
    for (int i = 1; i <= editor->mesh.dimension; i++)
      if (is_below(cut, &editor->mesh, star.rows[c].v[i]))
        return false;
  return true;
}

static bool copy_out(wc_half *half, int side, const halving *h) {
  const wc_editor *editor = &h->whole->context.editor;
  wc_zone *zone = &half->search.zone;
  if (!wc_zone_surround(zone, editor, &h->whole->faulty, 1))
    return false;
  wc_zone_add_corners(zone, &editor->mesh, &zone->cells);
  for (wc_index v = 0; v < zone->has_vertex.count; v++)
    zone->has_vertex.at[v] = zone->has_vertex.at[v] && belongs_to(side, &h->cut, editor, v);
  memset(zone->has_cell.at, 0, zone->has_cell.count);
  wc_zone_list_cells(zone, editor);
  return wc_neighbourhood_open(&half->cells, editor, zone);
}

static void sweep_half(void *context, ptrdiff_t side) {
  const halving *h = context;
  const wc_search_state *whole = h->whole;
  wc_half *half = whole->halves + side;
  half->effort = *whole->effort;
  half->effort.seed = wc_hash(whole->random + side);
  if (!copy_out(half, (int)side, h)) {
    half->search.context.editor.failed = true;
    return;
  }
  const wc_indices *cells = half->cells.elements + whole->context.domain->dimension;
  half->effort.most_cells =
      (wc_index)cells->count + (whole->effort->most_cells - whole->context.editor.cell_count) / 2;
  if (wc_begin_part(&half->search, whole, &half->effort, &half->cells.part.mesh, cells))
    wc_sweep(&half->search, h->round);
  begin_stage(&half->search.context, half->search.context.stage);
}

bool wc_sweep_in_halves(wc_search_state *s, wc_round round) {
  wc_context *context = &s->context;
  halving h = {.whole = s, .round = round};
  /* A vertex and its periodic copies could fall on different sides. */
  if (!s->effort->is_halved || s->faulty.count < s->tuning->fewest_halved ||
      context->editor.mesh.links.count > 0 || !choose_cut(s, &h.cut))
    return false;
  if (!s->halves && (context->editor.failed |= !(s->halves = WC_NEW_ZEROED(wc_half, 2))))
    return true;
  wc_run_tasks(s->effort->threads > 1 ? 2 : 1, 0, 2, sweep_half, &h);
  const int64_t work_before = context->work;
  s->result.parallel_work += (int64_t)lesser((double)s->halves[0].search.context.work,
                                             (double)s->halves[1].search.context.work) -
                             work_before;
  for (wc_half *half = s->halves; half < s->halves + 2; half++) {
    const wc_context *part = &half->search.context;
    if ((context->editor.failed |= part->editor.failed)) {
      context->editor.violation = part->editor.violation;
      break;
    }
    wc_neighbourhood_put_back(&half->cells, &part->editor.mesh, &context->editor);
    add_work(context, part->work - work_before, &part->counters);
  }
  return true;
}

void wc_free_halves(wc_search_state *s) {
  for (int side = 0; s->halves && side < 2; side++) {
    wc_end_search(&s->halves[side].search);
    wc_neighbourhood_free(&s->halves[side].cells);
  }
  free(s->halves);
  s->halves = NULL;
}
