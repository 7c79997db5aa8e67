#include "repair/cavity.h"

#include "features/envelope.h"
#include "features/slide.h"
#include "geometry/barycentric.h"
#include "mesh/rows.h"

static bool gather(wc_elements *old, const wc_editor *editor, int dimension,
                   const wc_pivot *pivot) {
  wc_batch star = star_of(editor, dimension, pivot->v[0]);
  wc_pivot rest = *pivot;
  for (int i = 1; i < pivot->count; i++) {
    const wc_batch other = star_of(editor, dimension, pivot->v[i]);
    if (other.count < star.count) {
      rest.v[i] = star.center;
      star = other;
    }
  }
  const wc_row *const rows = editor->mesh.rows[dimension].at;
  int count = 0;
  for (ptrdiff_t first = 0; first < star.count; first += WC_ROWS_AT_ONCE) {
    const int size =
        (int)(star.count - first < WC_ROWS_AT_ONCE ? star.count - first : WC_ROWS_AT_ONCE);
    uint64_t found = UINT64_MAX >> (WC_ROWS_AT_ONCE - size);
    for (int i = 1; i < rest.count; i++)
      found &= rows_leading_to(star.rows + first, size, rest.v[i]);
    for (; found; found &= found - 1) {
      if (count == WC_LARGEST_CAVITY)
        return false;
      const wc_index element = star.rows[first + __builtin_ctzll(found)].v[0];
      old->ids[count] = element;
      old->rows[count++] = rows[element];
    }
  }
  old->count = count;
  return true;
}

bool wc_cavity_open(wc_cavity *cavity, const wc_editor *editor, wc_pivot pivot) {
  const wc_complex *mesh = &editor->mesh;
  unsigned common = ~0U;
  int lowest = pivot.count > 1 ? pivot.count - 1 : 1;
  for (int i = 0; i < pivot.count; i++) {
    const wc_vertex *vertex = mesh->vertices.at + pivot.v[i];
    common &= vertex->flags;
    lowest = vertex->dimension > lowest ? vertex->dimension : lowest;
  }
  if (common & WC_CLUSTER_BOUNDARY || (pivot.count == 1 && common & WC_FIXED))
    return false;
  cavity->pivot = pivot;
  cavity->carrier = 0;
  for (int d = mesh->dimension; d > 0; d--) {
    cavity->old[d].count = 0;
    if (d >= lowest && !gather(cavity->old + d, editor, d, &pivot))
      return false;
    cavity->carrier = cavity->old[d].count > 0 ? d : cavity->carrier;
  }
  return cavity->carrier > 0 && !(common & WC_FROZEN && cavity->carrier < mesh->dimension);
}

int wc_cavity_apexes(const wc_cavity *cavity, wc_editor *editor, wc_index *apexes) {
  const wc_elements *old = cavity->old + cavity->carrier;
  wc_hub *const hubs = editor->hubs.at;
  const uint32_t mark = wc_new_marks(editor, 1);
  for (int i = 0; i < cavity->pivot.count; i++)
    hubs[cavity->pivot.v[i]].mark = mark;
  int count = 0;
  for (int e = 0; e < old->count; e++)
    for (int i = 0; i <= cavity->carrier && count < WC_LARGEST_CAVITY; i++) {
      const wc_index v = apexes[count] = old->rows[e].v[i];
      count += hubs[v].mark != mark;
      hubs[v].mark = mark;
    }
  /* Round an inner edge, a ring of three has one triangulation, and a ring of four has two. */
  if (cavity->pivot.count == 2 && cavity->carrier == 3 && count <= 4)
    return count - 2;
  /* Either corner across a facet gives the same flip. */
  return cavity->pivot.count == cavity->carrier && cavity->carrier > 1 && count > 1 ? 1 : count;
}

bool wc_cavity_cone(wc_cavity *cavity, int dimension, wc_index apex) {
  cavity->apex = apex;
  for (int d = cavity->carrier; d <= dimension; d++) {
    const wc_elements *old = cavity->old + d;
    wc_elements *fresh = cavity->fresh + d;
    int count = 0;
    for (int e = 0; e < old->count; e++) {
      if (row_has(old->rows + e, apex))
        continue;
      if (count + cavity->pivot.count > WC_LARGEST_CAVITY)
        return false;
      for (int p = 0; p < cavity->pivot.count; p++, count++) {
        for (int i = 0; i < 4; i++)
          fresh->rows[count].v[i] =
              old->rows[e].v[i] == cavity->pivot.v[p] ? apex : old->rows[e].v[i];
        fresh->ids[count] = old->ids[e];
      }
    }
    if ((fresh->count = count) == 0)
      return false;
  }
  return true;
}

