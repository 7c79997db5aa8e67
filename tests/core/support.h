/* Meshes to test on, and checks that share no code with the core. */
#ifndef WC_TESTS_SUPPORT_H
#define WC_TESTS_SUPPORT_H

#include <wellcentered.h>

#include "geometry/vec.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define assert_near(value, expected, tolerance)                                                    \
  do {                                                                                             \
    const double got = (value), wanted = (expected);                                               \
    if (!(fabs(got - wanted) <= (tolerance)))                                                      \
      fail_msg("%s is %.17g, not %.17g", #value, got, wanted);                                     \
  } while (0)

#define assert_says(text, words)                                                                   \
  do {                                                                                             \
    if (!strstr(text, words))                                                                      \
      fail_msg("\"%s\" does not say \"%s\"", text, words);                                         \
  } while (0)

#define TEST(name) static void name(void **state __attribute__((unused)))

/* A mesh that owns its arrays. */
typedef struct sample {
  int dimension;
  wc_mesh mesh;
  double *points;
  uint8_t *point_flags, *flags[4];
  wc_index *corners[4], *links;
  int32_t *labels[4], *layout_of;
  wc_index *nodes;
} sample;

double uniform(uint64_t *seed); /* in [0, 1) */
vec random_vec(uint64_t *seed); /* in [-1, 1)^3 */

sample *new_sample(int dimension, wc_index most_elements);
void free_sample(sample *s);
wc_index add_point(sample *s, vec point);
wc_index add_element(sample *s, int dimension, const wc_index *corners, int32_t label);
void add_link(sample *s, wc_index original, wc_index copy, wc_index transform);

/* The unit square or cube in n^dimension boxes, each cut into 2 or 6 cells with a right angle.
 * Point (i, j, k) has index i + (n + 1) (j + (n + 1) k). Label 0 is left of x = 1/2, and 1 right of
 * it if `two_regions`. Points move by up to `shake` boxes, within the sides and that interface. */
sample *grid(int dimension, int n, double shake, bool two_regions);

/* Gives the cells a node in the middle of each edge, in the order 01, 02, 12, 03, 13, 23. Then each
 * point rises in y by `arch` x (1 - x), which such cells follow exactly. */
sample *arched(sample *s, double arch);

/* Triangles on the unit sphere, from a cube with n x n boxes a side. */
sample *sphere(int n);

sample *copy_of(const wc_mesh *mesh, int dimension);

vec corner_of(const wc_mesh *mesh, int dimension, wc_index element, int i);
/* Signed for tetrahedra, and for triangles in the plane z = 0. */
double measure_of(const wc_mesh *mesh, int dimension, wc_index element);
double measure_of_label(const wc_mesh *mesh, int dimension, int32_t label);
/* By solving for the circumcenter in long double. */
double least_h_over_r(const wc_mesh *mesh, int dimension, wc_index cell);
int count_under(const wc_mesh *mesh, int dimension, double h_over_r);
/* Fails unless each facet has one cell, or two on opposite sides. Returns the boundary's measure.
 */
double boundary_measure(const wc_mesh *mesh, int dimension);
bool same_meshes(const wc_mesh *a, const wc_mesh *b);

/* Default options that cancel, after the first pass, once no more than so many cells remain. */
wc_options until(const int64_t *remaining);

/* Optimizes, and checks what holds for every result. */
wc_result *optimized(const sample *s, const wc_options *options);

/* Fails unless the same options on so many threads give the mesh of `expected`. */
void assert_same_on_threads(const sample *s, wc_options options, int threads,
                            const wc_result *expected);

/* Also checks that the result tiles the same domain as `grid`, with no cell turned over. */
wc_result *optimized_grid(const sample *s, const wc_options *options);

#endif
