#include "game/settings.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

#define METHOD_NAME(id, name) name,
const char *const METHOD_NAMES[] = {"auto", EACH_METHOD(METHOD_NAME) NULL};
static const char *const STOP_NAMES[] = {"residual", "paper", NULL};

#define AUTO NAN
#define RANGE(fallback_, least_, most_) .fallback = (fallback_), .least = (least_), .most = (most_)
#define PER_REGION .shape = SHAPE_PER_STATE, .pollution_only = true

/* clang-format off */
const Setting SETTINGS[SETTING_COUNT] = {
    [SETTING_CONCEPT] = {"", "concept", NULL, "concept",
        "How the players behave", .choices = CONCEPT_NAMES},
    [SETTING_LEADER] = {"", "leader", NULL, "leader",
        "Who moves first under stackelberg; none is the first player", RANGE(AUTO, 1, MAX_DIMS),
        .whole = true, .may_be_none = true, .names_player = true},
    [SETTING_WEIGHTS] = {"", "weights", NULL, "weights",
        "How much the planner cares for each player; or type bargaining", RANGE(1, 1e-6, 1e6),
        .shape = SHAPE_PER_PLAYER, .word = "bargaining"},
    [SETTING_BENEFIT] = {"parameters", "benefit", "A", "benefit",
        "Emission rate chosen if pollution did no harm", RANGE(0.5, 1e-6, 1e6), PER_REGION},
    [SETTING_DAMAGE] = {"parameters", "damage", "phi", "damage",
        "How much the region's own stock hurts it", RANGE(1, 0, 1e6), PER_REGION},
    [SETTING_DECAY] = {"parameters", "decay", "c", "decay",
        "How fast nature removes the stock", RANGE(0.5, 0, 1e6), PER_REGION},
    [SETTING_DISCOUNT] = {"parameters", "discount", "rho", "discount",
        "Impatience: the rate at which the future counts less", RANGE(0.01, 0, 1e3),
        .shape = SHAPE_PER_PLAYER},
    [SETTING_DISCOUNT_FACTOR] = {"parameters", "discount_factor", NULL, "patience",
        "What the next period counts for, in place of discount", RANGE(AUTO, 1e-6, 1),
        .shape = SHAPE_PER_PLAYER, .may_be_none = true},
    [SETTING_EMISSION_FACTOR] = {"parameters", "emission_factor", "beta", "factor",
        "Stock added by a unit of emission", RANGE(1, 0, 1e6), PER_REGION},
    [SETTING_AREA] = {"parameters", "area", "m", "area",
        "Size of the region: dilutes inflows, scales welfare", RANGE(1, 1e-6, 1e6), PER_REGION},
    [SETTING_EXCHANGE] = {"parameters", "exchange", "e", "exchange",
        "Strength of the border with the outside world", RANGE(0, 0, 1e6), PER_REGION},
    [SETTING_OUTSIDE_STOCK] = {"parameters", "outside_stock", "o", "outside",
        "Stock beyond the outside border", RANGE(0, 0, 1e6), PER_REGION},
    [SETTING_REACTION] = {"parameters", "reaction", "q", "reaction",
        "Extra decay, in proportion to the stock squared", RANGE(0, 0, 1e6), PER_REGION},
    [SETTING_DAMAGE_EXPONENT] = {"parameters", "damage_exponent", "gamma", "exponent",
        "Damage grows as this power of the stock", RANGE(2, 2, 10), PER_REGION},
    [SETTING_END_TIME] = {"parameters", "end_time", "horizon", "end time",
        "When the game ends; none is never", RANGE(AUTO, 1e-9, 1e9), .may_be_none = true},
    [SETTING_VOLATILITY] = {"parameters", "volatility", NULL, "noise",
        "Noise: the stock gains this times itself times dW", RANGE(0, 0, 100), PER_REGION},
    [SETTING_TERMINAL_DAMAGE] = {"parameters", "terminal_damage", NULL, "end harm",
        "How much the stock that is left at the end hurts", RANGE(0, 0, 1e6), PER_REGION},
    [SETTING_METHOD] = {"solver", "method", NULL, "method",
        "How to solve", .choices = METHOD_NAMES},
    [SETTING_DEGREE] = {"solver", "degree", "N_p", "degree",
        "Polynomial degree along a state; one more node", RANGE(AUTO, 2, MAX_DEGREE),
        .shape = SHAPE_PER_STATE, .whole = true},
    [SETTING_STEP] = {"solver", "step", "h", "step",
        "Time between decisions; 0 is continuous time", RANGE(AUTO, 0, 1e3)},
    [SETTING_CONTROL_DEGREE] = {"solver", "control_degree", "N_u", "u degree",
        "Degree along a control, in value iteration", RANGE(AUTO, 2, MAX_DEGREE),
        .shape = SHAPE_PER_CONTROL, .whole = true},
    [SETTING_LEVEL] = {"solver", "level", NULL, "level",
        "Fineness of the sparse grid", RANGE(AUTO, 2, MAX_LEVEL), .whole = true},
    [SETTING_CELLS] = {"solver", "cells", NULL, "cells",
        "Cells along each state, for method grid", RANGE(AUTO, 12, 1e6), .whole = true},
    [SETTING_STOCK_MAX] = {"solver", "stock_max", "P_M", "stock max",
        "Largest stock on the grid; tight is accurate", RANGE(AUTO, 1e-9, 1e12), PER_REGION},
    [SETTING_EMISSION_MAX] = {"solver", "emission_max", "U_M", "emit max",
        "Largest emission that value iteration tries", RANGE(AUTO, 1e-9, 1e12), PER_REGION},
    [SETTING_DIGITS] = {"solver", "digits", NULL, "digits",
        "Refine until so many digits are known", RANGE(AUTO, 1, 10), .whole = true},
    [SETTING_TOLERANCE] = {"solver", "tolerance", "TOL", "tolerance",
        "Stop once every residual is below this", RANGE(AUTO, 1e-16, 1)},
    [SETTING_STOP] = {"solver", "stop", NULL, "stop",
        "When value iteration stops; the paper's rule stops early", .choices = STOP_NAMES},
    [SETTING_BLOCKS] = {"solver", "blocks", "N_b", "blocks",
        "Groups of nodes shared among the threads", RANGE(AUTO, 1, 1e6), .whole = true},
    [SETTING_MAX_ITERATIONS] = {"solver", "max_iterations", NULL, "max iter",
        "Give up after this many iterations", RANGE(AUTO, 1, 1e9), .whole = true},
    [SETTING_INITIAL] = {"simulation", "initial", "p_0", "initial",
        "Where the path starts", RANGE(AUTO, -1e12, 1e12), .shape = SHAPE_PER_STATE},
    [SETTING_HORIZON] = {"simulation", "horizon", NULL, "horizon",
        "How long the drawn path runs", RANGE(AUTO, 1e-9, 1e9)},
    [SETTING_PATH_STEP] = {"simulation", "step", NULL, "step",
        "Euler step of the drawn path", RANGE(AUTO, 1e-12, 1e6)},
    [SETTING_PATHS] = {"simulation", "paths", NULL, "paths",
        "Sample paths, where chance has a say", RANGE(1000, 1, 1e5), .whole = true},
    [SETTING_SEED] = {"simulation", "seed", NULL, "seed",
        "The same seed gives the same sample paths", RANGE(1, 0, 1e15), .whole = true},
};
/* clang-format on */

