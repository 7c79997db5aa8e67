#include "result/codes.h"

#include "features/locate.h"
#include "result/output.h"

bool wc_codes_create(wc_codes *codes, const wc_domain *domain) {
  *codes = (wc_codes){domain, WC_NEW(uint8_t, domain->input.point_count), {NULL}};
  if (!codes->dimension_of)
    return false;
  memset(codes->dimension_of, domain->dimension, domain->input.point_count);
  for (int d = domain->dimension - 1; d >= 0; d--)
    for (ptrdiff_t i = 0; i < (d + 1) * (ptrdiff_t)domain->levels[d].count; i++)
      codes->dimension_of[domain->levels[d].corners[i]] = (uint8_t)d;
  return true;
}

void wc_codes_free(wc_codes *codes) {
  free(codes->dimension_of);
  for (int d = 0; d < 4; d++)
    free(codes->inner_point[d]);
}

/* The corner of the greatest weight among those of at least dimension `least`, or WC_NONE. */
static wc_index heaviest_corner(const wc_codes *codes, int dimension, wc_index element,
                                const double *weights, int least) {
  const wc_index *corners = domain_corners(codes->domain, dimension, element);
  int best = -1;
  for (int i = 0; i <= dimension; i++)
    if (codes->dimension_of[corners[i]] >= least && (best < 0 || weights[i] > weights[best]))
      best = i;
  return best < 0 ? WC_NONE : corners[best];
}

/* Breadth first, from the elements that have an inner point for a corner. */
static wc_index *spread_inner_points(const wc_codes *codes, int dimension) {
  const wc_level *level = codes->domain->levels + dimension;
  wc_index *inner = WC_NEW(wc_index, level->count), *queue = WC_NEW(wc_index, level->count);
  if (!inner || !queue) {
    free(inner);
    free(queue);
    return NULL;
  }
  const double equal[4] = {0};
  wc_index end = 0;
  for (wc_index e = 0; e < level->count; e++) {
    inner[e] = heaviest_corner(codes, dimension, e, equal, dimension);
    if (inner[e] != WC_NONE && takes_part(level, e))
      queue[end++] = e;
  }
  for (wc_index next = 0; next < end; next++)
    for (int i = 0; i <= dimension; i++) {
      const wc_index other = neighbour_in_feature(codes->domain, dimension, queue[next], i);
      if (other != WC_NONE && inner[other] == WC_NONE) {
        inner[other] = inner[queue[next]];
        queue[end++] = other;
      }
    }
  free(queue);
  return inner;
}

wc_index wc_code_source(wc_codes *codes, int dimension, wc_index element, const double *weights) {
  wc_index source = heaviest_corner(codes, dimension, element, weights, dimension);
  if (source != WC_NONE)
    return source;
  if (!codes->inner_point[dimension] &&
      !(codes->inner_point[dimension] = spread_inner_points(codes, dimension)))
    return WC_NONE;
  source = codes->inner_point[dimension][element];
  for (int least = dimension - 1; source == WC_NONE; least--)
    source = heaviest_corner(codes, dimension, element, weights, least);
  return source;
}

/* The feature of least dimension that a point of the result lies on, by an input element of it. */
typedef struct carrier {
  int dimension;
  wc_index element;
} carrier;

static carrier *find_carriers(const wc_job *job, const wc_index *index_of, ptrdiff_t count) {
  const wc_complex *mesh = &job->mesh;
  carrier *carriers = WC_NEW(carrier, count);
  for (ptrdiff_t p = 0; carriers && p < count; p++)
    carriers[p] = (carrier){mesh->dimension, WC_NONE};
  for (int d = mesh->dimension - 1; carriers && d > 0; d--)
    for (ptrdiff_t e = 0; e < mesh->rows[d].count; e++) {
      const wc_index origin = mesh->origins[d].at[e];
      if (origin != WC_NONE && takes_part(job->domain->levels + d, origin))
        for (int i = 0; i <= d; i++)
          carriers[index_of[mesh->rows[d].at[e].v[i]]] = (carrier){d, origin};
    }
  return carriers;
}

static wc_index source_of_moved(const wc_output *out, wc_codes *codes, ptrdiff_t i, carrier on) {
  const wc_index point = out->moved_points.at[i], itself = out->point_source.at[point];
  if (itself != WC_NONE && codes->dimension_of[itself] <= on.dimension)
    return itself;
  if (on.element == WC_NONE)
    return wc_code_source(codes, on.dimension, out->moved_cells.at[i],
                          out->moved_weights.at + 4 * i);
  const wc_place place =
      wc_locate(codes->domain, on.dimension, on.element, vec_at(out->points.at, point));
  return wc_code_source(codes, on.dimension, place.element, place.weights);
}

bool wc_write_code_sources(wc_output *out, const wc_job *job, const wc_index *index_of) {
  const ptrdiff_t count = out->moved_points.count;
  if (count == 0)
    return true;
  wc_codes codes;
  carrier *carriers = find_carriers(job, index_of, out->point_source.count);
  bool written =
      wc_codes_create(&codes, &out->domain) && carriers && WC_RESIZE(out->moved_codes, count);
  for (ptrdiff_t i = 0; written && i < count; i++) {
    out->moved_codes.at[i] = source_of_moved(out, &codes, i, carriers[out->moved_points.at[i]]);
    written = out->moved_codes.at[i] != WC_NONE;
  }
  free(carriers);
  wc_codes_free(&codes);
  return written;
}
