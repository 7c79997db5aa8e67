#include "features/drift.h"

#include "base/inline.h"
#include "features/bending.h"
#include "features/enclosure.h"
#include "features/envelope.h"
#include "geometry/barycentric.h"

/* Neighbours in the list mostly have one feature, so they are summed in a register. */
WC_INLINE void add_level(int dimension, const wc_domain *domain, const wc_complex *mesh,
                         double sign, double *measures) {
  const wc_level *level = domain->levels + dimension;
  const wc_index *origins = mesh->origins[dimension].at;
  for (ptrdiff_t e = 0, end = mesh->rows[dimension].count; e < end;) {
    const wc_index label = label_of(level, origins[e]);
    if (label == WC_NONE) {
      e++;
      continue;
    }
    const wc_feature *about = feature_of(domain, dimension, origins[e]);
    double run = 0;
    for (const wc_index feature = level->feature[origins[e]];
         e < end && origins[e] != WC_NONE && origins[e] < level->given &&
         level->feature[origins[e]] == feature;
         e++) {
      vec x[4];
      row_positions(mesh, dimension, mesh->rows[dimension].at + e, x);
      run += content_of(dimension, x);
      if (dimension == 2 && about->enclosure != WC_NONE)
        measures[about->enclosure] += sign * cone_volume(domain, about, x);
    }
    measures[label] += sign * run / factorial(dimension);
  }
}

void wc_add_measures(const wc_domain *domain, const wc_complex *mesh, double sign,
                     double *measures) {
  for (int d = 1; domain->labels.count > 0 && d <= mesh->dimension; d++)
    WC_WITH_DIMENSION(d, add_level, domain, mesh, sign, measures);
}

static int side_of(double measure, double low, double high) {
  return (measure > (1 + WC_MEASURE_TOLERANCE) * high) -
         (measure < (1 - WC_MEASURE_TOLERANCE) * low);
}

int wc_drift_of(const wc_domain *domain, wc_index label, double measure) {
  const double given = domain->labels.at[label].measure;
  if (!(given > 0) || side_of(measure, given, given) == 0)
    return 0;
  const double truth = wc_true_measure(domain, label);
  return side_of(measure, lesser(given, truth), greater(given, truth));
}

/* Sums over the elements of a label that are in the mesh being checked. */
typedef struct drifted_label {
  int side;             /* as from wc_drift_of */
  double measure, gain; /* now, and by bending onto the true shape */
  double cure, cures;   /* what they would take off the drift, and how many would */
} drifted_label;

typedef struct bending {
  wc_index label;
  wc_row element;
  wc_gain gain; /* its measure is what that takes off the drift */
} bending;

typedef struct check {
  const wc_domain *domain;
  wc_complex *mesh;
  drifted_label *labels;
  wc_face_table bent[3];
  WC_LIST(bending) bending;
} check;

/* A ring that is too large would grow still more if its outline were split, so only the elements
 * whose bending works against the drift are cures. */
static bool list_bending(check *c, int dimension) {
  const wc_complex *mesh = c->mesh;
  for (wc_index e = 0; e < mesh->rows[dimension].count; e++) {
    const wc_index origin = mesh->origins[dimension].at[e];
    const wc_index own = label_of(c->domain->levels + dimension, origin);
    if (own == WC_NONE)
      continue;
    const wc_feature *feature = feature_of(c->domain, dimension, origin);
    const wc_index label = c->labels[own].side != 0 ? own : feature->enclosure;
    if (label == WC_NONE || c->labels[label].side == 0)
      continue;
    const wc_row *row = mesh->rows[dimension].at + e;
    vec x[4];
    row_positions(mesh, dimension, row, x);
    wc_gain gain = wc_gain_of_bending(c->domain, c->bent, dimension, row, x, origin, 1);
    if (label != own)
      gain.measure = feature->outward * gain.swept;
    drifted_label *sums = c->labels + label;
    sums->measure += content_of(dimension, x) / factorial(dimension);
    sums->gain += gain.measure;
    gain.measure *= -sums->side;
    sums->cure += greater(0, gain.measure);
    sums->cures += gain.measure > 0;
    if (gain.bulge > 0 && !WC_PUSH(c->bending, (bending){label, *row, gain}))
      return false;
  }
  return true;
}

