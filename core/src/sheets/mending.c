#include "sheets/mending.h"

#include "geometry/barycentric.h"
#include "repair/attempts.h"
#include "search/phase.h"

static vec on_base(const wc_stack *stack, vec point) {
  return add_scaled(point, stack->horizons.at[stack->base].height - dot(stack->axis, point),
                    stack->axis);
}

static wc_index corner_of_least_dimension(const wc_complex *mesh, const wc_row *cell) {
  wc_index least = cell->v[0];
  for (int i = 1; i < 4; i++)
    if (mesh->vertices.at[cell->v[i]].dimension < mesh->vertices.at[least].dimension)
      least = cell->v[i];
  return least;
}

static bool is_within_reach(const wc_job *job, const wc_stack *stack, const wc_grading *grading,
                            const wc_row *cell) {
  for (int i = 0; i < 4; i++)
    if (wc_graded_size(grading, on_base(stack, job->mesh.sites.at[cell->v[i]].x)) >
        (job->tuning.mending_reach + 1) * grading->size)
      return false;
  return true;
}

bool wc_can_mend_all(const wc_job *job, const wc_stack *stack, const wc_grading *grading) {
  for (ptrdiff_t c = 0; c < job->faults.count; c++)
    if (!is_minor(job->faults.at[c]) &&
        !is_within_reach(job, stack, grading, job->mesh.rows[3].at + c))
      return false;
  return true;
}

/* Corners come first, and then curves and surfaces, which are mostly what causes a fault. Away from
 * a corner a fault can move, so a focus within the cell's own length will do for it. */
bool wc_focus_on_faults(const wc_job *job, const wc_stack *stack, wc_grading *grading,
                        bool is_mended) {
  const wc_complex *mesh = &job->mesh;
  for (int dimension = 0; dimension <= 3; dimension++)
    for (ptrdiff_t c = 0; c < job->faults.count; c++) {
      if (is_minor(job->faults.at[c]) ||
          (!is_mended && is_within_reach(job, stack, grading, mesh->rows[3].at + c)))
        continue;
      const wc_index v = corner_of_least_dimension(mesh, mesh->rows[3].at + c);
      if (mesh->vertices.at[v].dimension != dimension)
        continue;
      vec x[4];
      row_positions(mesh, 3, mesh->rows[3].at + c, x);
      const vec focus = on_base(stack, mesh->sites.at[v].x);
      const double near =
          dimension == 0 ? grading->size : job->tuning.focus_reach * sqrt(longest_edge2(3, x));
      if (wc_distance_to_focus(grading, focus) > near && !WC_PUSH(grading->foci, focus))
        return false;
    }
  return true;
}

static bool run_mending(wc_job *job) {
  const wc_tuning *tuning = &job->tuning;
  const double faults = (double)wc_count_faults(&job->goal, &job->score, WC_MAJOR_FAULTS);
  const wc_phase mend = {"mend", .cures = WC_MAJOR_FAULTS, .attempt = wc_attempt_repair,
                         .budget =
                             lesser(tuning->mending_budget * faults,
                                    tuning->brief_share * tuning->least_budget / WC_MENDING_STEPS)};
  return wc_run_phase(job, &mend);
}

/* The search's energy aims at an h/R that stretched cells cannot have, and would ruin them. So the
 * vertices where the plan's edges may be longer than `widest` are fenced off. */
static bool mend_within(wc_job *job, const wc_stack *stack, const wc_grading *grading,
                        double widest) {
  wc_complex *mesh = &job->mesh;
  for (ptrdiff_t v = 0; v < mesh->vertices.count; v++)
    if (wc_graded_size(grading, on_base(stack, mesh->sites.at[v].x)) > widest) {
      mesh->vertices.at[v].flags |= WC_CLUSTER_BOUNDARY;
      mesh->vertices.at[v].failures = UINT8_MAX;
    }
  const bool mended = run_mending(job);
  for (ptrdiff_t v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~WC_CLUSTER_BOUNDARY;
  return mended;
}

bool wc_mend(wc_job *job, const wc_stack *stack, const wc_grading *grading) {
  bool mended = true;
  /* The search often pushes a fault up to the fence, so then the fence moves back. */
  for (int step = 0; mended && step < WC_MENDING_STEPS && wc_has_faults(job, WC_MAJOR_FAULTS);
       step++)
    mended = mend_within(job, stack, grading, (job->tuning.mending_reach + step) * grading->size);
  return mended;
}
