#include "game/write.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/file.h"
#include "game/complete.h"
#include "game/read.h"
#include "game/scalar.h"

typedef struct {
    yaml_emitter_t yaml;
    const Game *game;
    bool failed;
} Writer;

static void emit(Writer *writer, int initialised, yaml_event_t *event) {
    if (initialised && writer->failed)
        yaml_event_delete(event);
    else
        writer->failed = !initialised || !yaml_emitter_emit(&writer->yaml, event);
}

static void put_scalar(Writer *writer, const char *text, bool quoted) {
    yaml_event_t event;
    emit(writer,
         yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                      quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                             : YAML_ANY_SCALAR_STYLE),
         &event);
}

static void put(Writer *writer, const char *text) {
    put_scalar(writer, text, scalar_needs_quotes(text));
}

static void put_number(Writer *writer, double value) {
    put_scalar(writer, scalar_number(value).text, false);
}

static void open_list(Writer *writer, bool one_line) {
    yaml_event_t event;
    const yaml_sequence_style_t style =
        one_line ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE;
    emit(writer, yaml_sequence_start_event_initialize(&event, NULL, NULL, 1, style), &event);
}

static void close_list(Writer *writer) {
    yaml_event_t event;
    emit(writer, yaml_sequence_end_event_initialize(&event), &event);
}

/* `key` is NULL for the root and for a list's item. */
static void open_map(Writer *writer, const char *key, bool one_line) {
    yaml_event_t event;
    const yaml_mapping_style_t style =
        one_line ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE;
    if (key)
        put(writer, key);
    emit(writer, yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, style), &event);
}

static void close_map(Writer *writer) {
    yaml_event_t event;
    emit(writer, yaml_mapping_end_event_initialize(&event), &event);
}

static void put_pair(Writer *writer, const char *key, const char *text) {
    if (*text) {
        put(writer, key);
        put(writer, text);
    }
}

static void put_number_pair(Writer *writer, const char *key, double value) {
    put(writer, key);
    put_number(writer, value);
}

/* A formula is kept as typed, so it goes bare only if typed as we would write that number. */
static void put_formula(Writer *writer, const char *key, const char *text) {
    double value = 0;
    Error ignored;
    if (number_parse(text, &value, &ignored) && strcmp(text, scalar_number(value).text) == 0)
        put_number_pair(writer, key, value);
    else
        put_pair(writer, key, text);
}

/* Nothing for NaN without a formula. */
static void put_typed(Writer *writer, const char *key, const char *formula, double value) {
    if (*formula)
        put_pair(writer, key, formula);
    else if (!isnan(value))
        put_number_pair(writer, key, value);
}

/* Even an empty formula keeps a key that says something. */
static void put_formula_or_null(Writer *writer, const char *key, const char *text, bool needed) {
    put_formula(writer, key, text);
    if (!*text && needed) {
        put(writer, key);
        put_scalar(writer, "null", false);
    }
}

static void put_names(Writer *writer, const char *key, const Name *names, const int *order,
                      int count) {
    put(writer, key);
    open_list(writer, true);
    for (int i = 0; i < count; i++)
        put(writer, names[order ? order[i] : i]);
    close_list(writer);
}

static void put_flows(Writer *writer, bool wind) {
    const Game *game = writer->game;
    put(writer, wind ? "wind" : "borders");
    open_list(writer, false);
    for (int r = 0; r < game->states; r++) {
        for (int s = wind ? 0 : r; s < game->states; s++) {
            const double rate = wind ? game->wind[r][s] : game->border[r][s];
            if (rate == 0)
                continue;
            open_list(writer, true);
            put(writer, game->state_name[r]);
            put(writer, game->state_name[s]);
            if (wind || rate != 1)
                put_number(writer, rate);
            close_list(writer);
        }
    }
    close_list(writer);
}

static void put_geography(Writer *writer) {
    const Game *game = writer->game;
    put_names(writer, "players", game->player_name, NULL, game->players);
    if (game_has_subregions(game)) {
        put_names(writer, "regions", game->state_name, NULL, game->states);
        put_names(writer, "owners", game->player_name, game->owner, game->states);
    }
    put_flows(writer, false);
    put_flows(writer, true);
}

