#include "tui/decoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { ESC = PRESS_ESCAPE, BELL = 7, LONGEST_KEY = 31 };

/* No key is held up by these, but for a '[' typed straight after Esc, so they can be generous. */
static const double SEQUENCE_SECONDS = 1, REOPEN_SECONDS = 0.5;
/* A paste outlasts a stalled link, but one whose end is lost must not hold the keyboard for good.
 */
static const double PASTE_SECONDS = 10;

static const char PASTE_START[] = "\033[200~", PASTE_END[] = "\033[201~";
enum { MARK_LENGTH = sizeof PASTE_START - 1 };

/* The first key in some bytes. Its length is 0 while more must come. */
typedef struct {
    size_t length;
    int key;
} Token;

static const Token UNFINISHED = {0, PRESS_NONE};

static bool opens_sequence(int byte) {
    return byte == '[' || byte == 'O';
}

/* A terminal's replies come as such strings. */
static bool opens_string(int byte) {
    return byte == ']' || byte == 'P' || byte == 'X' || byte == '^' || byte == '_';
}

static int mouse_key(Decoder *decoder, long button, long column, long row) {
    enum { MODIFIERS = 4 | 8 | 16, LEFT = 0, WHEEL_UP = 64, WHEEL_DOWN = 65, FARTHEST = 9999 };
    button &= ~(long)MODIFIERS;
    if (button != LEFT)
        return button == WHEEL_UP ? PRESS_UP : button == WHEEL_DOWN ? PRESS_DOWN : PRESS_NONE;
    if (column < 1 || column > FARTHEST || row < 1 || row > FARTHEST)
        return PRESS_NONE;
    decoder->x = (int)column - 1;
    decoder->y = (int)row - 1;
    return PRESS_CLICK;
}

/* Terminals send these whatever their description says. `body` follows Esc [ or Esc O. */
static int common_key(Decoder *decoder, const char *body) {
    static const char finals[] = "ABDCHF"; /* in the order of PRESS_UP onwards */
    if (*body == '<') {
        char *end = NULL;
        const long button = strtol(body + 1, &end, 10);
        const long column = *end == ';' ? strtol(end + 1, &end, 10) : 0;
        const long row = *end == ';' ? strtol(end + 1, &end, 10) : 0;
        return *end == 'M' ? mouse_key(decoder, button, column, row) : PRESS_NONE;
    }
    const bool shift_or_control = strncmp(body, "1;2", 3) == 0 || strncmp(body, "1;5", 3) == 0;
    body += shift_or_control ? 3 : 0;
    const char *known = *body ? strchr(finals, *body) : NULL;
    return known ? PRESS_UP + (int)(known - finals) : PRESS_NONE;
}

/* Parameters and then a final byte, as in ECMA-48, but for three terminals' habits. */
static Token scan_sequence(Decoder *decoder, const unsigned char *bytes, size_t count) {
    if (count > 2 && bytes[1] == '[' && bytes[2] == 'M') /* the old mouse report */
        return count < 6
                   ? UNFINISHED
                   : (Token){6, mouse_key(decoder, bytes[3] - ' ', bytes[4] - ' ', bytes[5] - ' ')};
    if (count > 2 && bytes[1] == '[' && bytes[2] == '[') /* the Linux console's F1 to F5 */
        return count < 4 ? UNFINISHED : (Token){bytes[3] == ESC ? 3 : 4, PRESS_NONE};
    size_t end = 2;
    while (end < count && bytes[end] >= '0' && bytes[end] <= '9')
        end++;
    if (end > 2 && end < count && bytes[end] == '$') /* rxvt's shifted keys */
        return (Token){end + 1, PRESS_NONE};
    while (end < count && bytes[end] >= ' ' && bytes[end] < '@')
        end++;
    if (end == count)
        return UNFINISHED;
    if (bytes[end] < '@' || bytes[end] > '~')
        return (Token){end, PRESS_NONE};
    char body[LONGEST_KEY + 1] = "";
    if (end - 1 <= LONGEST_KEY)
        memcpy(body, bytes + 2, end - 1);
    return (Token){end + 1, common_key(decoder, body)};
}

/* Any control character ends it, since its opening may have been an Alt key. */
static Token scan_string(const unsigned char *bytes, size_t count) {
    size_t end = 2;
    while (end < count && bytes[end] >= ' ')
        end++;
    if (end == count || (bytes[end] == ESC && end + 1 == count))
        return UNFINISHED;
    const bool terminator = bytes[end] == ESC && bytes[end + 1] == '\\';
    return (Token){end + (terminator ? 2 : bytes[end] == BELL), PRESS_NONE};
}

static bool opens_paste(const unsigned char *bytes, size_t count) {
    return count >= MARK_LENGTH && memcmp(bytes, PASTE_START, MARK_LENGTH) == 0;
}

static void keep_paste(Decoder *decoder, size_t end) {
    char *out = decoder->pasted;
    for (size_t i = MARK_LENGTH; i < end; i++)
        if (decoder->bytes[i])
            *out++ = (char)decoder->bytes[i];
    *out = '\0';
}

static Token scan_paste(Decoder *decoder) {
    const unsigned char *mark = memmem(decoder->bytes, decoder->count, PASTE_END, MARK_LENGTH);
    if (!mark)
        return UNFINISHED;
    const size_t end = (size_t)(mark - decoder->bytes);
    keep_paste(decoder, end);
    return (Token){end + MARK_LENGTH, PRESS_PASTE};
}

