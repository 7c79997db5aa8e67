/* cmocka, and the assertions that it lacks. */
#ifndef WC_TESTS_CHECKS_H
#define WC_TESTS_CHECKS_H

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

#endif
