/* The game being edited, with undo and redo. */
#pragma once

#include "game/game.h"

enum { MAX_UNDO = 200 };

typedef struct {
    Game game;
    long id;      /* differs between any two revisions */
    long problem; /* the same while only the title and description change */
} Revision;

typedef struct {
    Revision *revision[MAX_UNDO + 1];
    int count, current;
    long last_id;
} History;

/* Makes `game` current, and forgets what could be redone. With `amend` it replaces the current
 * revision, so that a held key is undone in one go. Returns false when out of memory. */
bool history_push(History *history, const Game *game, bool same_problem, bool amend);
/* -1 undoes and +1 redoes; false if there is nothing there. */
bool history_move(History *history, int direction);
void history_clear(History *history);

static inline const Revision *history_now(const History *history) {
    return history->revision[history->current];
}
