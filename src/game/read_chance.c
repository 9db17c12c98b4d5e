/* A model's `shocks` and `regimes`. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/reader.h"

enum {
    FIELD_DISTRIBUTION,
    FIELD_MU,
    FIELD_SIGMA,
    FIELD_MIN,
    FIELD_MAX,
    FIELD_VALUES,
    FIELD_PROBABILITIES,
    SHOCK_FIELDS
};
static const char *const SHOCK_KEYS[] = {"distribution", "mu",     "sigma",         "min",
                                         "max",          "values", "probabilities", NULL};

static bool read_numbers(const Node *list, const char *what, double *numbers, Error *error) {
    if (!node_expect(list, NODE_LIST, what, "[0.5, 0.5]", error))
        return false;
    if (list->count > MAX_SHOCK_VALUES)
        return FAIL_AT(list, error, "more than the limit of %d %s; merge some", MAX_SHOCK_VALUES,
                       what);
    EACH_CHILD(item, list) {
        if (!node_number(item, what, numbers++, error))
            return false;
    }
    return true;
}

/* Without probabilities, the values are equally likely. */
static bool read_outcomes(const Node *values, const Node *probabilities, ShockText *shock,
                          Error *error) {
    if (!read_numbers(values, "values", shock->value, error))
        return false;
    shock->count = values->count;
    for (int i = 0; i < shock->count; i++)
        shock->probability[i] = 1.0 / shock->count;
    if (!node_given(probabilities))
        return true;
    if (!read_numbers(probabilities, "probabilities", shock->probability, error))
        return false;
    if (probabilities->count != shock->count)
        return FAIL_AT(probabilities, error,
                       "there are %d probabilities for %d values; give one for each",
                       probabilities->count, shock->count);
    double sum = 0;
    for (int i = 0; i < shock->count; i++) {
        if (shock->probability[i] < 0)
            return FAIL_AT(probabilities, error,
                           "a probability cannot be negative; give numbers from 0 to 1");
        sum += shock->probability[i];
    }
    return fabs(sum - 1) <= 1e-9 ||
           FAIL_AT(probabilities, error, "the probabilities sum to %s; make them sum to 1",
                   number_fit(sum, 12).text);
}

static bool read_distribution(const Node *const *field, Distribution *distribution, Error *error) {
    const Node *word = field[FIELD_DISTRIBUTION];
    *distribution = field[FIELD_VALUES] ? DISTRIBUTION_DISCRETE
                    : field[FIELD_MIN]  ? DISTRIBUTION_UNIFORM
                                        : DISTRIBUTION_NORMAL;
    if (!node_given(word))
        return true;
    for (*distribution = 0; word->kind == NODE_TEXT && *distribution < DISTRIBUTION_COUNT;
         ++*distribution)
        if (text_same_word(word->text, DISTRIBUTION_WORDS[*distribution][0]))
            return true;
    return FAIL_AT(word, error,
                   "unknown distribution; give normal, lognormal or uniform, or else values and "
                   "probabilities");
}

static bool read_shock(Reader *reader, const Node *node) {
    Formulas *formulas = &reader->game->formulas;
    Error *error = reader->error;
    const Node *field[SHOCK_FIELDS];
    if (!reader_declare(reader, node->key, formulas->shock_name, &formulas->shocks, MAX_SHOCKS,
                        "shocks"))
        return false;
    ShockText *shock = &formulas->shock[formulas->shocks - 1];
    if (!node_expect(node, NODE_MAP, "a shock", "{distribution: normal, mu: 0, sigma: 0.1}",
                     error) ||
        !node_fields(node, "a shock", SHOCK_KEYS, field, error) ||
        !read_distribution(field, &shock->distribution, error))
        return false;
    const char *const *words = DISTRIBUTION_WORDS[shock->distribution];
    const Node *given[2] = {NULL};
    for (int f = FIELD_MU; f < SHOCK_FIELDS; f++) {
        const int place = (f - FIELD_MU) % 2;
        if (field[f] && strcmp(SHOCK_KEYS[f], words[1 + place]) != 0)
            return FAIL_AT(field[f]->key, error, "a %s shock has no %s; give %s and %s", words[0],
                           SHOCK_KEYS[f], words[1], words[2]);
        given[place] = field[f] ? field[f] : given[place];
    }
    if (shock->distribution == DISTRIBUTION_DISCRETE)
        return reader_require(node, given[0], words[1], error) &&
               read_outcomes(given[0], given[1], shock, error);
    text_format(shock->parameter[0], FORMULA_SIZE, "0");
    for (int p = 0; p < 2; p++)
        reader_defer(reader, given[p], shock->parameter[p], USES_CONSTANTS);
    return reader->half_built || reader_require(node, given[1], words[2], error);
}

