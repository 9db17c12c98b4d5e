#include "game/read.h"

#include <string.h>

#include "base/text.h"

const char *const TOP_KEYS[] = {"version", "title",      "description", "concept",    "leader",
                                "weights", "parameters", "solver",      "simulation", "model",
                                "players", "regions",    "owners",      "borders",    "matrix",
                                "wind",    NULL};

static bool read_value(const Game *game, SettingId id, const Node *node, double *value,
                       Error *error) {
    const Setting *setting = &SETTINGS[id];
    return node_expect(node, NODE_TEXT, setting->key, setting_text(id, setting->fallback).text,
                       error) &&
           (game_parse_setting(game, id, node->text, value, error) || BLAME(node, error));
}

static bool read_values(Game *game, SettingId id, const Node *list, Error *error) {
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
        double *value = &game->setting[id][i++];
        if (!read_value(game, id, item, value, error))
            return false;
        if (SETTINGS[id].word && *value == SETTING_WORD)
            return FAIL_AT(item, error, "%s stands for the whole list; write '%s: %s'",
                           SETTINGS[id].word, SETTINGS[id].key, SETTINGS[id].word);
    }
    game->formulas.states_discount |= game->has_formulas && id == SETTING_DISCOUNT;
    return true;
}

bool read_setting(Game *game, SettingId id, const Node *node, Error *error) {
    double value = 0;
    if (game_setting_length(game, id) == 0)
        return FAIL_AT(node, error,
                       "%s belongs to the pollution game, not to a model of formulas; remove it",
                       SETTINGS[id].key);
    if (node->kind == NODE_LIST && SETTINGS[id].shape != SHAPE_ONE)
        return read_values(game, id, node, error);
    if (!read_value(game, id, node, &value, error))
        return false;
    game_set_all(game, id, value);
    return true;
}

static bool refuse_misplaced(const Node *key, Error *error) {
    const int id = setting_find(NULL, key->text);
    return FAIL_AT(key, error, "'%.40s' is in the wrong place; put it %s%s", key->text,
                   *SETTINGS[id].section ? "indented under " : "at the top level",
                   SETTINGS[id].section);
}

static bool refuse_unknown(const Node *key, const char *section, Error *error) {
    if (setting_find(NULL, key->text) >= 0)
        return refuse_misplaced(key, error);
    Suggestion near = {.word = key->text};
    for (int id = 0; id < SETTING_COUNT; id++)
        if (strcmp(SETTINGS[id].section, section) == 0)
            suggestion_offer(&near, SETTINGS[id].key);
    return node_unknown_key(key, section, near.best, error);
}

static bool read_section(Game *game, const Node *const *top, TopKey which, Error *error) {
    const char *section = TOP_KEYS[which];
    if (!node_given(top[which]))
        return true;
    if (!node_expect(top[which], NODE_MAP, section, "{key: value}", error))
        return false;
    bool seen[SETTING_COUNT] = {false};
    EACH_CHILD(child, top[which]) {
        const int id = setting_find(section, child->key->text);
        if (id < 0)
            return refuse_unknown(child->key, section, error);
        if (seen[id])
            return FAIL_AT(child->key, error, "duplicate key: '%.40s' sets %s again; keep one",
                           child->key->text, SETTINGS[id].key);
        seen[id] = true;
        if (!read_setting(game, id, child, error))
            return false;
    }
    return true;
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
    EACH_CHILD(child, root) {
        if (text_same_word(child->key->text, "version") && !check_version(child, error))
            return false;
    }
    EACH_CHILD(child, root) {
        const int id = setting_find(NULL, child->key->text);
        if (id >= 0 && *SETTINGS[id].section)
            return refuse_misplaced(child->key, error);
    }
    return true;
}

static bool read_text(char *out, size_t size, const char *what, const Node *node, Error *error) {
    return !node_given(node) ||
           (node_expect(node, NODE_TEXT, what, "\"text in quotes\"", error) &&
            (game_copy_text(out, size, what, node->text, error) || BLAME(node, error)));
}

/* Before the rest, since it decides what `t` means and whether the discount may be 0. */
static bool read_end(Game *game, const Node *parameters, Error *error) {
    if (!node_given(parameters) || parameters->kind != NODE_MAP)
        return true;
    EACH_CHILD(child, parameters) {
        if (setting_find(TOP_KEYS[KEY_PARAMETERS], child->key->text) == SETTING_END_TIME &&
            !read_setting(game, SETTING_END_TIME, child, error))
            return false;
    }
    return true;
}

static bool read_cast(Game *game, const Node *root, const Node *const *top, Error *error) {
    if (!top[KEY_MODEL] && !top[KEY_PLAYERS])
        return FAIL_AT(root, error, "the game has no players; add a line like 'players: 2'");
    if (!top[KEY_MODEL])
        return read_players(game, top, error);
    for (int key = KEY_PLAYERS; key < KEY_COUNT; key++)
        if (top[key])
            return FAIL_AT(top[key]->key, error, "'%s' cannot stand beside 'model'; remove one",
                           TOP_KEYS[key]);
    return read_formulas(game, top[KEY_MODEL], error);
}

static bool read_concept(Game *game, const Node *const *top, Error *error) {
    for (int key = KEY_CONCEPT; key < KEY_PARAMETERS; key++)
        if (top[key] && (key == KEY_CONCEPT || node_given(top[key])) &&
            !read_setting(game, setting_find("", TOP_KEYS[key]), top[key], error))
            return false;
    return true;
}

bool read_game(Game *game, const Node *root, Error *error) {
    const Node *top[KEY_COUNT];
    game_init(game);
    return check_top_level(root, error) && node_fields(root, "the game", TOP_KEYS, top, error) &&
           read_text(game->title, TITLE_SIZE, "title", top[KEY_TITLE], error) &&
           read_text(game->description, DESCRIPTION_SIZE, "description", top[KEY_DESCRIPTION],
                     error) &&
           read_end(game, top[KEY_PARAMETERS], error) && read_cast(game, root, top, error) &&
           read_concept(game, top, error) && read_section(game, top, KEY_PARAMETERS, error) &&
           (!top[KEY_MODEL] || read_player_discounts(game, top[KEY_MODEL], error)) &&
           read_section(game, top, KEY_SOLVER, error) &&
           read_section(game, top, KEY_SIMULATION, error) && read_flows(game, top, error);
}
