#include "features/envelope.h"

#include "base/inline.h"
#include "features/bending.h"
#include "features/enclosure.h"
#include "features/shape.h"
#include "geometry/barycentric.h"
#include "mesh/input.h"
#include "tolerances.h"

/* Sums over the elements of one label. */
typedef struct sums {
  double curvature, boundary; /* its total curvature, and the measure of its bent boundary */
} sums;

typedef struct labelling {
  wc_domain *domain;
  int dimension;
  sums *of_label;
} labelling;

static bool number_labels(wc_domain *domain, int dimension) {
  wc_level *level = domain->levels + dimension;
  wc_face_table by_value;
  const bool ready = wc_face_table_create(&by_value, (wc_index)level->features.count) &&
                     WC_RESERVE(domain->labels, domain->labels.count + level->features.count);
  for (wc_index e = 0, labelled = 0; ready && e < level->given && labelled < level->features.count;
       e++) {
    if (!takes_part(level, e))
      continue;
    wc_feature *feature = level->features.at + level->feature[e];
    if (feature->label != WC_NONE)
      continue;
    labelled++;
    const wc_index value = input_label(&domain->input, dimension, e);
    feature->label = wc_face_add(&by_value, &value, 1, (wc_index)domain->labels.count);
    if (feature->label == domain->labels.count)
      domain->labels.at[domain->labels.count++] =
          (wc_label){.dimension = dimension, .true_measure = NAN};
    domain->labels.at[feature->label].measure += feature->measure / factorial(dimension);
  }
  free(by_value.entries);
  return ready;
}

/* The bent element on an element's side i, if the label ends there; or WC_NONE. */
static wc_index bent_side(const labelling *l, wc_index element, int i) {
  const wc_level *level = l->domain->levels + l->dimension;
  if (!(level->traits[element] & WC_CUT << i) || l->dimension == 1)
    return WC_NONE;
  const wc_index other = level->ring[(l->dimension + 1) * element + i] / (l->dimension + 1);
  if (other != element && label_of(level, other) == label_of(level, element) &&
      fills_space(l->domain, l->dimension))
    return WC_NONE;
  wc_index facet[3];
  domain_facet(l->domain, l->dimension, element, i, facet);
  return wc_face_find(l->domain->bent + l->dimension - 1, facet, l->dimension);
}

/* Half the turn across each side, since the neighbour adds the other half. */
static double curvature_at(const wc_domain *domain, int dimension, wc_index element) {
  const wc_level *level = domain->levels + dimension;
  vec x[3], y[3];
  double curvature = 0;
  domain_positions(domain, dimension, element, x);
  for (int i = 0; i <= dimension; i++) {
    const wc_index other = neighbour_in_feature(domain, dimension, element, i);
    if (other == WC_NONE)
      continue;
    domain_positions(domain, dimension, other, y);
    const double sense = sense_of(level, element) * sense_of(level, other);
    const double turn =
        angle_between(direction_of(dimension, x), scale(sense, direction_of(dimension, y)));
    curvature += turn / 2 * (dimension == 1 ? 1 : norm(sub(x[(i + 1) % 3], x[(i + 2) % 3])));
  }
  return curvature;
}

static void add_element(const labelling *l, wc_index element, sums *label) {
  const int below = l->dimension - 1;
  if (is_bent(l->domain, l->dimension, element))
    label->curvature += curvature_at(l->domain, l->dimension, element);
  for (int i = 0; i <= l->dimension; i++) {
    const wc_index side = bent_side(l, element, i);
    if (side == WC_NONE)
      continue;
    vec x[3];
    domain_positions(l->domain, below, side, x);
    label->boundary += content_of(below, x) / factorial(below);
  }
}

static void narrow(wc_domain *domain, int dimension, wc_index element, double envelope) {
  wc_level *level = domain->levels + dimension;
  wc_feature *feature = level->features.at + level->feature[element];
  feature->envelope = lesser(feature->envelope, envelope);
}

static void narrow_for_label(const labelling *l, wc_index element, wc_index label) {
  const sums *of = l->of_label + label;
  const double allowed = WC_MEASURE_TOLERANCE * l->domain->labels.at[label].measure;
  if (of->curvature > 0)
    narrow(l->domain, l->dimension, element, allowed / of->curvature);
  for (int i = 0; of->boundary > 0 && i <= l->dimension; i++) {
    const wc_index side = bent_side(l, element, i);
    if (side != WC_NONE)
      narrow(l->domain, l->dimension - 1, side, allowed / of->boundary);
  }
}

static bool may_meet_a_bend(const wc_domain *domain, int dimension, wc_index element) {
  const wc_level *level = domain->levels + dimension;
  return takes_part(level, element) &&
         (level->traits[element] & WC_ANY_CUT || !fills_space(domain, dimension));
}

static bool narrow_for_level(wc_domain *domain, int dimension) {
  const wc_level *level = domain->levels + dimension;
  labelling l = {.domain = domain, .dimension = dimension};
  const bool ready =
      number_labels(domain, dimension) && (l.of_label = WC_NEW_ZEROED(sums, domain->labels.count));
  for (wc_index e = 0; ready && e < level->given; e++)
    if (may_meet_a_bend(domain, dimension, e))
      add_element(&l, e, l.of_label + label_of(level, e));
  for (wc_index e = 0; ready && e < level->given; e++)
    if (may_meet_a_bend(domain, dimension, e))
      narrow_for_label(&l, e, label_of(level, e));
  free(l.of_label);
  return ready;
}

