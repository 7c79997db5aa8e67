/* The report: what was done, and what remains. */
#include "mesh/input.h"
#include "report/findings.h"
#include "report/lengths.h"

/* How many cells a line points to, and how many places get a line. */
enum { EXAMPLES = 3, PLACES = 5 };

static wc_text text_of(wc_output *out) {
  return (wc_text){out->report, sizeof out->report};
}

static void say_where(wc_output *out, const wc_job *job, unsigned fault) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  int shown = 0;
  for (ptrdiff_t c = 0; c < job->faults.count && shown < EXAMPLES; c++) {
    if ((job->faults.at[c] & (fault | WC_INVALID)) != fault)
      continue;
    vec x[4];
    row_positions(mesh, top, mesh->rows[top].at + c, x);
    wc_say(text_of(out), "%s", shown++ ? ", " : " See ");
    wc_say_point(text_of(out), wc_unembed_point(&out->embedding, centroid(top, x)));
  }
  wc_say(text_of(out), "%s", shown ? "." : "");
}

static bool count_lonely(const wc_output *out, int threads, int64_t *count) {
  if (wc_is_summarized(out)) {
    *count = out->summary.lonely_vertices;
    return true;
  }
  wc_fields fields = wc_default_fields();
  fields.threads = threads;
  fields.lonely = WC_NEW(uint8_t, out->mesh.point_count);
  const bool measured = fields.lonely && wc_measure(&out->mesh, &fields, NULL, NULL) == WC_OK;
  for (wc_index p = 0; measured && p < out->mesh.point_count; p++)
    *count += fields.lonely[p];
  free(fields.lonely);
  return measured;
}

static void say_change(wc_text text, double before, double after) {
  wc_say_number(text, 4, before);
  wc_say(text, " before, ");
  wc_say_number(text, 4, after);
  wc_say(text, " after.");
}

static void say_lengths(wc_output *out) {
  const wc_result *r = &out->result;
  wc_say(text_of(out), "\nShortest edge: ");
  say_change(text_of(out), r->shortest_edge_before, r->shortest_edge);
  if (isinf(r->shortest_link_before))
    return;
  wc_say(text_of(out), " Shortest link: ");
  say_change(text_of(out), r->shortest_link_before, r->shortest_link);
}

/* Each piece of advice is given once. */
static void say_places(wc_output *out) {
  const wc_result *r = &out->result;
  int64_t other_cells = 0;
  for (wc_index i = PLACES; i < r->place_count; i++)
    other_cells += r->places[i]->cells;
  for (wc_index i = 0; i < r->place_count && i < PLACES; i++) {
    const wc_bad_place *place = r->places[i];
    bool is_new = true;
    for (wc_index j = 0; j < i; j++)
      is_new &= r->places[j]->advice != place->advice;
    wc_say(text_of(out), "\nPlace %d (%s): %s%s%s", i + 1, place->cause, place->description,
           is_new ? " " : "", is_new ? place->advice : "");
  }
  if (other_cells > 0)
    wc_say(text_of(out), "\n%d more place%s %lld cell%s.", r->place_count - PLACES,
           r->place_count - PLACES == 1 ? " has" : "s have", (long long)other_cells,
           plural(other_cells));
}

static void say_missed_target(wc_output *out, const wc_job *job, long long missed) {
  const wc_result *r = &out->result;
  wc_say(text_of(out), "\n%lld well-centered cell%s the %s target.", missed,
         missed == 1 ? " misses" : "s miss", job->mesh.dimension == 2 ? "MaxAngle" : "Margin");
  const long long excused = r->off_target - wc_count_faults(&job->goal, &job->score, WC_OFF_TARGET);
  if (excused > 0 && !out->defects)
    wc_say(text_of(out), " %lld %s in a wedge too sharp for it.", excused,
           excused == 1 ? "is" : "are");
  if (r->place_count > 0)
    return;
  say_where(out, job, WC_OFF_TARGET);
  if (wc_advice_for_target(job))
    wc_say(text_of(out), " %s", wc_advice_for_target(job));
}

