/* Reading values out of a document's tree, with errors that name the place. */
#include "game/document.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

void node_locate(const Node *node, Error *error) {
    if (node->line)
        error_locate(error, "%s:%d:%d", node->origin, node->line, node->column);
    else if (*node->origin)
        error_locate(error, "%s", node->origin);
}

bool node_expect(const Node *node, NodeKind kind, const char *what, const char *example,
                 Error *error) {
    static const char *const names[] = {"nothing", "one value", "a list", "keys with values"};
    return node->kind == kind || FAIL_AT(node, error, "%s needs %s, but has %s; write it like %s",
                                         what, names[kind], names[node->kind], example);
}

/* Release 1.0.0 saved the names Null and NULL without quotes. */
bool node_expect_name(const Node *node, const char *what, const char *example, Error *error) {
    return strcmp(node->text, "Null") == 0 || strcmp(node->text, "NULL") == 0 ||
           node_expect(node, NODE_TEXT, what, example, error);
}

bool node_number(const Node *node, const char *what, double *value, Error *error) {
    return node_expect(node, NODE_TEXT, what, "0.5", error) &&
           (number_parse(node->text, value, error) || BLAME(node, error));
}

bool node_check_unsplit(const Node *key, Error *error) {
    int open = 0;
    for (const char *at = key->text; *at && open >= 0; at++)
        open += (*at == '(') - (*at == ')');
    return open >= 0 || FAIL_AT(key, error,
                                "between { and }, a comma ends the formula before '%.40s'; put the "
                                "whole formula in quotes",
                                key->text);
}

bool node_unknown_key(const Node *key, const char *what, const char *near, Error *error) {
    if (!node_check_unsplit(key, error))
        return false;
    if (strchr(key->text, ':'))
        return FAIL_AT(key, error, "unknown key '%.40s'; put a space after the colon", key->text);
    if (near)
        return FAIL_AT(key, error, "unknown key '%.40s' in %s; did you mean '%s'?", key->text, what,
                       near);
    return FAIL_AT(key, error, "unknown key '%.40s' in %s; 'man 5 chebnash' lists the keys",
                   key->text, what);
}

/* Symbols that serve as keys, where that key is expected. */
static bool is_key(const char *text, const char *key) {
    static const char *const symbols[][2] = {
        {"μ", "mu"}, {"µ", "mu"}, {"σ", "sigma"}, {"ρ", "discount"}, {"rho", "discount"}};
    for (int i = 0; i < COUNT_OF(symbols); i++)
        if (strcmp(text, symbols[i][0]) == 0 && strcmp(key, symbols[i][1]) == 0)
            return true;
    return text_same_word(text, key);
}

/* For keys that people expect in a place where they do not go. */
static const char *remedy_for(const char *key, const char *what) {
    static const char *const remedies[][3] = {
        {"the game", "constants definitions states shocks regimes", "put it indented under model"},
        {"model", "parameters", "put it at the top level, and numbers of your own under constants"},
        {"model", "discount discount_factor end_time horizon rho ρ",
         "put it under parameters, at the top level"},
        {"model", "controls payoff cost", "put it in one of the players"},
        {"a state", "initial start init x0", "write simulation.initial instead"}};
    for (int i = 0; i < COUNT_OF(remedies); i++) {
        char words[128], word[64];
        text_format(words, sizeof words, " %s ", remedies[i][1]);
        text_format(word, sizeof word, " %s ", key);
        if (strcmp(what, remedies[i][0]) == 0 && strstr(words, word))
            return remedies[i][2];
    }
    return NULL;
}

static bool refuse_field(const Node *key, const char *what, const char *const *keys,
                         const char *near, Error *error) {
    enum { FEW_KEYS = 8 };
    const char *remedy = remedy_for(key->text, what);
    if (remedy)
        return FAIL_AT(key, error, "unknown key '%.40s' in %s; %s", key->text, what, remedy);
    char all[256] = "";
    int count = 0;
    for (; keys[count]; count++)
        text_append(all, sizeof all, "%s%s",
                    !count            ? ""
                    : keys[count + 1] ? ", "
                                      : " and ",
                    keys[count]);
    if (near || count > FEW_KEYS || strpbrk(key->text, ":)"))
        return node_unknown_key(key, what, near, error);
    return FAIL_AT(key, error, "unknown key '%.40s' in %s; its keys are %s", key->text, what, all);
}

bool node_fields(const Node *map, const char *what, const char *const *keys, const Node **found,
                 Error *error) {
    for (int i = 0; keys[i]; i++)
        found[i] = NULL;
    EACH_CHILD(child, map) {
        Suggestion near = {.word = child->key->text};
        int i = 0;
        for (; keys[i] && !is_key(near.word, keys[i]); i++)
            suggestion_offer(&near, keys[i]);
        if (!keys[i])
            return refuse_field(child->key, what, keys, near.best, error);
        if (found[i])
            return FAIL_AT(child->key, error, "duplicate key '%s'; keep one of them", keys[i]);
        found[i] = child;
    }
    return true;
}
