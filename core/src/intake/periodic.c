#include "features/slide.h"
#include "search/job.h"
#include "tolerances.h"

static bool same_transform(const transform *a, const transform *b, double extent) {
  double difference = norm(sub(a->shift, b->shift));
  for (int i = 0; i < 3; i++)
    difference += extent * norm(sub(a->row[i], b->row[i]));
  return difference <= WC_SAME_TRANSFORM * (extent + norm(a->shift));
}

/* Hosts list a transform once for each pair of entities, but an edge that ends on another entity
 * is periodic only if both its ends go by the same one. `first_equal` gets that one's index. */
static bool read_transforms(wc_job *job, wc_index *first_equal) {
  const wc_mesh *input = &job->domain->input;
  double extent = 0;
  for (wc_index p = 0; p < input->point_count; p++)
    extent = greater(extent, norm(vec_at(input->points, p)));
  wc_indices distinct = {0};
  bool read = true;
  for (wc_index i = 0; read && i < input->transform_count; i++) {
    const double *m = input->transforms + 12 * (ptrdiff_t)i;
    const transform map = {{vec_at(m, 0), vec_at(m + 4, 0), vec_at(m + 8, 0)}, {m[3], m[7], m[11]}};
    read = WC_PUSH(job->transforms, map) && WC_PUSH(job->transforms, invert(&map));
    first_equal[i] = 2 * i;
    for (ptrdiff_t k = 0; k < distinct.count && first_equal[i] == 2 * i; k++)
      if (same_transform(&map, job->transforms.at + distinct.at[k], extent))
        first_equal[i] = distinct.at[k];
    if (first_equal[i] == 2 * i)
      read = read && WC_PUSH(distinct, 2 * i) && WC_PUSH(distinct, 2 * i + 1);
  }
  free(distinct.at);
  job->mesh.transforms = job->transforms.at;
  return read;
}

/* Whether every way that `from` can move is one that its image can, and the same way if the two
 * are one vertex, as on an axis. */
static bool move_alike(const wc_job *job, wc_index from, wc_index image, const transform *map) {
  const wc_vertex *a = job->mesh.vertices.at + from, *b = job->mesh.vertices.at + image;
  const vec x = job->mesh.sites.at[from].x, y = job->mesh.sites.at[image].x;
  if (a->dimension != b->dimension || a->dimension == 0 ||
      !(norm(sub(map_point(map, x), y)) <= WC_PERIODIC_GAP * b->size + WC_ROUNDING * norm(y)))
    return false;
  if ((a->flags | b->flags) & WC_BENT)
    return from != image;
  vec ours[3], theirs[3];
  wc_tangents(job->domain, a, ours);
  wc_tangents(job->domain, b, theirs);
  for (int i = 0; i < a->dimension; i++) {
    const vec mapped = map_vector(map, ours[i]);
    vec rest = from == image ? sub(mapped, ours[i]) : mapped;
    for (int j = 0; from != image && j < a->dimension; j++)
      rest = add_scaled(rest, -dot(mapped, theirs[j]), theirs[j]);
    if (!(norm(rest) <= WC_PERIODIC_GAP))
      return false;
  }
  return true;
}

static void share_flags(wc_complex *mesh, wc_index vertex) {
  const unsigned shared = WC_FIXED | WC_FROZEN | WC_CLUSTER_BOUNDARY | WC_CLUSTER_CUT;
  wc_orbit orbit;
  wc_find_orbit(mesh, vertex, &orbit);
  uint16_t *flags = &mesh->vertices.at[vertex].flags;
  *flags |= orbit.is_whole ? 0 : WC_FIXED | WC_FROZEN;
  for (int i = 1; i < orbit.count; i++)
    *flags |= mesh->vertices.at[orbit.vertices[i]].flags & shared;
}

bool wc_link_copies(wc_job *job) {
  const wc_mesh *input = &job->domain->input;
  wc_complex *mesh = &job->mesh;
  if (input->link_count == 0)
    return true;
  wc_index *first_equal = WC_NEW(wc_index, input->transform_count);
  bool linked = first_equal && read_transforms(job, first_equal);
  for (ptrdiff_t l = 0; linked && l < input->link_count; l++) {
    const wc_index from = input->links[3 * l], image = input->links[3 * l + 1];
    const wc_index by = first_equal[input->links[3 * l + 2]];
    linked = wc_complex_link(mesh, from, image, by) && wc_complex_link(mesh, image, from, by ^ 1);
    const bool is_one_to_one =
        wc_image(mesh, from, by) == image && wc_image(mesh, image, by ^ 1) == from;
    if (is_one_to_one && move_alike(job, from, image, mesh->transforms + by))
      continue;
    const bool are_corners =
        mesh->vertices.at[from].dimension + mesh->vertices.at[image].dimension == 0;
    mesh->vertices.at[from].flags |= are_corners && is_one_to_one ? 0 : WC_FIXED | WC_FROZEN;
    mesh->vertices.at[image].flags |= are_corners && is_one_to_one ? 0 : WC_FIXED | WC_FROZEN;
  }
  for (ptrdiff_t l = 0; linked && l < input->link_count; l++) {
    share_flags(mesh, input->links[3 * l]);
    share_flags(mesh, input->links[3 * l + 1]);
  }
  free(first_equal);
  return linked;
}
