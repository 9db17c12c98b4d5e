#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void error_set(Error *error, ErrorKind kind, const char *format, ...) {

    va_list arguments;
    va_start(arguments, format);
    text_message(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->kind = kind;
}

void error_locate(Error *error, const char *format, ...) {
    char place[MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_set(error, error->kind, "%s: %s", place, error->message);
}
