/* The shortest edge and link, which set the time step of an explicit solver. */
#ifndef WC_REPORT_LENGTHS_H
#define WC_REPORT_LENGTHS_H

#include "result/output.h"

/* Fills in those of the input and of the result. False when memory runs out. */
bool wc_measure_lengths(wc_output *out, int threads);

#endif
