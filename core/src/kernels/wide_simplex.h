/* The circumsphere of tetrahedra. With g_i the gradient of barycentric coordinate i,
 *
 *   c = x_0 + sum_i g_i |x_i - x_0|^2 / 2,    q_i = h_i / R = l_i / (|g_i| R),
 *
 * where l_i are the barycentric coordinates of the circumcenter c. */
#ifndef WC_KERNELS_WIDE_SIMPLEX_H
#define WC_KERNELS_WIDE_SIMPLEX_H

#include "kernels/wide.h"

/* For each edge, its ends and then the other two corners. */
static const int TET_EDGES[6][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2},
                                    {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}};

typedef struct tetrahedra {
  wvec e[4]; /* x_i - x_0 */
  wide det;  /* six times the signed volume */
  wide inverse_det;
  wide sum_L; /* of the squared edge lengths */
  wvec e_sum;
  wvec g[4], c; /* c is relative to x_0 */
  wide inverse_g[4], inverse_R, l[4], q[4];
} tetrahedra;

INLINE tetrahedra solve_tetrahedra(const wvec x[4]) {
  tetrahedra t;
  wide L[4];
  t.e[0] = (wvec){splat(0), splat(0), splat(0)};
  UNROLL for (int i = 1; i < 4; i++) {
    t.e[i] = wsub(x[i], x[0]);
    L[i] = wdot(t.e[i], t.e[i]);
  }
  t.e_sum = wadd(wadd(t.e[1], t.e[2]), t.e[3]);
  t.sum_L = 4 * (L[1] + L[2] + L[3]) - wdot(t.e_sum, t.e_sum);

  /* Face normals are det * g_i. Their roots need not wait for the division by det. */
  wvec n[4];
  UNROLL for (int i = 1; i < 4; i++) n[i] = wcross(t.e[i % 3 + 1], t.e[(i + 1) % 3 + 1]);
  n[0] = wscale(splat(-1), wadd(wadd(n[1], n[2]), n[3]));
  t.det = wdot(t.e[1], n[1]);
  wvec c = wadd(wcombine(L[1], n[1], L[2], n[2]), wscale(L[3], n[3]));
  wide size = wide_abs(t.det), length[4];
  UNROLL for (int i = 0; i < 4; i++) length[i] = wide_sqrt(wdot(n[i], n[i]));
  wide c_length = wide_sqrt(wdot(c, c));

  /* One division gives two reciprocals. */
  wide pair = 1 / (t.det * c_length);
  t.inverse_det = pair * c_length;
  t.inverse_R = 2 * size * t.det * pair;
  UNROLL for (int i = 0; i < 4; i += 2) {
    pair = size / (length[i] * length[i + 1]);
    t.inverse_g[i] = pair * length[i + 1];
    t.inverse_g[i + 1] = pair * length[i];
  }
  t.c = wscale(0.5F * t.inverse_det, c);
  UNROLL for (int i = 0; i < 4; i++) t.g[i] = wscale(t.inverse_det, n[i]);
  UNROLL for (int i = 1; i < 4; i++) t.l[i] = wdot(t.g[i], t.c);
  t.l[0] = 1 - (t.l[1] + t.l[2] + t.l[3]);
  UNROLL for (int i = 0; i < 4; i++) t.q[i] = t.l[i] * (t.inverse_g[i] * t.inverse_R);
  return t;
}

/* Of the angle between the faces opposite corners i and j. */
INLINE wide dihedral_cosine(const tetrahedra *t, int i, int j) {
  return -wdot(t->g[i], t->g[j]) * (t->inverse_g[i] * t->inverse_g[j]);
}

#endif
