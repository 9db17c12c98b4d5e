/* UTF-8 text from users: measuring, cleaning and matching it. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/limits.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD };

/* Reads one character and advances. A malformed byte gives REPLACEMENT_CHARACTER. */
uint32_t utf8_next(const char **cursor);
/* Writes up to four bytes and a terminator; returns the number of bytes. */
int utf8_encode(uint32_t character, char out[5]);
bool utf8_valid(const char *text);

/* White space becomes a space; whatever could steer a terminal or reorder text becomes '?'. */
uint32_t character_printable(uint32_t character);
/* Terminal columns: 0, 1 or 2, whatever the process's locale. */
int character_width(uint32_t character);
int text_width(const char *text);

/* These three cut at a whole character and always terminate. */
void text_format(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void text_append(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void text_sanitise(char *out, size_t size, const char *text);
/* Formats, then sanitises. An argument may point into `out`. */
void text_message(char *out, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);

/* Equal but for letter case, and '-' or a space for '_'. */
bool text_same_word(const char *a, const char *b);

/* Finds the candidate nearest to a mistyped word: offer each, then read `best`. */
typedef struct {
    const char *word;
    const char *best; /* NULL while nothing is close */
    int distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