static const char *spelt_out(const char *key) {
    static const char *const greek[][2] = {{"ρ", "rho"}, {"ϱ", "rho"}, {"β", "beta"},
                                           {"φ", "phi"}, {"ϕ", "phi"}, {"γ", "gamma"}};
    for (int i = 0; i < COUNT_OF(greek); i++)
        if (strcmp(key, greek[i][0]) == 0)
            return greek[i][1];
    return key;
}

int setting_find(const char *section, const char *key) {
    key = spelt_out(key);
    int by_symbol = -1; /* a key wins over another setting's symbol */
    for (int id = 0; id < SETTING_COUNT; id++) {
        const Setting *setting = &SETTINGS[id];
        if (section && !text_same_word(section, setting->section))
            continue;
        if (text_same_word(key, setting->key))
            return id;
        if (by_symbol < 0 && setting->symbol && text_same_word(key, setting->symbol))
            by_symbol = id;
    }
    return by_symbol;
}

void setting_path(SettingId id, char *out, size_t size) {
    const Setting *setting = &SETTINGS[id];
    text_format(out, size, "%s%s%s", setting->section, *setting->section ? "." : "", setting->key);
}

void setting_range(SettingId id, char *out, size_t size) {
    const Setting *setting = &SETTINGS[id];
    out[0] = '\0';
    for (int i = 0; setting->choices && setting->choices[i]; i++) {
        const char *joint = setting->choices[i + 1] ? ", " : " or ";
        text_append(out, size, "%s%s", i ? joint : "", setting->choices[i]);
    }
    if (!setting->choices)
        text_format(out, size, "a %snumber from %s to %s%s", setting->whole ? "whole " : "",
                    number_fit(setting->least, 9).text, number_fit(setting->most, 9).text,
                    setting->may_be_none       ? ", or none"
                    : isnan(setting->fallback) ? ", or auto"
                                               : "");
    if (setting->word)
        text_append(out, size, ", or %s", setting->word);
}

