/* The loss on triangles, in the plane or in space, where h/R is the cosine of the angle. Every
 * term is differentiated by the squared lengths L_i of the sides, side i being opposite corner i.
 */
#include "kernels/wide_cells.h"

INLINE evaluation evaluate_triangles(const wc_loss *loss, const wide_cells *cells, wanted what,
                                     bool is_power) {
  evaluation out = {.face_q = splat(1)};
  wvec side[3];
  wide L[3], inverse_length[3], inner[3], q[3];
  UNROLL for (int i = 0; i < 3; i++) {
    side[i] = wsub(cells->x[(i + 2) % 3], cells->x[(i + 1) % 3]);
    L[i] = wdot(side[i], side[i]);
    inverse_length[i] = wide_sqrt(L[i]);
  }
  const wide sum_L = L[0] + L[1] + L[2];
  const wvec n = wcross(side[1], side[2]);
  const vec up = loss->normal;
  const wide twice_area =
      loss->planar ? up.x * n.x + up.y * n.y + up.z * n.z : wide_sqrt(wdot(n, n));
  out.valid = twice_area > WC_FLAT_CELL * sum_L + WC_LEAST_AREA;

  /* One division gives all four reciprocals. */
  const wide l01 = inverse_length[0] * inverse_length[1], l2a = inverse_length[2] * twice_area;
  const wide all = 1 / (l01 * l2a), l0 = inverse_length[0];
  const wide inverse_area = all * l01 * inverse_length[2];
  inverse_length[0] = all * l2a * inverse_length[1];
  inverse_length[1] = all * l2a * l0;
  inverse_length[2] = all * l01 * twice_area;

  UNROLL for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    inner[i] = -wdot(side[j], side[k]);
    q[i] = inner[i] * (inverse_length[j] * inverse_length[k]);
  }
  out.q = wide_min(wide_min(q[0], q[1]), q[2]);
  out.cosine = wide_max(wide_max(q[0], q[1]), q[2]);
  if (what == GRADE)
    return out;

  const double regular = 0.28867513459481287; /* 1 / (2 sqrt 3) */
  const wide distortion = regular * sum_L * inverse_area;
  const term shape = shape_term(loss, is_power, 2, cells, distortion);
  const bool has_slivers = !is_power && any(1 - out.cosine < cells->floor);
  out.shape = shape.value;

  /* These hold twice the derivatives by L_i, as dL_i = 2 side_i . d side_i. */
  wide d_energy[3], d_distortion[3];
  UNROLL for (int i = 0; i < 3; i++) {
    d_distortion[i] = (2 * regular - distortion * inner[i] * inverse_area) * inverse_area;
    d_energy[i] = shape.slope * d_distortion[i];
  }
  UNROLL for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    term t = centering_term(loss, is_power, cells->weight, q[i]);
    if (has_slivers) {
      term s = sliver_term(loss, cells, q[i]);
      t = (term){t.value + s.value, t.slope - s.slope, t.curvature + s.curvature};
    }
    out.pressure += t.value;
    wide d_q[3];
    d_q[i] = -(inverse_length[j] * inverse_length[k]);
    d_q[j] = -d_q[i] - q[i] * inverse_length[j] * inverse_length[j];
    d_q[k] = -d_q[i] - q[i] * inverse_length[k] * inverse_length[k];
    if (what == MODEL)
      add_to_model(&out, t, wcombine(d_q[1], side[1], -d_q[2], side[2]));
    UNROLL for (int m = 0; m < 3; m++) d_energy[m] += t.slope * d_q[m];
  }

  if (what == MODEL) {
    add_to_model(&out, shape, wcombine(d_distortion[1], side[1], -d_distortion[2], side[2]));
    damp_model(&out, shape, L[0] * inverse_area * inverse_area);
  }
  if (what != GRADIENT)
    return out;
  UNROLL for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    out.gradient[i] = wsub(wscale(d_energy[j], side[j]), wscale(d_energy[k], side[k]));
    out.stiffness[i] = cells->weight * L[i] * (inverse_area * inverse_area);
  }
  return out;
}

DEFINE_CELL_KERNELS(wc_triangles, evaluate_triangles, 3);
