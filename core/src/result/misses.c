/* Counting the cells that miss, on the coordinates that are returned. */
#include "base/threads.h"
#include "mesh/input.h"
#include "result/output.h"

wc_misses wc_count_misses(const wc_job *job, const wc_mesh *mesh) {
  const int top = job->domain->dimension;
  const wc_index count = mesh->element_count[top];
  const wc_kernels *kernels = wc_kernels_available(0);
  int64_t off_center = 0, off_target = 0, obtuse = 0;
#pragma omp parallel for num_threads(wc_threads_for(count, job->threads)) reduction(+ : off_center, off_target, obtuse)
  for (wc_index first = 0; first < count; first += WC_MEASURE_BLOCK) {
    const int size = count - first < WC_MEASURE_BLOCK ? count - first : WC_MEASURE_BLOCK;
    wc_measured block;
    kernels->measure_centering(top, mesh->points, input_corners(mesh, top, first), size, &block);
    for (int c = 0; c < size; c++) {
      off_center += block.least_q[c] <= WC_RIGHT_ANGLE;
      off_target += block.least_q[c] <= WC_RIGHT_ANGLE ||
                    block.least_q[c] < wc_wanted_target(job) - WC_RIGHT_ANGLE;
      obtuse += job->options.complete && top == 3 && block.face_q[c] <= WC_RIGHT_ANGLE;
    }
  }
  return (wc_misses){off_center, off_target, obtuse};
}
