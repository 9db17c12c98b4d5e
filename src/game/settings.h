/* Every setting, declared once. The reader, the writer, --set, sweeps and the editor all work
 * from this table. */
#pragma once

#include "base/error.h"
#include "base/number.h"
#include "game/concept.h"

typedef enum {
    SETTING_CONCEPT,
    SETTING_LEADER,
    SETTING_WEIGHTS,
    SETTING_BENEFIT,
    SETTING_DAMAGE,
    SETTING_DECAY,
    SETTING_DISCOUNT,
    SETTING_DISCOUNT_FACTOR,
    SETTING_EMISSION_FACTOR,
    SETTING_AREA,
    SETTING_EXCHANGE,
    SETTING_OUTSIDE_STOCK,
    SETTING_REACTION,
    SETTING_DAMAGE_EXPONENT,
    SETTING_END_TIME,
    SETTING_VOLATILITY,
    SETTING_TERMINAL_DAMAGE,
    SETTING_METHOD,
    SETTING_DEGREE,
    SETTING_STEP,
    SETTING_CONTROL_DEGREE,
    SETTING_LEVEL,
    SETTING_CELLS,
    SETTING_STOCK_MAX,
    SETTING_EMISSION_MAX,
    SETTING_DIGITS,
    SETTING_TOLERANCE,
    SETTING_STOP,
    SETTING_BLOCKS,
    SETTING_MAX_ITERATIONS,
    SETTING_INITIAL,
    SETTING_HORIZON,
    SETTING_PATH_STEP,
    SETTING_PATHS,
    SETTING_SEED,
    SETTING_COUNT
} SettingId;

/* The methods that a file can name. Each X(ID) is an object ID_METHOD under method/, and `auto`
 * asks them in this order. */
#define EACH_METHOD(X)                                                                             \
    X(EXACT, "exact")                                                                              \
    X(NEWTON, "newton")                                                                            \
    X(VALUE_ITERATION, "value-iteration") X(SPLINE, "spline") X(SPARSE, "sparse") X(GRID, "grid")

#define METHOD_ID(id, name) METHOD_##id,
typedef enum { METHOD_AUTO, EACH_METHOD(METHOD_ID) METHOD_COUNT } MethodId;

typedef enum { STOP_RESIDUAL, STOP_PAPER } StopRule;

typedef enum { SHAPE_ONE, SHAPE_PER_STATE, SHAPE_PER_CONTROL, SHAPE_PER_PLAYER } Shape;

/* Values are doubles: a choice is its index, and `auto` is NaN. */
typedef struct {
    const char *section; /* "" at the top of the file */
    const char *key;
    const char *symbol; /* the paper's; also accepted as the key */
    const char *label;  /* nine columns at most */
    const char *help;
    const char *const *choices; /* NULL-terminated, or NULL for a number */
    double fallback, least, most;
    Shape shape;
    bool whole, pollution_only;
    bool may_be_none;  /* its NaN is spelt `none` */
    bool names_player; /* as a number from 1 */
    const char *word;  /* optional: it stands for the whole list, as SETTING_WORD */
} Setting;

#define SETTING_WORD (-1.0)

extern const Setting SETTINGS[SETTING_COUNT];
extern const char *const METHOD_NAMES[];

/* By key or symbol, also in Greek; in any section if `section` is NULL. Returns -1 if there is
 * none. */
int setting_find(const char *section, const char *key);

bool setting_check(SettingId id, double value, Error *error);
bool setting_parse(SettingId id, const char *text, double *value, Error *error);
NumberText setting_text(SettingId id, double value);
/* "section.key" */
void setting_path(SettingId id, char *out, size_t size);
enum { RANGE_SIZE = 128 };
/* What is allowed, as in "a number from 0 to 1000, or auto". */
void setting_range(SettingId id, char *out, size_t size);
