/* The job's mesh, in the caller's terms: no gaps, the input's orientations, and its copies. */
#include "result/output.h"

#include "base/threads.h"
#include "features/extract.h"

static bool write_points(wc_output *out, const wc_job *job, wc_index *index_of) {
  const wc_complex *mesh = &job->mesh;
  const wc_mesh *input = &out->domain.input;
  wc_index count = 0;
  for (wc_index v = 0; v < mesh->vertices.count; v++)
    index_of[v] = mesh->vertices.at[v].flags & WC_GONE ? WC_NONE : count++;
  if (!WC_RESIZE(out->points, 3 * (ptrdiff_t)count) || !WC_RESIZE(out->point_source, count) ||
      !WC_RESERVE(out->moved_points, count))
    return false;
  wc_index *moved = out->moved_points.at;
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads))
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    if (index_of[v] == WC_NONE)
      continue;
    const bool stayed =
        v < input->point_count && vec_equal(mesh->sites.at[v].x, vec_at(input->points, v));
    vec_store(out->points.at, index_of[v], stayed ? vec_at(input->points, v) : mesh->sites.at[v].x);
    out->point_source.at[index_of[v]] = v < input->point_count ? v : WC_NONE;
    moved[index_of[v]] = !stayed;
  }
  for (wc_index p = 0; p < count; p++) {
    const wc_index has_moved = moved[p];
    moved[out->moved_points.count] = p;
    out->moved_points.count += has_moved;
  }
  out->result.changed = out->moved_points.count > 0 || count != input->point_count;
  return true;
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

/* Lists each element's source, and its row in the job's mesh or WC_NONE if it is as given. A new
 * element is listed once for its origin, and once for each copy of that. */
static bool list_elements(const wc_job *job, int dimension, wc_indices *sources, wc_indices *rows) {
  const wc_level *level = job->domain->levels + dimension;
  const ptrdiff_t slots = dimension ? job->mesh.rows[dimension].count : level->given;
  uint8_t *kept = WC_NEW_ZEROED(uint8_t, level->given);
  bool listed = kept && WC_RESERVE(*sources, slots) && WC_RESERVE(*rows, slots);
  for (wc_index e = 0; listed && e < slots; e++) {
    const wc_index origin = dimension ? job->mesh.origins[dimension].at[e] : e;
    if (e < level->given && (dimension == 0 || kept[e] || level->traits[e] & WC_LOOSE ||
                             (level->next_copy && is_untouched(job, dimension, e)))) {
      listed = WC_PUSH(*sources, e) && WC_PUSH(*rows, WC_NONE);
      for (wc_index copy = e; origin == e && level->next_copy && copy != WC_NONE;
           copy = level->next_copy[copy])
        kept[copy] = true;
    } else if (origin < level->given) {
      for (wc_index source = origin; listed && source != WC_NONE;
           source = level->next_copy ? level->next_copy[source] : WC_NONE)
        listed = WC_PUSH(*sources, source) && WC_PUSH(*rows, e);
    }
  }
  free(kept);
  return listed;
}

/* In the orientation of its source. */
static void write_corners(const wc_job *job, int dimension, wc_index source, wc_index row,
                          const wc_index *index_of, wc_index *corners) {
  const wc_index *v = domain_corners(job->domain, dimension, source);
  bool turned = false;
  if (row != WC_NONE) {
    const wc_index origin = job->mesh.origins[dimension].at[row];
    const wc_row positive = domain_row(job->domain, dimension, origin);
    turned = origin == source ? positive.v[0] != v[0] : differ_in_parity(dimension, positive.v, v);
    v = job->mesh.rows[dimension].at[row].v;
  }
  for (int i = 0; i <= dimension; i++)
    corners[i] = index_of[v[i < 2 ? i ^ turned : i]];
}

