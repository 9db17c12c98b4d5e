/* What the commands that take a game share. */
#pragma once

#include "cli/session.h"

typedef struct {
    Game *game;
    Request request;
    Pool pool;
} Question;

/* The game and the states that the options name. Call pool_finish on its pool either way. */
bool load_question(Session *session, Question *question);
/* Ends a sentence on a result that has fewer digits than were asked for. */
void append_shortfall(char *out, size_t size, double error, const char *advice);
