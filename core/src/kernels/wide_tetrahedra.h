/* The loss on tetrahedra. In the terms of wide_simplex.h, w_i = 1 / (|g_i| R) is the height of
 * corner i over R, and q_i = l_i w_i. Then
 *
 *   dq_i/dx_k = (w_i g_i.g_k - q_i l_k / R^2) (x_k - c) + (q_i g_i.g_k / |g_i|^2 - w_i l_k) g_i. */
#ifndef WC_KERNELS_WIDE_TETRAHEDRA_H
#define WC_KERNELS_WIDE_TETRAHEDRA_H

#include "kernels/wide_simplex.h"
#include "kernels/wide_terms.h"

INLINE wide relative_height(const tetrahedra *t, int i) {
  return t->inverse_g[i] * t->inverse_R;
}

INLINE wvec centering_gradient(const tetrahedra *t, int i, int k) {
  const wide gg = wdot(t->g[i], t->g[k]);
  return wcombine(
      relative_height(t, i) * gg - t->q[i] * t->l[k] * t->inverse_R * t->inverse_R,
      wsub(t->e[k], t->c),
      t->q[i] * gg * t->inverse_g[i] * t->inverse_g[i] - relative_height(t, i) * t->l[k], t->g[i]);
}

/* Sets gradient[k] = sum_i slope_i dq_i/dx_k, summing over i first. */
INLINE void set_centering_gradients(const tetrahedra *t, const wide slope[4], wvec gradient[4]) {
  wvec u = {0}, m[3] = {0}; /* sum slope_i w_i g_i, and sum slope_i q_i g_i g_i^T / |g_i|^2 */
  wide s = {0};
  UNROLL for (int i = 0; i < 4; i++) {
    const wvec g = t->g[i], a = wscale(slope[i] * t->q[i] * t->inverse_g[i] * t->inverse_g[i], g);
    u = wadd(u, wscale(slope[i] * relative_height(t, i), g));
    s += slope[i] * t->q[i];
    m[0] = wadd(m[0], wscale(g.x, a));
    m[1].y += g.y * a.y;
    m[1].z += g.y * a.z;
    m[2].z += g.z * a.z;
  }
  m[1].x = m[0].y;
  m[2].x = m[0].z;
  m[2].y = m[1].z;
  s *= t->inverse_R * t->inverse_R;
  UNROLL for (int k = 1; k < 4; k++) {
    const wvec g = t->g[k];
    gradient[k] = wadd(wcombine(wdot(u, g) - t->l[k] * s, wsub(t->e[k], t->c), -t->l[k], u),
                       (wvec){wdot(m[0], g), wdot(m[1], g), wdot(m[2], g)});
  }
}

INLINE wvec distortion_gradient(const tetrahedra *t, wide distortion, wide by_length, int k) {
  return wcombine(by_length, wsub(wscale(splat(4), t->e[k]), t->e_sum), -distortion, t->g[k]);
}

INLINE void add_gradient(evaluation *out, wanted what, term t, int k, wvec j) {
  if (what == MODEL && k == 0)
    add_to_model(out, t, j);
  if (what == GRADIENT && k > 0)
    out->gradient[k] = wadd(out->gradient[k], wscale(t.slope, j));
}

INLINE void add_dihedral_terms(const wc_loss *loss, const wide_cells *cells, const tetrahedra *t,
                               const wide cosine[6], wanted what, evaluation *out) {
  UNROLL for (int edge = 0; edge < 6; edge++) {
    if (!any(1 - cosine[edge] < cells->floor))
      continue;
    const int i = TET_EDGES[edge][0], j = TET_EDGES[edge][1];
    const wvec ni = wscale(t->inverse_g[i], t->g[i]), nj = wscale(t->inverse_g[j], t->g[j]);
    term s = sliver_term(loss, cells, cosine[edge]);
    s.slope = -s.slope;
    out->pressure += s.value;
    UNROLL for (int k = 0; k < 4; k++) {
      wide gi = wdot(t->g[k], ni), gj = wdot(t->g[k], nj);
      add_gradient(out, what, s, k,
                   wcombine(gj + cosine[edge] * gi, ni, gi + cosine[edge] * gj, nj));
    }
  }
}

INLINE wide_mask is_marked(const wide_cells *cells, int a, int b) {
  return -(wide_mask)(cells->packed[a] & cells->packed[b] & WC_ACUTE_MARK);
}

INLINE bool has_face_terms(const wc_loss *loss, const wide_cells *cells, wanted what) {
  if (!(loss->face_weight > 0) || !loss->only_marked)
    return loss->face_weight > 0;
  wide_mask marked = {0};
  UNROLL for (int edge = 0; edge < 6; edge++) marked |=
      is_marked(cells, TET_EDGES[edge][0], TET_EDGES[edge][1]);
  return what != GRADE && any(marked);
}

