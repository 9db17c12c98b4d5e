#include "tui/form/rows.h"

#include <math.h>

#include "base/text.h"
#include "game/complete.h"
#include "report/figures.h"

/* The settings of each section, up to END. */
#define END SETTING_COUNT
static const SettingId PARAMETERS[] = {SETTING_BENEFIT, SETTING_DAMAGE, SETTING_DECAY,
                                       SETTING_DISCOUNT, END};
static const SettingId MODEL_PARAMETERS[] = {SETTING_DISCOUNT, SETTING_DISCOUNT_FACTOR,
                                             SETTING_END_TIME, END};
static const SettingId SOLVER[] = {SETTING_METHOD, SETTING_DEGREE,  SETTING_STEP, SETTING_CONCEPT,
                                   SETTING_LEADER, SETTING_WEIGHTS, END};
static const SettingId PATHS[] = {SETTING_INITIAL, SETTING_HORIZON, SETTING_PATH_STEP,
                                  SETTING_PATHS,   SETTING_SEED,    END};
static const SettingId PHYSICS[] = {SETTING_EMISSION_FACTOR, SETTING_AREA,
                                    SETTING_EXCHANGE,        SETTING_OUTSIDE_STOCK,
                                    SETTING_REACTION,        SETTING_DAMAGE_EXPONENT,
                                    SETTING_DISCOUNT_FACTOR, END};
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
    *row = (Row){.kind = kind, .cells = cells, .part.index = -1};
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
           ((id == SETTING_DISCOUNT || id == SETTING_DISCOUNT_FACTOR) &&
            game_setting_uniform(game, id)) ||
           (SETTINGS[id].word && game_setting(game, id) == SETTING_WORD);
}

