#include "tui/form/rows.h"

#include "base/text.h"
#include "report/figures.h"

/* The settings of each section, up to END. */
#define END SETTING_COUNT
static const SettingId PARAMETERS[] = {SETTING_BENEFIT, SETTING_DAMAGE, SETTING_DECAY,
                                       SETTING_DISCOUNT, END};
static const SettingId MODEL_PARAMETERS[] = {SETTING_DISCOUNT, SETTING_END_TIME, END};
static const SettingId SOLVER[] = {SETTING_METHOD, SETTING_DEGREE,  SETTING_STEP, SETTING_CONCEPT,
                                   SETTING_LEADER, SETTING_WEIGHTS, END};
static const SettingId PATHS[] = {SETTING_INITIAL, SETTING_HORIZON, SETTING_PATH_STEP,
                                  SETTING_PATHS,   SETTING_SEED,    END};
static const SettingId PHYSICS[] = {SETTING_EMISSION_FACTOR,
                                    SETTING_AREA,
                                    SETTING_EXCHANGE,
                                    SETTING_OUTSIDE_STOCK,
                                    SETTING_REACTION,
                                    SETTING_DAMAGE_EXPONENT,
                                    END};
static const SettingId END_AND_NOISE[] = {SETTING_VOLATILITY, SETTING_END_TIME,
                                          SETTING_TERMINAL_DAMAGE, END};
static const SettingId NUMERICS[] = {SETTING_CONTROL_DEGREE,
                                     SETTING_LEVEL,
                                     SETTING_CELLS,
                                     SETTING_STOCK_MAX,
                                     SETTING_EMISSION_MAX,
                                     SETTING_DIGITS,
                                     SETTING_TOLERANCE,
                                     SETTING_STOP,
                                     SETTING_BLOCKS,
                                     SETTING_MAX_ITERATIONS,
                                     END};

static Row *add(Form *form, RowKind kind, int cells, const char *label, const char *suffix) {
    Row *row = &form->row[form->count++];
    *row = (Row){.kind = kind, .cells = cells};
    text_format(row->label, sizeof row->label, "%s%s", label, suffix);
    return row;
}

static bool is_relevant(const Game *game, SettingId id) {
    if (id == SETTING_LEADER)
        return game_concept(game)->has_leader || !isnan(game_setting(game, id));
    return id != SETTING_WEIGHTS || game_concept(game)->has_planner;
}

/* Most games have one discount; typing a list gives each player its own. */
static bool is_one_cell(const Game *game, SettingId id) {
    return SETTINGS[id].shape == SHAPE_ONE ||
           (id == SETTING_DISCOUNT && game_setting_uniform(game, id)) ||
           (SETTINGS[id].word && game_setting(game, id) == SETTING_WORD);
}

static void add_settings(Form *form, const Game *game, const char *heading, const SettingId *ids) {
    if (heading)
        add(form, ROW_HEADING, game->has_formulas ? 0 : game->states, heading, "");
    for (; *ids != END; ids++) {
        const SettingId id = *ids;
        const int length = game_setting_length(game, id);
        if (length && is_relevant(game, id))
            add(form, ROW_NUMBER, is_one_cell(game, id) ? 0 : length, SETTINGS[id].label, "")
                ->target = (Target){TARGET_SETTING, id, ALL, 0};
    }
}

static void add_flows(Form *form, const Game *game, TargetKind kind) {
    add(form, ROW_HEADING, game->states, kind == TARGET_WIND ? "Wind to" : "Borders", "");
    for (int r = 0; r < game->states; r++)
        add(form, ROW_NUMBER, game->states, game->state_name[r], "")->target =
            (Target){.kind = kind, .index = r};
}

static Row *add_formula(Form *form, FormulaRole role, int index, const char *label,
                        const char *suffix) {
    Row *row = add(form, ROW_FORMULA, 0, label, suffix);
    row->role = role;
    row->target.index = index;
    return row;
}

static void add_shocks(Form *form, const Formulas *formulas) {
    for (int s = 0; s < formulas->shocks; s++) {
        const Distribution distribution = formulas->shock[s].distribution;
        const char *const *words = DISTRIBUTION_WORDS[distribution];
        Row *heading = add(form, ROW_HEADING, 0, "Shock ", formulas->shock_name[s]);
        text_append(heading->label, sizeof heading->label, ", %s", words[0]);
        for (int p = 0; p < 2; p++)
            add_formula(form, FORMULA_SHOCK, 2 * s + p, words[1 + p], "")->kind =
                distribution == DISTRIBUTION_DISCRETE ? ROW_OUTCOMES : ROW_FORMULA;
    }
}

static void add_regimes(Form *form, const Formulas *formulas) {
    for (int r = 0; r < formulas->regimes; r++) {
        add(form, ROW_HEADING, 0, "Regime ", formulas->regime_name[r]);
        for (int i = 0; i < formulas->constants; i++)
            if (formulas->regime[r].overrides[i])
                add(form, ROW_NUMBER, 0, formulas->constant_name[i], "")->target =
                    (Target){.kind = TARGET_CONSTANT, .index = i, .regime = r + 1};
        for (int to = 0; to < formulas->regimes; to++)
            if (to != r)
                add_formula(form, FORMULA_HAZARD, to, "to ", formulas->regime_name[to])
                    ->target.regime = r + 1;
    }
}