INLINE void add_face_terms(const wc_loss *loss, const wide_cells *cells, const tetrahedra *t,
                           wanted what, evaluation *out) {
  wvec direction[4][4];
  wide inverse_length[4][4];
  UNROLL for (int edge = 0; edge < 6; edge++) {
    const int a = TET_EDGES[edge][0], b = TET_EDGES[edge][1];
    const wvec d = wsub(t->e[b], t->e[a]);
    inverse_length[a][b] = inverse_length[b][a] = 1 / wide_sqrt(wdot(d, d));
    direction[a][b] = wscale(inverse_length[a][b], d);
    direction[b][a] = wscale(-inverse_length[a][b], d);
  }
  UNROLL for (int angle = 0; angle < 12; angle++) {
    const int *edge = TET_EDGES[angle / 2], a = edge[2 + angle % 2], b = edge[0], c = edge[1];
    const wvec u = direction[a][b], v = direction[a][c];
    const wide cosine = wdot(u, v);
    const wide_mask counts = loss->only_marked ? is_marked(cells, b, c) : ~(wide_mask){0};
    out->face_q = wide_min(out->face_q, cosine);
    if (what == GRADE || !any(counts & (cosine < (real)loss->face_margin)))
      continue;
    const term f = hinge(choose(counts, (real)loss->face_weight * cells->weight, splat(0)),
                         splat(loss->face_margin), cosine);
    const wvec at_b = wscale(inverse_length[a][b], wsub(v, wscale(cosine, u)));
    const wvec at_c = wscale(inverse_length[a][c], wsub(u, wscale(cosine, v)));
    out->pressure += f.value;
    add_gradient(out, what, f, b, at_b);
    add_gradient(out, what, f, c, at_c);
    add_gradient(out, what, f, a, wscale(splat(-1), wadd(at_b, at_c)));
  }
}

INLINE evaluation evaluate_tetrahedra(const wc_loss *loss, const wide_cells *cells, wanted what,
                                      bool is_power) {
  evaluation out = {.face_q = splat(1), .cosine = splat(-1)};
  const tetrahedra t = solve_tetrahedra(cells->x);
  const wide root_L = wide_sqrt(t.sum_L);
#ifdef WC_SINGLE
  const wide doubt = (real)WC_SINGLE_FLAT_CELL * t.sum_L * root_L;
  out.valid = t.det > doubt;
  out.is_doubtful = (wide_abs(t.det) <= doubt) |
                    ~((root_L > (real)(1 / WC_SINGLE_RANGE)) & (root_L < (real)WC_SINGLE_RANGE));
#else
  out.valid = t.det > WC_FLAT_CELL * t.sum_L * root_L + WC_LEAST_VOLUME;
#endif
  out.q = wide_min(wide_min(t.q[0], t.q[1]), wide_min(t.q[2], t.q[3]));

  const real regular = (real)0.048112522432468816; /* 1 / (12 sqrt 3) */
  const wide by_length = 3 * regular * root_L * t.inverse_det;
  const wide distortion = by_length * t.sum_L * (real)(1.0 / 3);
  const term shape = shape_term(loss, is_power, 3, cells, distortion);
  out.shape = shape.value;

  wide slope[4];
  UNROLL for (int i = 0; i < 4; i++) {
    const term corner = centering_term(loss, is_power, cells->weight, t.q[i]);
    out.pressure += corner.value;
    slope[i] = corner.slope;
    if (what == MODEL)
      add_to_model(&out, corner, centering_gradient(&t, i, 0));
  }
  if (what == GRADIENT)
    set_centering_gradients(&t, slope, out.gradient);
  UNROLL for (int k = 0; k < 4; k++)
      add_gradient(&out, what, shape, k, distortion_gradient(&t, distortion, by_length, k));
  if (what == MODEL)
    damp_model(&out, shape, wdot(t.g[0], t.g[0]));

  /* A cell this round has no dihedral angle under the floor. */
  if (what == GRADE || (!is_power && any(distortion > (real)WC_ROUND_DISTORTION))) {
    wide cosine[6];
    UNROLL for (int edge = 0; edge < 6; edge++) {
      cosine[edge] = dihedral_cosine(&t, TET_EDGES[edge][0], TET_EDGES[edge][1]);
      out.cosine = wide_max(out.cosine, cosine[edge]);
    }
    if (what != GRADE && any(1 - out.cosine < cells->floor))
      add_dihedral_terms(loss, cells, &t, cosine, what, &out);
  }
  if (!is_power && has_face_terms(loss, cells, what))
    add_face_terms(loss, cells, &t, what, &out);

  if (what == GRADIENT) {
    /* Translation changes nothing. */
    out.gradient[0] =
        wscale(splat(-1), wadd(wadd(out.gradient[1], out.gradient[2]), out.gradient[3]));
    UNROLL for (int k = 0; k < 4; k++) out.stiffness[k] = cells->weight * wdot(t.g[k], t.g[k]);
  }
  return out;
}

#endif