static void put_controls(Writer *writer, int player) {
    const Game *game = writer->game;
    const Formulas *formulas = &game->formulas;
    int own[MAX_DIMS], count = 0;
    bool plain = formulas->lists_controls;
    for (int c = 0; c < game->controls; c++) {
        if (game->owner[c] != player)
            continue;
        own[count++] = c;
        plain &= !*formulas->control_min[c] && !*formulas->control_max[c];
    }
    if (plain) {
        put_names(writer, "controls", formulas->control_name, own, count);
        return;
    }
    open_map(writer, "controls", false);
    for (int n = 0; n < count; n++) {
        const int c = own[n];
        open_map(writer, formulas->control_name[c], true);
        put_formula(writer, "min", formulas->control_min[c]);
        put_formula(writer, "max", formulas->control_max[c]);
        close_map(writer);
    }
    close_map(writer);
}

static void put_formula_player(Writer *writer, int player) {
    const Game *game = writer->game;
    const Formulas *formulas = &game->formulas;
    open_map(writer, NULL, false);
    put_pair(writer, "name", game->player_name[player]);
    put_controls(writer, player);
    put_formula_or_null(writer, game_payoff_key(game, player), formulas->payoff[player],
                        formulas->is_cost[player]);
    put_formula(writer, "terminal", formulas->terminal[player]);
    close_map(writer);
}

static void put_shocks(Writer *writer, const Formulas *formulas) {
    open_map(writer, "shocks", false);
    for (int s = 0; s < formulas->shocks; s++) {
        const ShockText *shock = &formulas->shock[s];
        const char *const *words = DISTRIBUTION_WORDS[shock->distribution];
        open_map(writer, formulas->shock_name[s], true);
        put_pair(writer, "distribution", words[0]);
        for (int p = 0; p < 2; p++) {
            put_formula(writer, words[1 + p], shock->parameter[p]);
            if (!shock->count)
                continue;
            put(writer, words[1 + p]);
            open_list(writer, true);
            for (int i = 0; i < shock->count; i++)
                put_number(writer, (p ? shock->probability : shock->value)[i]);
            close_list(writer);
        }
        close_map(writer);
    }
    close_map(writer);
}

static void put_regimes(Writer *writer, const Formulas *formulas) {
    open_map(writer, "regimes", false);
    for (int r = 0; r < formulas->regimes; r++) {
        const Regime *regime = &formulas->regime[r];
        open_map(writer, formulas->regime_name[r], false);
        open_map(writer, "constants", true);
        for (int i = 0; i < formulas->constants; i++)
            if (regime->overrides[i])
                put_typed(writer, formulas->constant_name[i], regime->constant_text[i],
                          regime->constant[i]);
        close_map(writer);
        open_map(writer, "switch", true);
        for (int to = 0; to < formulas->regimes; to++)
            put_formula(writer, formulas->regime_name[to], regime->hazard[to]);
        close_map(writer);
        close_map(writer);
    }
    close_map(writer);
}

static void put_formulas(Writer *writer) {
    const Game *game = writer->game;
    const Formulas *formulas = &game->formulas;
    open_map(writer, "model", false);
    open_map(writer, "constants", true);
    for (int i = 0; i < formulas->constants; i++)
        put_typed(writer, formulas->constant_name[i], formulas->constant_text[i],
                  formulas->constant[i]);
    close_map(writer);
    if (formulas->definitions) {
        open_map(writer, "definitions", false);
        for (int d = 0; d < formulas->definitions; d++)
            put_formula_or_null(writer, formulas->definition_name[d], formulas->definition[d],
                                true);
        close_map(writer);
    }
    if (formulas->shocks)
        put_shocks(writer, formulas);
    open_map(writer, "states", false);
    for (int k = 0; k < game->states; k++) {
        open_map(writer, game->state_name[k], true);
        put_typed(writer, "min", formulas->state_min_text[k], formulas->state_min[k]);
        put_typed(writer, "max", formulas->state_max_text[k], formulas->state_max[k]);
        put_formula_or_null(writer, game_rate_key(game, k), formulas->rate[k],
                            formulas->is_next[k]);
        put_formula(writer, "noise", formulas->noise[k]);
        if (formulas->wall[k] != WALL_DEFAULT) {
            put(writer, "wall");
            put(writer, WALL_NAMES[formulas->wall[k]]);
        }
        close_map(writer);
    }
    close_map(writer);
    put(writer, "players");
    open_list(writer, false);
    for (int i = 0; i < game->players; i++)
        put_formula_player(writer, i);
    close_list(writer);
    if (formulas->regimes)
        put_regimes(writer, formulas);
    close_map(writer);
}

