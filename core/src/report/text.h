/* Writing the report's sentences. */
#ifndef WC_REPORT_TEXT_H
#define WC_REPORT_TEXT_H

#include "geometry/vec.h"

#include <stdint.h>

/* A buffer that holds a string. What does not fit is left out. */
typedef struct wc_text {
  char *at;
  size_t size;
} wc_text;

__attribute__((format(printf, 2, 3))) void wc_say(wc_text text, const char *format, ...);

/* With a decimal point in any locale, as commas separate coordinates. */
void wc_say_number(wc_text text, int digits, double value);
void wc_say_point(wc_text text, vec point);

/* The user's own words, on one line, and shortened if they are long. */
void wc_say_name(wc_text text, const char *name);

static inline const char *plural(int64_t count) {
  return count == 1 ? "" : "s";
}

#endif
