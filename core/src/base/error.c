#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

wc_status wc_fail(wc_error *error, wc_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (error)
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  return status;
}

wc_status wc_out_of_memory(wc_error *error) {
  return wc_fail(error, WC_ERROR_MEMORY, "out of memory");
}
