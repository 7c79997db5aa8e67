#include "repair/subdomains.h"

#include "base/random.h"
#include "base/threads.h"
#include "mesh/neighbourhood.h"
#include "repair/dissection.h"

typedef struct subdomain {
  wc_neighbourhood cells;
  int64_t work;
  wc_counters counters;
} subdomain;

/* The storage is kept from round to round. */
typedef struct wc_subdomains {
  subdomain all[WC_MOST_SUBDOMAINS];
  wc_search_state searches[WC_MOST_SUBDOMAINS]; /* by thread */
  WC_LIST(uint8_t) homes;                       /* by vertex: its subdomain, or FAR from faults */
} wc_subdomains;

enum { FAR = UINT8_MAX };

/* For the vertices that a sweep may move: those within two rings of the faults. */
static bool find_homes(wc_search_state *s, const wc_dissection *dissection) {
  const wc_editor *editor = &s->context.editor;
  wc_zone *zone = &s->zone;
  if (!wc_zone_surround(zone, editor, &s->faulty, 1) ||
      !WC_RESIZE(s->subdomains->homes, zone->has_vertex.count))
    return false;
  wc_zone_add_corners(zone, &editor->mesh, &zone->cells);
  for (wc_index v = 0; v < zone->has_vertex.count; v++)
    s->subdomains->homes.at[v] = zone->has_vertex.at[v]
                                     ? (uint8_t)subdomain_of(dissection, editor->mesh.sites.at[v].x)
                                     : FAR;
  return true;
}

/* A vertex stays if it has a neighbour in an earlier subdomain, so that no two share a cell. */
static bool may_move(const wc_editor *editor, const uint8_t *homes, wc_index vertex) {
  const wc_batch star = cells_around(editor, vertex);
  for (ptrdiff_t c = 0; c < star.count; c++)
    for (int i = 1; i <= editor->mesh.dimension; i++)
      if (homes[star.rows[c].v[i]] < homes[vertex])
        return false;
  return true;
}

static bool copy_out(const wc_search_state *whole, int number, wc_zone *zone) {
  const wc_editor *editor = &whole->context.editor;
  const uint8_t *homes = whole->subdomains->homes.at;
  if (!wc_zone_clear(zone, &editor->mesh))
    return false;
  for (wc_index v = 0; v < zone->has_vertex.count; v++)
    if (homes[v] == number)
      zone->has_vertex.at[v] = may_move(editor, homes, v);
  wc_zone_list_cells(zone, editor);
  return wc_neighbourhood_open(&whole->subdomains->all[number].cells, editor, zone);
}

/* Leaves the changed mesh in place of the subdomain's copy. */
static void sweep_subdomain(const wc_search_state *whole, int number, int count, wc_round round,
                            wc_search_state *search) {
  subdomain *own = whole->subdomains->all + number;
  wc_context *context = &search->context;
  if (context->editor.failed || (context->editor.failed = !copy_out(whole, number, &search->zone)))
    return;
  wc_complex *copy = &own->cells.part.mesh;
  const wc_indices *cells = own->cells.elements + copy->dimension;
  wc_effort effort = *whole->effort;
  effort.has_all_threads = false;
  effort.seed = wc_hash(whole->random + number);
  effort.most_cells =
      (wc_index)cells->count + (effort.most_cells - whole->context.editor.cell_count) / count;
  if (wc_begin_part(search, whole, &effort, copy, cells))
    wc_sweep(search, round);
  begin_stage(context, context->stage);
  own->work = context->work - whole->context.work;
  own->counters = context->counters;
  context->editor.failed |= !wc_complex_copy(copy, &context->editor.mesh);
}

static void put_back(wc_search_state *s, int count, int threads) {
  wc_editor *editor = &s->context.editor;
  for (const wc_search_state *search = s->subdomains->searches;
       search < s->subdomains->searches + threads; search++)
    if (search->context.editor.failed) {
      editor->failed = true;
      editor->violation = search->context.editor.violation;
      return;
    }
  int64_t longest = 0;
  for (subdomain *own = s->subdomains->all; own < s->subdomains->all + count; own++) {
    wc_neighbourhood_put_back(&own->cells, editor);
    add_work(&s->context, own->work, &own->counters);
    s->result.parallel_work += own->work;
    longest = own->work > longest ? own->work : longest;
  }
  s->result.parallel_work -= longest;
}

bool wc_sweep_in_subdomains(wc_search_state *s, wc_round round) {
  wc_editor *editor = &s->context.editor;
  /* A vertex and its periodic copies could fall in different subdomains. */
  if (!s->effort->has_all_threads || editor->mesh.links.count > 0)
    return false;
  wc_dissection dissection;
  wc_dissect(&dissection, &editor->mesh, &s->faulty,
             (int)greater(2, editor->cell_count / s->tuning->least_subdomain),
             s->tuning->fewest_divided, &s->random);
  const int count = dissection.count, threads = (int)lesser(s->effort->threads, count);
  if (count == 1)
    return false;
  if (!s->subdomains)
    s->subdomains = WC_NEW_ZEROED(wc_subdomains, 1);
  if ((editor->failed |= !s->subdomains || !find_homes(s, &dissection)))
    return true;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (int number = 0; number < count; number++)
    sweep_subdomain(s, number, count, round, s->subdomains->searches + wc_thread_number());
  put_back(s, count, threads);
  return true;
}

void wc_free_subdomains(wc_search_state *s) {
  if (!s->subdomains)
    return;
  for (int i = 0; i < WC_MOST_SUBDOMAINS; i++) {
    wc_end_search(s->subdomains->searches + i);
    wc_neighbourhood_free(&s->subdomains->all[i].cells);
  }
  free(s->subdomains->homes.at);
  free(s->subdomains);
  s->subdomains = NULL;
}
