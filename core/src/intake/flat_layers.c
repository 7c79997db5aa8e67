/* The search removes a flat cell that has room on one side. Flat cells with a boundary or an
 * interface on both sides are a part of the domain that has no thickness. */
#include "intake/defects.h"

static bool is_flat(const wc_domain *domain, wc_index cell) {
  vec x[4];
  domain_positions(domain, domain->dimension, cell, x);
  const double height = least_height(domain->dimension, x);
  return !(height * height >
           WC_NO_THICKNESS * WC_NO_THICKNESS * longest_edge2(domain->dimension, x));
}

/* By the order of the corners, since a flat cell has no inside to tell its two sides by. */
static vec facet_direction(const wc_domain *domain, wc_index cell, int i) {
  const int top = domain->dimension;
  vec x[3];
  side_positions(domain, (top + 1) * cell + i, x);
  return scale((i % 2 ? -1 : 1) * sense_of(domain->levels + top, cell),
               unit(direction_of(top - 1, x)));
}

static bool is_cut_on_both_sides(const wc_domain *domain, const wc_indices *layer) {
  const int top = domain->dimension;
  vec first = {0, 0, 0};
  for (const wc_index *c = layer->at; c < layer->at + layer->count; c++)
    for (int i = 0; i <= top; i++) {
      if (!(domain->levels[top].traits[*c] & WC_CUT << i))
        continue;
      const vec direction = facet_direction(domain, *c, i);
      if (dot(first, direction) < -cos(WC_COINCIDENT_ANGLE * WC_DEGREE))
        return true;
      first = norm2(first) > 0 ? first : direction;
    }
  return false;
}

/* Lists the flat cells of one region that hang together with `seed`. */
static bool gather_layer(const wc_domain *domain, wc_index seed, uint8_t *seen, wc_indices *layer) {
  layer->count = 0;
  seen[seed] = true;
  bool listed = WC_PUSH(*layer, seed);
  for (ptrdiff_t at = 0; listed && at < layer->count; at++)
    for (int i = 0; listed && i <= domain->dimension; i++) {
      const wc_index other = neighbour_in_feature(domain, domain->dimension, layer->at[at], i);
      if (other != WC_NONE && !seen[other] && is_flat(domain, other)) {
        seen[other] = true;
        listed = WC_PUSH(*layer, other);
      }
    }
  return listed;
}

bool wc_find_flat_layers(const wc_domain *domain, uint8_t *defects) {
  const wc_level *level = domain->levels + domain->dimension;
  /* On a surface in space a flat triangle has no normal, so all its edges pass for creases. */
  if (!fills_space(domain, domain->dimension))
    return true;
  uint8_t *seen = WC_NEW_ZEROED(uint8_t, level->count);
  wc_indices layer = {0};
  bool found = seen;
  for (wc_index c = 0; found && c < level->count; c++) {
    if (!(level->traits[c] & WC_ANY_CUT) || seen[c] || defects[c] || !is_flat(domain, c))
      continue;
    found = gather_layer(domain, c, seen, &layer);
    if (is_cut_on_both_sides(domain, &layer))
      for (ptrdiff_t i = 0; i < layer.count; i++)
        defects[layer.at[i]] = WC_FLAT_LAYER;
  }
  free(seen);
  free(layer.at);
  return found;
}
