/* A game as the user describes it. Plain data: copy it by assignment. */
#pragma once

#include <stdint.h>

#include "game/settings.h"

enum {
    TITLE_SIZE = 512,
    DESCRIPTION_SIZE = 4096,
    FORMULA_SIZE = 1001,
    VALUE_SIZE = 201,
    MAX_CONSTANTS = 64,
    MAX_DEFINITIONS = 64,
};

#define LEAST_DISCOUNT 1e-8 /* other than 0 */
#define MAX_FLOW 1e6        /* of a border or a wind */

typedef char FormulaText[FORMULA_SIZE];
/* The formula of constants that a number was typed as; empty for a plain number. See typed.h. */
typedef char ValueText[VALUE_SIZE];

/* Which faces of its box hold a state. By default the min does, if it is 0. */
typedef enum { WALL_DEFAULT, WALL_NONE, WALL_MIN, WALL_MAX, WALL_BOTH, WALL_COUNT } Wall;
extern const char *const WALL_NAMES[WALL_COUNT];

typedef enum {
    DISTRIBUTION_NORMAL,
    DISTRIBUTION_LOGNORMAL,
    DISTRIBUTION_UNIFORM,
    DISTRIBUTION_DISCRETE,
    DISTRIBUTION_COUNT
} Distribution;
/* Each one's name, then its two keys. */
extern const char *const DISTRIBUTION_WORDS[DISTRIBUTION_COUNT][3];

typedef struct {
    Distribution distribution;
    FormulaText parameter[2]; /* of the constants: mu and sigma, or min and max */
    int count;                /* of a discrete one's values */
    double value[MAX_SHOCK_VALUES], probability[MAX_SHOCK_VALUES];
} ShockText;

typedef struct {
    bool overrides[MAX_CONSTANTS];
    double constant[MAX_CONSTANTS]; /* those overridden, and those that are formulas */
    ValueText constant_text[MAX_CONSTANTS];
    FormulaText hazard[MAX_REGIMES]; /* of a switch to each; empty for none */
} Regime;

/* The `model` section. A control's bound is empty where there is none, and a state's is NaN. */
typedef struct {
    int constants;
    bool states_discount; /* rather than leave it to the default */
    Name constant_name[MAX_CONSTANTS], control_name[MAX_DIMS];
    double constant[MAX_CONSTANTS];
    double state_min[MAX_DIMS], state_max[MAX_DIMS];
    Wall wall[MAX_DIMS];
    FormulaText rate[MAX_DIMS], payoff[MAX_DIMS];
    FormulaText control_min[MAX_DIMS], control_max[MAX_DIMS];
    FormulaText noise[MAX_DIMS], terminal[MAX_DIMS]; /* each may be empty */
    int shocks, regimes;                             /* 0 where the section is absent */
    Name shock_name[MAX_SHOCKS], regime_name[MAX_REGIMES];
    ShockText shock[MAX_SHOCKS];
    Regime regime[MAX_REGIMES];
    int definitions;
    Name definition_name[MAX_DEFINITIONS];
    FormulaText definition[MAX_DEFINITIONS];
    bool is_next[MAX_DIMS]; /* by state: `rate` holds its value in the next period */
    bool is_cost[MAX_DIMS]; /* by player: `payoff` holds minus the payoff */
    bool lists_controls;    /* those without bounds are saved as a plain list */
    ValueText constant_text[MAX_CONSTANTS], end_time_text;
    ValueText state_min_text[MAX_DIMS], state_max_text[MAX_DIMS], initial_text[MAX_DIMS];
    ValueText discount_text[MAX_DIMS], discount_factor_text[MAX_DIMS]; /* by player */
} Formulas;

/* In the pollution game each region is one state (its stock) and one control (its emission). */
typedef struct {
    char title[TITLE_SIZE], description[DESCRIPTION_SIZE];
    int players, states, controls;
    Name player_name[MAX_DIMS], state_name[MAX_DIMS];
    int owner[MAX_DIMS]; /* of each control */
    double border[MAX_DIMS][MAX_DIMS], wind[MAX_DIMS][MAX_DIMS];
    double setting[SETTING_COUNT][MAX_DIMS];
    uint64_t coalition; /* a bit for each of the players who act as one; never saved */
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

/* From 0. */
static inline int game_leader(const Game *game) {
    return game_setting(game, SETTING_LEADER) > 0 ? (int)game_setting(game, SETTING_LEADER) - 1 : 0;
}

/* Whether the planner's weights are yet to be found, by bargaining. */
static inline bool game_bargains(const Game *game) {
    return game_concept(game)->has_planner && game_setting(game, SETTING_WEIGHTS) == SETTING_WORD;
}

/* Whether a planner or a coalition decides for several of the game's own players. */
static inline bool game_merges_players(const Game *game) {
    return game_concept(game)->has_planner || game->coalition != 0;
}

/* The planner's weight on a player; they sum to 1. */
double game_weight(const Game *game, int player);

/* Concepts with a leader are compared only where the game speaks of one. */
static inline bool game_compares(const Game *game, const Concept *concept) {
    return game_admits(game, concept) && (!concept->has_leader || game_concept(game)->has_leader ||
                                          game_setting(game, SETTING_LEADER) > 0);
}

/* Whether a game of formulas leaves the discount to its default. */
static inline bool game_leaves_discount(const Game *game) {
    return game->has_formulas && !game->formulas.states_discount &&
           !(game_setting(game, SETTING_DISCOUNT_FACTOR) > 0);
}

static inline bool game_has_end(const Game *game) {
    return game_setting(game, SETTING_END_TIME) > 0;
}

static inline bool game_has_setting(const Game *game, SettingId id) {
    return !(SETTINGS[id].pollution_only && game->has_formulas);
}

/* How many players have a discount_factor. Their discount is then 1 minus it. */
int game_discount_factors(const Game *game);
/* The key that makes time pass in periods, `next` or `discount_factor`; else NULL. */
const char *game_period_key(const Game *game);
/* solver.step, which those keys make 1. NaN for auto. */
double game_step(const Game *game);
/* Where a setting keeps its formula; NULL for one that takes none. */
char *game_setting_formula(const Game *game, SettingId id, int index);

/* Whether noise, shocks or regimes have a say. */
bool game_has_chance(const Game *game);

void game_set_all(Game *game, SettingId id, double value);
/* How many values the setting has in this game: 0 where it does not apply. */
int game_setting_length(const Game *game, SettingId id);
bool game_setting_uniform(const Game *game, SettingId id);
/* The least and the largest of its values. */
void game_setting_range(const Game *game, SettingId id, double range[2]);
/* Those whom a setting's values belong to: their names, and the noun for one. */
const Name *game_setting_holders(const Game *game, SettingId id, const char **noun);
/* As setting_parse and game_check_setting, but a player may be given by name. */
bool game_parse_setting(const Game *game, SettingId id, const char *text, double *value,
                        Error *error);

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
/* What this kind of game allows of a setting, within its range. */
bool game_check_setting(const Game *game, SettingId id, double value, Error *error);
/* Of a formula game's state. Either end may be absent. */
bool game_check_range(double min, double max, Error *error);
