/* Games from files, presets and text, with KEY=VALUE overrides. */
#pragma once

#include <stddef.h>

#include "game/game.h"

enum { MAX_FILE_BYTES = 1024 * 1024 };

typedef struct {
    const char *const *assignments;
    int count;
    bool half_built; /* take a game of formulas that game_check_complete would refuse */
} Overrides;

/* What the caller may need to tell the user about the text that was read. */
typedef struct {
    bool is_file, has_comments, guessed_encoding;
} Source;

/* `name` is a path, a preset's name, or "-". `source` may be NULL. On failure `game` is undefined.
 */
bool game_load(Game *game, const char *name, Overrides overrides, Source *source, Error *error);
bool game_parse(Game *game, const char *bytes, size_t size, const char *origin, Overrides overrides,
                Source *source, Error *error);
