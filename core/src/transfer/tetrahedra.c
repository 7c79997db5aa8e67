/* A polyhedron is kept as a graph in which each vertex has three edges, in the same turning order.
 * Cutting by a plane keeps it so, and needs no case for a vertex that lies in the plane. */
#include "transfer/tetrahedra.h"

#include "geometry/vec.h"

#include <stdint.h>

/* A cut adds at most 1.5 vertices for each, and at most doubles those that remain. */
enum { MOST_VERTICES = 4 + 6 + 12 + 24 + 48 };

typedef struct polyhedron {
  int made, count;
  double at[MOST_VERTICES][4];
  uint8_t next[MOST_VERTICES][3], remaining[MOST_VERTICES];
  uint8_t on_faces[MOST_VERTICES]; /* a bit for each of the first four */
} polyhedron;

/* Having come to a vertex from another, the edge that goes on round the same face. */
static int edge_after(const polyhedron *p, int from, int vertex) {
  return (p->next[vertex][0] == from) + 2 * (p->next[vertex][1] == from);
}

/* Keeps the part where one coordinate is not negative. */
static void cut(polyhedron *p, int axis) {
  const int first_new = p->made;
  int kept = 0;
  for (int i = 0; i < p->count; i++) {
    const int v = p->remaining[kept] = p->remaining[i];
    kept += p->at[v][axis] >= 0;
  }
  if (kept == p->count)
    return;
  p->count = kept;
  for (int i = 0; i < kept; i++)
    for (int e = 0, v = p->remaining[i]; e < 3; e++) {
      const double *in = p->at[v], *out = p->at[p->next[v][e]];
      if (out[axis] >= 0)
        continue;
      const int made = p->made++;
      const double t = in[axis] / (in[axis] - out[axis]);
      for (int k = 0; k < 4; k++)
        p->at[made][k] = in[k] + t * (out[k] - in[k]);
      p->on_faces[made] = p->on_faces[v] & p->on_faces[p->next[v][e]];
      p->next[made][0] = (uint8_t)v;
      p->remaining[p->count++] = p->next[v][e] = (uint8_t)made;
    }
  /* Each new vertex is joined to the one at which its face leaves the plane again. */
  for (int start = first_new; start < p->made; start++) {
    int from = start, v = p->next[start][0];
    while (v < first_new) {
      const int after = p->next[v][edge_after(p, from, v)];
      from = v;
      v = after;
    }
    p->next[start][2] = (uint8_t)v;
    p->next[v][1] = (uint8_t)start;
  }
}

/* Six times the volume in the first three coordinates, as cones from one vertex over the faces. */
static double content(const polyhedron *p) {
  uint8_t walked[MOST_VERTICES] = {0};
  const vec apex = vec_at(p->at[p->remaining[0]], 0);
  double sum = 0;
  for (int i = 0; i < p->count; i++)
    for (int e = 0, start = p->remaining[i]; e < 3; e++) {
      if (walked[start] >> e & 1)
        continue;
      const vec origin = vec_at(p->at[start], 0);
      vec area = {0, 0, 0}, last = area;
      for (int from = start, v = p->next[start][e]; v != start;) {
        const int edge = edge_after(p, from, v);
        const vec arm = sub(vec_at(p->at[v], 0), origin);
        area = add(area, cross(last, arm));
        last = arm;
        walked[v] |= (uint8_t)(1 << edge);
        from = v;
        v = p->next[v][edge];
      }
      sum += dot(area, sub(origin, apex));
    }
  return fabs(sum);
}

double wc_covered_share(double corners[4][4], unsigned *reached) {
  static const uint8_t edges[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
  polyhedron p;
  p.made = p.count = 4;
  for (int v = 0; v < 4; v++) {
    p.remaining[v] = (uint8_t)v;
    p.on_faces[v] = (uint8_t)(15 ^ 1 << v);
    for (int k = 0; k < 4; k++)
      p.at[v][k] = corners[v][k];
    for (int e = 0; e < 3; e++)
      p.next[v][e] = edges[v][e];
  }
  for (int axis = 0; axis < 4 && p.count > 0; axis++)
    cut(&p, axis);
  *reached = 0;
  for (int i = 0; i < p.count; i++)
    *reached |= p.on_faces[p.remaining[i]];
  return p.count > 0 ? content(&p) : 0;
}
