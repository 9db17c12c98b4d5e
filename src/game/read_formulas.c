/* The `model` section. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/reader.h"
#include "game/typed.h"

void reader_defer(Reader *reader, const Node *node, char *text, Uses uses) {
    if (node_given(node))
        reader->pending[reader->count++] = (Pending){node, text, uses};
}

bool reader_number(Reader *reader, const Node *node, const char *what, Target target,
                   double *value) {
    if (node->kind != NODE_TEXT || !*node->text || number_parse(node->text, value, reader->error))
        return node_number(node, what, value, reader->error);
    if (typed_is_formula(reader->game, target, node->text))
        reader->pending[reader->count++] = (Pending){node, .target = target};
    return true;
}

bool reader_declare(Reader *reader, const Node *key, Name *names, int *count, int limit,
                    const char *what) {
    if (*count == limit)
        return FAIL_AT(key, reader->error, "more than the limit of %d %s; remove some", limit,
                       what);
    if (!node_check_unsplit(key, reader->error))
        return false;
    if (!formula_check_name(reader->game, key->text, reader->error))
        return BLAME(key, reader->error);
    text_format(names[(*count)++], NAME_SIZE, "%s", key->text);
    return true;
}

bool reader_require(const Node *owner, const Node *field, const char *key, Error *error) {
    const bool hollow = field && field->kind > NODE_TEXT && field->count == 0;
    return (node_given(field) && !hollow) ||
           FAIL_AT(owner, error, "'%s' is missing or empty here; add it", key);
}

static bool read_constants(Reader *reader, const Node *map) {
    Formulas *formulas = &reader->game->formulas;
    if (!node_given(map))
        return true;
    if (!node_expect(map, NODE_MAP, "constants", "{a: 10, c: 1}", reader->error))
        return false;
    EACH_CHILD(child, map) {
        const int i = formulas->constants;
        if (!reader_declare(reader, child->key, formulas->constant_name, &formulas->constants,
                            MAX_CONSTANTS, "constants") ||
            !reader_number(reader, child, "a constant", (Target){TARGET_CONSTANT, .index = i},
                           &formulas->constant[i]))
            return false;
    }
    return true;
}

static bool read_definitions(Reader *reader, const Node *map) {
    Formulas *formulas = &reader->game->formulas;
    if (!node_given(map))
        return true;
    if (!node_expect(map, NODE_MAP, "definitions", "{y: k^0.3, c: y - i}", reader->error))
        return false;
    EACH_CHILD(child, map) {
        if (!reader_declare(reader, child->key, formulas->definition_name, &formulas->definitions,
                            MAX_DEFINITIONS, "definitions"))
            return false;
        reader_defer(reader, child, formulas->definition[formulas->definitions - 1], USES_ANYTHING);
    }
    return true;
}

/* Of two keys, the second of which stands in place of the first. */
static bool check_either(const Node *first, const Node *second, Error *error) {
    return !first || !second ||
           FAIL_AT(second->key, error, "%s stands in place of %s; keep one of them",
                   second->key->text, first->key->text);
}

/* What is left out is for game_check_parts to name, all together. */
static bool expect(const Reader *reader, const Node *node, NodeKind kind, const char *what,
                   const char *example) {
    return !node_given(node) || node_expect(node, kind, what, example, reader->error);
}

static bool read_wall(const Node *node, bool boxed, Wall *wall, Error *error) {
    if (!node_given(node))
        return true;
    for (*wall = 0; node->kind == NODE_TEXT && *wall < WALL_COUNT; ++*wall)
        if (text_same_word(node->text, WALL_NAMES[*wall]))
            return boxed || *wall <= WALL_NONE ||
                   FAIL_AT(node, error, "a wall stands at the state's min or max; give it both");
    return FAIL_AT(node, error, "unknown wall; give min, max, both or none");
}