static void add_settings(Form *form, const Game *game, const char *heading, const SettingId *ids) {
    if (heading)
        add(form, ROW_HEADING, game->has_formulas ? 0 : game->states, heading, "");
    for (; *ids != END; ids++) {
        const SettingId id = *ids;
        const int length = game_setting_length(game, id);
        if ((length || id == SETTING_DISCOUNT || id == SETTING_DISCOUNT_FACTOR) &&
            is_relevant(game, id))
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

static Row *add_of(Form *form, RowKind kind, Part part, const char *label, const char *suffix) {
    Row *row = add(form, kind, 0, label, suffix);
    row->part = part;
    row->target.index = part.index;
    return row;
}

static Row *add_formula(Form *form, FormulaRole role, int index, const char *label,
                        const char *suffix) {
    static const PartKind owners[] = {
        [FORMULA_RATE] = PART_STATE,           [FORMULA_PAYOFF] = PART_PLAYER,
        [FORMULA_MIN] = PART_CONTROL,          [FORMULA_MAX] = PART_CONTROL,
        [FORMULA_NOISE] = PART_STATE,          [FORMULA_TERMINAL] = PART_PLAYER,
        [FORMULA_HAZARD] = PART_REGIME,        [FORMULA_SHOCK] = PART_SHOCK,
        [FORMULA_DEFINITION] = PART_DEFINITION};
    Row *row = add_of(form, ROW_FORMULA, (Part){owners[role], index}, label, suffix);
    row->role = role;
    if (role == FORMULA_SHOCK)
        row->part.index /= 2;
    return row;
}

static void add_shocks(Form *form, const Formulas *formulas) {
    for (int s = 0; s < formulas->shocks; s++) {
        const Distribution distribution = formulas->shock[s].distribution;
        const char *const *words = DISTRIBUTION_WORDS[distribution];
        add(form, ROW_HEADING, 0, "Shock ", formulas->shock_name[s]);
        add_of(form, ROW_WORD, (Part){PART_SHOCK, s}, "drawn as", "")->word = WORD_DISTRIBUTION;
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
                add_of(form, ROW_NUMBER, (Part){PART_CONSTANT, i}, formulas->constant_name[i], "")
                    ->target = (Target){.kind = TARGET_CONSTANT, .index = i, .regime = r + 1};
        add_of(form, ROW_ADD, (Part){PART_REGIME, r}, "", "")->target.regime = r + 1;
        for (int to = 0; to < formulas->regimes; to++) {
            if (to == r)
                continue;
            Row *hazard = add_formula(form, FORMULA_HAZARD, to, "to ", formulas->regime_name[to]);
            hazard->target.regime = r + 1;
            hazard->part.index = r;
        }
    }
}

/* A terminal payoff stays in sight without an end, so that it can be removed. */
static void add_terminals(Form *form, const Game *game) {
    bool shown = game_has_end(game);
    for (int i = 0; i < game->players; i++)
        shown |= *game->formulas.terminal[i] != '\0';
    if (!shown || !game->players)
        return;
    add(form, ROW_HEADING, 0, "Paid at the end", "");
    for (int i = 0; i < game->players; i++)
        add_formula(form, FORMULA_TERMINAL, i, game->player_name[i], "");
}

static void add_player(Form *form, const Game *game, int player) {
    add_formula(form, FORMULA_PAYOFF, player, game->player_name[player], "");
    const int first = form->count;
    for (int c = 0; c < game->controls; c++)
        if (game->owner[c] == player)
            add_of(form, ROW_CONTROL, (Part){PART_CONTROL, c}, " chooses", "")->target.other =
                player;
    if (form->count == first)
        add_of(form, ROW_CONTROL, (Part){PART_PLAYER, player}, " chooses", "")->target.other =
            player;
}

static void add_bounds(Form *form, const Game *game) {
    if (game->states || game->controls)
        add(form, ROW_HEADING, 0, "Bounds", "");
    for (int k = 0; k < game->states; k++) {
        const Part state = {PART_STATE, k};
        add_of(form, ROW_NUMBER, state, game->state_name[k], " min")->target.kind =
            TARGET_STATE_MIN;
        add_of(form, ROW_NUMBER, state, game->state_name[k], " max")->target.kind =
            TARGET_STATE_MAX;
        add_of(form, ROW_WORD, state, game->state_name[k], " wall")->word = WORD_WALL;
    }
    for (int c = 0; c < game->controls; c++) {
        add_formula(form, FORMULA_MIN, c, game->formulas.control_name[c], " min");
        add_formula(form, FORMULA_MAX, c, game->formulas.control_name[c], " max");
    }
}

static void add_meanings(Form *form, const Game *game) {
    if (game->states || game->players)
        add(form, ROW_HEADING, 0, "Each formula gives", "");
    for (int k = 0; k < game->states; k++)
        add_of(form, ROW_WORD, (Part){PART_STATE, k}, game->state_name[k], "")->word = WORD_MOTION;
    for (int i = 0; i < game->players; i++)
        add_of(form, ROW_WORD, (Part){PART_PLAYER, i}, game->player_name[i], "")->word = WORD_AIM;
}

static void add_model(Form *form, const Game *game) {
    const Formulas *formulas = &game->formulas;
    add(form, ROW_HEADING, 0, "Constants", "");
    for (int i = 0; i < formulas->constants; i++)
        add_of(form, ROW_NUMBER, (Part){PART_CONSTANT, i}, formulas->constant_name[i], "")
            ->target.kind = TARGET_CONSTANT;
    add_settings(form, game, NULL, MODEL_PARAMETERS);
    for (Row *row = form->row; row < form->row + form->count; row++)
        if (row->target.setting == SETTING_DISCOUNT_FACTOR) /* it stands below the discount */
            text_format(row->label, sizeof row->label, "or factor");
    add(form, ROW_HEADING, 0, "Formulas", "");
    for (int d = 0; d < formulas->definitions; d++)
        add_formula(form, FORMULA_DEFINITION, d, formulas->definition_name[d], " =");
    for (int k = 0; k < game->states; k++)
        add_formula(form, FORMULA_RATE, k, game->state_name[k],
                    formulas->is_next[k] ? " next" : " rate");
    for (int i = 0; i < game->players; i++)
        add_player(form, game, i);
    for (int k = 0; k < game->states; k++)
        add_formula(form, FORMULA_NOISE, k, game->state_name[k], " noise");
    add(form, ROW_ADD, 0, "", "");
    add_terminals(form, game);
    add_shocks(form, formulas);
    add_regimes(form, formulas);
    add_bounds(form, game);
    add_meanings(form, game);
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

bool row_is_required(const Row *row) {
    return row->kind == ROW_CONTROL ||
           (row->kind == ROW_FORMULA &&
            (row->role == FORMULA_RATE || row->role == FORMULA_PAYOFF ||
             row->role == FORMULA_SHOCK || row->role == FORMULA_DEFINITION));
}

const char *row_typed(const Row *row, const Game *game) {
    const char *text =
        row->kind == ROW_NUMBER && !row->cells ? target_formula(game, row->target) : "";
    return *text ? text : NULL;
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
                                  [FORMULA_DEFINITION] = formulas->definition,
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

static const char *plain_text(const Row *row, const Game *game) {
    size_t room = 0;
    switch (row->kind) {
    case ROW_NUMBER:
        return target_formula(game, row->target);
    case ROW_OUTCOMES:
        return "[";
    case ROW_CONTROL:
        return row->part.kind == PART_CONTROL ? part_name(game, row->part) : "";
    case ROW_WORD:
        return word_text(row->word, word_get(game, row->word, row->part.index));
    case ROW_ADD:
        return row->target.regime ? "change a constant..." : "add...";
    default:
        return row_text(row, game, &room);
    }
}

void row_show(const Row *row, const Game *game, char out[DESCRIPTION_SIZE]) {
    text_format(out, DESCRIPTION_SIZE, "%s", plain_text(row, game));
    if (row->kind != ROW_OUTCOMES)
        return;
    const ShockText *shock = &game->formulas.shock[row->target.index / 2];
    for (int i = 0; i < shock->count; i++)
        text_append(
            out, DESCRIPTION_SIZE, "%s%s",
            number_exact((row->target.index % 2 ? shock->probability : shock->value)[i]).text,
            i + 1 < shock->count ? ", " : "]");
}

static void formula_name(const Row *row, const Game *game, char *out, size_t size) {
    const Formulas *formulas = &game->formulas;
    if (row->kind == ROW_WORD && row->word != WORD_WALL)
        text_format(out, size, "%s%s", part_name(game, row->part),
                    row->word == WORD_DISTRIBUTION ? " is drawn as" : "'s formula gives");
    else if (row->role == FORMULA_DEFINITION)
        text_format(out, size, "definition of %s", part_name(game, row->part));
    else if (row->role == FORMULA_PAYOFF)
        text_format(out, size, "%s %s", row->label, game_payoff_key(game, row->part.index));
    else if (row->role == FORMULA_HAZARD)
        text_format(out, size, "hazard from %s %s", formulas->regime_name[row->target.regime - 1],
                    row->label);
    else if (row->role == FORMULA_SHOCK)
        text_format(out, size, "%s of %s", row->label, formulas->shock_name[row->target.index / 2]);
    else
        text_format(out, size, "%s%s", row->label,
                    row->role == FORMULA_TERMINAL ? " terminal payoff" : "");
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
        formula_name(row, game, out, size);
    }
}

static void number_help(const Game *game, Target target, const char *name, char *out, size_t size) {
    const Setting *setting = &SETTINGS[target.setting];
    char range[RANGE_SIZE];
    setting_range(target.setting, range, sizeof range);
    if (*target_formula(game, target))
        text_format(out, size, "%s = %s = %s", name, target_formula(game, target),
                    isnan(target_get(game, target)) ? "none"
                                                    : number_fit(target_get(game, target), 9).text);
    else if (target.kind == TARGET_BORDER)
        text_format(out, size, "How fast pollution crosses between %s and %s (k, 0 or more)",
                    game->state_name[target.index], game->state_name[target.other]);
    else if (target.kind == TARGET_WIND)
        text_format(out, size, "How fast wind carries pollution from %s to %s (w, 0 or more)",
                    game->state_name[target.index], game->state_name[target.other]);
    else if (target.kind == TARGET_CONSTANT)
        text_format(out, size,
                    "%s: a constant; +/- nudges it, f sweeps it, n renames it, d deletes it", name);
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
    else if (row->kind == ROW_ADD && row->target.regime)
        text_format(out, size,
                    "%s: Enter gives a constant its own value here; n renames, d deletes",
                    part_name(game, row->part));
    else if (row->kind == ROW_ADD)
        text_format(out, size,
                    "Enter or a adds a part to the game; on a part, n renames it and d deletes it");
    else if (row->kind == ROW_CONTROL && row->part.kind == PART_CONTROL)
        text_format(out, size,
                    "%s: a control of %s; n renames it, d deletes it, c changes the owner",
                    part_name(game, row->part), game->player_name[row->target.other]);
    else if (row->kind == ROW_CONTROL)
        text_format(out, size, "%s has nothing to choose yet; Enter adds a control",
                    part_name(game, row->part));
    else if (row->kind == ROW_WORD)
        text_format(out, size, "%s Enter changes that.",
                    word_help(row->word, word_get(game, row->word, row->part.index)));
    else {
        char text[DESCRIPTION_SIZE];
        row_show(row, game, text);
        text_format(out, size, "%s: %s", name, *text ? text : "none");
    }
}
