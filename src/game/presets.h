/* The files of presets/, compiled in and read by the ordinary parser. */
#pragma once

#include "game/game.h"

typedef struct {
    const char *name, *topic, *text;
} Preset;

extern const Preset PRESETS[];
extern const int PRESET_COUNT;

/* Those of one topic are neighbours. */
bool preset_opens_topic(const Preset *preset);
const Preset *preset_find(const char *name, Error *error);
bool preset_load(const Preset *preset, Game *game, Error *error);