static bool read_state(Reader *reader, const Node *node) {
    static const char *const keys[] = {"min", "max", "rate", "wall", "noise", "next", NULL};
    Game *game = reader->game;
    Error *error = reader->error;
    const Node *field[6];
    const int k = game->states;
    if (!reader_declare(reader, node->key, game->state_name, &game->states, MAX_DIMS, "states") ||
        !expect(reader, node, NODE_MAP, "a state", "{min: 0, max: 1, rate: \"u - x\"}") ||
        !node_fields(node, "a state", keys, field, error))
        return false;
    double *min = &game->formulas.state_min[k], *max = &game->formulas.state_max[k];
    *min = *max = NAN;
    const Node *motion = field[5] ? field[5] : field[2];
    const int numbers = reader->count;
    game->formulas.is_next[k] = field[5];
    if (!check_either(field[2], field[5], error) ||
        (node_given(field[0]) &&
         !reader_number(reader, field[0], "min", (Target){TARGET_STATE_MIN, .index = k}, min)) ||
        (node_given(field[1]) &&
         !reader_number(reader, field[1], "max", (Target){TARGET_STATE_MAX, .index = k}, max)) ||
        !read_wall(field[3], reader->half_built || reader->count > numbers || !isnan(*min + *max),
                   &game->formulas.wall[k], error))
        return false;
    reader_defer(reader, motion, game->formulas.rate[k], USES_ANYTHING);
    reader_defer(reader, field[4], game->formulas.noise[k], USES_NO_SHOCKS);
    return game_check_range(*min, *max, error) || BLAME(field[1] ? field[1] : node, error);
}

static bool read_control(Reader *reader, const Node *node) {
    static const char *const keys[] = {"min", "max", NULL};
    Game *game = reader->game;
    const Node *field[2];
    const int c = game->controls;
    if (!reader_declare(reader, node->key, game->formulas.control_name, &game->controls, MAX_DIMS,
                        "controls") ||
        (node_given(node) &&
         !node_expect(node, NODE_MAP, "a control", "{min: 0} or {}", reader->error)) ||
        !node_fields(node, "a control", keys, field, reader->error))
        return false;
    game->owner[c] = game->players;
    reader_defer(reader, field[0], game->formulas.control_min[c], USES_MIN);
    reader_defer(reader, field[1], game->formulas.control_max[c], USES_MAX);
    return true;
}

/* A map of names to bounds, one name, or a list of either. */
static bool read_controls(Reader *reader, const Node *node) {
    Game *game = reader->game;
    if (node->kind == NODE_TEXT && strchr(node->text, ','))
        return FAIL_AT(node, reader->error, "a list of controls needs brackets; write [%.60s]",
                       node->text);
    if (node->kind == NODE_TEXT) {
        game->formulas.lists_controls = true;
        if (!reader_declare(reader, node, game->formulas.control_name, &game->controls, MAX_DIMS,
                            "controls"))
            return false;
        game->owner[game->controls - 1] = game->players;
    }
    EACH_CHILD(child, node) {
        if (!(node->kind == NODE_MAP ? read_control(reader, child) : read_controls(reader, child)))
            return false;
    }
    return true;
}

enum {
    PLAYER_NAME,
    PLAYER_CONTROLS,
    PLAYER_PAYOFF,
    PLAYER_COST,
    PLAYER_TERMINAL,
    PLAYER_DISCOUNT,
    PLAYER_FACTOR,
    PLAYER_FIELDS
};
static const char *const PLAYER_KEYS[] = {"name",     "controls", "payoff",          "cost",
                                          "terminal", "discount", "discount_factor", NULL};
enum {
    MODEL_CONSTANTS,
    MODEL_DEFINITIONS,
    MODEL_STATES,
    MODEL_PLAYERS,
    MODEL_SHOCKS,
    MODEL_REGIMES,
    MODEL_FIELDS
};
static const char *const MODEL_KEYS[] = {"constants", "definitions", "states", "players",
                                         "shocks",    "regimes",     NULL};

static bool read_player(Reader *reader, const Node *node) {
    Game *game = reader->game;
    Error *error = reader->error;
    const Node *field[PLAYER_FIELDS];
    const int i = game->players;
    if (i == MAX_DIMS)
        return FAIL_AT(node, error, "more than the limit of %d players; remove some", MAX_DIMS);
    if (!node_expect(node, NODE_MAP, "a player", "{controls: [u], payoff: \"-u^2\"}", error) ||
        !node_fields(node, "a player", PLAYER_KEYS, field, error))
        return false;
    const Node *name = field[PLAYER_NAME], *terminal = field[PLAYER_TERMINAL];
    const Node *payoff = field[field[PLAYER_COST] ? PLAYER_COST : PLAYER_PAYOFF];
    game->formulas.is_cost[i] = field[PLAYER_COST];
    if (!check_either(field[PLAYER_PAYOFF], field[PLAYER_COST], error) ||
        !check_either(field[PLAYER_DISCOUNT], field[PLAYER_FACTOR], error) ||

        (field[PLAYER_CONTROLS] && !read_controls(reader, field[PLAYER_CONTROLS])))
        return false;
    Name numbered;
    text_format(numbered, sizeof numbered, "Player %d", i + 1);
    if (!name_assign(game->player_name, i, i, node_given(name) ? name->text : numbered, error))
        return BLAME(name ? name : node, error);
    if (node_given(terminal) && !game_has_end(game) && !reader->half_built)
        return FAIL_AT(terminal, error, "a terminal payoff needs an end; set parameters.end_time");
    reader_defer(reader, terminal, game->formulas.terminal[i], USES_STATES);
    reader_defer(reader, payoff, game->formulas.payoff[game->players++], USES_ANYTHING);
    return true;
}

