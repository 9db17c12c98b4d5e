/* A document's tree to a game. Private to src/game: others call game_load. */
#pragma once

#include "game/document.h"
#include "game/game.h"

enum { FILE_VERSION = 1 };

typedef enum {
    KEY_VERSION,
    KEY_TITLE,
    KEY_DESCRIPTION,
    KEY_CONCEPT,
    KEY_LEADER,
    KEY_WEIGHTS,
    KEY_PARAMETERS,
    KEY_SOLVER,
    KEY_SIMULATION,
    KEY_MODEL,
    KEY_PLAYERS, /* from here on, the pollution game's own */
    KEY_REGIONS,
    KEY_OWNERS,
    KEY_BORDERS,
    KEY_MATRIX,
    KEY_WIND,
    KEY_COUNT
} TopKey;

extern const char *const TOP_KEYS[];

/* For `half_built`, see Overrides. */
bool read_game(Game *game, const Node *root, bool half_built, Error *error);
/* One value for all, or a list. */
bool read_setting(Game *game, SettingId id, const Node *node, bool half_built, Error *error);
/* That of one holder, or of ALL. */
bool read_setting_value(Game *game, SettingId id, int index, const Node *node, bool half_built,
                        Error *error);

/* `top` is indexed by TopKey. */
bool read_players(Game *game, const Node *const *top, Error *error);
bool read_flows(Game *game, const Node *const *top, Error *error);
bool read_formulas(Game *game, const Node *model, bool half_built, Error *error);
/* Each player's own, which wins over that of `parameters`. */
bool read_player_discounts(Game *game, const Node *model, bool half_built, Error *error);
