/* The energy is infinite on an inverted or flat cell, so here it only tells valid from invalid. */
#include "repair/untangle.h"

#include "features/slide.h"

static int count_invalid(wc_context *context, const wc_orbit *orbit) {
  int invalid = 0;
  for (int i = 0; i < orbit->count; i++) {
    wc_batch one = cells_around(&context->editor, orbit->vertices[i]);
    const wc_row *end = one.rows + one.count;
    for (one.count = 1; one.rows < end; one.rows++)
      invalid += !isfinite(wc_energy(context, one));
  }
  return invalid;
}

/* The step along its feature that brings a vertex nearest to the mean of its neighbours. */
static vec step_to_middle(const wc_context *context, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  const int dimension = mesh->vertices.at[vertex].dimension;
  const wc_batch star = star_of(&context->editor, dimension, vertex);
  vec sum = {0, 0, 0}, step = {0, 0, 0}, basis[3];
  for (ptrdiff_t e = 0; e < star.count; e++)
    for (int i = 1; i <= dimension; i++)
      sum = add(sum, sub(star.sites[star.rows[e].v[i]].x, star.sites[vertex].x));
  wc_tangents(context->domain, mesh->vertices.at + vertex, basis);
  for (int i = 0; i < dimension; i++)
    step = add_scaled(step, dot(sum, basis[i]) / (double)(dimension * star.count), basis[i]);
  return step;
}

/* A move that untangles nothing is kept too: a tangle of several vertices opens only that way. */
static void center(wc_context *context, wc_index vertex) {
  wc_editor *editor = &context->editor;
  if (!can_move(editor->mesh.vertices.at + vertex) ||
      cells_around(editor, vertex).count > WC_CROWDED)
    return;
  wc_orbit orbit;
  wc_find_orbit(&editor->mesh, vertex, &orbit);
  const int invalid = count_invalid(context, &orbit);
  const vec from = editor->mesh.sites.at[vertex].x;
  vec step = step_to_middle(context, vertex);
  for (int tries = 0; invalid > 0 && tries < WC_RELAX_TRIES; tries++) {
    const wc_moment before = wc_now(editor);
    for (int i = 0; i < orbit.count; i++)
      wc_save_vertex(editor, orbit.vertices[i]);
    wc_slide_orbit(context->domain, &editor->mesh, &orbit, step);
    if (count_invalid(context, &orbit) <= invalid && wc_move_keeps_floor(context, vertex, from) &&
        wc_move_is_faithful(context, vertex, from))
      break;
    wc_roll_back(editor, before);
    step = scale(WC_BACKTRACK, step);
  }
}

static bool reconnect_somehow(wc_context *context, wc_pivot pivot) {
  wc_cavity cavity;
  wc_index apexes[WC_LARGEST_CAVITY];
  wc_editor *editor = &context->editor;
  const int count =
      wc_cavity_open(&cavity, editor, pivot) ? wc_cavity_apexes(&cavity, editor, apexes) : 0;
  double rise = 0;
  for (int i = 0; i < count; i++)
    if (wc_reconnect(context, pivot, apexes[i], &rise) != WC_NONE)
      return true;
  return false;
}

void wc_untangle(wc_context *context, wc_index cell, bool keep_connectivity) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_row row = mesh->rows[mesh->dimension].at[cell];
  for (int i = 0; i <= mesh->dimension; i++)
    center(context, row.v[i]);
  bool done = keep_connectivity ||
              isfinite(wc_energy(context, (wc_batch){mesh->sites.at, &row, 1, WC_NONE}));
  for (unsigned subset = (2U << mesh->dimension) - 2; !done && subset > 0; subset--)
    done = count_attempt(context, reconnect_somehow(context, face_of(&row, subset)));
  wc_commit(&context->editor);
}
