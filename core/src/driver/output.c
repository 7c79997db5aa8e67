/* The job's mesh, in the caller's terms: no gaps, the input's orientations, and its copies. */
#include "driver/output.h"

#include "base/threads.h"
#include "mesh/facets.h"
#include "mesh/input.h"

static bool write_points(wc_output *out, const wc_job *job, wc_index *index_of) {
  const wc_complex *mesh = &job->mesh;
  const wc_mesh *input = &out->domain.input;
  if (!WC_RESERVE(out->points, 3 * mesh->sites.count) ||
      !WC_RESERVE(out->point_source, mesh->sites.count))
    return false;
  wc_index count = 0;
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    index_of[v] = mesh->vertices.at[v].flags & WC_GONE ? WC_NONE : count++;
    if (index_of[v] == WC_NONE)
      continue;
    const bool stayed =
        v < input->point_count && vec_equal(mesh->sites.at[v].x, vec_at(input->points, v));
    vec_store(out->points.at, index_of[v], stayed ? vec_at(input->points, v) : mesh->sites.at[v].x);
    out->point_source.at[index_of[v]] = v < input->point_count ? v : WC_NONE;
    if (!stayed && !WC_PUSH(out->moved_points, index_of[v]))
      return false;
  }
  out->result.changed = out->moved_points.count > 0 || count != input->point_count;
  out->mesh.point_count = count;
  out->mesh.points = out->points.at;
  out->result.point_source = out->point_source.at;
  return true;
}

static inline bool emit(wc_output *out, int dimension, const wc_index *corners, bool turned,
                        wc_index source, const wc_index *index_of) {
  wc_indices *list = out->corners + dimension;
  if (!WC_RESERVE(*list, list->count + dimension + 1))
    return false;
  for (int i = 0; i <= dimension; i++)
    list->at[list->count++] = index_of[corners[i < 2 ? i ^ turned : i]];
  return WC_PUSH(out->sources[dimension], source);
}

/* Whether two lists of the same corners differ by an odd permutation. */
static bool differ_in_parity(int dimension, const wc_index *a, const wc_index *b) {
  bool odd = false;
  for (int i = 1; i <= dimension; i++)
    for (int j = 0; j < i; j++)
      odd ^= (a[j] > a[i]) != (b[j] > b[i]);
  return odd;
}

static bool is_untouched(const wc_job *job, int dimension, wc_index e) {
  if (job->mesh.origins[dimension].at[e] != e)
    return false;
  const wc_row as_given = domain_row(job->domain, dimension, e);
  return rows_equal(&as_given, job->mesh.rows[dimension].at + e);
}

/* A new element is listed once for its origin, and once for each copy of that. */
static bool emit_new(wc_output *out, const wc_job *job, int dimension, wc_index e,
                     const wc_index *index_of) {
  const wc_level *level = out->domain.levels + dimension;
  const wc_index origin = job->mesh.origins[dimension].at[e];
  const wc_row positive = domain_row(&out->domain, dimension, origin);
  for (wc_index source = origin; source != WC_NONE;
       source = level->next_copy ? level->next_copy[source] : WC_NONE) {
    const wc_index *given = domain_corners(&out->domain, dimension, source);
    if (!emit(out, dimension, job->mesh.rows[dimension].at[e].v,
              differ_in_parity(dimension, positive.v, given), source, index_of))
      return false;
  }
  return true;
}

static bool write_level(wc_output *out, const wc_job *job, int dimension,
                        const wc_index *index_of) {
  const wc_level *level = out->domain.levels + dimension;
  const ptrdiff_t slots = dimension ? job->mesh.rows[dimension].count : level->given;
  uint8_t *kept = WC_NEW_ZEROED(uint8_t, level->given);
  bool written = kept && WC_RESERVE(out->sources[dimension], slots) &&
                 WC_RESERVE(out->corners[dimension], (dimension + 1) * slots);
  for (wc_index e = 0; written && e < slots; e++) {
    const wc_index origin = dimension ? job->mesh.origins[dimension].at[e] : e;
    if (e < level->given && (dimension == 0 || kept[e] || level->traits[e] & WC_LOOSE ||
                             is_untouched(job, dimension, e))) {
      written =
          emit(out, dimension, domain_corners(&out->domain, dimension, e), false, e, index_of);
      for (wc_index copy = e; origin == e && level->next_copy && copy != WC_NONE;
           copy = level->next_copy[copy])
        kept[copy] = true;
    } else if (origin != WC_NONE && origin < level->given) {
      written = emit_new(out, job, dimension, e, index_of);
      out->result.changed = true;
    }
  }
  free(kept);
  const ptrdiff_t count = out->sources[dimension].count;
  const int32_t *labels = out->domain.input.labels[dimension];
  if (!written || (labels && !WC_RESIZE(out->labels[dimension], count)))
    return false;
  for (ptrdiff_t e = 0; labels && e < count; e++)
    out->labels[dimension].at[e] = labels[out->sources[dimension].at[e]];
  out->mesh.element_count[dimension] = (wc_index)count;
  out->mesh.corners[dimension] = out->corners[dimension].at;
  out->mesh.labels[dimension] = out->labels[dimension].at;
  out->result.element_source[dimension] = out->sources[dimension].at;
  return true;
}

