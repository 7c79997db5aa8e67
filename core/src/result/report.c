/* What was done and what remains, measured on the coordinates that are returned. */
#include "base/threads.h"
#include "geometry/barycentric.h"
#include "mesh/input.h"
#include "result/output.h"
#include "tolerances.h"

#include <stdarg.h>
#include <stdio.h>

/* How many cells a line of the report points to. */
enum { EXAMPLES = 3 };

wc_misses wc_count_misses(const wc_job *job, const wc_mesh *mesh) {
  const int top = job->domain->dimension;
  const wc_index count = mesh->element_count[top];
  const wc_kernels *kernels = wc_kernels_available(0);
  int64_t off_center = 0, off_target = 0, obtuse = 0;
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads)) reduction(+ : off_center, off_target, obtuse)
  for (wc_index first = 0; first < count; first += WC_MEASURE_BLOCK) {
    const int size = count - first < WC_MEASURE_BLOCK ? count - first : WC_MEASURE_BLOCK;
    wc_measured block;
    kernels->measure_centering(top, mesh->points, input_corners(mesh, top, first), size, &block);
    for (int c = 0; c < size; c++) {
      off_center += block.least_q[c] <= WC_RIGHT_ANGLE;
      off_target += block.least_q[c] <= WC_RIGHT_ANGLE ||
                    block.least_q[c] < wc_wanted_target(job) - WC_RIGHT_ANGLE;
      obtuse += job->options.complete && top == 3 && block.face_q[c] <= WC_RIGHT_ANGLE;
    }
  }
  return (wc_misses){off_center, off_target, obtuse};
}

__attribute__((format(printf, 2, 3))) static void say(wc_output *out, const char *format, ...) {
  const size_t length = strlen(out->report);
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(out->report + length, sizeof out->report - length, format, arguments);
  va_end(arguments);
}

static const char *plural(int64_t count) {
  return count == 1 ? "" : "s";
}

/* With a decimal point in any locale, as the commas separate coordinates. */
static void say_number(wc_output *out, double value) {
  char text[32];
  (void)snprintf(text, sizeof text, "%.7g", value);
  char *comma = strchr(text, ',');
  if (comma)
    *comma = '.';
  say(out, "%s", text);
}

static void say_point(wc_output *out, vec embedded) {
  const vec point = wc_unembed_point(&out->embedding, embedded);
  for (int i = 0; i < 3; i++) {
    say(out, "%s", i ? ", " : "(");
    say_number(out, i == 0 ? point.x : i == 1 ? point.y : point.z);
  }
  say(out, ")");
}

static bool has_fault(const wc_job *job, ptrdiff_t cell, unsigned wanted) {
  const unsigned faults = job->faults.at[cell];
  return faults & wanted && (wanted == WC_INVALID || !(faults & WC_INVALID));
}

static void say_where(wc_output *out, const wc_job *job, unsigned fault) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  int shown = 0;
  for (ptrdiff_t c = 0; c < job->faults.count && shown < EXAMPLES; c++) {
    if (!has_fault(job, c, fault))
      continue;
    vec x[4];
    row_positions(mesh, top, mesh->rows[top].at + c, x);
    const vec middle = centroid(top, x);
    say(out, "%s", shown++ ? ", " : " See ");
    if (fault == WC_INVALID)
      say(out, "%s %lld at ", wc_element_noun(top),
          wc_sorted_cell_id(&out->order, mesh->origins[top].at[c]));
    say_point(out, middle);
  }
  say(out, "%s", shown ? "." : "");
}

static bool count_lonely(const wc_output *out, int threads, int64_t *count) {
  wc_fields fields = wc_default_fields();
  fields.threads = threads;
  fields.lonely = WC_NEW(uint8_t, out->mesh.point_count);
  const bool measured = fields.lonely && wc_measure(&out->mesh, &fields, NULL, NULL) == WC_OK;
  for (wc_index p = 0; measured && p < out->mesh.point_count; p++)
    *count += fields.lonely[p];
  free(fields.lonely);
  return measured;
}

static void say_cause(wc_output *out, int64_t count, const char *where) {
  if (count > 0)
    say(out, " %lld %s %s.", (long long)count, count == 1 ? "is" : "are", where);
}

