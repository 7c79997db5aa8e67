#include "sheets/stack.h"

#include "geometry/barycentric.h"

/* The normal of the largest flat surface, or zero. */
static vec find_axis(const wc_level *surfaces) {
  wc_feature largest = {0};
  for (ptrdiff_t f = 0; f < surfaces->features.count; f++)
    if (surfaces->features.at[f].is_flat && surfaces->features.at[f].measure > largest.measure)
      largest = surfaces->features.at[f];
  return largest.direction;
}

static double height_of(const wc_stack *stack, wc_index point) {
  return dot(stack->axis, vec_at(stack->domain->input.points, point));
}

static void set_tolerance(wc_stack *stack) {
  const wc_level *surfaces = stack->domain->levels + 2;
  double low = INFINITY, high = -INFINITY;
  for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)surfaces->count; i++) {
    low = lesser(low, height_of(stack, surfaces->corners[i]));
    high = greater(high, height_of(stack, surfaces->corners[i]));
  }
  stack->tolerance = WC_STACK_TOLERANCE * (high - low);
}

static bool lies_at(const wc_stack *stack, int dimension, const wc_index *corners, double height) {
  for (int i = 0; i <= dimension; i++)
    if (fabs(height_of(stack, corners[i]) - height) > stack->tolerance)
      return false;
  return true;
}

/* Keeps the horizons in order. */
static bool add_horizon(wc_stack *stack, double height) {
  ptrdiff_t k = 0;
  while (k < stack->horizons.count && stack->horizons.at[k].height < height - stack->tolerance)
    k++;
  if (k < stack->horizons.count && stack->horizons.at[k].height <= height + stack->tolerance)
    return true;
  if (!WC_PUSH(stack->horizons, (wc_horizon){0}))
    return false;
  wc_horizon *horizon = stack->horizons.at + k;
  memmove(horizon + 1, horizon, (size_t)(stack->horizons.count - 1 - k) * sizeof *horizon);
  horizon->height = height;
  return true;
}

static bool find_horizons(wc_stack *stack) {
  const wc_domain *domain = stack->domain;
  for (wc_index t = 0; t < domain->levels[2].count; t++) {
    const wc_index *corners = domain_corners(domain, 2, t);
    const double height = height_of(stack, corners[0]);
    if (takes_part(domain->levels + 2, t) && !is_bent(domain, 2, t) &&
        lies_at(stack, 2, corners, height) && !add_horizon(stack, height))
      return false;
  }
  return true;
}

/* A layer may be cut upside down, which reverses its shifts. So they need not add up. */
static void describe_layers(wc_stack *stack) {
  wc_horizon *horizons = stack->horizons.at;
  horizons[0].offset = 0;
  for (int k = 0; k < layer_count(stack); k++) {
    const double t = thickness_of(stack, k);
    horizons[k + 1].offset = horizons[k].offset + (horizons[k].offset > 0 ? -t * t : t * t);
    stack->thinnest = t < thickness_of(stack, stack->thinnest) ? k : stack->thinnest;
    stack->thickest = t > thickness_of(stack, stack->thickest) ? k : stack->thickest;
  }
}

/* The end with more corners may have a patch or a point that the other lacks. */
static void choose_base(wc_stack *stack) {
  const wc_level *corners = stack->domain->levels;
  const int top = layer_count(stack);
  wc_index more_on_top = 0;
  for (wc_index i = 0; i < corners->count; i++)
    more_on_top += lies_at(stack, 0, corners->corners + i, stack->horizons.at[top].height) -
                   lies_at(stack, 0, corners->corners + i, stack->horizons.at[0].height);
  stack->base = more_on_top > 0 ? top : 0;
}

static bool list_base(wc_stack *stack, int dimension) {
  const wc_domain *domain = stack->domain;
  const wc_level *level = domain->levels + dimension;
  const wc_index count = dimension ? level->count : domain->input.point_count;
  wc_indices *elements = stack->elements + dimension;
  wc_index *ranks = stack->ranks[dimension] = WC_NEW(wc_index, count);
  if (!ranks)
    return false;
  memset(ranks, WC_NONE, count * sizeof *ranks);
  for (wc_index i = 0; i < level->count; i++) {
    const wc_index *corners = domain_corners(domain, dimension, i), e = dimension ? i : *corners;
    if ((dimension ? !takes_part(level, e) : ranks[e] != WC_NONE) ||
        !lies_at(stack, dimension, corners, stack->horizons.at[stack->base].height))
      continue;
    ranks[e] = (wc_index)elements->count;
    if (!WC_PUSH(*elements, e))
      return false;
  }
  return true;
}

static double base_area(const wc_stack *stack) {
  double area = 0;
  for (ptrdiff_t i = 0; i < stack->elements[2].count; i++) {
    vec x[3];
    domain_positions(stack->domain, 2, stack->elements[2].at[i], x);
    area += content_of(2, x) / 2;
  }
  return area;
}

wc_verdict wc_find_stack(wc_stack *stack, const wc_domain *domain, double stretch) {
  *stack = (wc_stack){.domain = domain, .axis = find_axis(domain->levels + 2)};
  if (norm2(stack->axis) == 0)
    return WC_DECLINED;
  set_tolerance(stack);
  if (!find_horizons(stack))
    return WC_NO_MEMORY;
  if (layer_count(stack) < 1)
    return WC_DECLINED;
  describe_layers(stack);
  choose_base(stack);
  if (!list_base(stack, 2))
    return WC_NO_MEMORY;
  stack->area = base_area(stack);
  const double edge = stretch * thickness_of(stack, stack->thickest);
  if (!(stack->area > (double)stack->elements[2].count * sqrt(3) / 4 * edge * edge))
    return WC_DECLINED;
  return list_base(stack, 1) && list_base(stack, 0) ? WC_DONE : WC_NO_MEMORY;
}

void wc_stack_free(wc_stack *stack) {
  free(stack->horizons.at);
  for (int d = 0; d < 3; d++) {
    free(stack->elements[d].at);
    free(stack->ranks[d]);
    free(stack->counterparts[d]);
  }
}