static Token scan_escape(Decoder *decoder, const unsigned char *bytes, size_t count) {
    if (count == 1 || (count == 2 && bytes[1] == ESC))
        return UNFINISHED;
    if (opens_sequence(bytes[1]))
        return scan_sequence(decoder, bytes, count);
    if (opens_string(bytes[1]))
        return scan_string(bytes, count);
    if (bytes[1] != ESC) /* Alt and a key; any further bytes of it are dropped as strays */
        return (Token){2, PRESS_NONE};
    if (!opens_sequence(bytes[2]) || opens_paste(bytes + 1, count - 1))
        return (Token){1, PRESS_ESCAPE};
    const Token with_alt = scan_sequence(decoder, bytes + 1, count - 1);
    return with_alt.length ? (Token){with_alt.length + 1, PRESS_NONE} : UNFINISHED;
}

static Token scan_character(const unsigned char *bytes, size_t count) {
    const int lead = bytes[0];
    if (lead < 0x80)
        return (Token){1, lead == '\r' ? PRESS_ENTER : lead == '\b' ? PRESS_BACKSPACE : lead};
    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 1;
    char text[5] = {(char)lead};
    for (size_t i = 1; i < length; i++) {
        if (i == count)
            return UNFINISHED;
        if ((bytes[i] & 0xC0) != 0x80)
            return (Token){i, PRESS_NONE};
        text[i] = (char)bytes[i];
    }
    const char *cursor = text;
    const uint32_t character = utf8_next(&cursor);
    return (Token){length, character == REPLACEMENT_CHARACTER ? PRESS_NONE : (int)character};
}

static Token scan(Decoder *decoder) {
    if (opens_paste(decoder->bytes, decoder->count))
        return scan_paste(decoder);
    char start[LONGEST_KEY + 1] = "";
    int listed = LISTING_PARTIAL;
    for (size_t i = 0; listed == LISTING_PARTIAL; i++) {
        if (i == decoder->count)
            return UNFINISHED;
        start[i] = (char)decoder->bytes[i];
        listed = start[i] && i < LONGEST_KEY ? decoder->listing(start) : LISTING_ABSENT;
        if (listed >= 0)
            return (Token){i + 1, listed};
    }
    return decoder->bytes[0] == ESC ? scan_escape(decoder, decoder->bytes, decoder->count)
                                    : scan_character(decoder->bytes, decoder->count);
}

static int take(Decoder *decoder, Token token) {
    decoder->count -= token.length;
    memmove(decoder->bytes, decoder->bytes + token.length, decoder->count);
    decoder->reopened = false;
    return token.key;
}

void decoder_feed(Decoder *decoder, const char *bytes, size_t count, double now) {
    /* Bytes that come together were not typed, however long ago the Esc was. */
    const bool tail = now < decoder->reopens || (decoder->reopens > 0 && count > 1);
    if (decoder->count == 0 && tail && opens_sequence(bytes[0])) {
        decoder->bytes[decoder->count++] = ESC;
        decoder->reopened = true;
    }
    /* An endless sequence loses its middle: its two ends say what it is and where it stops. */
    if (decoder->count + count > DECODER_SIZE) {
        memmove(decoder->bytes + DECODER_SIZE / 2, decoder->bytes + decoder->count - LONGEST_KEY,
                LONGEST_KEY);
        decoder->count = DECODER_SIZE / 2 + LONGEST_KEY;
    }
    memcpy(decoder->bytes + decoder->count, bytes, count);
    decoder->count += count;
    decoder->heard = now;
    decoder->reopens = 0;
}

int decoder_next(Decoder *decoder) {
    for (Token token = scan(decoder); token.length; token = scan(decoder))
        if (take(decoder, token) != PRESS_NONE)
            return token.key;
    return PRESS_NONE;
}

static bool only_escapes(const Decoder *decoder) {
    return decoder->bytes[0] == ESC &&
           (decoder->count == 1 || (decoder->count == 2 && decoder->bytes[1] == ESC));
}

double decoder_deadline(const Decoder *decoder) {
    if (decoder->count == 0)
        return INFINITY;
    if (opens_paste(decoder->bytes, decoder->count))
        return decoder->heard + fmax(PASTE_SECONDS, decoder->escape_delay);
    const bool alt_key =
        decoder->count == 2 && decoder->bytes[0] == ESC && opens_string(decoder->bytes[1]);
    const double least = only_escapes(decoder) || alt_key           ? 0
                         : decoder->reopened && decoder->count == 2 ? REOPEN_SECONDS
                                                                    : SEQUENCE_SECONDS;
    return decoder->heard + fmax(least, decoder->escape_delay);
}

int decoder_give_up(Decoder *decoder, double now) {
    if (only_escapes(decoder)) {
        decoder->reopens = now + REOPEN_SECONDS;
        return take(decoder, (Token){1, PRESS_ESCAPE});
    }
    if (opens_paste(decoder->bytes, decoder->count)) {
        keep_paste(decoder, decoder->count);
        return take(decoder, (Token){decoder->count, PRESS_PASTE});
    }
    const bool typed = decoder->reopened && decoder->count == 2;
    return take(decoder, (Token){decoder->count, typed ? decoder->bytes[1] : PRESS_NONE});
}
