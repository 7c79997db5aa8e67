#include "report/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Bytes: two names and their sentence then fit a few lines of a terminal. */
enum { LONGEST_NAME = 120 };

void wc_say(wc_text text, const char *format, ...) {
  const size_t length = strlen(text.at);
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text.at + length, text.size - length, format, arguments);
  va_end(arguments);
}

void wc_say_number(wc_text text, int digits, double value) {
  char number[32];
  (void)snprintf(number, sizeof number, "%.*g", digits, value);
  char *comma = strchr(number, ',');
  if (comma)
    *comma = '.';
  wc_say(text, "%s", number);
}

void wc_say_point(wc_text text, vec point) {
  for (int i = 0; i < 3; i++) {
    wc_say(text, "%s", i ? ", " : "(");
    wc_say_number(text, 7, i == 0 ? point.x : i == 1 ? point.y : point.z);
  }
  wc_say(text, ")");
}

void wc_say_name(wc_text text, const char *name) {
  char line[LONGEST_NAME + 1] = {0};
  int length = 0;
  for (; length < LONGEST_NAME && name[length]; length++) {
    line[length] = name[length];
    if ((unsigned char)name[length] < ' ')
      line[length] = ' ';
  }
  while (length > 0 && (name[length] & 0xc0) == 0x80) /* inside a character of UTF-8 */
    length--;
  wc_say(text, "%.*s%s", length, line, name[length] ? "..." : "");
}
