/* Powers, roots and angles of wide doubles, without the math library. */
#ifndef WC_KERNELS_WIDE_FUNCTIONS_H
#define WC_KERNELS_WIDE_FUNCTIONS_H

#include "kernels/wide.h"

/* a^p for a >= 0 and p >= 0. */
INLINE wide wide_power(wide a, double p) {
  wide result = splat(1);
  unsigned whole = (unsigned)p;
  if (whole != p) {
    for (int lane = 0; lane < WIDTH; lane++)
      result[lane] = pow(a[lane], p);
    return result;
  }
  for (; whole > 1; whole >>= 1, a *= a)
    if (whole & 1)
      result *= a;
  return whole ? result * a : result;
}

/* a^(-1/3) for a > 0: a third of the exponent, to within 7%, then Newton's method. */
INLINE wide inverse_cube_root(wide a) {
  wide_bits third = (wide_bits)a >> 2;
  third += third >> 2;
  third += third >> 4;
  third += third >> 8;
  third += third >> 16;
  wide y = (wide)(0x553f000000000000u - third);
  UNROLL for (int step = 0; step < 4; step++) y += (y * (1.0 / 3)) * (1 - (a * y) * (y * y));
  return y;
}

/* In degrees, the angle with a sine proportional to s >= 0 and a cosine proportional to c. */
INLINE wide wide_angle(wide s, wide c) {
  const double root3 = 1.7320508075688772;
  wide low = wide_min(s, wide_abs(c)), high = wide_max(s, wide_abs(c));
  /* Turning by 30 degrees leaves a tangent under tan(15), where 13 terms of the series suffice. */
  wide_mask turned = low > (2 - root3) * high;
  wide t = choose(turned, root3 * low - high, low) / choose(turned, low + root3 * high, high);
  wide series = splat(0);
  UNROLL for (int k = 25; k > 1; k -= 2) series = (1.0 / k - series) * (t * t);
  wide angle = (t - t * series) * (1 / WC_DEGREE) + choose(turned, splat(30), splat(0));
  angle = choose(s > wide_abs(c), 90 - angle, angle);
  return choose(c < 0, 180 - angle, angle);
}

#endif
