#include "features/bending.h"

#include "features/shape.h"
#include "geometry/barycentric.h"

/* The feature that a line or triangle follows, by an element of it. */
typedef struct carrier {
  int dimension;
  wc_index element;
} carrier;

/* A triangle on a surface. Edge i, opposite corner i, follows that surface or a curve. */
typedef struct triangle {
  vec x[3];
  carrier edges[3], surface;
} triangle;

typedef struct growth {
  double area, volume; /* the volume is that swept towards the triangle's normal */
} growth;

static vec middle_of(vec a, vec b) {
  return scale(0.5, add(a, b));
}

static vec on_true_shape(const wc_domain *domain, carrier c, vec point) {
  if (!is_bent(domain, c.dimension, c.element))
    return point;
  const wc_place place = wc_walk_to(domain, c.dimension, c.element, point);
  if (domain->levels[c.dimension].traits[place.element] & WC_CURVED) {
    (void)wc_ask_host(domain, c.dimension, &place, &point);
    return point;
  }
  vec x[3];
  domain_positions(domain, c.dimension, place.element, x);
  return interpolate(c.dimension, x, place.weights);
}

/* The last halving gains 3/4 of all that is left to gain (Richardson's extrapolation). */
static const double EXTRAPOLATION = 4.0 / 3;

static double length_gained(const wc_domain *domain, carrier curve, vec a, vec b, vec middle,
                            int halvings) {
  const double gained = norm(sub(middle, a)) + norm(sub(middle, b)) - norm(sub(a, b));
  if (halvings == 1)
    return EXTRAPOLATION * gained;
  const vec first = on_true_shape(domain, curve, middle_of(a, middle)),
            second = on_true_shape(domain, curve, middle_of(middle, b));
  return gained + length_gained(domain, curve, a, middle, first, halvings - 1) +
         length_gained(domain, curve, middle, b, second, halvings - 1);
}

/* Quarter k < 3 is at corner k, and quarter 3 is in the middle. */
static triangle quarter_of(const triangle *t, const vec middles[3], int k) {
  triangle part = {.edges = {t->surface, t->surface, t->surface}, .surface = t->surface};
  for (int i = 0; i < 3; i++) {
    part.x[i] = k == 3 ? middles[i] : i == k ? t->x[k] : middles[3 - i - k];
    if (k < 3 && i != k)
      part.edges[i] = t->edges[i];
  }
  return part;
}

/* Negative if the triangle has folded over, as one does that a hole bulges through. */
static double signed_area(const vec x[3], vec up) {
  const vec normal = direction_of(2, x);
  return copysign(norm(normal) / 2, dot(normal, up));
}

/* The mean displacement times the mean vector area, for which Simpson's rule is exact. */
static double swept_volume(const vec from[3], const vec to[3]) {
  const vec halfway[3] = {middle_of(from[0], to[0]), middle_of(from[1], to[1]),
                          middle_of(from[2], to[2])};
  const vec normals =
      add_scaled(add(direction_of(2, from), direction_of(2, to)), 4, direction_of(2, halfway));
  return dot(sub(centroid(2, to), centroid(2, from)), normals) / 12;
}

/* `bulges` receives how far the middle of each edge moves. */
static growth growth_of(const wc_domain *domain, const triangle *t, vec up, int halvings,
                        double bulges[3]) {
  vec straight[3], bent[3];
  const bool is_last = halvings == 1;
  for (int i = 0; i < 3; i++) {
    const vec a = t->x[(i + 1) % 3], b = t->x[(i + 2) % 3];
    straight[i] = middle_of(a, b);
    bent[i] = on_true_shape(domain, t->edges[i], straight[i]);
    bulges[i] = norm(sub(bent[i], straight[i]));
  }
  const double factor = is_last ? EXTRAPOLATION : 1;
  growth sum = {-factor * signed_area(t->x, up), 0};
  for (int k = 0; k < 4; k++) {
    const triangle from = quarter_of(t, straight, k), to = quarter_of(t, bent, k);
    const growth rest =
        is_last ? (growth){0, 0} : growth_of(domain, &to, up, halvings - 1, (double[3]){0});
    sum.area += factor * signed_area(to.x, up) + rest.area;
    sum.volume += factor * swept_volume(from.x, to.x) + rest.volume;
  }
  return sum;
}

static void note_edge(wc_gain *gain, wc_index a, wc_index b, double bulge) {
  if (bulge > gain->bulge)
    *gain = (wc_gain){gain->measure, {a, b}, bulge, 0};
}

