#include "tui/form/rows.h"

#include "base/text.h"
#include "report/figures.h"

/* The settings of each section, up to END. */
#define END SETTING_COUNT
static const SettingId PARAMETERS[] = {SETTING_BENEFIT, SETTING_DAMAGE, SETTING_DECAY,
                                       SETTING_DISCOUNT, END};
static const SettingId MODEL_PARAMETERS[] = {SETTING_DISCOUNT, SETTING_END_TIME, END};
static const SettingId SOLVER[] = {SETTING_METHOD, SETTING_DEGREE, SETTING_STEP, SETTING_CONCEPT,
                                   END};
static const SettingId PATHS[] = {SETTING_INITIAL, SETTING_HORIZON, SETTING_PATH_STEP,
                                  SETTING_PATHS,   SETTING_SEED,    END};
static const SettingId PHYSICS[] = {SETTING_EMISSION_FACTOR, SETTING_AREA,
                                    SETTING_EXCHANGE,        SETTING_OUTSIDE_STOCK,
                                    SETTING_REACTION,        SETTING_DAMAGE_EXPONENT,
                                    SETTING_VOLATILITY,      SETTING_END_TIME,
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

static void add_settings(Form *form, const Game *game, const char *heading, const SettingId *ids) {
    if (heading)
        add(form, ROW_HEADING, game->has_formulas ? 0 : game->states, heading, "");
    for (; *ids != END; ids++) {
        const SettingId id = *ids;
        const int length = game_setting_length(game, id);
        if (length)
            add(form, ROW_NUMBER, SETTINGS[id].shape == SHAPE_ONE ? 0 : length, SETTINGS[id].label,
                "")
                ->target = (Target){TARGET_SETTING, id, ALL, 0};
    }
}

static void add_flows(Form *form, const Game *game, TargetKind kind) {
    add(form, ROW_HEADING, game->states, kind == TARGET_WIND ? "Wind to" : "Borders", "");
    for (int r = 0; r < game->states; r++)
        add(form, ROW_NUMBER, game->states, game->state_name[r], "")->target =
            (Target){.kind = kind, .index = r};
}

static void add_formula(Form *form, FormulaRole role, int index, const char *label,
                        const char *suffix) {
    Row *row = add(form, ROW_FORMULA, 0, label, suffix);
    row->role = role;
    row->target.index = index;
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
    }
    add_settings(form, game, "Solver", SOLVER);
    add_settings(form, game, "Paths", PATHS);
    if (!game->has_formulas) {
        add_settings(form, game, "Physics", PHYSICS);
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
                                  [FORMULA_MAX] = formulas->control_max};
    *size = row->kind == ROW_TITLE         ? TITLE_SIZE
            : row->kind == ROW_DESCRIPTION ? DESCRIPTION_SIZE
                                           : FORMULA_SIZE;
    if (row->kind == ROW_FORMULA)
        return (char *)lists[row->role][row->target.index];
    return (char *)(row->kind == ROW_TITLE ? game->title : game->description);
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
        const bool payoff = row->kind == ROW_FORMULA && row->role == FORMULA_PAYOFF;
        text_format(out, size, "%s%s", row->label, payoff ? " payoff" : "");
    }
}

static void number_help(const Game *game, Target target, const char *name, char *out, size_t size) {
    const Setting *setting = &SETTINGS[target.setting];
    char range[96];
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
    size_t room = 0;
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
    else
        text_format(out, size, "%s: %s", name,
                    *row_text(row, game, &room) ? row_text(row, game, &room) : "none");
}