static bool any_has(const wc_elements *elements, wc_index a, wc_index b, wc_index c) {
  for (const wc_row *row = elements->rows; row < elements->rows + elements->count; row++)
    if (row_has(row, a) && row_has(row, b) && row_has(row, c))
      return true;
  return false;
}

static bool makes_face(const wc_cavity *cavity, int dimension, wc_index a, wc_index b) {
  return any_has(cavity->fresh + dimension, cavity->apex, a, b) &&
         !any_has(cavity->old + dimension, cavity->apex, a, b);
}

/* Whether the cone in some dimension makes an edge or a face that the mesh has already. */
static bool doubles_a_face(wc_editor *editor, const wc_cavity *cavity, int dimension) {
  const uint32_t mark = wc_new_marks(editor, 1);
  const wc_elements *fresh = cavity->fresh + dimension;
  for (int e = 0; e < fresh->count; e++)
    for (int i = 0; i <= dimension; i++)
      editor->hubs.at[fresh->rows[e].v[i]].mark = mark;
  for (int d = 1; d <= dimension; d++) {
    const wc_batch star = star_of(editor, d, cavity->apex);
    for (const wc_row *row = star.rows; row < star.rows + star.count; row++)
      for (int i = 1; i <= d; i++)
        for (int j = i; j <= d && editor->hubs.at[row->v[i]].mark == mark; j++)
          if (editor->hubs.at[row->v[j]].mark == mark &&
              makes_face(cavity, dimension, row->v[i], row->v[j]))
            return true;
  }
  return false;
}

/* A corner whose elements all hold the apex would drop out of the feature. */
static bool loses_a_vertex(const wc_editor *editor, const wc_cavity *cavity, int dimension) {
  const wc_elements *old = cavity->old + dimension;
  for (int e = 0; e < old->count; e++)
    for (int i = 0; i <= dimension && row_has(old->rows + e, cavity->apex); i++) {
      const wc_index v = old->rows[e].v[i];
      if (v != cavity->pivot.v[0] && star_of(editor, dimension, v).count <= old->count &&
          !any_has(cavity->fresh + dimension, v, v, v))
        return true;
    }
  return false;
}

static double worst_deviation(const wc_context *context, int dimension, const wc_elements *old) {
  const wc_complex *mesh = &context->editor.mesh;
  const double width = context->domain->levels[dimension].width;
  double worst = 0;
  for (int e = 0; e < old->count; e++) {
    wc_index origin = mesh->origins[dimension].at[old->ids[e]];
    if (can_stray(context->domain, dimension, origin))
      worst = greater(
          worst, wc_deviation(context->domain, mesh, dimension, old->rows + e, &origin, width));
  }
  return worst;
}

/* Before the cavity is replaced: whether that splits it for the sake of the sizes. */
static bool refines(const wc_context *context, const wc_cavity *cavity) {
  return context->stage == WC_REFINE && cells_around(&context->editor, cavity->apex).count == 0;
}

/* Gives each fresh element its origin in place of its id. A split brings the mesh nearer to the
 * true shape, though a half may face it less well than the whole, so refinement need only not fold
 * it. */
static bool is_faithful(wc_context *context, wc_cavity *cavity, int dimension) {
  const wc_complex *mesh = &context->editor.mesh;
  wc_elements *fresh = cavity->fresh + dimension;
  const double width = context->domain->levels[dimension].width;
  double worst = 0;
  for (int e = 0; e < fresh->count; e++) {
    wc_index *origin = fresh->ids + e;
    *origin = mesh->origins[dimension].at[*origin];
    if (!context->defers_envelope && can_stray(context->domain, dimension, *origin))
      worst = greater(
          worst, wc_deviation(context->domain, mesh, dimension, fresh->rows + e, origin, width));
  }
  return worst <= 1 || (isfinite(worst) &&
                        (refines(context, cavity) ||
                         worst <= worst_deviation(context, dimension, cavity->old + dimension)));
}

/* Inside a region, positive cells can only tile the cavity. Elsewhere the topology needs checking,
 * and the shape. */
