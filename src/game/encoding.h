/* Bytes, as any editor saves them, to UTF-8. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark; anything else is read as
 * Windows-1252, and `guessed` is set. The caller frees the terminated result. */
char *encoding_to_utf8(const char *bytes, size_t size, bool *guessed, Error *error);