bool setting_check(SettingId id, double value, Error *error) {
    const Setting *setting = &SETTINGS[id];
    if (value >= setting->least && value <= setting->most &&
        (!setting->whole || value == floor(value)))
        return true;
    char range[RANGE_SIZE];
    setting_range(id, range, sizeof range);
    return FAIL_INPUT(error, "%s cannot be %s; give %s", setting->key, number_fit(value, 12).text,
                      range);
}

static bool parse_choice(SettingId id, const char *text, double *value, Error *error) {
    const Setting *setting = &SETTINGS[id];
    Suggestion near = {.word = text};
    for (int i = 0; setting->choices[i]; i++) {
        *value = i;
        if (text_same_word(text, setting->choices[i]))
            return true;
        suggestion_offer(&near, setting->choices[i]);
    }
    char range[RANGE_SIZE];
    setting_range(id, range, sizeof range);
    if (near.best)
        return FAIL_INPUT(error, "unknown %s '%.40s'; did you mean '%s'?", setting->key, text,
                          near.best);
    return FAIL_INPUT(error, "unknown %s '%.40s'; give %s", setting->key, text, range);
}

bool setting_parse(SettingId id, const char *text, double *value, Error *error) {
    const Setting *setting = &SETTINGS[id];
    if (setting->choices)
        return parse_choice(id, text, value, error);
    if ((isnan(setting->fallback) && text_same_word(text, "auto")) ||
        (setting->may_be_none && (text_same_word(text, "none") || text_same_word(text, "inf")))) {
        *value = AUTO;
        return true;
    }
    if (setting->word && text_same_word(text, setting->word)) {
        *value = SETTING_WORD;
        return true;
    }
    if (number_parse(text, value, error))
        return setting_check(id, *value, error);
    if (setting->word)
        return FAIL_INPUT(error, "%s cannot be '%.40s'; give numbers, or the word %s", setting->key,
                          text, setting->word);
    error_locate(error, "%s", setting->key);
    return false;
}

NumberText setting_text(SettingId id, double value) {
    NumberText out = {"auto"};
    if (SETTINGS[id].choices)
        text_format(out.text, sizeof out.text, "%s", SETTINGS[id].choices[(int)value]);
    else if (isnan(value) && SETTINGS[id].may_be_none)
        text_format(out.text, sizeof out.text, "none");
    else if (value == SETTING_WORD && SETTINGS[id].word)
        text_format(out.text, sizeof out.text, "%s", SETTINGS[id].word);
    else if (!isnan(value))
        out = number_exact(value);
    return out;
}