static bool keep_pending(Game *game, const Pending *pending, Error *error) {
    const Node *node = pending->node;
    if (!pending->text)
        return typed_keep(game, pending->target, node->text, error) || BLAME(node, error);
    return node_expect(node, NODE_TEXT, "a formula", "\"a * x\", in quotes", error) &&
           (game_copy_text(pending->text, FORMULA_SIZE, "the formula", node->text, error) ||
            BLAME(node, error));
}

static bool check_pending(const Reader *reader, const Pending *pending) {
    Game *game = reader->game;
    Error *error = reader->error;
    const char *text = pending->node->text;
    if (reader->half_built)
        return !*text || formula_check_syntax(game, text, NULL, error);
    return pending->text ? formula_check_uses(game, text, pending->uses, error)
                         : typed_update(game, pending->target, error);
}

static bool read_pending(const Reader *reader, const Node *model) {
    for (int i = 0; i < reader->count; i++)
        if (!keep_pending(reader->game, &reader->pending[i], reader->error))
            return false;
    if (!reader->half_built && !game_check_parts(reader->game, reader->error))
        return BLAME(model, reader->error);
    Error ignored; /* found again below, where its place is known */
    game_refresh(reader->game, &ignored);
    for (int i = 0; i < reader->count; i++)
        if (!check_pending(reader, &reader->pending[i]))
            return BLAME(reader->pending[i].node, reader->error);
    return true;
}

static bool read_each(Reader *reader, const Node *parent, bool (*read)(Reader *, const Node *)) {
    if (!parent)
        return true;
    EACH_CHILD(child, parent) {
        if (!read(reader, child))
            return false;
    }
    return true;
}

bool read_formulas(Game *game, const Node *model, bool half_built, Error *error) {
    Reader reader = {.game = game, .half_built = half_built, .error = error};
    const Node *field[MODEL_FIELDS];
    game->has_formulas = true;
    return expect(&reader, model, NODE_MAP, "model", "{states: ..., players: ...}") &&
           node_fields(model, "model", MODEL_KEYS, field, error) &&

           expect(&reader, field[MODEL_STATES], NODE_MAP, "states",
                  "{x: {min: 0, max: 1, rate: u}}") &&
           expect(&reader, field[MODEL_PLAYERS], NODE_LIST, "players",
                  "[{controls: ..., payoff: ...}]") &&
           read_constants(&reader, field[MODEL_CONSTANTS]) &&
           read_definitions(&reader, field[MODEL_DEFINITIONS]) &&
           read_shocks(&reader, field[MODEL_SHOCKS]) &&
           read_regimes(&reader, field[MODEL_REGIMES]) &&
           read_each(&reader, field[MODEL_STATES], read_state) &&
           read_each(&reader, field[MODEL_PLAYERS], read_player) && read_pending(&reader, model) &&
           (half_built || game_check_complete(game, error) || BLAME(model, error));
}

bool read_player_discounts(Game *game, const Node *model, bool half_built, Error *error) {
    const Node *section[MODEL_FIELDS], *field[PLAYER_FIELDS];
    const bool shared = game->formulas.states_discount || game_discount_factors(game);
    int player = -1, stated = 0;
    if (!node_fields(model, "model", MODEL_KEYS, section, error))
        return false;
    if (!game->players)
        return true;
    EACH_CHILD(node, section[MODEL_PLAYERS]) {
        player++;
        if (!node_fields(node, "a player", PLAYER_KEYS, field, error))
            return false;
        const bool factor = field[PLAYER_FACTOR];
        const Node *own = field[factor ? PLAYER_FACTOR : PLAYER_DISCOUNT];
        if (!node_given(own))
            continue;
        if (!factor && !isnan(game->setting[SETTING_DISCOUNT_FACTOR][player])) {
            game->setting[SETTING_DISCOUNT_FACTOR][player] = NAN;
            game_set_all(game, SETTING_STEP, 1);
        }
        *game->formulas.discount_text[player] = *game->formulas.discount_factor_text[player] = '\0';
        if (!read_setting_value(game, factor ? SETTING_DISCOUNT_FACTOR : SETTING_DISCOUNT, player,
                                own, half_built, error))
            return false;
        stated++;
    }
    game->formulas.states_discount = shared || stated == game->players;
    return true;
}
