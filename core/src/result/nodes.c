#include "result/nodes.h"

#include "base/random.h"
#include "mesh/input.h"
#include "tolerances.h"

static void add_to_key(wc_node_key *key, wc_index point, int32_t weight) {
  int at = 0;
  while (at < 3 && key->weights[at])
    at++;
  for (; at > 0 && key->points[at - 1] > point; at--) {
    key->points[at] = key->points[at - 1];
    key->weights[at] = key->weights[at - 1];
  }
  key->points[at] = point;
  key->weights[at] = weight;
}

static wc_node_key key_of(int dimension, const wc_index *corners, const double *place) {
  wc_node_key key = {0};
  for (int i = 0; i <= dimension; i++)
    if (place[i] > 0)
      add_to_key(&key, corners[i], (int32_t)greater(1, round(WC_PLACE_STEPS * place[i])));
  return key;
}

static int size_of_key(const wc_node_key *key) {
  return 2 + (key->weights[2] > 0) + (key->weights[3] > 0);
}

static wc_index *slot_of(const wc_nodes *n, const wc_node_key *key) {
  uint64_t hash = 0;
  for (int i = 0; i < 4; i++)
    hash = wc_hash(hash + ((uint64_t)key->weights[i] << 32 | (uint32_t)key->points[i]));
  for (;; hash++) {
    wc_index *slot = n->slots.at + (hash & (n->slots.count - 1));
    if (*slot == WC_NONE || !memcmp(&n->all.at[*slot].key, key, sizeof *key))
      return slot;
  }
}

/* Of several nodes with one key, as along a crack, the table has the first. */
static void remember(wc_nodes *n, wc_index node) {
  wc_index *slot = slot_of(n, &n->all.at[node].key);
  *slot = *slot == WC_NONE ? node : *slot;
}

static bool make_room(wc_nodes *n) {
  if (2 * n->all.count < n->slots.count)
    return true;
  const ptrdiff_t size = n->slots.count ? 4 * n->slots.count : WC_BATCH;
  if (n->all.count > WC_MAX_COUNT || !WC_RESIZE(n->slots, size))
    return false;
  memset(n->slots.at, WC_NONE, size * sizeof(wc_index));
  for (wc_index node = 0; node < n->all.count; node++)
    remember(n, node);
  return true;
}

/* WC_NONE when memory runs out. */
static wc_index add_node(wc_nodes *n, wc_node_key key, wc_index source) {
  const wc_index node = (wc_index)n->all.count;
  if (!WC_PUSH(n->all,
               (wc_node){.key = key, .source = source, .next_copy = node, .element = WC_NONE}) ||
      !make_room(n))
    return WC_NONE;
  remember(n, node);
  return node;
}

static bool has_stayed(const wc_nodes *n, const wc_node_key *key) {
  for (int i = 0; i < size_of_key(key); i++)
    if (!vec_equal(vec_at(n->result->mesh->points, key->points[i]),
                   vec_at(n->linear->mesh.points, n->result->point_source[key->points[i]])))
      return false;
  return true;
}

/* Lines come first: an edge on a line follows that line, not the triangles beside it. */
static bool find_carriers(wc_face_table *carriers, const wc_mesh *mesh) {
  if (!wc_face_table_create(
          carriers,
          (wc_index)lesser(INT32_MAX, mesh->element_count[1] + 4.0 * mesh->element_count[2])))
    return false;
  for (wc_index e = 0; e < mesh->element_count[1]; e++)
    wc_face_add(carriers, input_corners(mesh, 1, e), 2, 2 * e);
  for (wc_index e = 0; e < mesh->element_count[2]; e++) {
    const wc_index *v = input_corners(mesh, 2, e);
    wc_face_add(carriers, v, 3, 2 * e + 1);
    for (int i = 0; i < 3; i++)
      wc_face_add(carriers, (wc_index[]){v[i], v[(i + 1) % 3]}, 2, 2 * e + 1);
  }
  return true;
}

static wc_index carrier_of(const wc_face_table *carriers, const wc_node_key *key) {
  return size_of_key(key) < 4 ? wc_face_find(carriers, key->points, size_of_key(key)) : WC_NONE;
}

/* An inner edge may go, and come back on the boundary. Its nodes are then new ones. */
static bool is_on_same_feature(const wc_nodes *n, wc_node_key key) {
  const wc_index now = carrier_of(&n->carriers, &key);
  for (int i = 0; i < size_of_key(&key); i++)
    key.points[i] = n->result->point_source[key.points[i]];
  const wc_index before = carrier_of(&n->given_carriers, &key);
  if (now == WC_NONE || before == WC_NONE)
    return now == before;
  return now % 2 == before % 2 && input_label(n->result->mesh, 1 + now % 2, now / 2) ==
                                      input_label(&n->linear->mesh, 1 + now % 2, before / 2);
}