static bool write_level(wc_output *out, const wc_job *job, int dimension,
                        const wc_index *index_of) {
  const int32_t *labels = out->domain.input.labels[dimension];
  wc_indices *sources = out->sources + dimension, rows = {0};
  const bool ready = list_elements(job, dimension, sources, &rows) &&
                     WC_RESIZE(out->corners[dimension], (dimension + 1) * rows.count) &&
                     (!labels || WC_RESIZE(out->labels[dimension], rows.count));
  const ptrdiff_t count = ready ? rows.count : 0;
  bool any_new = false;
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads)) reduction(|| : any_new)
  for (ptrdiff_t e = 0; e < count; e++) {
    write_corners(job, dimension, sources->at[e], rows.at[e], index_of,
                  out->corners[dimension].at + (dimension + 1) * e);
    if (labels)
      out->labels[dimension].at[e] = labels[sources->at[e]];
    any_new = any_new || (rows.at[e] != WC_NONE && !is_untouched(job, dimension, rows.at[e]));
  }
  out->result.changed |= any_new;
  free(rows.at);
  return ready;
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
  return written;
}

void wc_show_arrays(wc_output *out) {
  wc_mesh *mesh = &out->mesh;
  wc_result *result = &out->result;
  *mesh = wc_default_mesh();
  mesh->point_count = (wc_index)out->point_source.count;
  mesh->points = out->points.at;
  for (int d = 0; d < 4; d++) {
    mesh->element_count[d] = (wc_index)out->sources[d].count;
    mesh->corners[d] = out->corners[d].at;
    mesh->labels[d] = out->labels[d].at;
    result->element_source[d] = out->sources[d].at;
  }
  mesh->link_count = (wc_index)(out->links.count / 3);
  mesh->links = out->links.at;
  mesh->transform_count = (wc_index)(out->transforms.count / 12);
  mesh->transforms = out->transforms.at;
  result->mesh = mesh;
  result->point_source = out->point_source.at;
  result->moved_count = (wc_index)out->moved_points.count;
  result->moved_points = out->moved_points.at;
  result->moved_cells = out->moved_cells.at;
  result->moved_code_sources = out->moved_codes.at;
  result->moved_weights = out->moved_weights.at;
}

/* Rounds the points that moved to what the caller's coordinates can say, before they are judged. */
static void round_points(wc_output *out) {
  const wc_embedding *e = &out->embedding;
  for (ptrdiff_t i = 0; e->given.coordinate_system == WC_GEOGRAPHIC && i < out->moved_points.count;
       i++) {
    const wc_index p = out->moved_points.at[i];
    vec_store(out->points.at, p, wc_embed_point(e, wc_unembed_point(e, vec_at(out->points.at, p))));
  }
}

bool wc_write_mesh(wc_output *out, const wc_job *job) {
  wc_index *index_of = WC_NEW(wc_index, job->mesh.vertices.count);
  bool written = index_of && write_points(out, job, index_of);
  for (int d = 0; d <= job->mesh.dimension; d++)
    written = written && write_level(out, job, d, index_of);
  written = written && write_links(out, job, index_of) && wc_write_places(out, job, index_of) &&
            wc_write_code_sources(out, job, index_of);
  free(index_of);
  wc_show_arrays(out);
  if (written)
    round_points(out);
  return written && wc_blend_orientations(out, job->threads);
}

void wc_clear_mesh(wc_output *out) {
  void *const arrays[] = {out->points.at,       out->transforms.at, out->moved_weights.at,
                          out->point_source.at, out->links.at,      out->moved_points.at,
                          out->moved_cells.at,  out->layouts.at,    out->moved_codes.at};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    free(arrays[i]);
  for (int d = 0; d < 4; d++) {
    free(out->corners[d].at);
    free(out->sources[d].at);
    free(out->labels[d].at);
    free(out->layout_of[d].at);
    free(out->nodes[d].at);
  }
  for (wc_index i = 0; i < out->result.place_count; i++)
    free(out->bad_places[i]);
  free(out->bad_places);
  const wc_output kept = {.linear = out->linear,
                          .embedding = out->embedding,
                          .order = out->order,
                          .domain = out->domain,
                          .defects = out->defects};
  *out = kept;
}

void wc_result_free(wc_result *result) {
  wc_output *out = (wc_output *)result;
  if (!out)
    return;
  wc_clear_mesh(out);
  wc_domain_free(&out->domain);
  free(out->defects);
  wc_order_free(&out->order);
  wc_embedding_free(&out->embedding);
  if (out->linear)
    wc_linear_free(out->linear);
  free(out->linear);
  free(out);
}
