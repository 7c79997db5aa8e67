#ifndef WC_BASE_ERROR_H
#define WC_BASE_ERROR_H

#include <wellcentered.h>

/* Writes the message, if there is somewhere to write it, and returns `status`. */
wc_status wc_fail(wc_error *error, wc_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

wc_status wc_out_of_memory(wc_error *error);

#endif