static bool is_sound(wc_context *context, wc_cavity *cavity) {
  wc_editor *editor = &context->editor;
  const bool inside = fills_space(context->domain, cavity->carrier);
  if (!inside && editor->mesh.vertices.at[cavity->apex].flags & WC_CLUSTER_BOUNDARY)
    return refuse(context, WC_PINNED);
  for (int d = cavity->carrier; d <= editor->mesh.dimension; d++) {
    if (!inside && (doubles_a_face(editor, cavity, d) || loses_a_vertex(editor, cavity, d)))
      return refuse(context, WC_CHANGES_TOPOLOGY);
    if (!is_faithful(context, cavity, d))
      return refuse(context, WC_LEAVES_ENVELOPE);
  }
  return true;
}

static bool makes_short_edge(wc_context *context, const wc_cavity *cavity) {
  wc_editor *editor = &context->editor;
  const int top = editor->mesh.dimension;
  const wc_elements *fresh = cavity->fresh + top;
  for (int e = 0; context->floor.usual > 0 && e < fresh->count; e++)
    for (const wc_index *v = fresh->rows[e].v; v <= fresh->rows[e].v + top; v++)
      if (*v != cavity->apex && is_under_floor(&context->floor, &editor->mesh, cavity->apex, *v) &&
          !are_neighbours(editor, cavity->apex, *v))
        return true;
  return false;
}

static bool replace(wc_context *context, wc_cavity *cavity, wc_index apex, double *rise) {
  wc_editor *editor = &context->editor;
  const int top = editor->mesh.dimension;
  if (apex == WC_NONE)
    return refuse(context, WC_LEAVES_ENVELOPE);
  if (!wc_cavity_cone(cavity, top, apex))
    return refuse(context, WC_PINNED);
  const int added = cavity->fresh[top].count - cavity->old[top].count;
  if (added > 0 && editor->cell_count + added > context->most_cells)
    return refuse(context, WC_OVER_BUDGET);
  if (makes_short_edge(context, cavity))
    return refuse(context, WC_MAKES_SHORT_EDGE);
  const double energy = wc_energy(context, batch_of_elements(editor, cavity->fresh + top));
  if (!isfinite(energy))
    return refuse(context, WC_INVERTS);
  if (!is_sound(context, cavity))
    return false;
  *rise += energy - wc_energy(context, batch_of_elements(editor, cavity->old + top)) -
           context->cell_credit * added;
  for (int d = cavity->carrier; d <= top; d++) {
    for (int e = 0; e < cavity->old[d].count; e++)
      wc_remove_element(editor, d, cavity->old[d].ids[e]);
    for (int e = 0; e < cavity->fresh[d].count; e++)
      wc_add_element(editor, d, cavity->fresh[d].rows[e], cavity->fresh[d].ids[e]);
  }
  if (cavity->pivot.count == 1) {
    wc_save_vertex(editor, cavity->pivot.v[0]);
    editor->mesh.vertices.at[cavity->pivot.v[0]].flags = WC_GONE;
  }
  return !editor->failed;
}

static wc_index add_apex(wc_context *context, const wc_cavity *cavity, bool snaps) {
  const wc_complex *mesh = &context->editor.mesh;
  const int carrier = cavity->carrier;
  wc_vertex vertex = {.dimension = (uint8_t)carrier, .link = WC_NONE};
  /* A wedge of tetrahedra has a whole edge for its tip. */
  unsigned common = carrier == 1 && mesh->dimension == 3 ? WC_TIP | WC_IN_WEDGE : WC_IN_WEDGE;
  vertex.home = mesh->origins[carrier].at[cavity->old[carrier].ids[0]];
  vec x[4];
  const double share = 1.0 / cavity->pivot.count;
  double floor = 0;
  for (int i = 0; i < cavity->pivot.count; i++) {
    const wc_site *site = mesh->sites.at + cavity->pivot.v[i];
    x[i] = site->x;
    floor += share * site_floor(site);
    const wc_vertex *parent = mesh->vertices.at + cavity->pivot.v[i];
    vertex.size += (float)share * parent->size;
    vertex.failures = parent->failures > vertex.failures ? parent->failures : vertex.failures;
    vertex.drifts = parent->drifts > vertex.drifts ? parent->drifts : vertex.drifts;
    common &= parent->flags;
    vertex.flags |= parent->flags & WC_IN_LAYER;
  }
  vertex.flags |= common;
  wc_site site = {centroid(cavity->pivot.count - 1, x), 0};
  set_site_floor(&site, floor);
  return !snaps || wc_snap(context->domain, &vertex, &site.x)
             ? wc_add_vertex(&context->editor, site, vertex)
             : WC_NONE;
}

