#include "game/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Without a mark, the zero bytes of a first ASCII character give the encoding away. */
static const char *wide_encoding(const unsigned char *b, size_t size) {
    if (size < 4)
        return NULL;
    if (b[0] == 0 && b[1] == 0)
        return "UTF-32BE";
    if (b[2] == 0 && b[3] == 0)
        return "UTF-32LE";
    if (b[0] == 0 || (b[0] == 0xFE && b[1] == 0xFF))
        return "UTF-16BE";
    if (b[1] == 0 || (b[0] == 0xFF && b[1] == 0xFE))
        return "UTF-16LE";
    return NULL;
}

static bool convert(const char *encoding, const char *bytes, size_t size, char *out, size_t room) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)bytes, *end = out;
    const bool converted = iconv(converter, &in, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *end = '\0';
    return converted && strlen(out) == (size_t)(end - out);
}

char *encoding_to_utf8(const char *bytes, size_t size, bool *guessed, Error *error) {
    const size_t room = 3 * size;
    char *text = malloc(room + 1);
    if (!text) {
        fail_memory(error);
        return NULL;
    }
    memcpy(text, bytes, size);
    text[size] = '\0';
    const char *encoding = wide_encoding((const unsigned char *)bytes, size);
    *guessed = !encoding && !utf8_valid(text);
    if (*guessed)
        encoding = "WINDOWS-1252";
    if (encoding ? !convert(encoding, bytes, size, text, room) : strlen(text) != size) {
        error_set(error, ERROR_INPUT,
                  "this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
        free(text);
        return NULL;
    }
    while (strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        memmove(text, text + 3, strlen(text + 3) + 1);
    return text;
}
