/* A domain that is a stack of thin, flat, parallel layers, with walls at right angles to them.
 *
 * The planes that bound the layers are its *horizons*, numbered along the axis. The lowest or the
 * highest is the *base*, whose features the others repeat. A *tier* is a horizon or a layer:
 * horizon k is tier 2 k, and the layer on it is tier 2 k + 1. */
#ifndef WC_SHEETS_STACK_H
#define WC_SHEETS_STACK_H

#include "features/domain.h"

/* Of a step that may find that the construction does not apply. */
typedef enum wc_verdict { WC_NO_MEMORY = -1, WC_DECLINED = 0, WC_DONE = 1 } wc_verdict;

typedef struct wc_horizon {
  double height;
  /* A vertex of the plan lies this multiple of its shift away. The offsets on the two sides of a
   * layer differ by the square of its thickness. */
  double offset;
} wc_horizon;

typedef struct wc_stack {
  const wc_domain *domain;
  vec axis;
  WC_LIST(wc_horizon) horizons;
  int base, thinnest, thickest; /* a horizon, and two layers */
  double area;                  /* of the base */
  double tolerance;             /* within which two places are one */
  /* By dimension: the base's points, lines and triangles, and the rank of each of the domain's
   * among those, or WC_NONE. The points are the corners only. */
  wc_indices elements[3];
  wc_index *ranks[3];
  wc_index *counterparts[3]; /* by rank, then by tier */
} wc_stack;

/* Declines unless the base's edges are `stretch` times as long as the thickest layer is thick.
 * Free the stack in any case. */
wc_verdict wc_find_stack(wc_stack *stack, const wc_domain *domain, double stretch);
void wc_stack_free(wc_stack *stack);

static inline int layer_count(const wc_stack *stack) {
  return (int)stack->horizons.count - 1;
}

static inline int tier_count(const wc_stack *stack) {
  return 2 * layer_count(stack) + 1;
}

static inline double thickness_of(const wc_stack *stack, int layer) {
  return stack->horizons.at[layer + 1].height - stack->horizons.at[layer].height;
}

/* Takes a point of the base to a horizon, or to the middle of a layer. */
static inline vec raised(const wc_stack *stack, vec point, int tier) {
  const wc_horizon *horizons = stack->horizons.at;
  const double height = (horizons[tier / 2].height + horizons[(tier + 1) / 2].height) / 2;
  return add_scaled(point, height - horizons[stack->base].height, stack->axis);
}

/* The domain's element in a tier that lies over one of the base, or WC_NONE. In a layer it has
 * one more dimension. */
static inline wc_index counterpart(const wc_stack *stack, int dimension, wc_index element,
                                   int tier) {
  const ptrdiff_t rank = stack->ranks[dimension][element];
  return stack->counterparts[dimension][rank * tier_count(stack) + tier];
}

#endif
