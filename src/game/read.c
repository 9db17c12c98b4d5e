#include "game/read.h"

#include <string.h>

#include "base/text.h"
#include "game/typed.h"

const char *const TOP_KEYS[] = {"version", "title",      "description", "concept",    "leader",
                                "weights", "parameters", "solver",      "simulation", "model",
                                "players", "regions",    "owners",      "borders",    "matrix",
                                "wind",    NULL};

bool read_setting_value(Game *game, SettingId id, int index, const Node *node, bool half_built,
                        Error *error) {
    const Setting *setting = &SETTINGS[id];
    const Target target = {TARGET_SETTING, id, index};
    double value = 0;
    if (!node_expect(node, NODE_TEXT, setting->key, setting_text(id, setting->fallback).text,
                     error))
        return false;
    if (typed_is_formula(game, target, node->text))
        return (typed_keep(game, target, node->text, error) &&
                (typed_update(game, target, error) || half_built)) ||
               BLAME(node, error);
    if (!game_parse_setting(game, id, node->text, &value, error))
        return BLAME(node, error);
    if (index == ALL) {
        game_set_all(game, id, value);
        return true;
    }
    char *formula = typed_text(game, target);
    if (formula)
        *formula = '\0';
    game->setting[id][index] = value;
    return true;
}

static bool read_values(Game *game, SettingId id, const Node *list, bool half_built, Error *error) {
    const int length = game_setting_length(game, id);
    const char *noun = NULL;
    game_setting_holders(game, id, &noun);
    if (list->count != length)
        return FAIL_AT(list, error,
                       "%s is a list of %d, but its length must be %d; give one value for each "
                       "%s, or one number for all%s",
                       SETTINGS[id].key, list->count, length, noun,
                       list->count > length ? " (and a point, not a decimal comma)" : "");
    int i = 0;
    EACH_CHILD(item, list) {
        const double *value = &game->setting[id][i];
        if (!read_setting_value(game, id, i++, item, half_built, error))
            return false;
        if (SETTINGS[id].word && *value == SETTING_WORD)
            return FAIL_AT(item, error, "%s stands for the whole list; write '%s: %s'",
                           SETTINGS[id].word, SETTINGS[id].key, SETTINGS[id].word);
    }
    game->formulas.states_discount |= game->has_formulas && id == SETTING_DISCOUNT;
    return true;
}

bool read_setting(Game *game, SettingId id, const Node *node, bool half_built, Error *error) {
    if (node->kind == NODE_LIST && SETTINGS[id].shape != SHAPE_ONE)
        return read_values(game, id, node, half_built, error);
    return read_setting_value(game, id, ALL, node, half_built, error);
}

/* In a model, such a key is most likely a constant of the author's, or the discount. */
static bool refuse_in_model(const Node *key, int id, Error *error) {
    if (id >= 0 && text_same_word(key->text, SETTINGS[id].key))
        return FAIL_AT(key, error,
                       "%s belongs to the pollution game, not to a model of formulas; %s",
                       SETTINGS[id].key,
                       id == SETTING_VOLATILITY ? "give the state a noise"
                       : id == SETTING_STOCK_MAX || id == SETTING_EMISSION_MAX
                           ? "give the state or control a max"
                           : "remove it, or put it under model.constants");
    const bool factor = id == SETTING_EMISSION_FACTOR;
    const bool either = strcmp(key->text, "delta") == 0 || strcmp(key->text, "δ") == 0;
    const char *meant = factor                        ? "discount_factor"
                        : either                      ? "discount or discount_factor"
                        : strcmp(key->text, "r") == 0 ? "discount"
                        : strcmp(key->text, "T") == 0 ? "end_time"
                                                      : NULL;
    return FAIL_AT(key, error,
                   "unknown key '%.40s' for a model of formulas; %s%s%sput a constant of your own "
                   "under model.constants",
                   key->text, meant ? "write " : "", meant ? meant : "",
                   meant ? " under parameters if you mean that, or " : "");
}

static bool refuse_misplaced(const Node *key, Error *error) {
    const int id = setting_find(NULL, key->text);
    return FAIL_AT(key, error, "'%.40s' is in the wrong place; put it %s%s", key->text,
                   *SETTINGS[id].section ? "indented under " : "at the top level",
                   SETTINGS[id].section);
}

static bool refuse_unknown(const Game *game, const Node *key, const char *section, Error *error) {
    const int found = setting_find(NULL, key->text);
    if (found >= 0)
        return game_has_setting(game, found) ? refuse_misplaced(key, error)
                                             : refuse_in_model(key, found, error);
    Suggestion near = {.word = key->text};
    for (int id = 0; id < SETTING_COUNT; id++)
        if (strcmp(SETTINGS[id].section, section) == 0 && game_has_setting(game, id))
            suggestion_offer(&near, SETTINGS[id].key);
    if (game->has_formulas && !near.best && !strchr(key->text, ':') &&
        strcmp(section, TOP_KEYS[KEY_PARAMETERS]) == 0)
        return refuse_in_model(key, -1, error);
    return node_unknown_key(key, section, near.best, error);
}

