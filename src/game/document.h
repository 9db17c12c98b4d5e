/* YAML text to a tree whose nodes remember where they came from. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

enum { MAX_NESTING = 16, MAX_ALIASES = 4096, MAX_ANCHORS = 256, MAX_MAP_KEYS = 256 };

typedef enum { NODE_EMPTY, NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node {
    NodeKind kind;
    const char *text; /* "" for a list or a map */
    int count;        /* children */
    struct Node *first, *next;
    struct Node *key; /* for a map's child */
    bool merges;      /* a bare <<, as against a quoted one */
    const char *origin;
    int line, column; /* from 1; line 0 when the text was not a file */
    size_t start, end;
} Node;

typedef struct {
    Pool pool;
    bool has_comments;
} Document;

/* The nodes live until pool_finish(&document->pool). NULL on failure. */
Node *document_parse(Document *document, const char *text, const char *origin, bool is_file,
                     Error *error);

/* Puts the node's place in front of the error's message. */
void node_locate(const Node *node, Error *error);

/* For use in return statements: each is false. */
#define FAIL_AT(node, error, ...)                                                                  \
    (error_set(error, ERROR_INPUT, __VA_ARGS__), node_locate(node, error), false)
#define BLAME(node, error) (node_locate(node, error), false)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared here */
#define EACH_CHILD(child, node) for (const Node *child = (node)->first; child; child = child->next)

/* Sorts a map's children by the NULL-terminated `keys` into `found`. Refuses others and repeats. */
bool node_fields(const Node *map, const char *what, const char *const *keys, const Node **found,
                 Error *error);
bool node_expect(const Node *node, NodeKind kind, const char *what, const char *example,
                 Error *error);
/* For a name that cannot be left out. */
bool node_expect_name(const Node *node, const char *what, const char *example, Error *error);
bool node_number(const Node *node, const char *what, double *value, Error *error);
/* Refuses a key that is the tail of a formula, which a comma between braces has cut. */
bool node_check_unsplit(const Node *key, Error *error);
/* Refuses a key, with `near` as the suggestion if it is not NULL. */
bool node_unknown_key(const Node *key, const char *what, const char *near, Error *error);

static inline bool node_given(const Node *node) {
    return node && node->kind != NODE_EMPTY;
}