/* A terminal payoff stays in sight without an end, so that it can be removed. */
static void add_terminals(Form *form, const Game *game) {
    bool shown = game_has_end(game);
    for (int i = 0; i < game->players; i++)
        shown |= *game->formulas.terminal[i] != '\0';
    if (!shown)
        return;
    add(form, ROW_HEADING, 0, "Paid at the end", "");
    for (int i = 0; i < game->players; i++)
        add_formula(form, FORMULA_TERMINAL, i, game->player_name[i], "");
}

static void add_model(Form *form, const Game *game) {
    const Formulas *formulas = &game->formulas;
    add(form, ROW_HEADING, 0, "Constants", "");
    for (int i = 0; i < formulas->constants; i++)
        add(form, ROW_NUMBER, 0, formulas->constant_name[i], "")->target =
            (Target){.kind = TARGET_CONSTANT, .index = i};
    add_settings(form, game, NULL, MODEL_PARAMETERS);
    add(form, ROW_HEADING, 0, "Formulas", "");
    for (int k = 0; k < game->states; k++)
        add_formula(form, FORMULA_RATE, k, game->state_name[k], " rate");
    for (int i = 0; i < game->players; i++)
        add_formula(form, FORMULA_PAYOFF, i, game->player_name[i], "");
    for (int k = 0; k < game->states; k++)
        add_formula(form, FORMULA_NOISE, k, game->state_name[k], " noise");
    add_terminals(form, game);
    add_shocks(form, formulas);
    add_regimes(form, formulas);
    add(form, ROW_HEADING, 0, "Bounds", "");
    for (int k = 0; k < game->states; k++) {
        add(form, ROW_NUMBER, 0, game->state_name[k], " min")->target =
            (Target){.kind = TARGET_STATE_MIN, .index = k};
        add(form, ROW_NUMBER, 0, game->state_name[k], " max")->target =
            (Target){.kind = TARGET_STATE_MAX, .index = k};
    }
    for (int c = 0; c < game->controls; c++) {
        add_formula(form, FORMULA_MIN, c, formulas->control_name[c], " min");
        add_formula(form, FORMULA_MAX, c, formulas->control_name[c], " max");
    }
}

/* What is changed most comes first, so that it is in sight at 80 x 24. */
void form_build(Form *form, const Game *game) {
    const bool windy = target_get(game, (Target){.kind = TARGET_WIND, .index = ALL}) > 0;
    const bool plain = !game_has_end(game) && !game_has_chance(game);
    form->count = 0;
    if (game->has_formulas) {
        add_model(form, game);
    } else {
        add_flows(form, game, TARGET_BORDER);
        if (game_has_subregions(game))
            add(form, ROW_OWNER, game->states, "owner", "");
        if (windy)
            add_flows(form, game, TARGET_WIND);
        add_settings(form, game, "Parameters", PARAMETERS);
        if (!plain)
            add_settings(form, game, NULL, END_AND_NOISE);
    }
    add_settings(form, game, "Solver", SOLVER);
    add_settings(form, game, "Paths", PATHS);
    if (!game->has_formulas) {
        add_settings(form, game, "Physics", PHYSICS);
        if (plain)
            add_settings(form, game, NULL, END_AND_NOISE);
        if (!windy)
            add_flows(form, game, TARGET_WIND);
    }
    add_settings(form, game, "Numerics", NUMERICS);
    add(form, ROW_HEADING, 0, "About", "");
    add(form, ROW_TITLE, 0, "title", "");
    add(form, ROW_DESCRIPTION, 0, "about", "");
}

bool row_needs_grid(const Row *row) {
    static const bool needs[SETTING_COUNT] = {
        [SETTING_DEGREE] = true, [SETTING_CONTROL_DEGREE] = true, [SETTING_LEVEL] = true,
        [SETTING_CELLS] = true,  [SETTING_STOCK_MAX] = true,      [SETTING_EMISSION_MAX] = true,
        [SETTING_DIGITS] = true, [SETTING_TOLERANCE] = true,      [SETTING_STOP] = true,
        [SETTING_BLOCKS] = true};
    return row->kind == ROW_NUMBER && row->target.kind == TARGET_SETTING &&
           needs[row->target.setting];
}

bool row_target(const Row *row, int column, Target *target) {
    *target = row->target;
    if (row_is_flow(row)) {
        target->other = column;
        return column != LABEL_COLUMN && column != target->index;
    }
    if (row->cells)
        target->index = column == LABEL_COLUMN ? ALL : column;
    return row->kind == ROW_NUMBER;
}

