/* Reading the `model` section. Names come first, so that any formula can use any of them. */
#pragma once

#include "game/read.h"

typedef enum { USES_ANYTHING, USES_NO_SHOCKS, USES_NO_CONTROLS, USES_CONSTANTS } Uses;

typedef struct {
    const Node *node;
    char *text;
    Uses uses;
} Pending;

typedef struct {
    Game *game;
    int count;
    Pending pending[6 * MAX_DIMS + MAX_REGIMES * MAX_REGIMES + 2 * MAX_SHOCKS];
    Error *error;
} Reader;

/* Reads a formula, if it is given, once every name is known. */
void reader_defer(Reader *reader, const Node *node, char *text, Uses uses);
bool reader_declare(Reader *reader, const Node *key, Name *names, int *count, int limit,
                    const char *what);
bool reader_require(const Node *owner, const Node *field, const char *key, Error *error);

/* Each section is optional. */
bool read_shocks(Reader *reader, const Node *map);
bool read_regimes(Reader *reader, const Node *map);
