/* Linked into a copy of the core, which then takes changes to its tuning from the environment, as
 * in WC_TUNING=uphill=0,patience.3=8. A name that ends in .2 or .3 is for that dimension alone. */
#include "tuning.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

wc_tuning __real_wc_tuning_for(int dimension);

static double *constant_named(wc_tuning *tuning, const char *wanted) {
#define TUNING(name, triangles, tetrahedra)                                                        \
  if (strcmp(wanted, #name) == 0)                                                                  \
    return &tuning->name;
#include "tuning_table.h"
  (void)fprintf(stderr, "tuning_table.h has no constant %s\n", wanted);
  abort();
}

wc_tuning __wrap_wc_tuning_for(int dimension) {
  wc_tuning tuning = __real_wc_tuning_for(dimension);
  char name[64], *at = getenv("WC_TUNING");
  for (int length; at && sscanf(at, "%63[a-z_]%n", name, &length) == 1; at += *at == ',') {
    at += length;
    const long only = *at == '.' ? strtol(at + 1, &at, 10) : dimension;
    const double value = strtod(at + 1, &at);
    if (only == dimension)
      *constant_named(&tuning, name) = value;
  }
  return tuning;
}
