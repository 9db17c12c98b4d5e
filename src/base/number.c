#include "base/number.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static const char DIGITS[] = "0123456789";

/* A program that embeds the library may have set a decimal-comma locale. */
static locale_t enter_plain_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_plain_locale(locale_t previous) {
    const locale_t plain = uselocale(previous);
    if (plain != previous)
        freelocale(plain);
}

static double read_plain(const char *text) {
    const locale_t previous = enter_plain_locale();
    const double value = strtod(text, NULL);
    leave_plain_locale(previous);
    return value;
}

int number_scan(const char *text, double *value) {
    size_t length = strspn(text, DIGITS);
    size_t digits = length;
    if (text[length] == '.') {
        digits += strspn(text + length + 1, DIGITS);
        length = digits + 1;
    }
    if (digits == 0)
        return 0;
    if (text[length] == 'e' || text[length] == 'E') {
        const size_t start = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        const size_t exponent = strspn(text + start, DIGITS);
        length = exponent ? start + exponent : length;
    }
    /* strtod would read on through "0x10". */
    *value = length == 1 ? text[0] - '0' : read_plain(text);
    return (int)length;
}

bool number_parse(const char *text, double *value, Error *error) {
    const char *start = text + strspn(text, " \t");
    const bool negative = *start == '-';
    start += negative || *start == '+';
    const int length = number_scan(start, value);
    const char *rest = start + length;
    if (length && rest[0] == ',' && strspn(rest + 1, DIGITS) > 0)
        return FAIL_INPUT(error,
                          "'%.40s' has a decimal comma; write a point, as in 0.5, or put a "
                          "list in brackets",
                          text);
    if (!length || rest[strspn(rest, " \t")] != '\0')
        return FAIL_INPUT(error, "'%.40s' is not a finite number; write one like 0.5 or 1e-3",
                          text);
    if (!isfinite(*value))
        return FAIL_INPUT(error, "'%.40s' is too large; write a finite number", text);
    *value = negative && *value != 0 ? -*value : *value;
    return true;
}

/* Like %.*g, with "1e-9" for "1e-09" and no "-0". */
static NumberText with_digits(double value, int digits) {
    NumberText out;
    const locale_t previous = enter_plain_locale();
    snprintf(out.text, sizeof out.text, "%.*g", digits, value == 0 ? 0 : value);
    leave_plain_locale(previous);
    char *exponent = strchr(out.text, 'e');
    if (exponent) {
        char *keep = exponent + 1 + (exponent[1] == '-');
        const char *from = keep + strspn(keep, "+0");
        memmove(keep, from, strlen(from) + 1);
    }
    return out;
}

NumberText number_exact(double value) {
    NumberText out = with_digits(value, 15);
    for (int digits = 16; digits <= 17 && read_plain(out.text) != value; digits++)
        out = with_digits(value, digits);
    return out;
}

NumberText number_fit(double value, int width) {
    NumberText out = with_digits(value, 6);
    for (int digits = 5; digits >= 1 && (int)strlen(out.text) > width; digits--)
        out = with_digits(value, digits);
    return out;
}

enum { TABULAR_DECIMALS = 4 };

static NumberText with_decimals(double value, int decimals) {
    NumberText out;
    const bool vanishes = fabs(value) < 0.5 * pow(10, -decimals);
    text_format(out.text, sizeof out.text, "%.*f", decimals, vanishes ? 0 : value);
    return out;
}

NumberText number_tabular(double value) {
    return number_known(value, 0);
}

NumberText number_known(double value, double margin) {
    NumberText out = {"-"};
    if (!isfinite(value))
        return out;
    const double size = fabs(value) < 1e-11 ? 0 : fabs(value);
    /* The powers of ten of the last digit that is known, and of the first that there is. */
    const int last = margin > 0 ? (int)ceil(log10(fmin(margin, DBL_MAX)) - 1e-9) : DBL_MIN_10_EXP;
    const int first = size > 0 ? (int)floor(log10(size)) : last - 1;
    const int decimals = clamp_int(-last, 0, TABULAR_DECIMALS), known = first - last + 1;
    if (known < 1 && size > 0 && -last <= TABULAR_DECIMALS && (last >= 0 || size > margin)) {
        text_format(out.text, sizeof out.text, "~%s",
                    with_digits(number_round(value, 1), size < 1e3 ? 3 : 1).text);
        return out;
    }
    if (known < 1)
        return with_decimals(0, decimals);
    if (size < 1e-3 || size >= 1e3 || last > 0)
        return with_digits(value, min_int(known, size < 1 ? 3 : size < 1e6 ? 6 : 4));
    return with_decimals(value, decimals);
}

NumberText number_bytes(double bytes) {
    static const char *const units[] = {"kB", "MB", "GB", "TB"};
    int unit = 0;
    bytes /= 1e3;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1e3;
    NumberText out = with_digits(bytes, bytes < 99.5 ? 2 : 3);
    text_append(out.text, sizeof out.text, " %s", units[unit]);
    return out;
}

NumberText number_duration(double seconds) {
    NumberText out;
    if (seconds < 0.00995)
        text_format(out.text, sizeof out.text, "%.2f ms", 1e3 * seconds);
    else if (seconds < 0.1)
        text_format(out.text, sizeof out.text, "%.0f ms", 1e3 * seconds);
    else if (seconds < 120)
        text_format(out.text, sizeof out.text, "%.1f s", seconds);
    else if (seconds < 7200)
        text_format(out.text, sizeof out.text, "%.0f min", seconds / 60);
    else
        text_format(out.text, sizeof out.text, "%.0f h", seconds / 3600);
    return out;
}

double number_round(double value, int digits) {
    return read_plain(with_digits(value, digits).text);
}

double number_round_up(double value) {
    if (value == 0) /* which has no decade */
        return 0;
    const double decade = pow(10, floor(log10(value)));
    return number_round(decade * ceil(value / decade * (1 - 1e-9)), 1);
}

double number_nice_above(double value) {
    const double decade = pow(10, floor(log10(value)));
    const double leading = value / decade * (1 - 1e-9);
    return number_round(decade * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10), 1);
}

double number_nice_below(double value) {
    return number_round(1 / number_nice_above(1 / value), 1);
}