static void find_longest_edges(wc_domain *domain, int dimension) {
  wc_level *level = domain->levels + dimension;
  for (wc_index e = 0; e < level->count; e++) {
    if (!takes_part(level, e))
      continue;
    vec x[3];
    domain_positions(domain, dimension, e, x);
    wc_feature *feature = level->features.at + level->feature[e];
    feature->longest2 = greater(feature->longest2, longest_edge2(dimension, x));
  }
}

bool wc_set_envelopes(wc_domain *domain) {
  bool any_bent[4] = {false};
  for (int d = 1; d <= domain->dimension; d++)
    for (ptrdiff_t f = 0; f < domain->levels[d].features.count; f++) {
      wc_feature *feature = domain->levels[d].features.at + f;
      feature->envelope = INFINITY;
      feature->longest2 = domain->dimension == 3 ? 0 : INFINITY;
      feature->label = feature->enclosure = WC_NONE;
      any_bent[d] |= !feature->is_flat;
    }
  for (int d = 1; domain->dimension == 3 && d < 3; d++)
    find_longest_edges(domain, d);
  if (!wc_index_bent(domain, NULL, domain->bent))
    return false;
  for (int d = 1; d <= domain->dimension; d++)
    if ((any_bent[d] || any_bent[d - 1]) && !narrow_for_level(domain, d))
      return false;
  return wc_label_enclosures(domain);
}

void wc_set_envelope_widths(wc_domain *domain, const wc_tuning *tuning, wc_widths widths) {
  wc_level *curves = domain->levels + 1, *surfaces = domain->levels + 2;
  domain->narrowing = tuning->narrowing;
  domain->stretch = tuning->boundary_stretch;
  curves->width = surfaces->width = 1;
  curves->sliding_width = surfaces->sliding_width = widths == WC_SAFE ? 1 : tuning->sliding_width;
  if (widths == WC_WIDE) {
    surfaces->width = tuning->surface_width;
    surfaces->sliding_width = tuning->surface_sliding_width;
    curves->sliding_width = tuning->curve_sliding_width;
  }
}

/* The length of the part of `offset` that is across a tangent, or along a normal. */
static double distance_across(int dimension, vec direction, vec offset) {
  return (dimension == 1 ? norm(cross(direction, offset)) : fabs(dot(direction, offset))) /
         norm(direction);
}

double wc_undercut(const vec x[3], const vec given[3]) {
  double greatest = 0, w[4];
  for (int i = 0; i < 3; i++) {
    if (!wc_barycentric(2, x, given[i], w) || lesser(lesser(w[0], w[1]), w[2]) < -WC_BESIDE)
      continue;
    const double height = sqrt(norm2(sub(given[i], interpolate(2, x, w))) / longest_edge2(2, x));
    greatest = height < WC_FAR_SIDE ? greater(greatest, height) : greatest;
  }
  return greatest;
}

WC_INLINE double deviation(int dimension, const wc_domain *domain, const wc_complex *mesh,
                           const wc_row *row, wc_index *origin, double width) {
  vec x[3], y[3];
  row_positions(mesh, dimension, row, x);
  const vec direction = direction_of(dimension, x);
  const wc_feature *feature = feature_of(domain, dimension, *origin);
  const double length2 = longest_edge2(dimension, x);
  const double stretch = sqrt(length2 / feature->longest2) / domain->stretch;
  if (feature->is_flat)
    return dot(direction, feature->direction) > 0 ? stretch : INFINITY;

  const vec middle = centroid(dimension, x);
  const wc_place place = wc_walk_to(domain, dimension, *origin, middle);
  *origin = place.element;
  const vec wanted = scale(sense_of(domain->levels + dimension, place.element),
                           wc_shape_direction(domain, dimension, &place));
  const double cosine = dot(direction, wanted) / sqrt(norm2(direction) * norm2(wanted));
  if (!(cosine > 0))
    return INFINITY;

  domain_positions(domain, dimension, place.element, y);
  const double given2 = longest_edge2(dimension, y);
  const double farthest = WC_FARTHEST * sqrt(lesser(length2, given2));
  const vec *bulges = wc_bulges(domain, dimension, place.element);
  double distance, allowed;
  if (bulges) {
    const double third = 1.0 / (dimension + 1), at_centroid[3] = {third, third, third};
    const vec on_shape =
        add(interpolate(dimension, y, place.weights), wc_lift(bulges, dimension, place.weights));
    distance = distance_across(dimension, wanted, sub(on_shape, middle));
    allowed =
        norm(wc_lift(bulges, dimension, at_centroid)) + lesser(width * feature->envelope, farthest);
  } else {
    /* Only elements that cross the input's edges leave its facets, and few of the small ones do. */
    distance = sqrt(place.distance2);
    allowed = lesser(width * feature->envelope * sqrt(greater(1, given2 / length2)), farthest);
  }
  const double facing = domain->dimension == 3 ? WC_SOLID_FACING_COSINE : WC_FACING_COSINE;
  /* Where a label has drifted again there is less room, or the search would undo each cure. */
  double room = 1;
  for (int drifts = row_drifts(mesh, dimension, row); drifts > 1; drifts--)
    room *= domain->narrowing;
  const double undercut =
      dimension == 2 && domain->dimension == 3 && bulges ? wc_undercut(x, y) / WC_SAFE_UNDERCUT : 0;
  return greater(greater(distance / (room * allowed), greater(undercut, stretch)),
                 (1 - room * (1 - facing)) / cosine);
}

double wc_deviation(const wc_domain *domain, const wc_complex *mesh, int dimension,
                    const wc_row *row, wc_index *origin, double width) {
  return dimension == 2 ? deviation(2, domain, mesh, row, origin, width)
                        : deviation(1, domain, mesh, row, origin, width);
}
