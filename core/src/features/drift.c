#include "features/drift.h"

#include "base/inline.h"
#include "base/threads.h"
#include "features/envelope.h"
#include "features/shape.h"
#include "geometry/barycentric.h"
#include "mesh/face_table.h"
#include "tuning.h"

/* One dimension of the mesh, being checked. */
typedef struct check {
  wc_domain *domain;
  wc_complex *mesh;
  int dimension;
  double *measures;                  /* by label */
  double *surplus;                   /* likewise: its elements, less those that an estimate needs */
  bool *is_suspect;                  /* likewise */
  wc_face_table bent;                /* the mesh's bent elements of the dimension below */
  double mean_deviation, deviations; /* of the suspects' elements, and their number */
} check;

/* From the range that surely lies between the input's measure and the true one. */
static double drift_of(const wc_label *label, double measure) {
  const double low = lesser(label->measure, label->true_measure + label->doubt);
  const double high = greater(label->measure, label->true_measure - label->doubt);
  return high > 0
             ? greater(low > 0 ? 1 - measure / low : 0, measure / high - 1) / WC_MEASURE_TOLERANCE
             : 0;
}

static double measure_of(int dimension, const vec *x) {
  return content_of(dimension, x) / factorial(dimension);
}

static wc_index label_at(const check *c, wc_index element) {
  return label_of(c->domain->levels + c->dimension, c->mesh->origins[c->dimension].at[element]);
}

/* The corners of a line or triangle, and the middle of each edge on the CAD, as in wc_bulge. False
 * if there is no CAD behind it. */
static bool project_middles(const check *c, int dimension, wc_index element, vec *x, vec *middles) {
  const wc_index origin = c->mesh->origins[dimension].at[element];
  if (!(c->domain->levels[dimension].traits[origin] & WC_CURVED))
    return false;
  row_positions(c->mesh, dimension, c->mesh->rows[dimension].at + element, x);
  for (int edge = 0; edge < 2 * dimension - 1; edge++) {
    middles[edge] =
        scale(0.5, add(x[(edge + 1) % (dimension + 1)], x[(edge + 2) % (dimension + 1)]));
    const wc_place place = wc_walk_to(c->domain, dimension, origin, middles[edge]);
    (void)wc_ask_host(c->domain, dimension, &place, middles + edge);
  }
  return true;
}

/* What an element gains as it bends onto the CAD. Halving its edges gains three quarters of that.
 */
static double gain_of_bending(const check *c, wc_index element) {
  const int d = c->dimension;
  vec x[3], m[3];
  if (d == 3 || !project_middles(c, d, element, x, m))
    return 0;
  double halved = d == 2 ? measure_of(2, m) : 0;
  for (int i = 0; i <= d; i++)
    halved += d == 1 ? norm(sub(m[0], x[i]))
                     : measure_of(2, (vec[]){x[i], m[(i + 1) % 3], m[(i + 2) % 3]});
  return 4.0 / 3 * (halved - measure_of(d, x));
}

typedef struct gain {
  double value, error;
} gain;

/* Gains at an outline and at its holes cancel, but their errors need not. */
static void add_gain(wc_label *label, gain g) {
  label->true_measure += g.value;
  label->doubt += g.error;
}

/* What an element gains as its side bends, opposite the corner `inside`. */
static gain gain_at_side(const check *c, wc_index side, vec inside) {
  const int d = c->dimension - 1;
  vec x[3], m[3];
  double w[4];
  if (!project_middles(c, d, side, x, m))
    return (gain){0, 0};
  wc_barycentric(d, x, inside, w);
  const vec outward = unit(sub(interpolate(d, x, w), inside));
  const vec mean_lift =
      d == 1 ? scale(2.0 / 3, sub(m[0], centroid(1, x))) : sub(centroid(2, m), centroid(2, x));
  const double value = measure_of(d, x) * dot(mean_lift, outward);
  if (d == 2)
    return (gain){value, WC_GAIN_ERROR * fabs(value)};
  /* A shallow arc is nearly a parabola. A middle that lands askew has found a flank of a sharp
   * bend, and says little of its tip. */
  const vec chord = sub(x[1], x[0]);
  const double share = lesser(WC_GAIN_ERROR, WC_ARC_ERROR * norm(mean_lift) / norm(chord));
  return (gain){value, share * fabs(value) + fabs(dot(sub(m[0], centroid(1, x)), chord))};
}

