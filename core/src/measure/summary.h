#ifndef WC_MEASURE_SUMMARY_H
#define WC_MEASURE_SUMMARY_H

#include <wellcentered.h>

/* Whether a summary that the caller wants filled, which may be null, has a known size. */
wc_status wc_check_summary(const wc_summary *summary, wc_error *error);

#endif
