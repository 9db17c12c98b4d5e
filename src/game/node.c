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

bool node_fields(const Node *map, const char *what, const char *const *keys, const Node **found,
                 Error *error) {
    for (int i = 0; keys[i]; i++)
        found[i] = NULL;
    EACH_CHILD(child, map) {
        Suggestion near = {.word = child->key->text};
        int i = 0;
        for (; keys[i] && !text_same_word(near.word, keys[i]); i++)
            suggestion_offer(&near, keys[i]);
        if (!keys[i])
            return node_unknown_key(child->key, what, near.best, error);
        if (found[i])
            return FAIL_AT(child->key, error, "duplicate key '%s'; keep one of them", keys[i]);
        found[i] = child;
    }
    return true;
}