static void say_causes(wc_output *out, const wc_job *job, unsigned fault) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  int64_t on_cut = 0, held = 0, in_wedge = 0, at_corner = 0, on_boundary = 0;
  for (ptrdiff_t c = 0; c < job->faults.count; c++) {
    if (!has_fault(job, c, fault))
      continue;
    const wc_row *row = mesh->rows[top].at + c;
    int lowest = top;
    for (int i = 0; i <= top; i++)
      if (mesh->vertices.at[row->v[i]].dimension < lowest)
        lowest = mesh->vertices.at[row->v[i]].dimension;
    const unsigned flags = row_flags(mesh, top, row);
    if (flags & WC_CLUSTER_CUT)
      on_cut++;
    else if (flags & (WC_FROZEN | WC_CLUSTER_BOUNDARY) || (flags & WC_FIXED && lowest > 0))
      held++;
    else if (flags & WC_IN_WEDGE)
      in_wedge++;
    else if (lowest < top - 1)
      at_corner++;
    else if (lowest < top)
      on_boundary++;
  }
  say_cause(out, on_cut, "on a cut between pieces");
  say_cause(out, held, "at points that were to stay fixed");
  say_cause(out, in_wedge, "in a sharp wedge, which is no easier with smaller cells");
  say_cause(out, at_corner,
            top == 2 ? "at corners of the domain" : "at edges or corners of the domain");
  say_cause(out, on_boundary, "at a boundary or interface");
}

static void say_advice(wc_output *out, const wc_job *job) {
  const wc_options *o = &job->options;
  if (out->result.ending >= WC_ENDED_TIME_LIMIT)
    say(out, "%s",
        out->result.ending == WC_ENDED_CANCELLED ? "" : "\nA larger TimeLimit would help.");
  else if (o->keep_connectivity)
    say(out, "\nKeepConnectivity = 0 would help: no motion alone cures a lonely vertex.");
  else if (o->keep_boundary)
    say(out, "\nKeepBoundary = 0 would help: it lets boundary vertices slide.");
  else if (o->power_count > 0)
    say(out, "\nAn empty Powers may help: E_p can undo the repair.");
  else if (job->lacked_cells)
    say(out, "\nA larger MaxGrowth may help: the search was allowed %d cells, and used them.",
        job->most_cells);
  else if (out->result.not_well_centered > out->result.defective ||
           out->result.negative_weights > 0)
    say(out, "\nMore cells did not help there. Simpler geometry may, or a larger FeatureAngle if "
             "the creases are noise.");
  else if (job->goal.target_count > 1)
    say(out, "\nA looser target would help: this one may be out of reach.");
}

static bool say_what_remains(wc_output *out, const wc_job *job, wc_misses misses) {
  const wc_result *r = &out->result;
  const long long bad = job->options.goal == WC_GOAL_WELL_CENTERED ? r->not_well_centered : 0,
                  missed = r->off_target - bad;
  int64_t lonely = 0;
  if (bad > 0) {
    if (!count_lonely(out, job->threads, &lonely))
      return false;
    say(out, "\n%lld cell%s not well-centered, with %lld lonely vert%s.", bad,
        bad == 1 ? " is" : "s are", (long long)lonely, lonely == 1 ? "ex" : "ices");
    say_causes(out, job, WC_OFF_CENTER);
    say_where(out, job, WC_OFF_CENTER);
  }
  if (missed > 0 && job->options.power_count == 0) {
    say(out, "\n%lld well-centered cell%s the %s target.", missed,
        missed == 1 ? " misses" : "s miss", job->mesh.dimension == 2 ? "MaxAngle" : "Margin");
    say_cause(out, r->off_target - wc_count_faults(&job->goal, &job->score, WC_OFF_TARGET),
              "in a wedge too sharp for it");
    if (bad == 0) {
      say_causes(out, job, WC_OFF_TARGET);
      say_where(out, job, WC_OFF_TARGET);
    }
  }
  if (misses.obtuse_faced > 0) {
    say(out, "\n%lld cell%s a face that is not acute.", (long long)misses.obtuse_faced,
        misses.obtuse_faced == 1 ? " has" : "s have");
    say_where(out, job, WC_OBTUSE_FACE);
  }
  if (r->negative_weights > 0) {
    say(out, "\n%lld link%s or coupling%s of the dual %s negative.", (long long)r->negative_weights,
        plural(r->negative_weights), plural(r->negative_weights),
        r->negative_weights == 1 ? "is" : "are");
    say_where(out, job, WC_NEGATIVE);
  } else if (bad > 0 || job->options.goal == WC_GOAL_DELAUNAY) {
    say(out, "\nNo link or coupling of the dual is negative.");
  }
  if (job->score.too_sharp > 0) {
    say(out, "\n%lld cell%s an angle under the input's least.", (long long)job->score.too_sharp,
        job->score.too_sharp == 1 ? " has" : "s have");
    say_where(out, job, WC_TOO_SHARP);
  }
  if (r->defective > 0) {
    say(out, "\n%lld inverted or flat input cell%s could not be untangled.",
        (long long)r->defective, plural(r->defective));
    say_where(out, job, WC_INVALID);
  }
  if (bad > 0 || r->negative_weights > 0 || (missed > 0 && job->options.power_count == 0))
    say_advice(out, job);
  return true;
}

