#include "curved/elements.h"

#include "base/error.h"
#include "geometry/barycentric.h"
#include "mesh/input.h"
#include "tolerances.h"

bool wc_has_high_order(const wc_mesh *given) {
  return given && given->struct_size > offsetof(wc_mesh, nodes) && given->layout_count != 0;
}

static wc_status index_element(wc_high_order *h, int d, wc_index e, wc_error *error) {
  const wc_mesh *mesh = &h->mesh;
  const int32_t layout = mesh->layout_of[d][e];
  h->first_node[d][e + 1] = h->first_node[d][e];
  if (layout == WC_NONE)
    return WC_OK;
  if (layout < 0 || layout >= mesh->layout_count || h->bases.at[layout].dimension != d ||
      !mesh->nodes[d])
    return wc_fail(error, WC_ERROR_MESH, "%s %lld has no nodes, or no layout of its dimension",
                   wc_element_noun(d), wc_element_id(mesh, d, e));
  h->first_node[d][e + 1] += mesh->layouts[layout].node_count;
  for (int64_t n = h->first_node[d][e]; n < h->first_node[d][e + 1]; n++) {
    if (mesh->nodes[d][n] < 0 || mesh->nodes[d][n] >= mesh->point_count)
      return wc_fail(error, WC_ERROR_MESH, "%s %lld has a node, %d, that is out of range",
                     wc_element_noun(d), wc_element_id(mesh, d, e), mesh->nodes[d][n]);
    h->is_node[mesh->nodes[d][n]] = true;
  }
  return WC_OK;
}

static wc_status index_nodes(wc_high_order *h, wc_error *error) {
  const wc_mesh *mesh = &h->mesh;
  wc_status status = WC_OK;
  for (int d = 0; d < 4 && !status; d++) {
    if (!(h->first_node[d] = WC_NEW_ZEROED(int64_t, mesh->element_count[d] + 1)))
      return wc_out_of_memory(error);
    for (wc_index e = 0; mesh->layout_of[d] && e < mesh->element_count[d] && !status; e++)
      status = index_element(h, d, e, error);
  }
  for (int d = 0; d < 4; d++)
    for (ptrdiff_t i = 0; i < (d + 1) * (ptrdiff_t)mesh->element_count[d]; i++)
      h->is_node[mesh->corners[d][i]] = false;
  return status;
}

wc_status wc_high_order_create(wc_high_order *h, const wc_mesh *given, int threads,
                               wc_error *error) {
  wc_status status = wc_accept_mesh(given, threads, &h->mesh, &h->dimension, error);
  if (status)
    return status;
  if (h->mesh.layout_count < 0 || !h->mesh.layouts)
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "the array of layouts is null, or their count negative");
  for (int i = 0; i < h->mesh.layout_count; i++) {
    if (!WC_PUSH(h->bases, (wc_basis){0}))
      return wc_out_of_memory(error);
    if ((status = wc_basis_create(h->bases.at + i, h->mesh.layouts + i, error)))
      return status;
  }
  h->is_node = WC_NEW_ZEROED(uint8_t, h->mesh.point_count);
  return h->is_node ? index_nodes(h, error) : wc_out_of_memory(error);
}

void wc_high_order_free(wc_high_order *h) {
  for (ptrdiff_t i = 0; i < h->bases.count; i++)
    wc_basis_free(h->bases.at + i);
  free(h->bases.at);
  for (int d = 0; d < 4; d++)
    free(h->first_node[d]);
  free(h->is_node);
}

static const wc_basis *basis_of_piece(const wc_high_order *h, const wc_piece *piece) {
  return basis_of(h, piece->element_dimension, piece->element);
}

static vec position_of(const wc_high_order *h, const wc_piece *piece, int node) {
  return vec_at(h->mesh.points, node_of(h, piece->element_dimension, piece->element, node));
}

static void place_in_element(const wc_piece *piece, const double *place, double in_element[4]) {
  memset(in_element, 0, 4 * sizeof *in_element);
  for (int i = 0; i <= piece->dimension; i++)
    in_element[piece->corners[i]] = place[i];
}

/* Relative to the first node, so that a mesh far from the origin loses no digits. */
static vec combine(const wc_high_order *h, const wc_piece *piece, const double *weights) {
  const vec origin = position_of(h, piece, 0);
  vec sum = {0, 0, 0};
  for (int n = 1, count = basis_of_piece(h, piece)->count; n < count; n++)
    sum = add_scaled(sum, weights[n], sub(position_of(h, piece, n), origin));
  return sum;
}

static vec offset_at(const wc_high_order *h, const wc_piece *piece, const double *place) {
  double in_element[4], values[WC_MAX_NODES];
  place_in_element(piece, place, in_element);
  wc_basis_values(basis_of_piece(h, piece), in_element, 0, values);
  return combine(h, piece, values);
}

vec wc_piece_tangent(const wc_high_order *h, const wc_piece *piece, const double *place, int from,
                     int to) {
  const wc_basis *basis = basis_of_piece(h, piece);
  if (!basis)
    return sub(position_of(h, piece, piece->corners[to]),
               position_of(h, piece, piece->corners[from]));
  double in_element[4], slopes[WC_MAX_NODES];
  place_in_element(piece, place, in_element);
  wc_basis_slopes(basis, in_element, piece->corners[from], piece->corners[to], slopes);
  return combine(h, piece, slopes);
}

vec wc_piece_approach(const wc_high_order *h, const wc_piece *piece, vec point, double *place) {
  const vec origin = position_of(h, piece, 0), target = sub(point, origin);
  for (int steps = 0; steps < WC_APPROACH_STEPS; steps++) {
    vec tangents[4] = {{0}};
    double step[4], length = 0;
    for (int i = 1; i <= piece->dimension; i++)
      tangents[i] = wc_piece_tangent(h, piece, place, 0, i);
    if (!wc_barycentric(piece->dimension, tangents, sub(target, offset_at(h, piece, place)), step))
      break;
    for (int i = 1; i <= piece->dimension; i++)
      length += fabs(step[i]);
    if (!(length < WC_LONGEST_APPROACH))
      break;
    for (int i = 1; i <= piece->dimension; i++) {
      place[i] += step[i];
      place[0] -= step[i];
    }
    if (length < WC_APPROACH_TOLERANCE)
      break;
  }
  return add(origin, offset_at(h, piece, place));
}

static bool is_float(vec x) {
  return (float)x.x == x.x && (float)x.y == x.y && (float)x.z == x.z;
}

bool wc_piece_is_bent(const wc_high_order *h, const wc_piece *piece) {
  const wc_basis *basis = basis_of_piece(h, piece);
  if (!basis)
    return false;
  vec x[3];
  unsigned face = 0;
  for (int i = 0; i <= piece->dimension; i++) {
    x[i] = position_of(h, piece, piece->corners[i]);
    face |= 1U << piece->corners[i];
  }
  const vec direction = unit(direction_of(piece->dimension, x));
  double farthest = 0;
  bool are_floats = true;
  for (int n = 0; n < basis->count; n++) {
    if (basis->functions[n].support & ~face)
      continue;
    const vec offset = sub(position_of(h, piece, n), x[0]);
    farthest = greater(farthest, piece->dimension == 1 ? norm(cross(direction, offset))
                                                       : fabs(dot(direction, offset)));
    are_floats &= is_float(position_of(h, piece, n));
  }
  return farthest > WC_STRAIGHT_NODES * sqrt(longest_edge2(piece->dimension, x)) +
                        are_floats * WC_FLOAT_ROUNDING * (norm(x[0]) + norm(x[1]));
}