/* A crumpled input tells the true measure badly, and a finer mesh of the whole label tells it
 * better. No other cluster has that label, so none reads what this writes. */
static void revise_true_measure(check *c, wc_index l, double measure) {
  wc_label *label = c->domain->labels.at + l;
  drifted_label *sums = c->labels + l;
  if (sums->measure < (1 - WC_INSIDE) * measure ||
      !(fabs(sums->gain) < 0.05 * fabs(label->true_measure - label->measure)))
    return;
  label->true_measure = measure + sums->gain;
  sums->side = wc_drift_of(c->domain, l, measure);
}

/* Splitting the elements that cure more than the mean is mostly enough. */
static bool choose_cures(check *c, const double *measures, int drifts, wc_edges *to_split) {
  wc_complex *mesh = c->mesh;
  uint8_t *bounds_drift = WC_NEW_ZEROED(uint8_t, mesh->vertices.count);
  bool listed = bounds_drift && wc_index_bent(c->domain, mesh, c->bent);
  for (int d = 1; d <= mesh->dimension; d++)
    listed = listed && list_bending(c, d);
  for (wc_index l = 0; listed && l < c->domain->labels.count; l++)
    if (c->labels[l].side != 0)
      revise_true_measure(c, l, measures[l]);
  for (const bending *b = c->bending.at; listed && b < c->bending.at + c->bending.count; b++) {
    const drifted_label *sums = c->labels + b->label;
    if (sums->side == 0)
      continue;
    for (int i = 0; i < 4 && b->element.v[i] != WC_NONE; i++)
      bounds_drift[b->element.v[i]] = true;
    if (b->gain.measure > 0 && b->gain.measure * sums->cures >= (1 - WC_INSIDE) * sums->cure)
      listed = WC_PUSH(*to_split, (wc_row){{b->gain.edge[0], b->gain.edge[1], WC_NONE, WC_NONE}});
  }
  for (wc_index v = 0; listed && v < mesh->vertices.count; v++) {
    wc_vertex *vertex = mesh->vertices.at + v;
    vertex->drifts = (uint8_t)lesser(vertex->drifts + drifts * bounds_drift[v], WC_MOST_DRIFTS);
  }
  free(bounds_drift);
  return listed;
}

/* The envelope forbids an undercut, but a split or a projection can still make one. */
static bool undercuts(const wc_domain *domain, const wc_complex *mesh, wc_index triangle) {
  const wc_index origin = mesh->origins[2].at[triangle];
  if (origin == WC_NONE || !(domain->levels[2].traits[origin] & WC_CURVED))
    return false;
  vec x[3], given[3];
  row_positions(mesh, 2, mesh->rows[2].at + triangle, x);
  domain_positions(domain, 2, origin, given);
  return wc_undercut(x, given) > WC_DEEPEST_UNDERCUT;
}

static bool list_undercuts(const wc_domain *domain, const wc_complex *mesh, wc_edges *to_split) {
  for (wc_index t = 0; mesh->dimension == 3 && t < mesh->rows[2].count; t++)
    if (undercuts(domain, mesh, t) &&
        !WC_PUSH(*to_split, longest_edge(mesh, 2, mesh->rows[2].at + t)))
      return false;
  return true;
}

static bool any_drifts(const check *c) {
  for (wc_index l = 0; l < c->domain->labels.count; l++)
    if (c->labels[l].side != 0)
      return true;
  return false;
}

int wc_check_fidelity(const wc_domain *domain, wc_complex *mesh, const double *before,
                      const double *measures, int drifts, wc_edges *to_split) {
  check c = {domain, mesh, .labels = WC_NEW_ZEROED(drifted_label, domain->labels.count)};
  for (wc_index l = 0; c.labels && l < domain->labels.count; l++)
    c.labels[l].side = measures[l] == before[l] ? 0 : wc_drift_of(domain, l, measures[l]);
  to_split->count = 0;
  const bool checked = c.labels && list_undercuts(domain, mesh, to_split) &&
                       (!any_drifts(&c) || choose_cures(&c, measures, drifts, to_split));
  const int verdict = checked ? !any_drifts(&c) && to_split->count == 0 : -1;
  free(c.labels);
  free(c.bent[1].entries);
  free(c.bent[2].entries);
  free(c.bending.at);
  return verdict;
}