static bool read_section(Game *game, const Node *const *top, TopKey which, bool half_built,
                         Error *error) {
    const char *section = TOP_KEYS[which];
    if (!node_given(top[which]))
        return true;
    if (!node_expect(top[which], NODE_MAP, section, "{key: value}", error))
        return false;
    const Node *seen[SETTING_COUNT] = {NULL};
    EACH_CHILD(child, top[which]) {
        const int id = setting_find(section, child->key->text);
        if (id < 0 || !game_has_setting(game, id))
            return refuse_unknown(game, child->key, section, error);
        if (seen[id])
            return FAIL_AT(child->key, error, "duplicate key: '%.40s' sets %s again; keep one",
                           child->key->text, SETTINGS[id].key);
        seen[id] = child->key;
        if (!read_setting(game, id, child, half_built, error))
            return false;
    }
    return !seen[SETTING_DISCOUNT] || !seen[SETTING_DISCOUNT_FACTOR] ||
           game_discount_factors(game) < max_int(game->players, 1) ||
           FAIL_AT(seen[SETTING_DISCOUNT_FACTOR], error,
                   "discount_factor stands in place of discount; keep one of them");
}

static bool check_version(const Node *node, Error *error) {
    double version = 0;
    if (!node_number(node, "version", &version, error))
        return false;
    if (version > FILE_VERSION)
        return FAIL_AT(node, error,
                       "version %.20s is newer than this program, which reads version %d; "
                       "upgrade chebnash",
                       node->text, FILE_VERSION);
    return version == FILE_VERSION ||
           FAIL_AT(node, error, "there is no version %.20s; write %d", node->text, FILE_VERSION);
}

/* Before unknown keys are refused: a newer file may well have some. */
static bool check_top_level(const Node *root, Error *error) {
    if (!node_expect(root, NODE_MAP, "a game", "players: 2", error))
        return false;
    bool has_model = false;
    EACH_CHILD(child, root) {
        has_model |= text_same_word(child->key->text, "model");
        if (text_same_word(child->key->text, "version") && !check_version(child, error))
            return false;
    }
    EACH_CHILD(child, root) {
        const int id = setting_find(NULL, child->key->text);
        if (id >= 0 && *SETTINGS[id].section)
            return has_model && SETTINGS[id].pollution_only ? refuse_in_model(child->key, id, error)
                                                            : refuse_misplaced(child->key, error);
    }
    return true;
}

static bool read_text(char *out, size_t size, const char *what, const Node *node, Error *error) {
    return !node_given(node) ||
           (node_expect(node, NODE_TEXT, what, "\"text in quotes\"", error) &&
            (game_copy_text(out, size, what, node->text, error) || BLAME(node, error)));
}

/* Before the rest, since it decides what `t` means and whether the discount may be 0. A formula
 * has to wait for the constants, so until then any end will do. */
static bool read_end(Game *game, const Node *parameters, bool has_model, Error *error) {
    if (!node_given(parameters) || parameters->kind != NODE_MAP)
        return true;
    EACH_CHILD(child, parameters) {
        if (setting_find(TOP_KEYS[KEY_PARAMETERS], child->key->text) != SETTING_END_TIME ||
            read_setting(game, SETTING_END_TIME, child, false, error))
            continue;
        if (!has_model)
            return false;
        game_set_all(game, SETTING_END_TIME, 1);
    }
    return true;
}

static bool read_cast(Game *game, const Node *root, const Node *const *top, bool half_built,
                      Error *error) {
    if (!top[KEY_MODEL] && !top[KEY_PLAYERS])
        return FAIL_AT(root, error, "the game has no players; add a line like 'players: 2'");
    if (!top[KEY_MODEL])
        return read_players(game, top, error);
    for (int key = KEY_PLAYERS; key < KEY_COUNT; key++)
        if (top[key])
            return FAIL_AT(top[key]->key, error, "'%s' cannot stand beside 'model'; remove one",
                           TOP_KEYS[key]);
    return read_formulas(game, top[KEY_MODEL], half_built, error);
}

static bool read_concept(Game *game, const Node *const *top, Error *error) {
    for (int key = KEY_CONCEPT; key < KEY_PARAMETERS; key++)
        if (top[key] && (key == KEY_CONCEPT || node_given(top[key])) &&
            !read_setting(game, setting_find("", TOP_KEYS[key]), top[key], false, error))
            return false;
    return true;
}

bool read_game(Game *game, const Node *root, bool half_built, Error *error) {
    const Node *top[KEY_COUNT];
    game_init(game);
    return check_top_level(root, error) && node_fields(root, "the game", TOP_KEYS, top, error) &&
           read_text(game->title, TITLE_SIZE, "title", top[KEY_TITLE], error) &&
           read_text(game->description, DESCRIPTION_SIZE, "description", top[KEY_DESCRIPTION],
                     error) &&
           read_end(game, top[KEY_PARAMETERS], top[KEY_MODEL], error) &&
           read_cast(game, root, top, half_built, error) && read_concept(game, top, error) &&
           read_section(game, top, KEY_PARAMETERS, half_built, error) &&
           (!top[KEY_MODEL] || read_player_discounts(game, top[KEY_MODEL], half_built, error)) &&
           read_section(game, top, KEY_SOLVER, half_built, error) &&
           read_section(game, top, KEY_SIMULATION, half_built, error) &&
           read_flows(game, top, error) &&
           (game_refresh(game, error) || half_built || BLAME(root, error));
}
