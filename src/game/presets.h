/* The files of presets/, compiled in and read by the ordinary parser. */
#pragma once

#include "game/game.h"

typedef struct {
    const char *name, *text;
} Preset;

extern const Preset PRESETS[];
extern const int PRESET_COUNT;

const Preset *preset_find(const char *name, Error *error);
bool preset_load(const Preset *preset, Game *game, Error *error);
