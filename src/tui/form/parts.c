#include "tui/form/parts.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/formula.h"
#include "tui/form/mentions.h"

const char *const PART_NOUNS[PART_COUNT] = {"state",      "player", "control", "constant",
                                            "definition", "shock",  "regime"};

typedef struct {
    Name *names;
    int *count, limit;
} Roll;

static Roll roll_of(const Game *constant, PartKind kind) {
    Game *game = (Game *)constant;
    Formulas *f = &game->formulas;
    const Roll rolls[PART_COUNT] = {
        [PART_STATE] = {game->state_name, &game->states, MAX_DIMS},
        [PART_PLAYER] = {game->player_name, &game->players, MAX_DIMS},
        [PART_CONTROL] = {f->control_name, &game->controls, MAX_DIMS},
        [PART_CONSTANT] = {f->constant_name, &f->constants, MAX_CONSTANTS},
        [PART_DEFINITION] = {f->definition_name, &f->definitions, MAX_DEFINITIONS},
        [PART_SHOCK] = {f->shock_name, &f->shocks, MAX_SHOCKS},
        [PART_REGIME] = {f->regime_name, &f->regimes, MAX_REGIMES}};
    return rolls[kind];
}

int part_count(const Game *game, PartKind kind) {
    return *roll_of(game, kind).count;
}

const char *part_name(const Game *game, Part part) {
    return roll_of(game, part.kind).names[part.index];
}

/* An array with an element for each part of one kind. */
typedef struct {
    void *first;
    size_t size;
} Column;

typedef struct {
    int count;
    Column column[2 * SETTING_COUNT + 3 * MAX_REGIMES + 8];
} Columns;

#define KEEP(columns, array)                                                                       \
    ((columns)->column[(columns)->count++] = (Column){array, sizeof *(array)})

static void list_own(Game *game, PartKind kind, Columns *columns) {
    Formulas *f = &game->formulas;
    KEEP(columns, roll_of(game, kind).names);
    switch (kind) {
    case PART_STATE:
        KEEP(columns, f->rate);
        KEEP(columns, f->is_next);
        KEEP(columns, f->noise);
        KEEP(columns, f->wall);
        KEEP(columns, f->state_min);
        KEEP(columns, f->state_max);
        KEEP(columns, f->state_min_text);
        KEEP(columns, f->state_max_text);
        break;
    case PART_PLAYER:
        KEEP(columns, f->payoff);
        KEEP(columns, f->is_cost);
        KEEP(columns, f->terminal);
        break;
    case PART_CONTROL:
        KEEP(columns, game->owner);
        KEEP(columns, f->control_min);
        KEEP(columns, f->control_max);
        break;
    case PART_CONSTANT:
        KEEP(columns, f->constant);
        KEEP(columns, f->constant_text);
        for (int r = 0; r < f->regimes; r++) {
            KEEP(columns, f->regime[r].overrides);
            KEEP(columns, f->regime[r].constant);
            KEEP(columns, f->regime[r].constant_text);
        }
        break;
    case PART_DEFINITION:
        KEEP(columns, f->definition);
        break;
    case PART_SHOCK:
        KEEP(columns, f->shock);
        break;
    default:
        for (int r = 0; r < f->regimes; r++)
            KEEP(columns, f->regime[r].hazard);
        KEEP(columns, f->regime); /* last, as it moves the columns above */
    }
}

static void list_settings(Game *game, PartKind kind, Columns *columns) {
    static const Shape shapes[PART_COUNT] = {[PART_STATE] = SHAPE_PER_STATE,
                                             [PART_PLAYER] = SHAPE_PER_PLAYER,
                                             [PART_CONTROL] = SHAPE_PER_CONTROL};
    for (int id = 0; id < SETTING_COUNT; id++) {
        if (SETTINGS[id].shape == SHAPE_ONE || SETTINGS[id].shape != shapes[kind])
            continue;
        KEEP(columns, game->setting[id]);
        if (game_setting_formula(game, id, 0))
            columns->column[columns->count++] =
                (Column){game_setting_formula(game, id, 0), VALUE_SIZE};
    }
}

static char *element(Column column, int index) {
    return (char *)column.first + (size_t)index * column.size;
}

