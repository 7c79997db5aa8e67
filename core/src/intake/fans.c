/* A fan is the triangles of one feature around a vertex, from one cut to the next or full circle.
 */
#include "geometry/barycentric.h"
#include "search/job.h"
#include "tolerances.h"

static int position_in(const wc_domain *domain, wc_index triangle, wc_index point) {
  const wc_index *corner = domain_corners(domain, 2, triangle);
  return corner[0] == point ? 0 : corner[1] == point ? 1 : 2;
}

static double angle_at(const wc_domain *domain, wc_index triangle, int i) {
  vec x[3];
  domain_positions(domain, 2, triangle, x);
  return angle_between(sub(x[(i + 1) % 3], x[i]), sub(x[(i + 2) % 3], x[i]));
}

typedef struct fan {
  bool is_closed;
  double opening; /* if asked for */
} fan;

/* Goes both ways round from corner i of a triangle. `seen` has a bit for each corner. */
static fan walk_fan(const wc_domain *domain, wc_index start, int i, bool measures, uint8_t *seen) {
  const wc_index point = domain_corners(domain, 2, start)[i];
  fan result = {false, measures ? angle_at(domain, start, i) : 0};
  seen[start] |= 1 << i;
  for (int way = 1; way <= 2 && !result.is_closed; way++) {
    wc_index triangle = start;
    for (int exit = (i + way) % 3; neighbour_in_feature(domain, 2, triangle, exit) != WC_NONE;) {
      const wc_index side = domain->levels[2].ring[3 * triangle + exit];
      triangle = side / 3;
      const int at = position_in(domain, triangle, point);
      if ((result.is_closed = seen[triangle] >> at & 1))
        break;
      seen[triangle] |= 1 << at;
      result.opening += measures ? angle_at(domain, triangle, at) : 0;
      exit = 3 - at - side % 3;
    }
  }
  return result;
}

bool wc_inspect_fans(wc_job *job) {
  const wc_domain *domain = job->domain;
  const wc_level *level = domain->levels + 2;
  uint8_t *seen = WC_NEW_ZEROED(uint8_t, level->count);
  uint8_t *has_fan = WC_NEW_ZEROED(uint8_t, domain->input.point_count);
  const bool ready = seen && has_fan;
  for (wc_index t = 0; ready && t < level->count; t++) {
    /* In the plane no fans touch, and a wedge has a cut. */
    if (!takes_part(level, t) || (domain->is_planar && !(level->traits[t] & WC_ANY_CUT)))
      continue;
    for (int i = 0; i < 3; i++) {
      const wc_index point = domain_corners(domain, 2, t)[i];
      wc_vertex *vertex = job->mesh.vertices.at + point;
      const bool may_be_tip = domain->dimension == 2 && vertex->flags & WC_FIXED;
      if (seen[t] >> i & 1)
        continue;
      const fan f = walk_fan(domain, t, i, may_be_tip, seen);
      if (may_be_tip && WC_TIP_SHARE * sin(lesser(f.opening, WC_PI) / 2) < wc_wanted_target(job))
        vertex->flags |= WC_TIP;
      if (f.is_closed && (has_fan[point] || vertex->dimension < 2)) {
        vertex->dimension = 0;
        vertex->flags = (vertex->flags | WC_FIXED) & ~WC_BENT;
      }
      has_fan[point] = true;
    }
  }
  free(seen);
  free(has_fan);
  return ready;
}
