#include "repair/subdomains.h"

#include "base/random.h"
#include "base/threads.h"
#include "mesh/neighbourhood.h"
#include "repair/dissection.h"

typedef struct subdomain {
  wc_neighbourhood cells;
  wc_search_result result;
} subdomain;

typedef struct division {
  const wc_search_state *whole;
  wc_round round;
  int count;
  subdomain *subdomains;
  uint8_t *homes; /* by vertex: its subdomain, or FAR from the faults */
} division;

enum { FAR = UINT8_MAX };

/* For the vertices that a sweep may move: those within two rings of the faults. */
static bool find_homes(wc_search_state *s, const wc_dissection *dissection, uint8_t *homes) {
  const wc_complex *mesh = &s->context.editor.mesh;
  wc_zone *zone = &s->zone;
  if (!wc_zone_surround(zone, &s->context.editor, &s->faulty, 1))
    return false;
  wc_zone_add_corners(zone, mesh, &zone->cells);
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    homes[v] =
        zone->has_vertex.at[v] ? (uint8_t)part_at(dissection->cuts, mesh->sites.at[v].x) : FAR;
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

static bool copy_out(const division *d, int number) {
  const wc_editor *editor = &d->whole->context.editor;
  wc_zone zone = {0};
  bool copied = wc_zone_clear(&zone, &editor->mesh);
  if (copied) {
    for (wc_index v = 0; v < zone.has_vertex.count; v++)
      if (d->homes[v] == number)
        zone.has_vertex.at[v] = may_move(editor, d->homes, v);
    wc_zone_list_cells(&zone, editor);
    copied = wc_neighbourhood_open(&d->subdomains[number].cells, editor, &zone);
  }
  wc_zone_free(&zone);
  return copied;
}

/* Leaves the changed mesh in place of the subdomain's copy. */
static void sweep_subdomain(const division *d, int number) {
  const wc_search_state *whole = d->whole;
  subdomain *own = d->subdomains + number;
  if (wc_watch_stops(whole->effort->watch) || (own->result.out_of_memory = !copy_out(d, number)))
    return;
  wc_complex *copy = &own->cells.part.mesh;
  const wc_indices *cells = own->cells.elements + copy->dimension;
  if (cells->count == 0) /* all its vertices are on its walls */
    return;
  wc_effort effort = *whole->effort;
  effort.has_all_threads = false;
  effort.seed = wc_hash(whole->random + number);
  effort.most_cells =
      (wc_index)cells->count + (effort.most_cells - whole->context.editor.cell_count) / d->count;
  wc_search_state search;
  if (wc_begin_part(&search, whole, &effort, copy, cells))
    wc_sweep(&search, d->round);
  const wc_complex changed = search.context.editor.mesh;
  search.context.editor.mesh = *copy;
  *copy = changed;
  own->result = wc_end_search(&search);
  own->result.work -= whole->context.work;
}

static void put_back(wc_search_state *s, const division *d) {
  wc_editor *editor = &s->context.editor;
  int64_t longest = 0;
  for (subdomain *own = d->subdomains; own < d->subdomains + d->count; own++) {
    if (own->result.out_of_memory && !editor->failed)
      editor->violation = own->result.violation;
    if (!(editor->failed |= own->result.out_of_memory))
      wc_neighbourhood_put_back(&own->cells, editor);
    wc_neighbourhood_free(&own->cells);
    add_work(&s->context, own->result.work, &own->result.counters);
    s->result.parallel_work += own->result.work;
    longest = own->result.work > longest ? own->result.work : longest;
  }
  s->result.parallel_work -= longest;
}

bool wc_sweep_in_subdomains(wc_search_state *s, wc_round round) {
  wc_editor *editor = &s->context.editor;
  /* A vertex and its periodic copies could fall in different subdomains. */
  if (!s->effort->has_all_threads || editor->mesh.links.count > 0 || editor->failed)
    return false;
  wc_dissection dissection;
  wc_dissect(&dissection, &editor->mesh, &s->faulty,
             (int)greater(2, editor->cell_count / s->tuning->least_subdomain),
             s->tuning->fewest_divided, &s->random);
  if (dissection.count == 1)
    return false;
  const division d = {s, round, dissection.count, WC_NEW_ZEROED(subdomain, dissection.count),
                      WC_NEW(uint8_t, editor->mesh.vertices.count)};
  editor->failed = !(d.subdomains && d.homes && find_homes(s, &dissection, d.homes));
  if (!editor->failed) {
#pragma omp parallel for num_threads(s->effort->threads) schedule(dynamic)
    for (int number = 0; number < d.count; number++)
      sweep_subdomain(&d, number);
    put_back(s, &d);
  }
  free(d.subdomains);
  free(d.homes);
  return true;
}