static wc_index bent_side(const check *c, const wc_row *row, int omitted) {
  wc_index facet[3];
  for (int i = 0; i < c->dimension; i++)
    facet[i] = row->v[i + (i >= omitted)];
  return c->dimension > 1 ? wc_face_find(&c->bent, facet, c->dimension) : WC_NONE;
}

static bool index_bent(check *c) {
  const int below = c->dimension - 1;
  const wc_index count = below ? (wc_index)c->mesh->rows[below].count : 0;
  if (!wc_face_table_create(&c->bent, count))
    return false;
  for (wc_index e = 0; e < count; e++) {
    const wc_index origin = c->mesh->origins[below].at[e];
    if (origin != WC_NONE && is_bent(c->domain, below, origin))
      wc_face_add(&c->bent, c->mesh->rows[below].at[e].v, below + 1, e);
  }
  return true;
}

/* From the present mesh, which is mostly finer than the input. Where it is much coarser, only the
 * input counts. */
static void estimate_true_measures(const check *c) {
  wc_level *level = c->domain->levels + c->dimension;
  for (wc_index l = 0; l < level->labels.count; l++)
    if (c->is_suspect[l])
      level->labels.at[l].true_measure = level->labels.at[l].doubt = 0;
  for (wc_index e = 0; e < level->count; e++)
    if (takes_part(level, e) && label_of(level, e) != WC_NONE)
      c->surplus[label_of(level, e)] -= WC_TOO_COARSE;
  for (wc_index e = 0; e < c->mesh->rows[c->dimension].count; e++) {
    const wc_index l = label_at(c, e);
    const wc_row *row = c->mesh->rows[c->dimension].at + e;
    if (l == WC_NONE || !c->is_suspect[l] || c->surplus[l] < 0)
      continue;
    const double own = gain_of_bending(c, e);
    add_gain(level->labels.at + l, (gain){own, WC_GAIN_ERROR * fabs(own)});
    for (int i = 0; i <= c->dimension; i++) {
      const wc_index side = bent_side(c, row, i);
      if (side != WC_NONE)
        add_gain(level->labels.at + l, gain_at_side(c, side, c->mesh->sites.at[row->v[i]].x));
    }
  }
  /* With no CAD to gain from, the input is the true shape. */
  for (wc_index l = 0; l < level->labels.count; l++) {
    wc_label *label = level->labels.at + l;
    if (c->is_suspect[l]) {
      label->true_measure += label->true_measure != 0 ? c->measures[l] : label->measure;
      label->doubt += WC_GAP_ERROR * fabs(label->true_measure - label->measure);
    }
    if (c->dimension == 1) /* no curve is shorter than its chords */
      label->true_measure = greater(label->true_measure, label->measure);
  }
}

static double deviation_of(const check *c, int dimension, wc_index element) {
  wc_index origin = c->mesh->origins[dimension].at[element];
  return wc_deviation(c->domain, c->mesh, dimension, c->mesh->rows[dimension].at + element, &origin,
                      WC_NARROWING);
}

static wc_feature *feature_at(const check *c, int dimension, wc_index element) {
  const wc_level *level = c->domain->levels + dimension;
  return level->features.at + level->feature[c->mesh->origins[dimension].at[element]];
}

static void add_to_mean(check *c, int dimension, wc_index element) {
  const double deviation = deviation_of(c, dimension, element);
  if (isfinite(deviation))
    c->mean_deviation += (deviation - c->mean_deviation) / ++c->deviations;
}

