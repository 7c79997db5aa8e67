/* A wedge is where two surfaces meet at a sharp angle, with tetrahedra between them. */
#include "geometry/barycentric.h"
#include "search/job.h"
#include "tolerances.h"

/* The angle of a cell at its edge between the faces opposite corners i and j. */
static double dihedral_angle(const wc_domain *domain, wc_index cell, int i, int j) {
  vec x[4];
  domain_positions(domain, 3, cell, x);
  const int a = i != 0 && j != 0 ? 0 : i != 1 && j != 1 ? 1 : 2, b = 6 - i - j - a;
  const vec edge = sub(x[b], x[a]);
  return angle_between(cross(edge, sub(x[i], x[a])), cross(edge, sub(x[j], x[a])));
}

static int position_in(const wc_domain *domain, wc_index cell, wc_index point) {
  const wc_index *corner = domain_corners(domain, 3, cell);
  return corner[0] == point ? 0 : corner[1] == point ? 1 : corner[2] == point ? 2 : 3;
}

/* The angle from the cut face opposite corner `entry` to the next, round the edge that it has in
 * common with the face opposite `exit`. It stops adding once that is no wedge. */
static double opening_at(const wc_domain *domain, wc_index cell, int entry, int exit) {
  double opening = dihedral_angle(domain, cell, entry, exit);
  for (int steps = 0; opening < WC_WEDGE_ANGLE * WC_DEGREE && steps < WC_CROWDED &&
                      neighbour_in_feature(domain, 3, cell, exit) != WC_NONE;
       steps++) {
    const wc_index side = domain->levels[3].ring[4 * cell + exit];
    exit = position_in(domain, side / 4, domain_corners(domain, 3, cell)[entry]);
    cell = side / 4;
    entry = side % 4;
    opening += dihedral_angle(domain, cell, entry, exit);
  }
  return opening;
}

/* How thin the domain is at a vertex, as the angle that a cell across it has, and how much that
 * grows with each row of cells away from the wedge's edge. */
typedef struct thinness {
  float angle, growth;
} thinness;

static bool find_edges(wc_job *job, thinness *thin) {
  const wc_domain *domain = job->domain;
  const wc_level *level = domain->levels + 3;
  wc_vertex *vertices = job->mesh.vertices.at;
  bool any = false;
  for (wc_index cell = 0; cell < level->count; cell++)
    for (int k = 0; level->traits[cell] & WC_ANY_CUT && k < 16; k++) {
      const int entry = k / 4, exit = k % 4;
      if (entry == exit || !(level->traits[cell] & WC_CUT << entry))
        continue;
      wc_index ends[2];
      for (int i = 0, count = 0; i < 4; i++)
        if (i != entry && i != exit)
          ends[count++] = domain_corners(domain, 3, cell)[i];
      if (vertices[ends[0]].dimension > 1 || vertices[ends[1]].dimension > 1)
        continue;
      const float opening = (float)opening_at(domain, cell, entry, exit);
      for (int i = 0; i < 2 && opening < WC_WEDGE_ANGLE * WC_DEGREE; i++) {
        if (opening < thin[ends[i]].angle)
          thin[ends[i]] = (thinness){opening, opening};
        vertices[ends[i]].flags |= WC_TIP;
        any = true;
      }
    }
  return any;
}

/* Goes one row further along the surfaces. Returns whether there was one. */
static bool spread(const wc_job *job, thinness *thin) {
  const wc_level *level = job->domain->levels + 2;
  bool any = false;
  for (ptrdiff_t k = 0; k < 6 * (ptrdiff_t)level->count; k++) {
    const wc_index *corner = domain_corners(job->domain, 2, (wc_index)(k / 6));
    const thinness from = thin[corner[k % 3]];
    thinness *to = thin + corner[(k + 1 + k % 6 / 3) % 3];
    const float angle = from.angle + from.growth;
    if (angle < to->angle && angle < WC_WEDGE_ANGLE * WC_DEGREE) {
      *to = (thinness){angle, from.growth};
      any = true;
    }
  }
  return any;
}

bool wc_mark_wedges(wc_job *job) {
  wc_complex *mesh = &job->mesh;
  thinness *thin = WC_NEW(thinness, mesh->vertices.count);
  if (!thin)
    return false;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    thin[v] = (thinness){INFINITY, 0};
  bool spreads = find_edges(job, thin);
  for (int row = 0; spreads && row < WC_WEDGE_ROWS; row++)
    spreads = spread(job, thin);
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    if (isinf(thin[v].angle))
      continue;
    wc_site *site = mesh->sites.at + v;
    mesh->vertices.at[v].flags |= WC_IN_WEDGE;
    set_site_floor(site, lesser(site_floor(site), 1 - cos((double)thin[v].angle)));
  }
  free(thin);
  return true;
}