static bool say_what_remains(wc_output *out, const wc_job *job, wc_misses misses) {
  const wc_result *r = &out->result;
  const long long bad = job->options.goal == WC_GOAL_WELL_CENTERED ? r->not_well_centered : 0,
                  missed = r->off_target - bad;
  int64_t lonely = 0;
  if (bad > 0) {
    if (!count_lonely(out, job->threads, &lonely))
      return false;
    wc_say(text_of(out), "\n%lld cell%s not well-centered, with %lld lonely vert%s.", bad,
           bad == 1 ? " is" : "s are", (long long)lonely, lonely == 1 ? "ex" : "ices");
  }
  say_places(out);
  if (missed > 0 && job->options.power_count == 0)
    say_missed_target(out, job, missed);
  if (misses.obtuse_faced > 0) {
    wc_say(text_of(out), "\n%lld cell%s a face that is not acute.", (long long)misses.obtuse_faced,
           misses.obtuse_faced == 1 ? " has" : "s have");
    say_where(out, job, WC_OBTUSE_FACE);
  }
  if (r->negative_weights > 0) {
    wc_say(text_of(out), "\n%lld link%s or coupling%s of the dual %s negative.",
           (long long)r->negative_weights, plural(r->negative_weights), plural(r->negative_weights),
           r->negative_weights == 1 ? "is" : "are");
    say_where(out, job, WC_NEGATIVE);
  } else if (!out->defects && (bad > 0 || job->options.goal == WC_GOAL_DELAUNAY)) {
    wc_say(text_of(out), "\nNo link or coupling of the dual is negative.");
  }
  if (job->score.too_sharp > 0) {
    wc_say(text_of(out), "\n%lld cell%s an angle under the input's least.",
           (long long)job->score.too_sharp, job->score.too_sharp == 1 ? " has" : "s have");
    say_where(out, job, WC_TOO_SHARP);
  }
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
    wc_say(text_of(out), "\n%lld input cell%s repeated another, and still do%s. See %s %lld.",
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
  wc_say(
      text_of(out),
      "\n%lld cells were added, of the %d that MaxGrowth allows, in %d%% of the input's cells. The "
      "one at ",
      (long long)(sources->count - given), job->most_cells - given,
      (int)ceil(100.0 * refined / given));
  wc_say_point(text_of(out), wc_unembed_point(&out->embedding, centroid(top, x)));
  wc_say(text_of(out), " became the most, %d.", counts[fullest]);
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
  for (wc_index c = 0; out->defects && c < out->domain.levels[top].count; c++)
    r->defective += out->defects[c] != WC_SOUND;
  r->ending = job->watch.ending;
  if (r->ending == WC_ENDED_ON_TARGET &&
      r->off_target + r->negative_weights + r->defective + misses.obtuse_faced > 0)
    r->ending = WC_ENDED_EXHAUSTED;
  wc_say(text_of(out), "%s not well-centered: %lld of %d before, %lld of %d after%s%s.",
         top == 2 ? "Triangles" : "Tetrahedra", (long long)before,
         out->domain.input.element_count[top], (long long)r->not_well_centered,
         out->mesh.element_count[top], r->changed ? "" : "; the mesh is unchanged",
         r->ending == WC_ENDED_TIME_LIMIT  ? "; stopped at the time limit"
         : r->ending == WC_ENDED_CANCELLED ? "; cancelled"
                                           : "");
  if (!wc_measure_lengths(out, job->threads) || !wc_write_bad_places(out, job))
    return false;
  say_lengths(out);
  const bool said = say_what_remains(out, job, misses) && say_growth(out, job);
  say_duplicates(out);
  if ((r->looks_geographic = wc_looks_geographic(&out->embedding)))
    wc_say(text_of(out),
           "\nIf x and y are longitude and latitude, set CoordinateSystem = Geographic: the "
           "angles on the globe are not these.");
  return said;
}
