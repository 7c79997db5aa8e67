/* The table of one instruction set's kernels, and the one step that L-BFGS repeats. */
#include "kernels/wide.h"

typedef float wide_float __attribute__((vector_size(8 * WIDTH)));

static double update_and_dot(float *y, float keep, float a, const float *x, const float *z,
                             ptrdiff_t count) {
  wide_float sums[PARTS] = {0};
  for (ptrdiff_t i = 0; i < count; i += 16) {
    UNROLL for (ptrdiff_t part = 0; part < PARTS; part++) {
      const ptrdiff_t at = i + 2 * part * WIDTH;
      wide_float xs, ys, zs;
      memcpy(&xs, x + at, sizeof xs);
      memcpy(&ys, y + at, sizeof ys);
      ys = keep * ys + a * xs;
      memcpy(y + at, &ys, sizeof ys);
      memcpy(&zs, z + at, sizeof zs);
      sums[part] += ys * zs;
    }
  }
  float lanes[16];
  memcpy(lanes, sums, sizeof lanes);
  double sum = 0;
  for (int lane = 0; lane < 16; lane++)
    sum += lanes[lane];
  return sum;
}

#define QUOTE_(name) #name
#define QUOTE(name) QUOTE_(name)

const wc_kernels FOR_THIS_ISA(wc_kernels) = {
    QUOTE(WC_ISA),
    {NULL, NULL, &FOR_THIS_ISA(wc_triangles), &FOR_THIS_ISA(wc_quick_tetrahedra)},
    &FOR_THIS_ISA(wc_tetrahedra),
    FOR_THIS_ISA(wc_measure_block),
    FOR_THIS_ISA(wc_measure_centering),
    update_and_dot};
