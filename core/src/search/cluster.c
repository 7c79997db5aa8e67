#include "search/cluster.h"

#include "features/locate.h"
#include "geometry/barycentric.h"

bool wc_cluster_open(wc_cluster *cluster, const wc_job *job, const wc_partition *partition,
                     wc_index index) {
  const wc_index *elements[4] = {NULL};
  wc_index counts[4] = {0};
  for (int d = 1; d <= job->mesh.dimension; d++)
    if ((counts[d] = cluster_size(partition, d, index)) > 0)
      elements[d] = partition->elements[d].at + cluster_start(partition, d, index);
  if (!wc_submesh_create(&cluster->part, &job->mesh, elements, counts))
    return false;
  for (wc_index v = 0; v < cluster->part.vertices.count; v++) {
    const wc_index owner = partition->owners[cluster->part.vertices.at[v]];
    cluster->part.mesh.vertices.at[v].flags |=
        (owner < 0 ? WC_CLUSTER_BOUNDARY : 0) | (owner == WC_SHARED ? WC_CLUSTER_CUT : 0);
  }
  return true;
}

static wc_row renumbered(const wc_cluster *cluster, int dimension, wc_row row) {
  for (int i = 0; i <= dimension; i++)
    row.v[i] = row.v[i] < cluster->part.vertices.count
                   ? cluster->part.vertices.at[row.v[i]]
                   : (wc_index)(cluster->first_new[0] + row.v[i] - cluster->part.vertices.count);
  return row;
}

bool wc_cluster_judge(wc_cluster *cluster, const wc_job *job) {
  const wc_complex *mesh = &cluster->part.mesh;
  const wc_loss loss = wc_loss_for(job->domain, &job->goal);
  if (!WC_RESIZE(cluster->faults, mesh->rows[mesh->dimension].count))
    return false;
  wc_judge_cells(&job->goal, &loss, mesh, NULL, cluster->faults.count, 1, cluster->faults.at);
  return true;
}

bool wc_cluster_close(wc_cluster *cluster, const wc_job *job) {
  const wc_complex *mesh = &cluster->part.mesh;
  if (!wc_cluster_judge(cluster, job))
    return false;
  for (ptrdiff_t v = 0; v < mesh->vertices.count; v++)
    mesh->vertices.at[v].flags &= ~WC_IN_HALO;
  cluster->first_new[0] = job->mesh.vertices.count;
  for (int d = 1; d <= mesh->dimension; d++)
    for (ptrdiff_t e = 0; e < mesh->rows[d].count; e++) {
      wc_index *origin = mesh->origins[d].at + e;
      if (*origin == WC_NONE)
        continue;
      const wc_row row = renumbered(cluster, d, mesh->rows[d].at[e]);
      const wc_row as_given = domain_row(job->domain, d, *origin);
      if (rows_equal(&row, &as_given))
        continue;
      vec x[4];
      row_positions(mesh, d, mesh->rows[d].at + e, x);
      *origin = wc_walk_to(job->domain, d, *origin, centroid(d, x)).element;
    }
  return true;
}

static bool reserve_vertices(wc_cluster *cluster, wc_complex *whole) {
  const wc_complex *mesh = &cluster->part.mesh;
  const ptrdiff_t known = cluster->part.vertices.count;
  cluster->first_new[0] = whole->vertices.count;
  for (ptrdiff_t v = known; v < mesh->vertices.count; v++) {
    wc_vertex vertex = mesh->vertices.at[v];
    vertex.link = WC_NONE;
    if (!wc_complex_add_vertex(whole, mesh->sites.at[v], vertex))
      return false;
    for (wc_index l = mesh->vertices.at[v].link; l != WC_NONE; l = mesh->links.at[l].next) {
      const wc_index image = (wc_index)(cluster->first_new[0] + mesh->links.at[l].image - known);
      if (!wc_complex_link(whole, (wc_index)whole->vertices.count - 1, image,
                           mesh->links.at[l].transform))
        return false;
    }
  }
  return true;
}

bool wc_cluster_reserve(wc_cluster *cluster, wc_job *job, const wc_partition *partition,
                        wc_index index) {
  wc_complex *whole = &job->mesh;
  for (int d = 1; d <= whole->dimension; d++) {
    ptrdiff_t end = cluster->first_new[d] = whole->rows[d].count;
    for (ptrdiff_t e = cluster_size(partition, d, index); e < cluster->part.mesh.rows[d].count; e++)
      end += cluster->part.mesh.origins[d].at[e] != WC_NONE;
    if (end > INT32_MAX / 4 || !WC_RESIZE(whole->rows[d], end) ||
        !WC_RESIZE(whole->origins[d], end))
      return false;
  }
  return WC_RESIZE(job->faults, whole->rows[whole->dimension].count) &&
         reserve_vertices(cluster, whole);
}

void wc_cluster_merge(const wc_cluster *cluster, wc_job *job, const wc_partition *partition,
                      wc_index index) {
  const wc_complex *mesh = &cluster->part.mesh;
  wc_complex *whole = &job->mesh;
  for (ptrdiff_t v = 0; v < cluster->part.vertices.count; v++) {
    const wc_index global = cluster->part.vertices.at[v];
    if (mesh->vertices.at[v].flags & WC_CLUSTER_BOUNDARY)
      continue;
    const wc_index link = whole->vertices.at[global].link;
    whole->sites.at[global] = mesh->sites.at[v];
    whole->vertices.at[global] = mesh->vertices.at[v];
    whole->vertices.at[global].link = link;
  }
  for (int d = 1; d <= whole->dimension; d++) {
    const wc_index first = cluster_start(partition, d, index),
                   known = cluster_size(partition, d, index);
    ptrdiff_t next = cluster->first_new[d];
    for (ptrdiff_t e = 0; e < mesh->rows[d].count; e++) {
      const wc_index origin = mesh->origins[d].at[e];
      if (e >= known && origin == WC_NONE)
        continue;
      const ptrdiff_t global = e < known ? partition->elements[d].at[first + e] : next++;
      whole->origins[d].at[global] = origin;
      if (origin != WC_NONE)
        whole->rows[d].at[global] = renumbered(cluster, d, mesh->rows[d].at[e]);
      if (d == whole->dimension)
        job->faults.at[global] = cluster->faults.at[e];
    }
  }
}

void wc_cluster_free(wc_cluster *cluster) {
  wc_submesh_free(&cluster->part);
  free(cluster->faults.at);
  *cluster = (wc_cluster){0};
}
