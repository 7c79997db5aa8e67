/* The arithmetic on many cells at once. The wide_*.c files are compiled for each instruction set,
 * and give the same bits on all of them. */
#ifndef WC_KERNELS_KERNELS_H
#define WC_KERNELS_KERNELS_H

#include "geometry/vec.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <wellcentered.h>

/* A vertex as the kernels read it, in one 32-byte load. `packed` holds three things:
 * - The upper half of a double, its floor: 1 - cos of the smallest angle that its cells should
 * have. A cell has the least floor of its corners.
 * - A random key. The sum of its corners' keys is where a cell finds its penalty.
 * - In the last bit, a mark: the angles opposite an edge between marked vertices are to be acute.
 */
typedef struct wc_site {
  vec x;
  uint64_t packed;
} wc_site;

#define WC_FLOOR_BITS 0xffffffff00000000u
#define WC_KEY_BITS 0xfffffffeu
#define WC_ACUTE_MARK 1u

static inline double site_floor(const wc_site *site) {
  const uint64_t bits = site->packed & WC_FLOOR_BITS;
  double floor;
  memcpy(&floor, &bits, sizeof floor);
  return floor;
}

static inline void set_site_bits(wc_site *site, uint64_t which, uint64_t bits) {
  site->packed = (site->packed & ~which) | (bits & which);
}

static inline void set_site_floor(wc_site *site, double floor) {
  uint64_t bits;
  memcpy(&bits, &floor, sizeof bits);
  set_site_bits(site, WC_FLOOR_BITS, bits);
}

/* The corners of a simplex, in positive order. */
typedef struct wc_row {
  wc_index v[4];
} wc_row;

/* Cells to evaluate. If `center` is not WC_NONE it stands in for v[0] of every row. */
typedef struct wc_batch {
  const wc_site *sites;
  const wc_row *rows;
  ptrdiff_t count;
  wc_index center;
} wc_batch;

/* The energy of a cell, with q = h/R at each corner. It is infinite if the cell is inverted or
 * flat.
 *
 *   power > 0:  sum |2 q - 1|^power + shape_weight * (inverse mean ratio)
 *   otherwise:  (1 + penalty) * [ sum max(0, margin - q)^2
 *                               + face_weight * sum max(0, face_margin - cos(face angle))^2
 *                               + sliver_weight * sum max(0, 1 - (1 - cos(angle)) / floor)^2
 *                               + the same with WC_SHARP_WEIGHT and sharp_versine ]
 *               + shape_weight * (floor / full_floor) * (distortion - 1)^2
 *
 * where the distortion is the inverse mean ratio to the power dimension / 2. */
typedef struct wc_loss {
  double power;
  double shape_weight, full_floor;
  double margin;
  double face_weight, face_margin;
  bool only_marked; /* the face term is for the angles opposite marked edges */
  double sliver_weight;
  double sharp_versine;   /* the second floor, which is the same everywhere; or 0 */
  const float *penalties; /* by the sum of a cell's keys, less the bits outside the mask; or null */
  uint64_t penalty_mask;
  bool planar; /* triangles are positive along `normal`; otherwise none counts as inverted */
  vec normal;
} wc_loss;

/* The energy near v[0]: its gradient, and a Gauss-Newton Hessian as xx, yy, zz, xy, xz, yz. */
typedef struct wc_model {
  double energy;
  vec gradient;
  double hessian[6];
} wc_model;

/* A vertex's gradient, and the sum of (1 + penalty) |gradient of its barycentric coordinate|^2. */
typedef struct wc_pull {
  vec gradient;
  double stiffness;
} wc_pull;

#define WC_INVALID_Q (-2.0)

typedef struct wc_grade {
  double q;       /* the least h/R, or WC_INVALID_Q */
  double versine; /* 1 - cos of the smallest angle; dihedral in a tetrahedron */
  double floor;
  double face_q; /* the least cosine in the faces of a tetrahedron, if all have a weight; or 1 */
} wc_grade;

/* What wc_measure needs of up to WC_MEASURE_BLOCK cells. Flat cells have dual parts of 0. */
#define WC_MEASURE_BLOCK 64
typedef struct wc_measured {
  double q[4][WC_MEASURE_BLOCK];
  double angle[6][WC_MEASURE_BLOCK];   /* degrees */
  double opening[4][WC_MEASURE_BLOCK]; /* the corner's share of a full turn or sphere */
  double dual[4][WC_MEASURE_BLOCK];    /* the corner's signed share of the area or volume */
  double ratio[4][WC_MEASURE_BLOCK];   /* h over the size of the facet opposite the corner */
  double center[3][WC_MEASURE_BLOCK];
  double radius[WC_MEASURE_BLOCK];
  double least_q[WC_MEASURE_BLOCK], face_q[WC_MEASURE_BLOCK];
  double min_angle[WC_MEASURE_BLOCK], max_angle[WC_MEASURE_BLOCK];
  double energy[WC_MEASURE_BLOCK];
} wc_measured;

typedef struct wc_cell_kernels {
  /* The total. `each` may be null. */
  double (*energy)(const wc_loss *, wc_batch, double *each);
  /* For a loss with no power. */
  void (*model)(const wc_loss *, wc_batch, wc_model *);
  /* Adds to the pull of every corner, and returns the total energy. */
  double (*gradient)(const wc_loss *, wc_batch, wc_pull *pulls);
  void (*grade)(const wc_loss *, wc_batch, wc_grade *grades);
} wc_cell_kernels;

typedef struct wc_kernels {
  const char *name;
  const wc_cell_kernels *cells[4]; /* by dimension */
  const wc_cell_kernels
      *precise_tetrahedra; /* cells[3] has the search's loss in single precision */
  void (*measure)(int dimension, const double *points, const wc_index *corners, int count,
                  double power, wc_measured *);
  /* Sets only `least_q` and `face_q`, as that does. */
  void (*measure_centering)(int dimension, const double *points, const wc_index *corners, int count,
                            wc_measured *);
  /* Sets y = keep * y + a * x and returns y . z. `count` is a multiple of 16. */
  double (*update_and_dot)(float *y, float keep, float a, const float *x, const float *z,
                           ptrdiff_t count);
} wc_kernels;

/* The instruction sets that this processor runs, fastest first; null past the last. */
const wc_kernels *wc_kernels_available(int rank);

#endif