char *row_text(const Row *row, const Game *game, size_t *size) {
    const Formulas *formulas = &game->formulas;
    const FormulaText *lists[] = {[FORMULA_RATE] = formulas->rate,
                                  [FORMULA_PAYOFF] = formulas->payoff,
                                  [FORMULA_MIN] = formulas->control_min,
                                  [FORMULA_MAX] = formulas->control_max,
                                  [FORMULA_NOISE] = formulas->noise,
                                  [FORMULA_TERMINAL] = formulas->terminal,
                                  [FORMULA_HAZARD] =
                                      formulas->regime[max_int(row->target.regime - 1, 0)].hazard};
    *size = row->kind == ROW_TITLE         ? TITLE_SIZE
            : row->kind == ROW_DESCRIPTION ? DESCRIPTION_SIZE
                                           : FORMULA_SIZE;
    if (row->role == FORMULA_SHOCK)
        return (char *)formulas->shock[row->target.index / 2].parameter[row->target.index % 2];
    if (row->kind == ROW_FORMULA)
        return (char *)lists[row->role][row->target.index];
    return (char *)(row->kind == ROW_TITLE ? game->title : game->description);
}

void row_show(const Row *row, const Game *game, char out[DESCRIPTION_SIZE]) {
    size_t room = 0;
    text_format(out, DESCRIPTION_SIZE, "%s",
                row->kind == ROW_OUTCOMES ? "[" : row_text(row, game, &room));
    if (row->kind != ROW_OUTCOMES)
        return;
    const ShockText *shock = &game->formulas.shock[row->target.index / 2];
    for (int i = 0; i < shock->count; i++)
        text_append(
            out, DESCRIPTION_SIZE, "%s%s",
            number_exact((row->target.index % 2 ? shock->probability : shock->value)[i]).text,
            i + 1 < shock->count ? ", " : "]");
}

static void formula_name(const Row *row, const Formulas *formulas, char *out, size_t size) {
    if (row->role == FORMULA_HAZARD)
        text_format(out, size, "hazard from %s %s", formulas->regime_name[row->target.regime - 1],
                    row->label);
    else if (row->role == FORMULA_SHOCK)
        text_format(out, size, "%s of %s", row->label, formulas->shock_name[row->target.index / 2]);
    else
        text_format(out, size, "%s%s", row->label,
                    row->role == FORMULA_PAYOFF     ? " payoff"
                    : row->role == FORMULA_TERMINAL ? " terminal payoff"
                                                    : "");
}

void row_name(const Row *row, int column, const Game *game, char *out, size_t size) {
    Target target;
    if (row_target(row, column, &target)) {
        target_label(game, target, out, size);
        if (row->cells > 1 && column == LABEL_COLUMN)
            text_append(out, size, " of all");

    } else if (row_is_flow(row)) {
        text_format(out, size, "name of %s", row->label);
    } else if (row->kind == ROW_OWNER) {
        const int region = max_int(column, 0);
        text_format(out, size, "name of the owner of %s", game->state_name[region]);
    } else {
        formula_name(row, &game->formulas, out, size);
    }
}

static void number_help(const Game *game, Target target, const char *name, char *out, size_t size) {
    const Setting *setting = &SETTINGS[target.setting];
    char range[RANGE_SIZE];
    setting_range(target.setting, range, sizeof range);
    if (target.kind == TARGET_BORDER)
        text_format(out, size, "How fast pollution crosses between %s and %s (k, 0 or more)",
                    game->state_name[target.index], game->state_name[target.other]);
    else if (target.kind == TARGET_WIND)
        text_format(out, size, "How fast wind carries pollution from %s to %s (w, 0 or more)",
                    game->state_name[target.index], game->state_name[target.other]);
    else if (target.kind == TARGET_CONSTANT)
        text_format(out, size, "%s: a constant of the formulas; +/- nudges it and f sweeps it",
                    name);
    else if (target.kind != TARGET_SETTING)
        text_format(out, size, "%s: an end of the box; a linear-quadratic game can have none",
                    name);
    else if (setting->choices)
        text_format(out, size, "%s: %s", setting->help, range);
    else if (setting->symbol)
        text_format(out, size, "%s (%s): %s", name, setting->symbol, setting->help);
    else
        text_format(out, size, "%s: %s", name, setting->help);
}

void row_help(const Row *row, int column, const Game *game, char *out, size_t size) {
    char name[KEY_SIZE];
    Target target;
    row_name(row, column, game, name, sizeof name);
    if (row_target(row, column, &target))
        number_help(game, target, name, out, size);
    else if (row_is_flow(row))
        text_format(out, size, "%s: Enter renames, a adds a region, d deletes, c changes the owner",
                    row->label);
    else if (row->kind == ROW_OWNER)
        text_format(out, size, "%s belongs to %s: c changes the owner, Enter renames it",
                    game->state_name[max_int(column, 0)],
                    game->player_name[game->owner[max_int(column, 0)]]);
    else {
        char text[DESCRIPTION_SIZE];
        row_show(row, game, text);
        text_format(out, size, "%s: %s", name, *text ? text : "none");
    }
}