/* At first only the elements that stray more than most are to blame, and none in the safe envelope.
 */
static void blame(check *c, int dimension, wc_index element) {
  wc_feature *feature = feature_at(c, dimension, element);
  feature->is_blamed = true;
  if (deviation_of(c, dimension, element) <
      greater(1, WC_BLAMED_DEVIATION * c->mean_deviation) * pow(WC_NARROWING, feature->drifts))
    return;
  for (int i = 0; i <= dimension; i++)
    c->mesh->vertices.at[c->mesh->rows[dimension].at[element].v[i]].flags |= WC_DRIFTED;
}

/* A ring that is too large gets larger still if its outline is refined. */
static bool refining_harms(const check *c, wc_index label, wc_index side, vec inside) {
  const double excess =
      c->measures[label] - c->domain->levels[c->dimension].labels.at[label].true_measure;
  return c->surplus[label] >= 0 && excess * gain_at_side(c, side, inside).value > 0;
}

/* Visits the bent elements of the suspect labels, and those of their sides that may be to blame. */
static void visit_suspects(check *c, void visit(check *, int dimension, wc_index element)) {
  for (wc_index e = 0; e < c->mesh->rows[c->dimension].count; e++) {
    if (label_at(c, e) == WC_NONE || !c->is_suspect[label_at(c, e)])
      continue;
    if (!feature_at(c, c->dimension, e)->is_flat)
      visit(c, c->dimension, e);
    for (int i = 0; i <= c->dimension; i++) {
      const wc_row *row = c->mesh->rows[c->dimension].at + e;
      const wc_index side = bent_side(c, row, i);
      if (side != WC_NONE && !feature_at(c, c->dimension - 1, side)->is_flat &&
          !refining_harms(c, label_at(c, e), side, c->mesh->sites.at[row->v[i]].x))
        visit(c, c->dimension - 1, side);
    }
  }
}

/* Returns the greatest drift. */
static double find_suspects(const check *c) {
  const wc_level *level = c->domain->levels + c->dimension;
  double greatest = 0;
  for (wc_index l = 0; l < level->labels.count; l++) {
    const double drift = drift_of(level->labels.at + l, c->measures[l]);
    c->is_suspect[l] = drift > 1;
    greatest = greater(greatest, drift);
  }
  return greatest;
}

/* The elements are summed in a fixed number of shares, so that threads change no rounding. */
enum { SHARES = 8 };

typedef struct tally {
  double measure, elements;
} tally;

/* Neighbours in the list mostly have one feature, so they are summed in registers. */
WC_INLINE void tally_share(int dimension, const check *c, int share, tally *of_label) {
  const wc_level *level = c->domain->levels + dimension;
  const wc_index *origins = c->mesh->origins[dimension].at;
  const ptrdiff_t count = c->mesh->rows[dimension].count,
                  end = wc_share_start(count, share + 1, SHARES);
  for (ptrdiff_t e = wc_share_start(count, share, SHARES); e < end;) {
    const wc_index label = label_of(level, origins[e]);
    if (label == WC_NONE) {
      e++;
      continue;
    }
    tally run = {0, 0};
    for (const wc_index feature = level->feature[origins[e]];
         e < end && origins[e] != WC_NONE && origins[e] < level->given &&
         level->feature[origins[e]] == feature;
         e++) {
      vec x[4];
      row_positions(c->mesh, dimension, c->mesh->rows[dimension].at + e, x);
      run = (tally){run.measure + content_of(dimension, x), run.elements + 1};
    }
    of_label[label].measure += run.measure / factorial(dimension);
    of_label[label].elements += run.elements;
  }
}