static void put_value(Writer *writer, SettingId id, int index) {
    const char *formula = game_setting_formula(writer->game, id, index);
    const double value = writer->game->setting[id][index];
    if (formula && *formula)
        put(writer, formula);
    else if (SETTINGS[id].choices || isnan(value) || (SETTINGS[id].word && value == SETTING_WORD))
        put(writer, setting_text(id, value).text);
    else
        put_number(writer, value);
}

static bool is_typed_alike(const Game *game, SettingId id) {
    const char *first = game_setting_formula(game, id, 0);
    for (int i = 1; first && i < game_setting_length(game, id); i++)
        if (strcmp(first, game_setting_formula(game, id, i)) != 0)
            return false;
    return game_setting_uniform(game, id);
}

static void put_setting(Writer *writer, SettingId id) {
    const Game *game = writer->game;
    if (id == SETTING_DISCOUNT && game_leaves_discount(game) && game_setting_uniform(game, id))
        return; /* written out, the default would pass for the author's choice */
    if ((id == SETTING_DISCOUNT && game_discount_factors(game) >= max_int(game->players, 1)) ||
        (id == SETTING_DISCOUNT_FACTOR && !game_discount_factors(game)))
        return;
    put(writer, SETTINGS[id].key);
    if (is_typed_alike(game, id)) {
        put_value(writer, id, 0);
        return;
    }
    open_list(writer, true);
    for (int i = 0; i < game_setting_length(game, id); i++)
        put_value(writer, id, i);
    close_list(writer);
}

static void put_game(Writer *writer) {
    const Game *game = writer->game;
    open_map(writer, NULL, false);
    put_number_pair(writer, "version", FILE_VERSION);
    put_pair(writer, "title", game->title);
    put_pair(writer, "description", game->description);
    if (game->has_formulas)
        put_formulas(writer);
    else
        put_geography(writer);
    put_setting(writer, SETTING_CONCEPT);
    if (!isnan(game_setting(game, SETTING_LEADER)))
        put_pair(writer, SETTINGS[SETTING_LEADER].key, game->player_name[game_leader(game)]);
    if (game_setting(game, SETTING_WEIGHTS) != SETTINGS[SETTING_WEIGHTS].fallback ||
        !game_setting_uniform(game, SETTING_WEIGHTS))
        put_setting(writer, SETTING_WEIGHTS);
    for (int key = KEY_PARAMETERS; key <= KEY_SIMULATION; key++) {
        open_map(writer, TOP_KEYS[key], false);
        for (int id = 0; id < SETTING_COUNT; id++)
            if (strcmp(SETTINGS[id].section, TOP_KEYS[key]) == 0 && game_has_setting(game, id))
                put_setting(writer, id);
        close_map(writer);
    }
    close_map(writer);
}

static bool write_stream(const Game *game, FILE *stream) {
    Writer writer = {.game = game};
    yaml_event_t event;
    if (!yaml_emitter_initialize(&writer.yaml))
        return false;
    yaml_emitter_set_output_file(&writer.yaml, stream);
    yaml_emitter_set_unicode(&writer.yaml, 1);
    yaml_emitter_set_width(&writer.yaml, 96);
    emit(&writer, yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING), &event);
    emit(&writer, yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1), &event);
    put_game(&writer);
    emit(&writer, yaml_document_end_event_initialize(&event, 1), &event);
    emit(&writer, yaml_stream_end_event_initialize(&event), &event);
    yaml_emitter_delete(&writer.yaml);
    return !writer.failed;
}

char *game_to_yaml(const Game *game, Error *error) {
    Buffer buffer;
    char *text = NULL;
    if (buffer_init(&buffer, error) && write_stream(game, buffer.stream) &&
        buffer_flush(&buffer, error))
        text = strdup(buffer.data);
    buffer_finish(&buffer);
    if (!text)
        fail_memory(error);
    return text;
}

bool game_save(const Game *game, const char *path, Error *error) {
    char *text = game_to_yaml(game, error);
    const bool saved = text && file_write(path, text, strlen(text), error);
    free(text);
    return saved;
}
