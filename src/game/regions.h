/* Edits to the map of a pollution game. Each leaves the game valid. */
#pragma once

#include "game/game.h"

typedef enum {
    GEOGRAPHY_CHAIN,
    GEOGRAPHY_RING,
    GEOGRAPHY_STAR,
    GEOGRAPHY_GRID,
    GEOGRAPHY_COMPLETE,
    GEOGRAPHY_COUNT /* also: none of these */
} Geography;

extern const char *const GEOGRAPHY_NAMES[];

/* A new player and region, like the last region and bordering it. */
bool regions_add(Game *game, Error *error);
bool regions_remove(Game *game, int region, Error *error);
bool regions_rename(Game *game, int region, const char *name, Error *error);
/* Hands the region to the next player or, after the last, makes it a player of its own. */
bool regions_cycle_owner(Game *game, int region, Error *error);

void regions_set_geography(Game *game, Geography geography);
/* Whether the same pairs border each other, at whatever strength. */
bool regions_match_geography(const Game *game, Geography geography);
int regions_grid_columns(int regions);