static void say_duplicates(wc_output *out) {
  const int top = out->domain.dimension;
  const wc_level *level = out->domain.levels + top;
  wc_index first = WC_NONE;
  for (wc_index c = level->next_copy ? level->count - 1 : WC_NONE; c >= 0; c--)
    if (level->traits[c] & WC_COPY) {
      out->result.duplicates++;
      first = c;
    }
  if (first != WC_NONE)
    say(out, "\n%lld input cell%s repeated another, and still do%s. See %s %lld.",
        (long long)out->result.duplicates, plural(out->result.duplicates),
        out->result.duplicates == 1 ? "es" : "", wc_element_noun(top),
        wc_sorted_cell_id(&out->order, first));
}

/* The new cells are counted by the input's cell that they lie in. False when memory runs out. */
static bool say_growth(wc_output *out, const wc_job *job) {
  const int top = job->mesh.dimension;
  const wc_index given = out->domain.input.element_count[top];
  const wc_indices *sources = out->sources + top;
  if ((double)sources->count < WC_NOTABLE_GROWTH * given)
    return true;
  wc_index *counts = WC_NEW_ZEROED(wc_index, given), fullest = 0, refined = 0;
  if (!counts)
    return false;
  for (const wc_index *c = sources->at; c < sources->at + sources->count; c++) {
    refined += ++counts[*c] == 2;
    fullest = counts[*c] > counts[fullest] ? *c : fullest;
  }
  vec x[4];
  domain_positions(&out->domain, top, fullest, x);
  say(out,
      "\n%lld cells were added, of the %d that MaxGrowth allows, in %d%% of the input's cells. The "
      "one at ",
      (long long)(sources->count - given), job->most_cells - given,
      (int)ceil(100.0 * refined / given));
  say_point(out, centroid(top, x));
  say(out, " became the most, %d.", counts[fullest]);
  free(counts);
  return true;
}

bool wc_write_report(wc_output *out, const wc_job *job, int64_t before, wc_misses misses) {
  wc_result *r = &out->result;
  const int top = job->mesh.dimension;
  r->report = out->report;
  out->trace = job->trace;
  wc_trace_end(&out->trace, job->cell_count, &job->goal, &job->score, &job->counters,
               job->longest_chain);
  r->trace = out->trace.text;
  r->not_well_centered_before = before;
  r->not_well_centered = misses.not_well_centered;
  r->off_target = job->options.goal == WC_GOAL_WELL_CENTERED ? misses.off_target : 0;
  r->negative_weights = job->score.negative;
  r->defective = job->score.invalid;
  r->ending = job->watch.ending;
  if (r->ending == WC_ENDED_ON_TARGET &&
      r->off_target + r->negative_weights + r->defective + misses.obtuse_faced > 0)
    r->ending = WC_ENDED_EXHAUSTED;
  say(out, "%s not well-centered: %lld of %d before, %lld of %d after%s%s.",
      top == 2 ? "Triangles" : "Tetrahedra", (long long)before,
      out->domain.input.element_count[top], (long long)r->not_well_centered,
      out->mesh.element_count[top], r->changed ? "" : "; the mesh is unchanged",
      r->ending == WC_ENDED_TIME_LIMIT  ? "; stopped at the time limit"
      : r->ending == WC_ENDED_CANCELLED ? "; cancelled"
                                        : "");
  const bool said = say_growth(out, job) && say_what_remains(out, job, misses);
  say_duplicates(out);
  if ((r->looks_geographic = wc_looks_geographic(&out->embedding)))
    say(out, "\nIf x and y are longitude and latitude, set CoordinateSystem = Geographic: the "
             "angles on the globe are not these.");
  return said;
}