/* ---- Periodic copies of a change ---- */

typedef struct change {
  wc_pivot pivot;
  wc_index apex;
} change;

typedef struct changes {
  int count, carrier;
  change at[WC_MOST_COPIES];
  bool is_split;
  double rise;
} changes;

static bool same_corners(const wc_pivot *a, const wc_pivot *b) {
  bool same = true;
  for (int i = 0; i < a->count; i++)
    same &= pivot_has(a, b->v[i]);
  return same;
}

static bool link_both_ways(wc_editor *editor, wc_index from, wc_index image, wc_index by) {
  editor->failed |= !wc_complex_link(&editor->mesh, from, image, by) ||
                    !wc_complex_link(&editor->mesh, image, from, by ^ 1);
  return !editor->failed;
}

/* Repeats a change where one transform takes it. False if it must be repeated and cannot. */
static bool repeat(wc_context *context, wc_cavity *cavity, changes *all, change from, wc_index by) {
  wc_complex *mesh = &context->editor.mesh;
  change to = {from.pivot, wc_image(mesh, from.apex, by)};
  bool whole = true, obliged = false;
  for (int i = 0; i < from.pivot.count; i++) {
    to.pivot.v[i] = wc_image(mesh, from.pivot.v[i], by);
    whole &= to.pivot.v[i] != WC_NONE;
    obliged |=
        to.pivot.v[i] != WC_NONE && mesh->vertices.at[from.pivot.v[i]].dimension == all->carrier;
  }
  if (!whole)
    return !obliged;
  for (int i = 0; i < all->count; i++)
    if (same_corners(&all->at[i].pivot, &to.pivot))
      return all->is_split ? link_both_ways(&context->editor, from.apex, all->at[i].apex, by)
                           : all->at[i].apex == to.apex;
  cavity->carrier = 0;
  const bool open = wc_cavity_open(cavity, &context->editor, to.pivot);
  if (cavity->carrier != all->carrier)
    return !obliged;
  if (!open || all->count == WC_MOST_COPIES)
    return false;
  if (all->is_split) {
    to.apex = add_apex(context, cavity, true);
    if (to.apex == WC_NONE || !link_both_ways(&context->editor, from.apex, to.apex, by))
      return false;
    mesh->sites.at[to.apex].x = map_point(mesh->transforms + by, mesh->sites.at[from.apex].x);
  } else if (to.apex == WC_NONE ||
             !any_has(cavity->old + all->carrier, to.apex, to.apex, to.apex)) {
    return false;
  }
  all->at[all->count++] = to;
  return replace(context, cavity, to.apex, &all->rise);
}

static bool repeat_all(wc_context *context, wc_cavity *cavity, changes *all) {
  const wc_complex *mesh = &context->editor.mesh;
  for (int c = 0; c < all->count; c++)
    for (int i = 0; i < all->at[c].pivot.count; i++)
      for (wc_index l = mesh->vertices.at[all->at[c].pivot.v[i]].link; l != WC_NONE;
           l = mesh->links.at[l].next)
        if (!repeat(context, cavity, all, all->at[c], mesh->links.at[l].transform))
          return false;
  return true;
}

wc_index wc_reconnect(wc_context *context, wc_pivot pivot, wc_index apex, double *rise) {
  wc_editor *editor = &context->editor;
  const wc_moment before = wc_now(editor);
  wc_cavity cavity;
  context->refusal = WC_PINNED;
  if (editor->failed || context->keeps_connectivity || !wc_cavity_open(&cavity, editor, pivot))
    return WC_NONE;
  context->refusal = WC_CHANGES_TOPOLOGY;
  if (apex >= 0 && !any_has(cavity.old + cavity.carrier, apex, apex, apex))
    return WC_NONE;
  changes all;
  all.count = 1;
  all.carrier = cavity.carrier;
  all.is_split = apex < 0;
  all.rise = 0;
  all.at[0] = (change){pivot, all.is_split ? add_apex(context, &cavity, apex == WC_SPLIT) : apex};
  if (replace(context, &cavity, all.at[0].apex, &all.rise) && repeat_all(context, &cavity, &all)) {
    *rise += all.rise;
    return all.at[0].apex;
  }
  wc_roll_back(editor, before);
  return WC_NONE;
}
