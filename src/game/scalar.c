#include "game/scalar.h"

#include <string.h>

#include "base/text.h"

bool scalar_is_null(const char *text) {
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL"};
    for (int i = 0; i < COUNT_OF(spellings); i++)
        if (strcmp(text, spellings[i]) == 0)
            return true;
    return false;
}

static bool is_keyword(const char *text) {
    static const char *const words[] = {"y",   "n",    "yes",   "no",    "on",
                                        "off", "true", "false", "null",  "<<",
                                        "=",   ".nan", ".inf",  "+.inf", "-.inf"};
    for (int i = 0; i < COUNT_OF(words); i++)
        if (text_same_word(text, words[i]))
            return true;
    return false;
}

/* Wider than any reader's rule, to cover 010, 0x1F, 1_000, 1:30, 1e3 and dates all at once. */
static bool resembles_number(const char *text) {
    text += *text == '-' || *text == '+';
    return strspn(text, "0123456789._") > 0 &&
           text[strspn(text, "0123456789abcdefABCDEFoOxXtTZ._,:+- ")] == '\0';
}

/* Version 1.1 also breaks lines at U+0085, U+2028 and U+2029. */
static bool has_line_break(const char *text) {
    return strchr(text, '\n') || strstr(text, "\xC2\x85") || strstr(text, "\xE2\x80\xA8") ||
           strstr(text, "\xE2\x80\xA9");
}

bool scalar_needs_quotes(const char *text) {
    return scalar_is_null(text) || is_keyword(text) || resembles_number(text) ||
           has_line_break(text);
}

/* Version 1.1 wants a point before an exponent, and a sign in it. */
NumberText scalar_number(double value) {
    const NumberText shortest = number_exact(value);
    const char *exponent = strchr(shortest.text, 'e');
    if (!exponent)
        return shortest;
    NumberText out;
    text_format(out.text, sizeof out.text, "%.*s%se%s%s", (int)(exponent - shortest.text),
                shortest.text, strchr(shortest.text, '.') ? "" : ".0",
                exponent[1] == '-' ? "" : "+", exponent + 1);
    return out;
}
