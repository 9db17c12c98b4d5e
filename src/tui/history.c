#include "tui/history.h"

#include <stdlib.h>
#include <string.h>

static void truncate_to(History *history, int count) {
    while (history->count > count)
        free(history->revision[--history->count]);
}

bool history_push(History *history, const Game *game, bool same_problem, bool amend) {
    Revision *revision = malloc(sizeof *revision);
    if (!revision)
        return false;
    revision->game = *game;
    revision->id = ++history->last_id;
    revision->problem = same_problem ? history->revision[history->current]->problem : revision->id;
    truncate_to(history, history->current + !(amend && history->current > 0));
    if (history->count == COUNT_OF(history->revision)) {
        free(history->revision[0]);
        memmove(history->revision, history->revision + 1, --history->count * sizeof(Revision *));
    }
    history->current = history->count++;
    history->revision[history->current] = revision;
    return true;
}

bool history_move(History *history, int direction) {
    const int before = history->current;
    history->current = clamp_int(before + direction, 0, history->count - 1);
    return history->current != before;
}

void history_clear(History *history) {
    truncate_to(history, 0);
    history->current = 0;
}