bool read_shocks(Reader *reader, const Node *map) {
    if (!node_given(map))
        return true;
    if (!node_expect(map, NODE_MAP, "shocks", "{e: {distribution: normal, sigma: 0.1}}",
                     reader->error))
        return false;
    EACH_CHILD(child, map) {
        if (!read_shock(reader, child))
            return false;
    }
    return true;
}

static bool find_exactly(const Node *key, const Name *names, int count, const char *noun,
                         const char *remedy, int *index, Error *error) {
    Suggestion near = {.word = key->text};
    for (*index = 0; *index < count; ++*index) {
        if (strcmp(key->text, names[*index]) == 0)
            return true;
        suggestion_offer(&near, names[*index]);
    }
    return near.best && strlen(key->text) > 1
               ? FAIL_AT(key, error, "unknown %s '%.40s'; did you mean '%s'?", noun, key->text,
                         near.best)
               : FAIL_AT(key, error, "unknown %s '%.40s'; %s", noun, key->text, remedy);
}

static bool read_overrides(Reader *reader, int r, const Node *map) {
    Formulas *formulas = &reader->game->formulas;
    Regime *regime = &formulas->regime[r];
    Error *error = reader->error;
    int index = 0;
    if (!node_expect(map, NODE_MAP, "constants", "{r: 0.1}", error))
        return false;
    EACH_CHILD(child, map) {
        if (!find_exactly(child->key, formulas->constant_name, formulas->constants, "constant",
                          "add it to the model's constants first", &index, error))
            return false;
        if (regime->overrides[index])
            return FAIL_AT(child->key, error, "duplicate key '%.40s'; keep one of them",
                           child->key->text);
        if (!reader_number(reader, child, "a constant",
                           (Target){TARGET_CONSTANT, .index = index, .regime = r + 1},
                           &regime->constant[index]))
            return false;
        regime->overrides[index] = true;
    }
    return true;
}

static bool read_switches(Reader *reader, int from, const Node *map) {
    Formulas *formulas = &reader->game->formulas;
    bool seen[MAX_REGIMES] = {false};
    int to = 0;
    if (!node_expect(map, NODE_MAP, "switch", "{storm: 0.1}", reader->error))
        return false;
    EACH_CHILD(child, map) {
        if (!find_exactly(child->key, formulas->regime_name, formulas->regimes, "regime",
                          "add it to the regimes", &to, reader->error))
            return false;
        if (to == from || seen[to])
            return FAIL_AT(child->key, reader->error,
                           "a regime switches only to others, and once to each; remove this");
        seen[to] = true;
        reader_defer(reader, child, formulas->regime[from].hazard[to], USES_NO_SHOCKS);
    }
    return true;
}

bool read_regimes(Reader *reader, const Node *map) {
    static const char *const keys[] = {"constants", "switch", NULL};
    Formulas *formulas = &reader->game->formulas;
    Error *error = reader->error;
    if (!node_given(map))
        return true;
    if (!node_expect(map, NODE_MAP, "regimes", "{calm: {switch: {storm: 0.1}}, storm: {}}", error))
        return false;
    if (map->count > MAX_REGIMES)
        return FAIL_AT(map, error, "more than the limit of %d regimes; remove some", MAX_REGIMES);
    EACH_CHILD(child, map) {
        if (!name_assign(formulas->regime_name, formulas->regimes, formulas->regimes,
                         child->key->text, error))
            return BLAME(child->key, error);
        formulas->regimes++;
    }
    int r = 0;
    EACH_CHILD(child, map) {
        const Node *field[2];
        if ((node_given(child) &&
             !node_expect(child, NODE_MAP, "a regime", "{constants: {r: 0.1}}", error)) ||
            !node_fields(child, "a regime", keys, field, error) ||
            (node_given(field[0]) && !read_overrides(reader, r, field[0])) ||
            (node_given(field[1]) && !read_switches(reader, r, field[1])))
            return false;
        r++;
    }
    return true;
}