static growth bend_triangle(const wc_domain *domain, const wc_face_table *bent_lines,
                            const wc_index *v, const vec *x, wc_index origin, int halvings,
                            wc_gain *gain) {
  triangle t = {.x = {x[0], x[1], x[2]}, .surface = {2, origin}};
  bool bends = is_bent(domain, 2, origin);
  for (int i = 0; i < 3; i++) {
    const wc_index line = wc_face_find(bent_lines, (wc_index[]){v[(i + 1) % 3], v[(i + 2) % 3]}, 2);
    t.edges[i] = line == WC_NONE ? t.surface : (carrier){1, line};
    bends |= line != WC_NONE;
  }
  if (!bends)
    return (growth){0, 0};
  double bulges[3];
  const growth g = growth_of(domain, &t, direction_of(2, x), halvings, bulges);
  for (int i = 0; i < 3; i++)
    note_edge(gain, v[(i + 1) % 3], v[(i + 2) % 3], bulges[i]);
  return g;
}

wc_gain wc_gain_of_bending(const wc_domain *domain, const wc_face_table bent[3], int dimension,
                           const wc_row *row, const vec *x, wc_index origin, int halvings) {
  /* The faces of a positive tetrahedron, with their normals pointing out. */
  static const int faces[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
  wc_gain gain = {0};
  if (dimension == 1) {
    const carrier curve = {1, origin};
    const vec middle = on_true_shape(domain, curve, middle_of(x[0], x[1]));
    note_edge(&gain, row->v[0], row->v[1], norm(sub(middle, middle_of(x[0], x[1]))));
    gain.measure = length_gained(domain, curve, x[0], x[1], middle, halvings);
  } else if (dimension == 2) {
    const growth grown = bend_triangle(domain, bent + 1, row->v, x, origin, halvings, &gain);
    gain.measure = grown.area;
    gain.swept = grown.volume;
  }
  for (int k = 0; dimension == 3 && k < 4; k++) {
    const int *f = faces[k];
    const wc_index v[3] = {row->v[f[0]], row->v[f[1]], row->v[f[2]]};
    const wc_index face = wc_face_find(bent + 2, v, 3);
    if (face == WC_NONE)
      continue;
    const vec corners[3] = {x[f[0]], x[f[1]], x[f[2]]};
    const double volume = bend_triangle(domain, bent + 1, v, corners, face, halvings, &gain).volume;
    gain.measure += volume;
  }
  return gain;
}

static double gain_of_label(const wc_domain *domain, wc_index label, int halvings) {
  const int d = domain->labels.at[label].dimension;
  const wc_level *level = domain->levels + d;
  double gain = 0;
  for (wc_index e = 0; e < level->given; e++) {
    if (label_of(level, e) != label || (fills_space(domain, d) && !(level->traits[e] & WC_ANY_CUT)))
      continue;
    const wc_row row = domain_row(domain, d, e);
    vec x[4];
    for (int i = 0; i <= d; i++)
      x[i] = vec_at(domain->input.points, row.v[i]);
    gain += wc_gain_of_bending(domain, domain->bent, d, &row, x, e, halvings).measure;
  }
  return gain;
}

/* Threads that ask at once compute the same number. */
double wc_true_measure(const wc_domain *domain, wc_index label) {
  wc_label *of = domain->labels.at + label;
  if (!isnan(of->true_measure))
    return of->true_measure;
  const bool has_cad = domain->levels[1].bulges || domain->levels[2].bulges;
  double measure = of->measure, last = INFINITY;
  for (int halvings = 1; has_cad && halvings <= WC_MOST_HALVINGS &&
                         fabs(measure - last) > WC_TRUE_MEASURE_ERROR * measure;
       halvings++) {
    last = measure;
    measure = of->measure + gain_of_label(domain, label, halvings);
  }
  of->true_measure = measure;
  return measure;
}

bool wc_index_bent(const wc_domain *domain, const wc_complex *mesh, wc_face_table bent[3]) {
  for (int d = 1; d < 3; d++) {
    const wc_index listed = mesh ? (wc_index)mesh->rows[d].count : domain->levels[d].count;
    const wc_index count = d < domain->dimension ? listed : 0;
    if (!wc_face_table_create(bent + d, count))
      return false;
    for (wc_index e = 0; e < count; e++) {
      const wc_index origin = mesh ? mesh->origins[d].at[e] : e;
      if (origin != WC_NONE && is_bent(domain, d, origin))
        wc_face_add(bent + d, mesh ? mesh->rows[d].at[e].v : domain_corners(domain, d, e), d + 1,
                    origin);
    }
  }
  return true;
}
