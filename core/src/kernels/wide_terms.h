/* The terms of the loss, which triangles and tetrahedra share. */
#ifndef WC_KERNELS_WIDE_TERMS_H
#define WC_KERNELS_WIDE_TERMS_H

#include "kernels/wide.h"
#include "tolerances.h"

#ifndef WC_SINGLE
#include "kernels/wide_functions.h"
#endif

typedef struct wide_cells {
  wvec x[4];
  wide weight, floor;
  wide_bits packed[4];
} wide_cells;

/* A term of the loss as a function of one quantity: value, slope and Gauss-Newton curvature. */
typedef struct term {
  wide value, slope, curvature;
} term;

/* weight * max(0, limit - a)^2 */
INLINE term hinge(wide weight, wide limit, wide a) {
  wide u = positive_part(limit - a);
  return (term){weight * u * u, -2 * weight * u, choose(u > 0, 2 * weight, splat(0))};
}

INLINE term centering_term(const wc_loss *loss, bool is_power, wide weight, wide q) {
#ifdef WC_SINGLE
  (void)is_power;
#else
  if (is_power) {
    wide u = 2 * q - 1, size = wide_abs(u), lower = wide_power(size, loss->power - 1);
    return (term){lower * size, 2 * loss->power * choose(u < 0, -lower, lower), splat(0)};
  }
#endif
  return hinge(weight, splat(loss->margin), q);
}

/* As a function of the cosine of the angle. */
INLINE term sliver_term(const wc_loss *loss, const wide_cells *cells, wide cosine) {
  wide floor = wide_max(cells->floor, splat(WC_LEAST_FLOOR));
  const double sharp = loss->sharp_versine > WC_LEAST_FLOOR ? loss->sharp_versine : WC_LEAST_FLOOR;
  const term a = hinge((real)loss->sliver_weight * cells->weight / (floor * floor),
                       -(1 - cells->floor), -cosine);
  const term b = hinge((real)(WC_SHARP_WEIGHT / (sharp * sharp)) * cells->weight,
                       wide_min(splat(loss->sharp_versine), cells->floor) - 1, -cosine);
  return (term){a.value + b.value, a.slope + b.slope, a.curvature + b.curvature};
}

/* As a function of the distortion, which is the inverse mean ratio to the power dimension / 2. */
INLINE term shape_term(const wc_loss *loss, bool is_power, int dimension, const wide_cells *cells,
                       wide distortion) {
#ifdef WC_SINGLE
  (void)is_power, (void)dimension;
#else
  if (is_power) {
    wide slope = loss->shape_weight * (dimension == 2 ? splat(1) : inverse_cube_root(distortion));
    return (term){slope * distortion, slope * (2.0 / dimension), splat(0)};
  }
#endif
  wide weight = (real)(loss->shape_weight / loss->full_floor) * cells->floor,
       excess = distortion - 1;
  return (term){weight * excess * excess, 2 * weight * excess, 2 * weight};
}

typedef enum wanted { ENERGY, MODEL, GRADIENT, GRADE } wanted;

typedef struct evaluation {
  wide_mask valid;
  wide_mask is_doubtful;  /* in single precision */
  wide pressure, shape;   /* the two parts of the energy */
  wvec gradient[4];       /* MODEL sets only the first */
  wide stiffness[4];      /* GRADIENT */
  wide hessian[6];        /* MODEL */
  wide q, cosine, face_q; /* GRADE: the least, the greatest, the least */
} evaluation;

/* Adds a term to the model, given the gradient `j` of its quantity at corner 0. */
INLINE void add_to_model(evaluation *out, term t, wvec j) {
  wvec cj = wscale(t.curvature, j);
  out->gradient[0] = wadd(out->gradient[0], wscale(t.slope, j));
  out->hessian[0] += cj.x * j.x;
  out->hessian[1] += cj.y * j.y;
  out->hessian[2] += cj.z * j.z;
  out->hessian[3] += cj.x * j.y;
  out->hessian[4] += cj.x * j.z;
  out->hessian[5] += cj.y * j.z;
}

/* Gauss-Newton drops the shape term's own curvature, and sees none at all where the hinges are
 * slack. This stands in for both; `g2` is the squared gradient of barycentric coordinate 0. */
INLINE void damp_model(evaluation *out, term shape, wide g2) {
  wide damping = (shape.slope + (real)WC_SHAPE_DAMPING * shape.curvature) * g2;
  UNROLL for (int k = 0; k < 3; k++) out->hessian[k] += damping;
}

INLINE wide energy_of(const evaluation *e, wide_mask in_use) {
  return choose(in_use, choose(e->valid, e->pressure + e->shape, splat(INFINITY)), splat(0));
}

/* The sums of a model: its energy, gradient and Hessian. */
typedef struct model_sums {
  wide_sum of[10];
} model_sums;

INLINE void accumulate_model(model_sums *sums, ptrdiff_t first, const evaluation *e,
                             wide_mask in_use) {
  const wide parts[10] = {
      energy_of(e, in_use), e->gradient[0].x, e->gradient[0].y, e->gradient[0].z, e->hessian[0],
      e->hessian[1],        e->hessian[2],    e->hessian[3],    e->hessian[4],    e->hessian[5]};
  UNROLL for (int k = 0; k < 10; k++)
      accumulate(sums->of + k, first, choose(in_use, parts[k], splat(0)));
}

/* For lengths that were multiplied by `zoom`. */
INLINE void total_model(const model_sums *sums, double zoom, wc_model *model) {
  model->energy = total(sums->of[0]);
  model->gradient = scale(zoom, (vec){total(sums->of[1]), total(sums->of[2]), total(sums->of[3])});
  UNROLL for (int k = 0; k < 6; k++) model->hessian[k] = zoom * zoom * total(sums->of[4 + k]);
}

#endif
