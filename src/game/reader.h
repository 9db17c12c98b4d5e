/* Reading the `model` section. Names come first, so that any formula can use any of them. */
#pragma once

#include "game/complete.h"
#include "game/read.h"
#include "game/target.h"

typedef struct {
    const Node *node;
    char *text; /* NULL for a number, which goes to `target` */
    Uses uses;
    Target target;
} Pending;

typedef struct {
    Game *game;
    bool half_built;
    int count;
    Pending pending[8 * MAX_DIMS + MAX_REGIMES * MAX_REGIMES + 2 * MAX_SHOCKS + MAX_DEFINITIONS +
                    (1 + MAX_REGIMES) * MAX_CONSTANTS];
    Error *error;
} Reader;

/* Reads a formula, if it is given, once every name is known. */
void reader_defer(Reader *reader, const Node *node, char *text, Uses uses);
/* Reads a number now or, if it is a formula, once every name is known. */
bool reader_number(Reader *reader, const Node *node, const char *what, Target target,
                   double *value);
bool reader_declare(Reader *reader, const Node *key, Name *names, int *count, int limit,
                    const char *what);
bool reader_require(const Node *owner, const Node *field, const char *key, Error *error);

/* Each section is optional. */
bool read_shocks(Reader *reader, const Node *map);
bool read_regimes(Reader *reader, const Node *map);
