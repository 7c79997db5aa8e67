/* Signed circumcentric dual measures. */
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "dual/globe.h"
#include "dual/heights.h"

static bool measure_primal(const wc_mesh *mesh, double radius, int k, int threads, wc_dual *dual) {
  const ptrdiff_t count = dual->count[k];
  double *centers = WC_NEW(double, 3 * count);
  double *sizes = WC_NEW(double, count);
  dual->centers[k] = centers;
  dual->primal_measure[k] = sizes;
  if (!centers || !sizes)
    return false;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (ptrdiff_t s = 0; s < count; s++) {
    double xyz[12] = {0};
    vec x[4] = {{0, 0, 0}};
    for (int i = 0; i <= k; i++) {
      x[i] = vec_at(mesh->points, dual->corners[k][(k + 1) * s + i]);
      vec_store(xyz, i, x[i]);
    }
    sizes[s] = k == 0       ? 1
               : k == 1     ? distance_on(radius, x[0], x[1])
               : radius > 0 ? fabs(area_on(radius, x[0], x[0], x[1], x[2]))
                            : content_of(k, x) / factorial(k);
    if (k < 2)
      vec_store(centers, s, scale(0.5, add(x[0], x[k])));
    else
      (void)wc_simplex_measure(k, 3, xyz, centers + 3 * s, NULL, NULL, NULL);
  }
  return true;
}

static void split_cell(const wc_mesh *mesh, int dimension, wc_index cell, double radius,
                       double *const *parts) {
  double part[16];
  wc_dual_parts(mesh, dimension, cell, radius, part);
  for (corner_set face = 1; face <= all_corners(dimension); face++)
    parts[corners_in(face) - 1][face_slot(dimension, cell, face)] = part[face];
}

static bool split_cells(const wc_mesh *mesh, double radius, int threads, wc_dual *dual) {
  const int dimension = dual->dimension;
  const wc_index count = dual->count[dimension];
  double *parts[4] = {NULL};
  for (int k = 0; k <= dimension; k++) {
    parts[k] = WC_NEW(double, faces_per_cell(dimension, k) * (ptrdiff_t)count);
    dual->cell_parts[k] = parts[k];
    if (!parts[k])
      return false;
  }
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (wc_index cell = 0; cell < count; cell++)
    split_cell(mesh, dimension, cell, radius, parts);
  return true;
}

static bool sum_parts(int k, wc_dual *dual) {
  double *sums = WC_NEW_ZEROED(double, dual->count[k]);
  dual->dual_measure[k] = sums;
  const ptrdiff_t slots =
      (ptrdiff_t)dual->count[dual->dimension] * faces_per_cell(dual->dimension, k);
  for (ptrdiff_t slot = 0; sums && slot < slots; slot++)
    sums[dual->cell_faces[k][slot]] += dual->cell_parts[k][slot];
  return sums != NULL;
}

static bool find_edge_ratios(wc_dual *dual) {
  const int k = dual->dimension - 1;
  double *ratios = WC_NEW(double, dual->count[k]);
  dual->edge_ratio = ratios;
  for (wc_index facet = 0; ratios && facet < dual->count[k]; facet++) {
    const double measure = dual->primal_measure[k][facet];
    const double size = k == 1 ? measure : sqrt(4 * measure / sqrt(3));
    ratios[facet] = size > 0 ? dual->dual_measure[k][facet] / size : 0;
  }
  return ratios != NULL;
}

static wc_status build(const wc_mesh *mesh, double radius, int threads, wc_dual *dual,
                       wc_error *error) {
  for (int k = 0; k <= dual->dimension; k++) {
    wc_status status = wc_number_faces(mesh, k, dual, error);
    if (status)
      return status;
  }
  bool built = split_cells(mesh, radius, threads, dual);
  for (int k = 0; built && k <= dual->dimension; k++)
    built = measure_primal(mesh, radius, k, threads, dual) && sum_parts(k, dual);
  return built && find_edge_ratios(dual) ? WC_OK : wc_out_of_memory(error);
}

wc_status wc_dual_create(const wc_mesh *mesh, wc_dual **dual, wc_error *error) {
  if (!dual)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the dual is null");
  *dual = NULL;
  wc_dual *made = WC_NEW_ZEROED(wc_dual, 1);
  if (!made)
    return wc_out_of_memory(error);
  const int threads = wc_thread_count(0);
  wc_embedding embedding;
  wc_status status = wc_embed(&embedding, mesh, threads, error);
  made->dimension = embedding.dimension;
  status =
      status ? status : build(&embedding.mesh, wc_globe_radius(&embedding), threads, made, error);
  for (int k = 0; !status && k <= made->dimension; k++)
    wc_unembed_points(&embedding, (double *)made->centers[k], made->count[k]);
  wc_embedding_free(&embedding);
  if (status)
    wc_dual_free(made);
  else
    *dual = made;
  return status;
}

void wc_dual_free(wc_dual *dual) {
  if (!dual)
    return;
  for (int k = 0; k < 4; k++) {
    free((void *)dual->corners[k]);
    free((void *)dual->centers[k]);
    free((void *)dual->primal_measure[k]);
    free((void *)dual->dual_measure[k]);
    free((void *)dual->cell_faces[k]);
    free((void *)dual->cell_parts[k]);
  }
  free((void *)dual->edge_ratio);
  free(dual);
}