static bool keep_nodes_of(wc_nodes *n, int d, wc_index element, const wc_basis *basis) {
  const wc_high_order *h = &n->linear->elements;
  wc_index corners[4];
  for (int i = 0; i <= d; i++)
    corners[i] = n->index_of[node_of(h, d, element, i)];
  for (int k = d + 1; k < basis->count; k++) {
    const wc_index point = node_of(h, d, element, k);
    const wc_node_key key = key_of(d, corners, basis->places[k]);
    if (key.points[0] == WC_NONE || !h->is_node[point] || n->index_of[point] != WC_NONE ||
        !is_on_same_feature(n, key))
      continue;
    if ((n->index_of[point] = add_node(n, key, point)) == WC_NONE)
      return false;
    wc_node *node = n->all.at + n->index_of[point];
    node->x = vec_at(h->mesh.points, point);
    node->is_as_it_was = has_stayed(n, &key);
    node->is_shared = node->is_as_it_was && input_point_flags(&h->mesh, point) & ~WC_POINT_GHOST;
  }
  return true;
}

/* The input's nodes whose corners all survive. Their faces may not. */
static bool keep_nodes(wc_nodes *n) {
  const wc_high_order *h = &n->linear->elements;
  if (!(n->index_of = WC_NEW(wc_index, h->mesh.point_count)) || !make_room(n))
    return false;
  memset(n->index_of, WC_NONE, h->mesh.point_count * sizeof(wc_index));
  for (wc_index p = 0; p < n->result->mesh->point_count; p++)
    if (n->result->point_source[p] != WC_NONE && !h->is_node[n->result->point_source[p]])
      n->index_of[n->result->point_source[p]] = p;
  for (int d = h->dimension; d > 0; d--)
    for (wc_index e = 0; e < h->mesh.element_count[d]; e++)
      if (basis_of(h, d, e) && !keep_nodes_of(n, d, e, basis_of(h, d, e)))
        return false;
  return true;
}

static vec straight_position(const wc_mesh *mesh, int d, const wc_index *corners,
                             const double *place) {
  const vec origin = vec_at(mesh->points, corners[0]);
  vec offset = {0, 0, 0};
  for (int i = 1; i <= d; i++) {
    vec edge = sub(vec_at(mesh->points, corners[i]), origin);
    edge.x = mesh->coordinate_system == WC_GEOGRAPHIC ? remainder(edge.x, 360) : edge.x;
    offset = add_scaled(offset, place[i], edge);
  }
  return add(origin, offset);
}

static void follow_carrier(const wc_nodes *n, wc_node *node) {
  const wc_index carrier = carrier_of(&n->carriers, &node->key);
  if (carrier == WC_NONE)
    return;
  const wc_mesh *linear = &n->linear->mesh;
  const int d = 1 + carrier % 2;
  wc_index source = n->result->element_source[d][carrier / 2];
  double weights[4], x[3];
  vec_store(x, 0, node->straight);
  const bool is_located = !node->is_as_it_was &&
                          !wc_result_locate(n->result, d, carrier / 2, x, &source, weights, NULL);
  const bool is_curved = input_flags(linear, d, source) & WC_ELEMENT_CURVED;
  node->is_on_feature = is_curved || d < n->linear->elements.dimension;
  vec_store(x, 0, node->x);
  if (is_located && is_curved && linear->project(linear->project_context, d, source, weights, x))
    node->x = vec_at(x, 0);
}

/* The nodes on the rim of its face have their places. */
static void place_node(const wc_nodes *n, int d, wc_index element, const wc_basis *basis, int k) {
  const wc_index *others = nodes_in_result(n, d, element);
  wc_node *node = n->all.at + others[k - d - 1];
  const wc_mesh *mesh = n->result->mesh;
  const unsigned face = basis->functions[k].support;
  node->element = element;
  node->dimension = (uint8_t)d;
  node->straight = straight_position(mesh, d, input_corners(mesh, d, element), basis->places[k]);
  if (!node->is_as_it_was) {
    double shares[WC_MAX_NODES];
    wc_basis_values(basis, basis->places[k], face, shares);
    node->x = node->straight;
    for (int m = d + 1; m < basis->count; m++) {
      const wc_node *rim = n->all.at + others[m - d - 1];
      if (basis->functions[m].support != face && !(basis->functions[m].support & ~face))
        node->x = add_scaled(node->x, shares[m], sub(rim->x, rim->straight));
    }
  }
  follow_carrier(n, node);
}