static bool sum_measures(const check *c, int threads) {
  const ptrdiff_t labels = c->domain->levels[c->dimension].labels.count;
  tally *tallies = WC_NEW_ZEROED(tally, SHARES * labels);
  if (!tallies)
    return false;
#pragma omp parallel for num_threads(wc_threads_for(c->mesh->rows[c->dimension].count, threads))
  for (int share = 0; share < SHARES; share++)
    WC_WITH_DIMENSION(c->dimension, tally_share, c, share, tallies + share * labels);
  for (ptrdiff_t i = 0; i < SHARES * labels; i++) {
    c->measures[i % labels] += tallies[i].measure;
    c->surplus[i % labels] += tallies[i].elements;
  }
  free(tallies);
  return true;
}

static double check_level(check *c, int threads) {
  if (!sum_measures(c, threads))
    return -1;
  /* An estimate from a coarser mesh may be too generous. */
  const wc_level *level = c->domain->levels + c->dimension;
  for (wc_index l = 0; l < level->labels.count; l++)
    level->labels.at[l].true_measure = level->labels.at[l].measure;
  double drift = find_suspects(c);
  if (drift <= 1)
    return drift;
  if (!index_bent(c))
    return -1;
  estimate_true_measures(c);
  drift = find_suspects(c);
  visit_suspects(c, add_to_mean);
  visit_suspects(c, blame);
  return drift;
}

/* How far the corners of its origin stand over a triangle, in its longest edge. */
static double undercut(const wc_domain *domain, const wc_complex *mesh, wc_index triangle) {
  vec x[3], given[3];
  double greatest = 0, w[4];
  row_positions(mesh, 2, mesh->rows[2].at + triangle, x);
  domain_positions(domain, 2, mesh->origins[2].at[triangle], given);
  for (int i = 0; i < 3; i++) {
    if (!wc_barycentric(2, x, given[i], w) || lesser(lesser(w[0], w[1]), w[2]) < -WC_BESIDE)
      continue;
    const double height = sqrt(norm2(sub(given[i], interpolate(2, x, w))) / longest_edge2(2, x));
    greatest = height < WC_FAR_SIDE ? greater(greatest, height) : greatest;
  }
  return greatest;
}

/* A skin with three edges round a tube can turn, at no change in any measure, until it passes far
 * under the input's vertices. */
static double check_undercuts(const wc_domain *domain, wc_complex *mesh) {
  double greatest = 0;
  for (wc_index t = 0; mesh->dimension == 3 && t < mesh->rows[2].count; t++) {
    const wc_index origin = mesh->origins[2].at[t];
    if (origin == WC_NONE || !(domain->levels[2].traits[origin] & WC_CURVED))
      continue;
    const double drift = undercut(domain, mesh, t) / WC_DEEPEST_UNDERCUT;
    for (int i = 0; drift > 1 && i < 3; i++)
      mesh->vertices.at[mesh->rows[2].at[t].v[i]].flags |= WC_DRIFTED;
    greatest = drift > 1 ? greater(greatest, drift) : greatest;
  }
  return greatest;
}

double wc_check_drift(wc_domain *domain, wc_complex *mesh, int threads) {
  double greatest = check_undercuts(domain, mesh);
  for (int d = 1; d <= mesh->dimension && greatest >= 0; d++) {
    const ptrdiff_t labels = domain->levels[d].labels.count;
    if (labels == 0)
      continue;
    check c = {.domain = domain,
               .mesh = mesh,
               .dimension = d,
               .measures = WC_NEW_ZEROED(double, labels),
               .surplus = WC_NEW_ZEROED(double, labels),
               .is_suspect = WC_NEW(bool, labels)};
    const double drift = c.measures && c.surplus && c.is_suspect ? check_level(&c, threads) : -1;
    greatest = drift < 0 ? drift : greater(greatest, drift);
    free(c.measures);
    free(c.surplus);
    free(c.is_suspect);
    free(c.bent.entries);
  }
  for (int d = 1; d <= mesh->dimension; d++)
    for (ptrdiff_t f = 0; f < domain->levels[d].features.count; f++) {
      wc_feature *feature = domain->levels[d].features.at + f;
      feature->drifts += feature->is_blamed;
      feature->is_blamed = false;
    }
  return greatest;
}
