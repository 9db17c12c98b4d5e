/* Numbers to and from text, with a decimal point whatever the locale. */
#pragma once

#include "base/error.h"

/* Returned by value, so that `number_exact(x).text` can be an argument. */
typedef struct {
    char text[32];
} NumberText;

/* Reads an unsigned decimal number from the start of `text`; returns its length, or 0. */
int number_scan(const char *text, double *value);
/* The whole of `text` must be one finite decimal number. */
bool number_parse(const char *text, double *value, Error *error);

/* The shortest text that reads back as the same double. */
NumberText number_exact(double value);
/* As many significant digits as fit in `width` columns, up to six. */
NumberText number_fit(double value, int width);
/* Four decimals where that shows the value well, else four significant digits. */
NumberText number_tabular(double value);
/* The same, down to the last place whose unit is no less than `margin`. Where that would leave
 * nothing of the value, its first digit follows a "~". */
NumberText number_known(double value, double margin);
NumberText number_bytes(double bytes);
NumberText number_duration(double seconds);

double number_round(double value, int digits);
/* A value that is not negative, up to one significant digit. */
double number_round_up(double value);
/* The least of 1, 2 or 5 times a power of ten that is not below `value`, and the reverse. */
double number_nice_above(double value);
double number_nice_below(double value);