/* An element with the corners of its source has its nodes too, if they were kept. */
static bool list_nodes_of(wc_nodes *n, int d, wc_index element, const wc_basis *basis) {
  const wc_high_order *h = &n->linear->elements;
  const wc_index *corners = input_corners(n->result->mesh, d, element);
  const wc_index source = n->result->element_source[d][element];
  bool is_source = true;
  for (int i = 0; i <= d; i++)
    is_source &= n->result->point_source[corners[i]] == node_of(h, d, source, i);
  for (int k = d + 1; k < basis->count; k++) {
    const wc_node_key key = key_of(d, corners, basis->places[k]);
    const wc_index own = node_of(h, d, source, k);
    wc_index node = is_source && h->is_node[own] ? n->index_of[own] : WC_NONE;
    node = node == WC_NONE ? *slot_of(n, &key) : node;
    if ((node == WC_NONE && (node = add_node(n, key, WC_NONE)) == WC_NONE) ||
        !WC_PUSH(n->of_elements[d], node))
      return false;
  }
  return true;
}

static bool place_level(wc_nodes *n, int d) {
  for (wc_index e = 0; e < n->result->mesh->element_count[d]; e++) {
    const wc_basis *basis = basis_in_result(n, d, e);
    if (!WC_PUSH(n->first[d], n->of_elements[d].count) || (basis && !list_nodes_of(n, d, e, basis)))
      return false;
    for (int size = 2; basis && size <= d + 1; size++)
      for (int k = d + 1; k < basis->count; k++)
        if (__builtin_popcount(basis->functions[k].support) == size &&
            n->all.at[nodes_in_result(n, d, e)[k - d - 1]].element == WC_NONE)
          place_node(n, d, e, basis, k);
  }
  return WC_PUSH(n->first[d], n->of_elements[d].count);
}

/* `images` has the copy of each point, by the point and a number below WC_NONE for the transform.
 */
static wc_index image_of(const wc_nodes *n, const wc_face_table *images, const wc_node_key *key,
                         wc_index transform) {
  wc_node_key image = {0};
  for (int i = 0; i < size_of_key(key); i++) {
    const wc_index copy = wc_face_find(images, (wc_index[]){key->points[i], -2 - transform}, 2);
    if (copy == WC_NONE)
      return WC_NONE;
    add_to_key(&image, copy, key->weights[i]);
  }
  const wc_index node = *slot_of(n, &image);
  return node != WC_NONE && n->all.at[node].element != WC_NONE ? node : WC_NONE;
}

static void join_rings(wc_node *all, wc_index a, wc_index b) {
  for (wc_index node = all[a].next_copy; node != a; node = all[node].next_copy)
    if (node == b)
      return;
  const wc_index after_a = all[a].next_copy;
  all[a].next_copy = all[b].next_copy;
  all[b].next_copy = after_a;
}

static bool link_nodes(wc_nodes *n) {
  const wc_mesh *mesh = n->result->mesh;
  wc_face_table images = {0};
  bool linked = wc_face_table_create(&images, mesh->link_count);
  for (ptrdiff_t l = 0; linked && l < mesh->link_count; l++)
    wc_face_add(&images, (wc_index[]){mesh->links[3 * l], -2 - mesh->links[3 * l + 2]}, 2,
                mesh->links[3 * l + 1]);
  for (wc_index node = 0; linked && node < n->all.count; node++)
    for (wc_index t = 0; linked && n->all.at[node].is_on_feature && t < mesh->transform_count;
         t++) {
      const wc_index copy = image_of(n, &images, &n->all.at[node].key, t);
      if (copy == WC_NONE || copy == node)
        continue;
      join_rings(n->all.at, node, copy);
      linked = WC_PUSH(n->links, node) && WC_PUSH(n->links, copy) && WC_PUSH(n->links, t);
    }
  free(images.entries);
  return linked;
}

/* A node is the copy of a copy at most once for each dimension. */
static void align_copies(const wc_nodes *n) {
  for (int sweep = 0; sweep < 3; sweep++)
    for (ptrdiff_t l = 0; l < n->links.count; l += 3) {
      const vec x = n->all.at[n->links.at[l]].x;
      const double *a = n->result->mesh->transforms + 12 * (ptrdiff_t)n->links.at[l + 2];
      wc_node *copy = n->all.at + n->links.at[l + 1];
      if (!copy->is_as_it_was)
        copy->x = (vec){dot(vec_at(a, 0), x) + a[3], dot(vec_at(a + 4, 0), x) + a[7],
                        dot(vec_at(a + 8, 0), x) + a[11]};
    }
}

bool wc_place_nodes(wc_nodes *n) {
  bool placed = find_carriers(&n->given_carriers, &n->linear->mesh) &&
                find_carriers(&n->carriers, n->result->mesh) && keep_nodes(n);
  for (int d = n->linear->elements.dimension; d > 0; d--)
    placed = placed && place_level(n, d);
  placed = placed && link_nodes(n);
  if (placed)
    align_copies(n);
  return placed;
}

void wc_nodes_free(wc_nodes *n) {
  free(n->all.at);
  for (int d = 0; d < 4; d++) {
    free(n->first[d].at);
    free(n->of_elements[d].at);
  }
  free(n->links.at);
  free(n->slots.at);
  free(n->index_of);
  free(n->carriers.entries);
  free(n->given_carriers.entries);
}