static void swap_with_next(Column column, int index) {
    char *a = element(column, index), *b = a + column.size;
    for (size_t i = 0; i < column.size; i++) {
        const char kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

/* The parts in between close up. */
static void move(Game *game, Part part, int to) {
    Columns columns = {0};
    list_settings(game, part.kind, &columns);
    list_own(game, part.kind, &columns);
    for (int c = 0; c < columns.count; c++)
        for (int at = part.index; at != to; at += at < to ? 1 : -1)
            swap_with_next(columns.column[c], at < to ? at : at - 1);
}

static void clear(Game *game, Part part) {
    Columns columns = {0};
    list_own(game, part.kind, &columns);
    for (int c = 0; c < columns.count; c++)
        memset(element(columns.column[c], part.index), 0, columns.column[c].size);
}

int part_hand_over(Game *game, int control, int owner) {
    int place = 0;
    for (int c = 0; c < game->controls; c++)
        place += c != control && game->owner[c] <= owner;
    game->owner[control] = owner;
    move(game, (Part){PART_CONTROL, control}, place);
    return place;
}

/* It takes the settings of the part before it, so that a value for all stays one. */
static void furnish(Game *game, Part part) {
    Formulas *f = &game->formulas;
    const int i = part.index;
    Columns columns = {0};
    list_settings(game, part.kind, &columns);
    for (int c = 0; i > 0 && c < columns.count; c++)
        memcpy(element(columns.column[c], i), element(columns.column[c], i - 1),
               columns.column[c].size);
    if (part.kind == PART_STATE) {
        f->state_min[i] = f->state_max[i] = game->setting[SETTING_INITIAL][i] = NAN;
        f->initial_text[i][0] = '\0';
        f->is_next[i] = i > 0 && f->is_next[i - 1];
    } else if (part.kind == PART_PLAYER) {
        f->is_cost[i] = i > 0 && f->is_cost[i - 1];
    } else if (part.kind == PART_CONSTANT) {
        f->constant[i] = 1;
    } else if (part.kind == PART_SHOCK) {
        text_format(f->shock[i].parameter[0], FORMULA_SIZE, "0");
    }
}

bool part_add(Game *game, Part *part, const char *name, int owner, Error *error) {
    const Roll roll = roll_of(game, part->kind);
    if (*roll.count == roll.limit)
        return FAIL_INPUT(error, "a game can have at most %d %ss; delete one first", roll.limit,
                          PART_NOUNS[part->kind]);
    part->index = *roll.count;
    clear(game, *part);
    if ((*name && part_is_symbol(part->kind) && !formula_check_name(game, name, error)) ||
        !name_assign(roll.names, *roll.count, part->index, name, error))
        return false;
    ++*roll.count;
    furnish(game, *part);
    if (part->kind == PART_CONTROL)
        part->index = part_hand_over(game, part->index, owner);
    return true;
}

bool part_rename(Game *game, Part part, const char *name, Error *error) {
    const Roll roll = roll_of(game, part.kind);
    if (*name && part_is_symbol(part.kind) && strcmp(name, roll.names[part.index]) != 0) {
        if (!formula_check_name(game, name, error))
            return false;
        if (mentions_exist(game, name))
            return FAIL_INPUT(
                error, "a formula already uses '%s' for something else; choose another name", name);
        if (!mentions_rename(game, roll.names[part.index], name, error))
            return false;
    }
    return name_assign(roll.names, *roll.count, part.index, name, error);
}

static void release_player(Game *game, int player) {
    const double leader = game_setting(game, SETTING_LEADER);
    for (int c = game->controls - 1; c >= 0; c--) {
        if (game->owner[c] == player)
            part_remove(game, (Part){PART_CONTROL, c});
        else if (game->owner[c] > player)
            game->owner[c]--;
    }
    if (leader > player)
        game_set_all(game, SETTING_LEADER, leader > player + 1 ? leader - 1 : NAN);
}

void part_remove(Game *game, Part part) {
    int *count = roll_of(game, part.kind).count;
    if (part.kind == PART_PLAYER)
        release_player(game, part.index);
    move(game, part, *count - 1);
    clear(game, (Part){part.kind, *count - 1});
    --*count;
}
