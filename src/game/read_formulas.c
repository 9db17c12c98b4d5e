/* The `model` section. */
#include <math.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/reader.h"

void reader_defer(Reader *reader, const Node *node, char *text, Uses uses) {
    if (node_given(node))
        reader->pending[reader->count++] = (Pending){node, text, uses};
}

bool reader_declare(Reader *reader, const Node *key, Name *names, int *count, int limit,
                    const char *what) {
    if (*count == limit)
        return FAIL_AT(key, reader->error, "more than the limit of %d %s; remove some", limit,
                       what);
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
        if (!reader_declare(reader, child->key, formulas->constant_name, &formulas->constants,
                            MAX_CONSTANTS, "constants") ||
            !node_number(child, "a constant", &formulas->constant[formulas->constants - 1],
                         reader->error))
            return false;
    }
    return true;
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
    static const char *const keys[] = {"min", "max", "rate", "wall", "noise", NULL};
    Game *game = reader->game;
    Error *error = reader->error;
    const Node *field[5];
    const int k = game->states;
    if (!reader_declare(reader, node->key, game->state_name, &game->states, MAX_DIMS, "states") ||
        !node_expect(node, NODE_MAP, "a state", "{min: 0, max: 1, rate: \"u - x\"}", error) ||
        !node_fields(node, "a state", keys, field, error))
        return false;
    double *min = &game->formulas.state_min[k], *max = &game->formulas.state_max[k];
    *min = *max = NAN;
    if (!reader_require(node, field[2], "rate", error) ||
        (node_given(field[0]) && !node_number(field[0], "min", min, error)) ||
        (node_given(field[1]) && !node_number(field[1], "max", max, error)) ||
        !read_wall(field[3], !isnan(*min + *max), &game->formulas.wall[k], error))
        return false;
    reader_defer(reader, field[2], game->formulas.rate[k], USES_ANYTHING);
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
    reader_defer(reader, field[0], game->formulas.control_min[c], USES_NO_CONTROLS);
    reader_defer(reader, field[1], game->formulas.control_max[c], USES_NO_CONTROLS);
    return true;
}

static const char *const PLAYER_KEYS[] = {"name",     "controls", "payoff",
                                          "terminal", "discount", NULL};
static const char *const MODEL_KEYS[] = {"constants", "states",  "players",
                                         "shocks",    "regimes", NULL};

static bool read_player(Reader *reader, const Node *node) {
    Game *game = reader->game;
    Error *error = reader->error;
    const Node *field[5];
    const int i = game->players;
    if (!node_expect(node, NODE_MAP, "a player", "{controls: {u: {}}, payoff: \"-u^2\"}", error) ||
        !node_fields(node, "a player", PLAYER_KEYS, field, error) ||
        !reader_require(node, field[1], "controls", error) ||
        !reader_require(node, field[2], "payoff", error) ||
        !node_expect(field[1], NODE_MAP, "controls", "{u: {min: 0}}", error))
        return false;
    EACH_CHILD(control, field[1]) {
        if (!read_control(reader, control))
            return false;
    }
    Name numbered;
    text_format(numbered, sizeof numbered, "Player %d", i + 1);
    if (!name_assign(game->player_name, i, i, node_given(field[0]) ? field[0]->text : numbered,
                     error))
        return BLAME(field[0] ? field[0] : node, error);
    if (node_given(field[3]) && !game_has_end(game))
        return FAIL_AT(field[3], error, "a terminal payoff needs an end; set parameters.end_time");
    for (int c = 0; node_given(field[3]) && field[3]->kind == NODE_TEXT && c < game->controls; c++)
        if (formula_mentions(field[3]->text, game->formulas.control_name[c]))
            return FAIL_AT(field[3], error,
                           "nobody chooses '%s' at the end; use states and constants",
                           game->formulas.control_name[c]);
    reader_defer(reader, field[3], game->formulas.terminal[i], USES_NO_CONTROLS);
    reader_defer(reader, field[2], game->formulas.payoff[game->players++], USES_ANYTHING);
    return true;
}

static bool check_uses(const Game *game, const Pending *pending, Error *error) {
    double value = 0;
    for (int s = 0; pending->uses == USES_NO_SHOCKS && s < game->formulas.shocks; s++)
        if (formula_mentions(pending->text, game->formulas.shock_name[s]))
            return FAIL_INPUT(error, "only rates and payoffs can use the shock '%s'",
                              game->formulas.shock_name[s]);
    return pending->uses == USES_CONSTANTS
               ? formula_value(game, pending->text, &value, error)
               : formula_check(game, pending->text, pending->uses == USES_NO_CONTROLS, error);
}

static bool read_pending(const Game *game, const Pending *pending, Error *error) {
    const Node *node = pending->node;
    return node_expect(node, NODE_TEXT, "a formula", "\"a * x\", in quotes", error) &&
           ((game_copy_text(pending->text, FORMULA_SIZE, "the formula", node->text, error) &&
             check_uses(game, pending, error)) ||
            BLAME(node, error));
}

bool read_formulas(Game *game, const Node *model, Error *error) {
    Reader reader = {.game = game, .error = error};
    const Node *field[5];
    game->has_formulas = true;
    if (!node_expect(model, NODE_MAP, "model", "{states: ..., players: ...}", error) ||
        !node_fields(model, "model", MODEL_KEYS, field, error) ||
        !reader_require(model, field[1], "states", error) ||
        !reader_require(model, field[2], "players", error) ||
        !node_expect(field[1], NODE_MAP, "states", "{x: {min: 0, max: 1, rate: u}}", error) ||
        !node_expect(field[2], NODE_LIST, "players", "[{controls: ..., payoff: ...}]", error) ||
        !read_constants(&reader, field[0]) || !read_shocks(&reader, field[3]) ||
        !read_regimes(&reader, field[4]))
        return false;
    EACH_CHILD(state, field[1]) {
        if (!read_state(&reader, state))
            return false;
    }
    EACH_CHILD(player, field[2]) {
        if (!read_player(&reader, player))
            return false;
    }
    for (int i = 0; i < reader.count; i++)
        if (!read_pending(game, &reader.pending[i], error))
            return false;
    return true;
}

bool read_player_discounts(Game *game, const Node *model, Error *error) {
    const Node *section[5], *field[5];
    int player = 0, stated = 0;
    if (!node_fields(model, "model", MODEL_KEYS, section, error))
        return false;
    EACH_CHILD(node, section[2]) {
        double *discount = &game->setting[SETTING_DISCOUNT][player++];
        if (!node_fields(node, "a player", PLAYER_KEYS, field, error))
            return false;
        if (!node_given(field[4]))
            continue;
        if (!node_expect(field[4], NODE_TEXT, "discount", "0.05", error))
            return false;
        if (!game_parse_setting(game, SETTING_DISCOUNT, field[4]->text, discount, error))
            return BLAME(field[4], error);
        stated++;
    }
    game->formulas.states_discount |= stated == game->players;
    return true;
}
