/* The constants that steer the search, for one dimension. tuning_table.h has their values. */
#ifndef WC_TUNING_H
#define WC_TUNING_H

#include "tolerances.h"

typedef struct wc_tuning {
#define TUNING(name, triangles, tetrahedra) double name;
#include "tuning_table.h"
#undef TUNING
} wc_tuning;

/* The ablation benchmark wraps this function to change them. */
wc_tuning wc_tuning_for(int dimension);

#endif