static bool emit_link(wc_output *out, wc_index from, wc_index image, wc_index by) {
  return from == WC_NONE || image == WC_NONE ||
         (WC_PUSH(out->links, from) && WC_PUSH(out->links, image) && WC_PUSH(out->links, by));
}

static bool write_links(wc_output *out, const wc_job *job, const wc_index *index_of) {
  const wc_mesh *input = &out->domain.input;
  const wc_complex *mesh = &job->mesh;
  bool written =
      WC_RESIZE(out->transforms, 12 * (ptrdiff_t)input->transform_count) &&
      wc_copy(out->transforms.at, input->transforms, out->transforms.count * sizeof(double));
  for (ptrdiff_t l = 0; written && l < input->link_count; l++) {
    const wc_index *link = input->links + 3 * l;
    written = emit_link(out, index_of[link[0]], index_of[link[1]], link[2]);
  }
  for (wc_index v = input->point_count; v < mesh->vertices.count; v++)
    for (wc_index l = mesh->vertices.at[v].link; written && l != WC_NONE;
         l = mesh->links.at[l].next) {
      const wc_link link = mesh->links.at[l];
      written = link.transform % 2 ||
                emit_link(out, index_of[v], index_of[link.image], link.transform / 2);
    }
  out->mesh.link_count = (wc_index)(out->links.count / 3);
  out->mesh.links = out->links.at;
  out->mesh.transform_count = input->transform_count;
  out->mesh.transforms = out->transforms.at;
  return written;
}

bool wc_is_as_given(const wc_output *out, int dimension, wc_index element) {
  const wc_index *corners = input_corners(&out->mesh, dimension, element);
  const wc_index *given =
      input_corners(&out->domain.input, dimension, out->sources[dimension].at[element]);
  for (int i = 0; i <= dimension; i++)
    if (out->point_source.at[corners[i]] != given[i])
      return false;
  return true;
}

/* The neighbours in the cell's feature that are turned as it is, less those that are not. */
static int agreement(const wc_output *out, const wc_index *ring, const uint8_t *reversed,
                     wc_index c) {
  const int n = out->domain.dimension + 1;
  const wc_index *feature = out->domain.levels[n - 1].feature, *source = out->sources[n - 1].at;
  int sum = 0;
  for (wc_index side = n * c; side < n * (c + 1); side++) {
    const wc_index other = ring[side] / n;
    if (other != c && feature[source[other]] == feature[source[c]])
      sum += reversed[other] == reversed[c] ? 1 : -1;
  }
  return sum;
}

bool wc_blend_orientations(wc_output *out, int threads) {
  const int top = out->domain.dimension;
  const wc_level *level = out->domain.levels + top;
  const wc_index count = out->mesh.element_count[top];
  if (!level->is_mixed || level->next_copy || !out->result.changed)
    return true;
  wc_index *ring =
      wc_match_facets(top, out->corners[top].at, count, out->mesh.point_count, threads);
  uint8_t *reversed = WC_NEW(uint8_t, count);
  const bool ready = ring && reversed;
  for (wc_index c = 0; ready && c < count; c++)
    reversed[c] = (level->traits[out->sources[top].at[c]] & WC_REVERSED) != 0;
  /* Each turn lessens the disagreement, so this ends. */
  for (bool any = ready; any;) {
    any = false;
    for (wc_index c = 0; c < count; c++) {
      if (agreement(out, ring, reversed, c) >= 0 || wc_is_as_given(out, top, c))
        continue;
      wc_index *v = out->corners[top].at + (ptrdiff_t)(top + 1) * c, first = v[0];
      v[0] = v[1];
      v[1] = first;
      reversed[c] ^= any = true;
    }
  }
  free(ring);
  free(reversed);
  return ready;
}

bool wc_write_mesh(wc_output *out, const wc_job *job) {
  out->mesh = wc_default_mesh();
  out->result.mesh = &out->mesh;
  wc_index *index_of = WC_NEW(wc_index, job->mesh.vertices.count);
  bool written = index_of && write_points(out, job, index_of);
  for (int d = 0; d <= job->mesh.dimension; d++)
    written = written && write_level(out, job, d, index_of);
  written = written && write_links(out, job, index_of) && wc_write_places(out, job, index_of);
  free(index_of);
  return written && wc_blend_orientations(out, job->threads);
}

void wc_clear_mesh(wc_output *out) {
  void *const arrays[] = {out->points.at,       out->transforms.at, out->moved_weights.at,
                          out->point_source.at, out->links.at,      out->moved_points.at,
                          out->moved_cells.at};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    free(arrays[i]);
  for (int d = 0; d < 4; d++) {
    free(out->corners[d].at);
    free(out->sources[d].at);
    free(out->labels[d].at);
  }
  const wc_domain domain = out->domain;
  *out = (wc_output){.domain = domain};
}

void wc_result_free(wc_result *result) {
  wc_output *out = (wc_output *)result;
  if (!out)
    return;
  wc_clear_mesh(out);
  wc_domain_free(&out->domain);
  free(out);
}
