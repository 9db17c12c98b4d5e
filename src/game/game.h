/* A game as the user describes it. Plain data: copy it by assignment. */
#pragma once

#include "game/settings.h"

enum {
    TITLE_SIZE = 512,
    DESCRIPTION_SIZE = 4096,
    FORMULA_SIZE = 1001,
    MAX_CONSTANTS = 64,
};

#define MAX_FLOW 1e6 /* of a border or a wind */

typedef char FormulaText[FORMULA_SIZE];

/* The `model` section. A control's bound is empty where there is none. */
typedef struct {
    int constants;
    Name constant_name[MAX_CONSTANTS], control_name[MAX_GRID_CONTROLS];
    double constant[MAX_CONSTANTS];
    double state_min[MAX_GRID_STATES], state_max[MAX_GRID_STATES];
    FormulaText rate[MAX_GRID_STATES], payoff[MAX_GRID_CONTROLS];
    FormulaText control_min[MAX_GRID_CONTROLS], control_max[MAX_GRID_CONTROLS];
} Formulas;

/* In the pollution game each region is one state (its stock) and one control (its emission). */
typedef struct {
    char title[TITLE_SIZE], description[DESCRIPTION_SIZE];
    int players, states, controls;
    Name player_name[MAX_DIMS], state_name[MAX_DIMS];
    int owner[MAX_DIMS]; /* of each control */
    double border[MAX_DIMS][MAX_DIMS], wind[MAX_DIMS][MAX_DIMS];
    double setting[SETTING_COUNT][MAX_DIMS];
    bool has_formulas;
    Formulas formulas;
} Game;

/* No players, and every setting at its default. */
void game_init(Game *game);
/* On the heap, for free(); NULL when out of memory. */
Game *game_clone(const Game *game);

static inline double game_setting(const Game *game, SettingId id) {
    return game->setting[id][0];
}

static inline MethodId game_method(const Game *game) {
    return (MethodId)(int)game_setting(game, SETTING_METHOD);
}

static inline const Concept *game_concept(const Game *game) {
    return &CONCEPTS[(int)game_setting(game, SETTING_CONCEPT)];
}

static inline bool game_admits(const Game *game, const Concept *concept) {
    return !(concept->pollution_only && game->has_formulas);
}

void game_set_all(Game *game, SettingId id, double value);
/* How many values the setting has in this game: 0 where it does not apply. */
int game_setting_length(const Game *game, SettingId id);
bool game_setting_uniform(const Game *game, SettingId id);

/* Whether regions and players differ, in number or in name. */
bool game_has_subregions(const Game *game);
const char *game_control_name(const Game *game, int control);
double game_initial(const Game *game, int state);

/* Finds one of `count` names by name, in any letter case, or by number from 1. */
bool name_find(const Name *names, int count, const char *noun, const char *text, int *index,
               Error *error);
/* Sets names[index], unless the name is empty, too long or one of the other `count`. */
bool name_assign(Name *names, int count, int index, const char *text, Error *error);
/* Copies text that must fit whole. */
bool game_copy_text(char *out, size_t size, const char *what, const char *text, Error *error);
bool game_check_flow(double rate, Error *error);
/* Of a formula game's state. */
bool game_check_range(double min, double max, Error *error);
