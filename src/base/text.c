#include "base/text.h"

#include <locale.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

uint32_t utf8_next(const char **cursor) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return REPLACEMENT_CHARACTER;
    const int extra = bytes[0] >= 0xF0 ? 3 : bytes[0] >= 0xE0 ? 2 : 1;
    uint32_t character = bytes[0] & (0x3FU >> extra);
    for (int i = 1; i <= extra; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return REPLACEMENT_CHARACTER;
        character = character << 6 | (bytes[i] & 0x3FU);
    }
    const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < smallest[extra] || character > 0x10FFFF || surrogate)
        return REPLACEMENT_CHARACTER;
    *cursor += extra;
    return character;
}

int utf8_encode(uint32_t character, char out[5]) {
    static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    const int extra = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    out[0] = (char)(lead[extra] | character >> (6 * extra));
    for (int i = 1; i <= extra; i++)
        out[i] = (char)(0x80 | (character >> (6 * (extra - i)) & 0x3F));
    out[extra + 1] = '\0';
    return extra + 1;
}

bool utf8_valid(const char *text) {
    while (*text) {
        const char *start = text;
        if (utf8_next(&text) == REPLACEMENT_CHARACTER && text == start + 1)
            return false;
    }
    return true;
}

uint32_t character_printable(uint32_t character) {
    if (character == '\n' || character == '\t' || character == '\r')
        return ' ';
    const bool control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    const bool reorders = (character >= 0x2028 && character <= 0x202E) ||
                          (character >= 0x2066 && character <= 0x2069);
    return control || reorders || character == 0xFFFE || character == 0xFFFF ? '?' : character;
}

static locale_t utf8_locale;

static void open_utf8_locale(void) {
    utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

int character_width(uint32_t character) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (character_printable(character) < 0x300)
        return 1;
    pthread_once(&once, open_utf8_locale);
    const locale_t previous = uselocale(utf8_locale);
    const int width = wcwidth((wchar_t)character);
    uselocale(previous);
    return width < 0 ? 1 : width;
}

int text_width(const char *text) {
    int width = 0;
    while (*text)
        width += character_width(utf8_next(&text));
    return width;
}

static void format_whole_characters(char *out, size_t size, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

static void format_whole_characters(char *out, size_t size, const char *format, va_list arguments) {
    if ((size_t)vsnprintf(out, size, format, arguments) < size || size < 2)
        return;
    size_t last = size - 2;
    while (last > 0 && (out[last] & 0xC0) == 0x80)
        last--;
    if (!utf8_valid(out + last))
        out[last] = '\0';
}

void text_format(char *out, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_whole_characters(out, size, format, arguments);
    va_end(arguments);
}

void text_append(char *out, size_t size, const char *format, ...) {
    const size_t used = strlen(out);
    va_list arguments;
    va_start(arguments, format);
    format_whole_characters(out + used, size - used, format, arguments);
    va_end(arguments);
}

void text_sanitise(char *out, size_t size, const char *text) {
    size_t used = 0;
    while (*text) {
        char bytes[5];
        const size_t length = (size_t)utf8_encode(character_printable(utf8_next(&text)), bytes);
        if (used + length >= size)
            break;
        memcpy(out + used, bytes, length);
        used += length;
    }
    out[used] = '\0';
}

void text_message(char *out, size_t size, const char *format, va_list arguments) {
    char raw[2048];
    vsnprintf(raw, sizeof raw, format, arguments);
    text_sanitise(out, size, raw);
}

static int folded(char letter) {
    if (letter == '-' || letter == ' ')
        return '_';
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool text_same_word(const char *a, const char *b) {
    while (*a && folded(*a) == folded(*b)) {
        a++;
        b++;
    }
    return !*a && !*b;
}

enum { LONGEST_WORD = 40 };

/* Insertions, deletions, changes and swaps of neighbours each count one. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int table[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                table[i][j] = i + j;
                continue;
            }
            int best = table[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
            best = min_int(best, 1 + min_int(table[i - 1][j], table[i][j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = min_int(best, table[i - 2][j - 2] + 1);
            table[i][j] = best;
        }
    }
    return table[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    const int typed = (int)strnlen(suggestion->word, LONGEST_WORD);
    const int offered = (int)strnlen(candidate, LONGEST_WORD);
    int distance = edit_distance(suggestion->word, typed, candidate, offered);
    if (typed >= 3 && offered >= 3 &&
        (strstr(candidate, suggestion->word) || strstr(suggestion->word, candidate)))
        distance = min_int(distance, 2);
    const bool close = distance <= 1 + max_int(typed, offered) / 4;
    if (close && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
